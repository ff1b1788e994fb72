"""EGI's folder .mff, with its events as they were written: MNE drops their durations, and numbers them by rank."""

import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import mne

from eegsync.readers.opened import Opened, joints
from eegsync.recordings.recording import Note

HOUSEKEEPING_CODES = ("sync", "TREV")
"""Net Station's own codes, which MNE leaves out too."""
MARKS_BY_MNE = ("BAD_ACQ_SKIP", "BAD_EGI_PSG")


def _events(track_file: Path, raw: Any, seconds_per_tick: float) -> list[Note]:
    from mffpy.xml_files import XML

    notes = []
    for event in XML.from_file(str(track_file)).events:
        onset_s = (event["beginTime"] - raw.info["meas_date"]).total_seconds()
        duration_s = event["duration"] * seconds_per_tick
        is_within = onset_s < raw.duration and onset_s + duration_s >= 0
        if is_within and event["code"] not in HOUSEKEEPING_CODES:
            notes.append(Note(onset_s, duration_s, event["code"]))
    return notes


def open_mff(path: Path) -> Opened:
    raw = mne.io.read_raw_egi(path)
    # The file has no trigger channels. MNE makes one for each code, and fills it with the code's rank.
    raw.drop_channels([raw.ch_names[index] for index in mne.pick_types(raw.info, stim=True, exclude=())])
    raw.set_annotations(raw.annotations[[text in MARKS_BY_MNE for text in raw.annotations.description]])

    # Each segment has a beginTime and an endTime. Like the durations, they count µs or, in old files, ns.
    ticks = [int(text) for text in re.findall(r"Time>(\d+)<", (path / "epochs.xml").read_text("utf-8"))]
    seconds_per_tick = raw.duration / ticks[-1]
    # MNE marks a pause, but not the joint of two segments that claim to follow each other.
    opened = Opened(raw, joints(begin * seconds_per_tick for begin in ticks[2::2]))
    for track_file in sorted(path.glob("Events*.xml")):
        try:
            opened.notes += _events(track_file, raw, seconds_per_tick)
        except ParseError:
            opened.warnings.append(f"its {track_file.name} is damaged, and those events are left out")
    return opened
