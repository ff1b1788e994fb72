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
from eegsync.readers.ant import open_ant
from eegsync.readers.brainvision import open_brainvision
from eegsync.readers.companions import brainvision_links, files_of
from eegsync.readers.edf import open_edf
from eegsync.readers.eeglab import open_set
from eegsync.readers.egi import open_mff
from eegsync.readers.exports import from_columns
from eegsync.readers.matlab_export import read_matlab
from eegsync.readers.neuroscan import open_neuroscan
from eegsync.readers.nihon import open_nihon
from eegsync.readers.opened import Opened, calibrations, from_epochs, quietly
from eegsync.readers.text_export import read_text
from eegsync.readers.xdf import open_xdf

EDF_SUFFIXES = (".edf", ".bdf")
XDF_SUFFIXES = (".xdf", ".xdfz")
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
"""Suffixes that go to MNE as they are. Among them are headers, which lead to their data or to a message."""
CURRY_SUFFIXES = (".cdt", ".dat", ".dap", ".rs3", ".cef", ".dpa")
"""Curry's x points left and its y back, and MNE passes its positions on as they are."""
VENDOR_OR_TEXT = (".eeg", ".dat", ".data")
"""Nihon Kohden, Curry, BCI2000 and Nicolet use these suffixes, and so does many a text export."""
NO_KEYS = Exports(sfreq=None, channels=[], unit=None, layout=None, variable=None, span_hz=None, windows=None)

log = logging.getLogger(__name__)


def _check_file(path: Path, name: str) -> None:
    """Refuse a file that is missing, empty or a mere pointer. `name` is what the message calls it."""
    if path.is_symlink() and not path.exists():
        raise UnusableRecording(
            f"{name} is a link to a file that is not there. In a DataLad data set, fetch it with `datalad get`."
        )
    if not path.exists():
        raise UnusableRecording(f"{name} does not exist.")
    if path.is_file():
        with path.open("rb") as file:
            first_bytes = file.read(64)
        if not first_bytes:
            raise UnusableRecording(f"{name} is empty.")
        if first_bytes.startswith(b"version https://git-lfs"):
            raise UnusableRecording(f"{name} is a Git LFS pointer, not a recording. Fetch it with `git lfs pull`.")
        if first_bytes.startswith(b"/annex/objects/"):
            raise UnusableRecording(f"{name} is a git-annex pointer, not a recording. Fetch it with `datalad get`.")


def _check_brainvision(header: Path) -> None:
    """Refuse a header whose file of samples is missing. Its file of markers may be."""
    for key, file in brainvision_links(header).items():
        if file.exists() or file.is_symlink():
            _check_file(file, f'its {key} "{file.name}"')
        elif key == "DataFile":
            renamed = header.with_suffix(file.suffix)
            if renamed.exists():
                raise UnusableRecording(
                    f'its header names "{file.name}", but the files were renamed. Change the line {key}= in '
                    f'"{header.name}" to "{renamed.name}".'
                )
            raise UnusableRecording(f'its header names "{file.name}", which is not beside it.')


def _open_fif(path: Path) -> Opened:
    """A FIF file, continuous or in epochs."""
    try:
        raw = mne.io.read_raw_fif(path)
        return Opened(raw, steps=calibrations(raw) if raw.orig_format in ("short", "int") else {})
    except ValueError as error:
        if "No raw data" not in str(error):
            raise
    epochs = mne.read_epochs(path, proj=False, preload=False)
    opened = from_epochs(epochs)
    samples_between_events = np.abs(np.diff(epochs.events[:, 0]))
    if np.mean(samples_between_events < len(epochs.times) - 1) > 0.5:
        opened.warnings.append("its epochs seem to overlap, so that samples count more than once")
    return opened


def _open_cnt(path: Path) -> Opened:
    """ANT's and Neuroscan's formats share this suffix."""
    with path.open("rb") as file:
        is_ant = file.read(4) in (b"RIFF", b"RF64")
    return open_ant(path) if is_ant else open_neuroscan(path)


def _curry_unit(path: Path) -> str:
    """The unit of the group of EEG channels, whose heading has no ending such as _MAG1 or _OTHERS."""
    for header in files_of(path):
        if header.suffix in (".dpa", ".dpo", ".dap"):
            unit = re.search(r"DEVICE_PARAMETERS START.*?DataUnit\s*=\s*(\S+)", header.read_text("latin-1"), re.DOTALL)
            return unit[1] if unit else ""
    return ""


def _open_by_mne(path: Path) -> Opened:
    raw_or_epochs = mne.io.read_raw(path)
    opened = from_epochs(raw_or_epochs) if isinstance(raw_or_epochs, mne.BaseEpochs) else Opened(raw_or_epochs)
    if path.suffix.lower() in CURRY_SUFFIXES:
        opened.axes = "LPS"
        opened.units = dict.fromkeys(range(len(opened.raw.ch_names)), _curry_unit(path))
    return opened


def _is_text_export(path: Path) -> bool:
    """Whether a file begins as text and has no companion, such as a vendor's header."""
    with path.open("rb") as file:
        is_binary = re.search(rb"[\0-\x08]", file.read(2**16))
    return not is_binary and len(files_of(path)) == 1


def _open_export(path: Path, exports: Exports, is_matlab: bool) -> Opened:
    limits.check(path.stat().st_size, limits.EXPORT_BYTES, "bytes", UnusableRecording)
    if is_matlab:
        return from_columns(read_matlab(path, exports["variable"]), exports)
    return from_columns(read_text(path, one_column=bool(exports["layout"])), exports)


OPENERS = {".vhdr": open_brainvision, ".set": open_set, ".cnt": _open_cnt, ".fif": _open_fif, ".mff": open_mff}


def _open_by_suffix(path: Path, exports: Exports, edf_options: dict[str, Any]) -> Opened:
    suffix = ".fif" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()
    if suffix in (".set", ".cdt"):
        for companion in files_of(path)[1:]:
            _check_file(companion, f'"{companion.name}"')
    if suffix == ".vhdr":
        _check_brainvision(path)

    if suffix in EDF_SUFFIXES:
        return open_edf(path, edf_options)
    if suffix in XDF_SUFFIXES:
        limits.check(path.stat().st_size, limits.EXPORT_BYTES, "bytes", UnusableRecording)
        return open_xdf(path, exports)
    if suffix in OPENERS:
        return OPENERS[suffix](path)
    if suffix == ".eeg" and not _is_text_export(path):
        return open_nihon(path)
    if suffix in LEFT_TO_MNE or path.is_dir() or (suffix in VENDOR_OR_TEXT and not _is_text_export(path)):
        return _open_by_mne(path)
    return _open_export(path, exports, is_matlab=suffix == ".mat")


def _cause(error: Exception) -> str:
    """A reader's error in one line. Where a package is missing, MNE has the remedy far down in its message."""
    remedy = re.search(r"pip install \S+", str(error))
    if remedy:
        return f"its reader is not installed. Run: {remedy[0]}"
    first_line = str(error).strip().partition("\n")[0]
    return f"it cannot be read ({first_line[:200] or type(error).__name__})."


def open_file(path: Path, exports: Exports = NO_KEYS, **options: Any) -> Opened:
    """Open a recording of any format, or raise `UnusableRecording` with the cause.

    Epochs, XDF and exports are read whole, and of other files only the header. `options` are for MNE's EDF reader.
    """
    try:
        _check_file(path, "the file")
        with quietly():
            opened = _open_by_suffix(path, exports, options)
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
