"""Which recordings may lack a unit, as far as their names and EDF's header tell.

Snakemake asks this of every recording while it plans, so no signal is read and nothing heavy is imported.
"""

import re
from functools import cache, lru_cache
from pathlib import Path, PurePath
from typing import TypedDict
from urllib.parse import urlsplit

from eegsync.declarations.settings import Exports
from eegsync.readers.companions import files_of
from eegsync.recordings.labels import electrodes

MICROVOLTS = {"uv": 1.0, "microvolt": 1.0, "microvol": 1.0, "mv": 1e3, "v": 1e6, "volt": 1e6, "nv": 1e-3}
MICRO_SIGN = re.compile(rb"\xc2\xb5|\xce\xbc|\x83\xca|\xb5|\xe6")
"""The micro sign and the Greek mu in UTF-8, and then in Shift JIS, Latin-1 and the DOS code page."""
FORMATS_WITH_A_UNIT = {
    *(".vhdr", ".vmrk", ".ahdr", ".set", ".cnt", ".fif", ".fif.gz", ".mff", ".gdf", ".cdt"),
    *(".dap", ".rs3", ".cef", ".dpa", ".nxe", ".nedf", ".lay", ".mefd", ".ns3"),
}
"""By their suffixes. A test holds the list to the readers'."""
EDF_FORMATS = (".edf", ".bdf")
LABEL_BYTES, UNIT_OFFSET, UNIT_BYTES = 16, 96, 8


class Reading(TypedDict):
    """The settings that a file is opened with."""

    exports: Exports
    channel_names: dict[str, str]


def format_of(path: str, is_url: bool = False) -> str:
    """A file's suffix, in lower case."""
    name = (urlsplit(path).path if is_url else path).lower()
    return ".fif.gz" if name.endswith(".fif.gz") else PurePath(name).suffix


def _is_voltage(field: bytes) -> bool:
    return MICRO_SIGN.sub(b"u", field).decode("latin-1").strip("\0 ").lower() in MICROVOLTS


@lru_cache(256)
def _labels_without_unit(labels: bytes, units: bytes) -> tuple[list[str], bool]:
    """Those of an EDF header's two fields, and whether they seem to hold EEG. Most files of a study share both."""
    n_signals = len(labels) // LABEL_BYTES
    without_unit = [
        labels[LABEL_BYTES * signal :][:LABEL_BYTES].decode("latin-1").strip()
        for signal in range(n_signals)
        if not _is_voltage(units[UNIT_BYTES * signal :][:UNIT_BYTES])
    ]
    # Triggers and annotations have no unit either. The channels of a net have only numbers, but are the most.
    return without_unit, 2 * len(without_unit) > n_signals or any(electrodes(label)[0] for label in without_unit)


@cache
def _of_header(path: Path, changed_ns: int) -> tuple[list[str], bool]:
    """Each rerun of a study asks again, so a header is read anew only if its file has changed."""
    with path.open("rb") as file:
        n_signals = max(int(file.read(256)[252:].strip(b"\0 ")), 0)
        fields = file.read(n_signals * (UNIT_OFFSET + UNIT_BYTES))
    return _labels_without_unit(fields[: n_signals * LABEL_BYTES], fields[n_signals * UNIT_OFFSET :])


def _edf_lacks_unit(path: Path, channel_names: dict[str, str]) -> bool:
    try:
        labels, are_eeg = _of_header(path, path.stat().st_mtime_ns)
    except (OSError, ValueError):
        return False  # the reader says what is wrong with it
    return are_eeg or any(label in channel_names for label in labels)


def is_export(path: str, is_url: bool = False) -> bool:
    """Whether a file is taken for text or MAT, or for another format that need not give a unit."""
    suffix = format_of(path, is_url)
    if suffix in (".eeg", ".dat", ".data") and not is_url:
        return len(files_of(Path(path))) == 1  # a vendor's file has a header beside it
    return suffix not in FORMATS_WITH_A_UNIT and suffix not in EDF_FORMATS


def may_lack_unit(path: str, is_url: bool, settings: Reading) -> bool:
    """Whether a recording takes part in the guess of its kind's unit.

    EDF at a URL does not, because its header is not at hand when the run is planned.
    """
    if format_of(path, is_url) in EDF_FORMATS:
        return not is_url and _edf_lacks_unit(Path(path), settings["channel_names"])
    return not settings["exports"]["unit"] and is_export(path, is_url)
