"""Opening a recording with MNE, or saying why it cannot be opened. No samples are read here."""

import logging
import warnings
from pathlib import Path
from typing import Any

import mne

from eegsync import limits
from eegsync.errors import UnusableRecording
from eegsync.readers.companions import brainvision_links, files_of
from eegsync.readers.edf import read_header

EDF_SUFFIXES = (".edf", ".bdf")

log = logging.getLogger(__name__)


def _check_file(path: Path, name: str) -> None:
    if path.is_symlink() and not path.exists():
        raise UnusableRecording(
            f"{name} is a link to a file that is not there. In a DataLad data set, fetch it with `datalad get`."
        )
    if not path.exists():
        raise UnusableRecording(f"{name} does not exist.")
    if path.is_file():
        with path.open("rb") as file:
            start = file.read(64)
        if not start:
            raise UnusableRecording(f"{name} is empty.")
        if start.startswith(b"version https://git-lfs"):
            raise UnusableRecording(f"{name} is a Git LFS pointer, not a recording. Fetch it with `git lfs pull`.")
        if start.startswith(b"/annex/objects/"):
            raise UnusableRecording(f"{name} is a git-annex pointer, not a recording. Fetch it with `datalad get`.")


def _check_brainvision(header: Path) -> None:
    for key, file in brainvision_links(header).items():
        if file.exists() or file.is_symlink():
            _check_file(file, f'its {key} "{file.name}"')
        elif key == "DataFile" and (renamed := header.with_suffix(file.suffix)).exists():
            raise UnusableRecording(
                f'its header names "{file.name}", but the files were renamed. Change the line {key}= in '
                f'"{header.name}" to "{renamed.name}".'
            )
        elif key == "DataFile":
            raise UnusableRecording(f'its header names "{file.name}", which is not beside it.')


def open_raw(path: Path, **options: Any) -> Any:
    """The MNE Raw of a file, not loaded."""
    try:
        _check_file(path, "the file")
        if path.suffix.lower() == ".vhdr":
            _check_brainvision(path)
        for companion in files_of(path)[1:] if path.suffix.lower() == ".set" else []:
            _check_file(companion, f'"{companion.name}"')
        if path.suffix.lower() in EDF_SUFFIXES:
            read_header(path)
        with warnings.catch_warnings(), mne.use_log_level("error"):
            warnings.simplefilter("ignore")
            raw = _read(path, options)
    except UnusableRecording:
        raise
    except PermissionError:
        raise UnusableRecording("there is no permission to read it.") from None
    except Exception as error:
        # Each of MNE's readers fails in its own way on a damaged file.
        log.info("%s cannot be read", path, exc_info=True)
        cause = str(error).strip().partition("\n")[0][:200] or type(error).__name__
        raise UnusableRecording(f"MNE cannot read it ({cause}).") from None
    limits.check(len(raw.ch_names), limits.CHANNELS, "channels", UnusableRecording)
    return raw


def _read(path: Path, options: dict[str, Any]) -> Any:
    try:
        return mne.io.read_raw(path, **options)
    except Exception as error:
        # EDF+ asks for UTF-8 annotations, but many European systems write Latin-1.
        if isinstance(error.__cause__, UnicodeDecodeError) and path.suffix.lower() in EDF_SUFFIXES:
            return mne.io.read_raw(path, encoding="latin-1", **options)
        # MNE looks for the date in BrainVision's marker file without regard to its code page.
        if isinstance(error, UnicodeDecodeError) and path.suffix.lower() == ".vhdr":
            raw = mne.io.read_raw(path, overrides={"marker_fname": False}, **options)
            return raw.set_annotations(mne.read_annotations(brainvision_links(path)["MarkerFile"], raw.info["sfreq"]))
        raise
