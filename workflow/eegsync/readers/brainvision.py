"""BrainVision, with what MNE leaves out: each channel's reference and low-pass, and the channel of a marker."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import mne

from eegsync.readers.companions import brainvision_links
from eegsync.readers.opened import Opened
from eegsync.tables.table import PLAIN_NUMBER, to_float
from eegsync.tables.text import utf8_or_latin1

HEADER_BYTES = 2**20
MARKER = re.compile(r"^Mk\d+=([^,\n]*),([^,\n]*),\s*(\d+)\s*,\s*(\d*)\s*(?:,\s*(\d*))?", re.MULTILINE)
"""A marker's type, description, position from 1, length, and channel from 1. Channel 0 is all of them."""


def _references(header_text: str) -> dict[int, str]:
    """Each channel's reference, by its index. The Recorder leaves that field blank, and names it in a comment."""
    comment = re.search(r"^Reference Channel Name[ \t]*[=:][ \t]*(\S+)", header_text, re.MULTILINE | re.IGNORECASE)
    common_reference = comment[1] if comment else ""
    section = header_text.partition("[Channel Infos]")[2].partition("\n[")[0]
    channels = re.findall(r"^Ch(\d+)=[^,\n]*,([^,\n]*)", section, re.MULTILINE)
    return {int(number) - 1: reference.strip() or common_reference for number, reference in channels}


def _high_cutoff_hz(row: str) -> float:
    """The high cutoff in what follows a label in the amplifier's table, or 0 if there is none."""
    # The cells are the physical channel, the resolution, the low cutoff and the high one. A unit may stand among them.
    cells = [cell for cell in row.split() if PLAIN_NUMBER.fullmatch(cell) or cell in ("DC", "Off", "NaN")]
    if len(cells) > 3 and PLAIN_NUMBER.fullmatch(cells[3]):
        return to_float(cells[3])
    return 0.0


def _amplifier_lowpass_hz(header_text: str, labels: Sequence[str]) -> dict[int, float]:
    """Each channel's low-pass, by its index. MNE reads this table only where no table of software filters follows."""
    table = re.search(r"^#\s+Name.*High Cutoff \[Hz\].*\n((?:\d.*\n?)+)", header_text, re.MULTILINE)
    if not table:
        return {}
    lowpass_hz = {}
    for index, label in enumerate(labels):
        row = re.search(rf"^\d+\s+{re.escape(label)}\s+(.*)", table[1], re.MULTILINE)
        cutoff_hz = _high_cutoff_hz(row[1]) if row else 0.0
        if cutoff_hz:
            lowpass_hz[index] = cutoff_hz
    return lowpass_hz


def _annotations(marker_file: Path, labels: Sequence[str], sfreq: float) -> Any:
    """The markers of a .vmrk as MNE's annotations, each with the channel that it names."""
    markers = MARKER.findall(utf8_or_latin1(marker_file.read_bytes()))
    labels_by_number = {str(number): (label,) for number, label in enumerate(labels, 1)}
    onsets_s, durations_s, texts, channels = [], [], [], []
    for marker_type, description, position, length, channel_number in markers:
        onsets_s.append((int(position) - 1) / sfreq)
        durations_s.append(int(length or 0) / sfreq)
        # The format writes a comma within a field as \1.
        texts.append(f"{marker_type}/{description}".replace(r"\1", ","))
        channels.append(labels_by_number.get(channel_number, ()))
    return mne.Annotations(onsets_s, durations_s, texts, ch_names=channels)


def open_brainvision(header: Path) -> Opened:
    with header.open("rb") as file:
        header_text = utf8_or_latin1(file.read(HEADER_BYTES)).replace("\r", "")
    links = brainvision_links(header)
    overrides: dict[str, str | bool] = {"marker_fname": False}
    if "DataFile" in links:
        overrides["data_fname"] = str(links["DataFile"].absolute())
    raw = mne.io.read_raw_brainvision(header, overrides=overrides)
    if "MarkerFile" in links and links["MarkerFile"].is_file():
        raw.set_annotations(_annotations(links["MarkerFile"], raw.ch_names, raw.info["sfreq"]))
    return Opened(raw, references=_references(header_text), lowpass_hz=_amplifier_lowpass_hz(header_text, raw.ch_names))
