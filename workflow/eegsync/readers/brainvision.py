"""BrainVision, with what MNE leaves out: each channel's reference and filters, and the channel of a marker."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import mne

from eegsync.readers.companions import brainvision_links
from eegsync.readers.filters import Filters, highpass_of
from eegsync.readers.opened import Opened, calibrations
from eegsync.tables.table import PLAIN_NUMBER, to_float
from eegsync.tables.text import utf8_or_latin1

HEADER_BYTES = 2**20
MARKER = re.compile(r"^Mk\d+=([^,\n]*),([^,\n]*),\s*(\d+)\s*,\s*(\d*)\s*(?:,\s*(\d*))?", re.MULTILINE)
"""A marker's type, description, position from 1, length, and channel from 1. Channel 0 is all of them."""
FILTER_TABLE = re.compile(r"^(#\s.*High Cutoff \[Hz\].*)\n((?:\d.*\n?)+)", re.MULTILINE)
"""The heading and the rows of a table in the header's comment."""


def _references(header_text: str) -> dict[int, str]:
    """Each channel's reference, by its index. The Recorder leaves that field blank, and names it in a comment."""
    comment = re.search(r"^Reference Channel Name[ \t]*[=:][ \t]*(\S+)", header_text, re.MULTILINE | re.IGNORECASE)
    common_reference = comment[1] if comment else ""
    section = header_text.partition("[Channel Infos]")[2].partition("\n[")[0]
    channels = re.findall(r"^Ch(\d+)=[^,\n]*,([^,\n]*)", section, re.MULTILINE)
    return {int(number) - 1: reference.strip() or common_reference for number, reference in channels}


def _units(header_text: str) -> dict[int, str]:
    """Each channel's unit, by its index. The format takes a blank one for µV."""
    section = header_text.partition("[Channel Infos]")[2].partition("\n[")[0]
    channels = re.findall(r"^Ch(\d+)=(?:[^,\n]*,){2}[^,\n]*,?([^,\n]*)", section, re.MULTILINE)
    return {int(number) - 1: unit.strip() or "µV" for number, unit in channels}


def _filters_in_row(row: str, n_before: int, low_is_time_constant: bool) -> Filters:
    """The low cutoff, the high cutoff and the notch, which follow `n_before` numbers. A unit may stand among those."""
    cells = [cell for cell in row.split() if PLAIN_NUMBER.fullmatch(cell) or cell in ("DC", "Off", "NaN")]
    numbers = [to_float(cell) if PLAIN_NUMBER.fullmatch(cell) else 0.0 for cell in cells[n_before:]]
    low, high_hz, notch_hz = [*numbers, 0.0, 0.0, 0.0][:3]
    return Filters(highpass_of(low) if low_is_time_constant else low, high_hz or math.inf, notch_hz)


def _filters(header_text: str, labels: Sequence[str]) -> dict[int, Filters]:
    """Each channel's filters by its index: the amplifier's, and then the software's. MNE reads only one table."""
    filters: dict[int, Filters] = {}
    for heading, rows in FILTER_TABLE.findall(header_text):
        is_amplifier = "Name" in heading
        for index, label in enumerate(labels):
            row_start = rf"\d+\s+{re.escape(label)}" if is_amplifier else str(index + 1)
            row = re.search(rf"^{row_start}\s+(.*)", rows, re.MULTILINE)
            if row:
                # The amplifier's table has the physical channel and the resolution first.
                in_row = _filters_in_row(row[1], 2 if is_amplifier else 0, "Low Cutoff [s]" in heading)
                filters[index] = filters.get(index, Filters()).then(in_row)
    return filters


def _started(marker_text: str) -> datetime | None:
    """The time of the first New Segment, which is all zeros if it is not known."""
    stamp = re.search(r"^Mk\d+=New Segment,.*,(\d{14})\d*\s*$", marker_text, re.MULTILINE)
    try:
        return datetime.strptime(stamp[1], "%Y%m%d%H%M%S").replace(tzinfo=UTC) if stamp else None
    except ValueError:
        return None


def _annotations(marker_text: str, labels: Sequence[str], sfreq: float) -> Any:
    """The markers of a .vmrk as MNE's annotations, each with the channel that it names."""
    markers = MARKER.findall(marker_text)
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
        marker_text = utf8_or_latin1(links["MarkerFile"].read_bytes())
        raw.set_meas_date(_started(marker_text))
        raw.set_annotations(_annotations(marker_text, raw.ch_names, raw.info["sfreq"]))
    return Opened(
        raw,
        references=_references(header_text),
        filters=_filters(header_text, raw.ch_names),
        steps=calibrations(raw) if re.search(r"^BinaryFormat\s*=\s*U?INT", header_text, re.MULTILINE) else {},
        units=_units(header_text),
    )
