"""What MNE's reader leaves out of BrainVision: each channel's reference, and the channel of a marker."""

import re
from collections.abc import Sequence
from pathlib import Path

from eegsync.readers.companions import brainvision_links
from eegsync.recordings.recording import Note
from eegsync.tables.text import utf8_or_latin1

HEADER_BYTES = 2**20
MARKER = re.compile(r"^Mk\d+=([^,\n]*),([^,\n]*),\s*(\d+)\s*,\s*(\d*)\s*(?:,\s*(\d*))?", re.MULTILINE)
"""Type, description, position from 1, length, and the channel from 1; channel 0 is all of them."""


def references(header: Path) -> dict[int, str]:
    """By the channel's position from 0. The Recorder leaves the field blank, and names the reference in a comment."""
    with header.open("rb") as file:
        text = utf8_or_latin1(file.read(HEADER_BYTES))
    comment = re.search(r"^Reference Channel Name[ \t]*[=:][ \t]*(\S+)", text, re.MULTILINE | re.IGNORECASE)
    section = text.partition("[Channel Infos]")[2].partition("\n[")[0]
    fields = re.findall(r"^Ch(\d+)=[^,\n]*,([^,\n]*)", section, re.MULTILINE)
    return {int(number) - 1: name.strip() or (comment[1] if comment else "") for number, name in fields}


def markers(header: Path, labels: Sequence[str], sfreq: float) -> list[Note]:
    file = brainvision_links(header).get("MarkerFile")
    found = MARKER.findall(utf8_or_latin1(file.read_bytes())) if file and file.is_file() else []
    of_number = {str(number): (label,) for number, label in enumerate(labels, 1)}
    return [
        Note((int(position) - 1) / sfreq, int(length or 0) / sfreq, f"{kind}/{text}", of_number.get(channel, ()))
        for kind, text, position, length, channel in found
    ]
