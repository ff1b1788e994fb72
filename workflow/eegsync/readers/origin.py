"""What made a file, and when."""

from datetime import datetime, time
from pathlib import Path

from eegsync.readers.opened import Opened

FORMATS = {
    "EDF": (".edf",),
    "BDF": (".bdf",),
    "BrainVision": (".vhdr", ".ahdr"),
    "EEGLAB": (".set",),
    "FIF": (".fif", ".gz"),
    "EGI": (".mff",),
    "Curry": (".cdt",),
    "GDF": (".gdf",),
    "XDF": (".xdf", ".xdfz"),
    "MAT": (".mat",),
}
FORMAT_OF_READER = {
    "RawANT": "ANT",
    "RawCNT": "Neuroscan",
    "RawCurry": "Curry",
    "RawNihon": "Nihon Kohden",
    "RawNicolet": "Nicolet",
    "RawPersyst": "Persyst",
    "RawEximia": "eXimia",
    "RawArray": "text",
}
"""For the suffixes that several formats share."""
LAST_PLACEHOLDER_YEAR = 1985
"""EDF+ hides a date as 1985, BIDS as 1925 or earlier, and a clock that was never set says 1970."""


def _format_of(path: Path, opened: Opened) -> str:
    for name, suffixes in FORMATS.items():
        if path.suffix.lower() in suffixes:
            return name
    reader = type(opened.raw).__name__
    return FORMAT_OF_READER.get(reader, reader.removeprefix("Raw"))


def make_of(path: Path, opened: Opened, device_in_sidecar: str) -> str:
    """The format and, if it is named, the device: "EDF, BCI2000". A serial number is left out."""
    device_info = opened.raw.info["device_info"] or {}
    device_in_info = " ".join(filter(None, [device_info.get("type"), device_info.get("model")]))
    device = device_in_sidecar or opened.device or device_in_info
    return ", ".join(filter(None, [_format_of(path, opened), device]))


def date_of(opened: Opened) -> str:
    """The day of the recording as 2009-08-12; empty if the file has none, or one that stands for none."""
    started: datetime | None = opened.raw.info["meas_date"]
    if started is None or started.year <= LAST_PLACEHOLDER_YEAR:
        return ""
    # MNE's anonymisation, and many a lab's, sets the first moment of a year.
    if (started.month, started.day, started.time()) == (1, 1, time()):
        return ""
    return started.date().isoformat()
