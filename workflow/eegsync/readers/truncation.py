"""Whether a file was cut short, as by a copy that broke off. Its recording was then longer than what is left."""

import contextlib
import re
import struct
from collections.abc import Iterator
from pathlib import Path

from eegsync.errors import UnusableRecording
from eegsync.readers.brainvision import HEADER_BYTES, MARKER
from eegsync.readers.companions import brainvision_links
from eegsync.readers.edf import EdfHeader
from eegsync.tables.text import utf8_or_latin1

FIF_TAG = struct.Struct(">iiii")
"""A tag's kind, type and size, and the place of the next: 0 if that follows at once, and -1 after the last."""


def _in_brainvision(header: Path, sfreq: float, seconds: float) -> str:
    with header.open("rb") as file:
        points = re.search(r"^DataPoints\s*=\s*(\d+)", utf8_or_latin1(file.read(HEADER_BYTES)), re.MULTILINE)
    if points and int(points[1]) / sfreq > seconds:
        return f"its header gives {int(points[1]) / sfreq:g} s"
    markers = brainvision_links(header).get("MarkerFile")
    if markers and markers.is_file():
        positions = [int(marker[2]) for marker in MARKER.findall(utf8_or_latin1(markers.read_bytes()))]
        last_s = max(positions, default=0) / sfreq
        # A Recorder that is stopped can write a marker for samples that it no longer saves.
        if last_s > seconds + 1:
            return f"its markers go on to {last_s:.0f} s"
    return ""


def _in_fif(path: Path) -> str:
    """Follow the chain of tags, which breaks off if it leads beyond the file's end."""
    position, size = 0, path.stat().st_size
    with path.open("rb") as file:
        while position + FIF_TAG.size <= size:
            file.seek(position)
            _, _, n_bytes, next_position = FIF_TAG.unpack(file.read(FIF_TAG.size))
            if next_position != 0 or n_bytes < 0:
                return ""
            position += FIF_TAG.size + n_bytes
    return "its last block is not closed"


def cut_short(path: Path, edf: EdfHeader | None, sfreq: float, seconds: float) -> str:
    """How the file shows that it is cut short, or nothing. It holds `seconds`."""
    sign = ""
    if edf and edf.claimed_records > edf.records:
        sign = f"its header gives {edf.claimed_records * edf.record_s:g} s"
    elif path.suffix.lower() == ".vhdr":
        sign = _in_brainvision(path, sfreq, seconds)
    elif path.suffix.lower() == ".fif":
        sign = _in_fif(path)
    return f"it is cut short: {sign}, and only the {seconds:g} s in the file were read" if sign else ""


@contextlib.contextmanager
def blaming(cut: str) -> Iterator[None]:
    """If the block finds too little in a file that is cut short, give that `cut` as the cause."""
    try:
        yield
    except UnusableRecording:
        if not cut:
            raise
        raise UnusableRecording(f"{cut}. Copy or download it again.") from None
