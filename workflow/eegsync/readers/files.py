"""Opening a recording by its format, or saying why it cannot be opened."""

import logging
import re
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegsync.declarations.settings import Exports
from eegsync.errors import InputError, UnusableRecording
from eegsync.files import limits
from eegsync.readers.brainvision import open_brainvision
from eegsync.readers.cnt import open_cnt
from eegsync.readers.companions import brainvision_links, files_of
from eegsync.readers.edf import open_edf
from eegsync.readers.eeglab import open_set
from eegsync.readers.exports import from_columns
from eegsync.readers.matlab_export import read_matlab
from eegsync.readers.opened import Opened, from_epochs, joints, quietly
from eegsync.readers.text_export import read_text

EDF_SUFFIXES = (".edf", ".bdf")
LEFT_TO_MNE = (
    ".gdf",
    ".cdt",
    ".dap",
    ".rs3",
    ".cef",
    ".dpa",
    ".nxe",
    ".nedf",
    ".lay",
    ".mefd",
    ".ns3",
    ".ahdr",
    ".vmrk",
)
"""Among them are headers, which lead to their data or to a message."""
ALSO_TEXT = (".eeg", ".dat", ".data")
"""Of Nihon Kohden, Curry, BCI2000 and Nicolet, and of many an export."""
NO_KEYS = Exports(sfreq=None, channels=[], unit=None, layout=None, variable=None, span_hz=None, windows=None)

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


def _fif(path: Path) -> Opened:
    try:
        return Opened(mne.io.read_raw_fif(path))
    except ValueError as error:
        if "No raw data" not in str(error):
            raise
    opened = from_epochs(epochs := mne.read_epochs(path, proj=False, preload=False))
    if np.mean(np.abs(np.diff(epochs.events[:, 0])) < len(epochs.times) - 1) > 0.5:
        opened.warnings.append("its epochs seem to overlap, so that samples count more than once")
    return opened


def _mff(path: Path) -> Opened:
    """MNE marks a pause, but not the joint of two segments that claim to follow each other."""
    raw = mne.io.read_raw_egi(path)
    times = [int(text) for text in re.findall(r"Time>(\d+)<", (path / "epochs.xml").read_text("utf-8"))]
    return Opened(raw, joints(begin / times[-1] * raw.n_times / raw.info["sfreq"] for begin in times[2::2]))


def _by_mne(path: Path) -> Opened:
    found = mne.io.read_raw(path)
    return from_epochs(found) if isinstance(found, mne.BaseEpochs) else Opened(found)


def _is_text(path: Path) -> bool:
    with path.open("rb") as file:
        return not re.search(rb"[\0-\x08]", file.read(2**16)) and len(files_of(path)) == 1


def _open(path: Path, exports: Exports, options: dict[str, Any]) -> Opened:
    suffix = ".fif" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()
    for companion in files_of(path)[1:] if suffix in (".set", ".cdt") else []:
        _check_file(companion, f'"{companion.name}"')
    if suffix == ".vhdr":
        _check_brainvision(path)
    if suffix in EDF_SUFFIXES:
        return Opened(open_edf(path, options))
    if read := {".vhdr": open_brainvision, ".set": open_set, ".cnt": open_cnt, ".fif": _fif, ".mff": _mff}.get(suffix):
        return read(path)
    if suffix in LEFT_TO_MNE or path.is_dir() or (suffix in ALSO_TEXT and not _is_text(path)):
        return _by_mne(path)
    limits.check(path.stat().st_size, limits.EXPORT_BYTES, "bytes", UnusableRecording)
    columns = read_matlab(path, exports["variable"]) if suffix == ".mat" else read_text(path, bool(exports["layout"]))
    return from_columns(columns, exports)


def _cause(error: Exception) -> str:
    """Where a reader's package is missing, MNE has the remedy far down in its message."""
    if remedy := re.search(r"pip install \S+", str(error)):
        return f"its reader is not installed. Run: {remedy[0]}"
    text = str(error).strip().partition("\n")[0][:200] or type(error).__name__
    return f"it cannot be read ({text})."


def open_file(path: Path, exports: Exports = NO_KEYS, **options: Any) -> Opened:
    """Epochs and exports are read whole, and of other files only the header. `options` are for MNE's EDF reader."""
    try:
        _check_file(path, "the file")
        with quietly():
            opened = _open(path, exports, options)
    except UnusableRecording:
        raise
    except InputError as error:
        raise UnusableRecording(*error.problems) from None
    except PermissionError:
        raise UnusableRecording("there is no permission to read it.") from None
    except Exception as error:
        # Each of MNE's readers fails in its own way on a damaged file.
        log.info("%s cannot be read", path, exc_info=True)
        raise UnusableRecording(_cause(error)) from None
    limits.check(len(opened.raw.ch_names), limits.CHANNELS, "channels", UnusableRecording)
    return opened
