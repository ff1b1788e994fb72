"""BrainVision, with what MNE leaves out: each channel's reference and low-pass, and the channel of a marker."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import mne

from eegsync.readers.companions import brainvision_links
from eegsync.readers.opened import Opened
from eegsync.tables.table import PLAIN_NUMBER
from eegsync.tables.text import utf8_or_latin1

HEADER_BYTES = 2**20
MARKER = re.compile(r"^Mk\d+=([^,\n]*),([^,\n]*),\s*(\d+)\s*,\s*(\d*)\s*(?:,\s*(\d*))?", re.MULTILINE)
"""Type, description, position from 1, length, and the channel from 1; channel 0 is all of them."""


def _references(text: str) -> dict[int, str]:
    """The Recorder leaves a channel's field blank, and names the reference in a comment."""
    comment = re.search(r"^Reference Channel Name[ \t]*[=:][ \t]*(\S+)", text, re.MULTILINE | re.IGNORECASE)
    section = text.partition("[Channel Infos]")[2].partition("\n[")[0]
    fields = re.findall(r"^Ch(\d+)=[^,\n]*,([^,\n]*)", section, re.MULTILINE)
    return {int(number) - 1: name.strip() or (comment[1] if comment else "") for number, name in fields}


def _amplifiers_lowpass(text: str, labels: Sequence[str]) -> dict[int, float]:
    """MNE reads this table only where no table of software filters follows it."""
    table = re.search(r"^#\s+Name.*High Cutoff \[Hz\].*\n((?:\d.*\n?)+)", text, re.MULTILINE)
    found = {}
    for index, label in enumerate(labels):
        if table and (row := re.search(rf"^\d+\s+{re.escape(label)}\s+(.*)", table[1], re.MULTILINE)):
            # The physical channel, the resolution, the low cutoff and the high one; and perhaps a unit.
            cells = [cell for cell in row[1].split() if PLAIN_NUMBER.fullmatch(cell) or cell in ("DC", "Off", "NaN")]
            if len(cells) > 3 and PLAIN_NUMBER.fullmatch(cells[3]) and (hz := float(cells[3].replace(",", "."))):
                found[index] = hz
    return found


def _annotations(file: Path, labels: Sequence[str], sfreq: float) -> Any:
    found = MARKER.findall(utf8_or_latin1(file.read_bytes()))
    of_number = {str(number): (label,) for number, label in enumerate(labels, 1)}
    return mne.Annotations(
        [(int(position) - 1) / sfreq for _, _, position, _, _ in found],
        [int(length or 0) / sfreq for *_, length, _ in found],
        [f"{kind}/{text}".replace(r"\1", ",") for kind, text, *_ in found],
        ch_names=[of_number.get(channel, ()) for *_, channel in found],
    )


def open_brainvision(header: Path) -> Opened:
    with header.open("rb") as file:
        text = utf8_or_latin1(file.read(HEADER_BYTES)).replace("\r", "")
    links = brainvision_links(header)
    data = {"data_fname": str(links["DataFile"].absolute())} if "DataFile" in links else {}
    raw = mne.io.read_raw_brainvision(header, overrides={"marker_fname": False} | data)
    if (markers := links.get("MarkerFile")) and markers.is_file():
        raw.set_annotations(_annotations(markers, raw.ch_names, raw.info["sfreq"]))
    return Opened(raw, references=_references(text), lowpass_hz=_amplifiers_lowpass(text, raw.ch_names))
