"""What the exports of OpenBCI, Muse and Emotiv headsets mean by their columns, and leave unsaid. All are in µV."""

import re
from collections.abc import Sequence

from eegsync.numerics.runs import runs
from eegsync.readers.clocks import WRITTEN_TIME, keeps_time, unix_units_per_second
from eegsync.readers.exports import BOARD_CHANNEL, Columns, Headset, Marker

OPENBCI = Headset("OpenBCI")
BRAINFLOW = Headset("BrainFlow")
MUSE = Headset("Muse", packet_length=12, rates_hz=(220, 256, 500))
EMOTIV = Headset("Emotiv")
MUSE_SITES = ("TP9", "AF7", "AF8", "TP10")
MUSE_CLOCKS = {"TIMESTAMP", "TIMESTAMPS", WRITTEN_TIME.upper()}
BRAINFLOW_CHANNELS = {7: 4, 14: 4, 24: 4, 23: 8, 31: 16}
"""How many channels follow the counter, by the timestamp's place among the columns, counted from 1.

These are the layouts of a Muse, a Ganglion, a Ganglion on WiFi, a Cyton and a Cyton with a Daisy.
"""
GANGLION_HZ = (200, 1600)
EMOTIV_RATE = re.compile(r"\bsampling(?: rate)?:\s*(?:eeg_)?(\d+)", re.IGNORECASE)
EMOTIV_LABELS = re.compile(r"\blabels:([^,;\"]+)")


def labels_above(header: Sequence[str], n_columns: int) -> list[str] | None:
    """The labels that Emotiv's TestBench lists in one cell of its first line."""
    listed = EMOTIV_LABELS.search(" ".join(header))
    if not listed:
        return None
    labels = listed[1].split()
    # A separator may end each row.
    return [*labels, ""][:n_columns] if n_columns - len(labels) in (0, 1) else None


def is_openbci(header: Sequence[str]) -> bool:
    return any(re.match(r"\W*(OpenBCI Raw|OBCI SD Convert)", line) for line in header)


def _with_board_labels(columns: Columns, n_channels: int) -> Columns:
    """Labels as today's OpenBCI GUI has them, for a counter and the channels that follow it."""
    labels = ["Sample Index", *(f"EXG Channel {number}" for number in range(n_channels))]
    return columns._replace(labels=labels + columns.labels[len(labels) :])


def _old_gui_channels(columns: Columns, header: Sequence[str]) -> int:
    """How many channels a file without labels has. Its last columns are the accelerometer's and the time."""
    n_after_counter = len(columns.labels) - 1
    stated = re.search(r"Number of channels = (\d+)", " ".join(header))
    if stated:
        return min(int(stated[1]), n_after_counter)
    boards = (4,) if columns.stated_sfreq in GANGLION_HZ else (16, 8, 4)
    return next((n_channels for n_channels in boards if n_channels <= n_after_counter), n_after_counter)


def _openbci(columns: Columns, header: Sequence[str]) -> Columns:
    if not columns.labels[0]:
        columns = _with_board_labels(columns, _old_gui_channels(columns, header))
    channels = [index for index, label in enumerate(columns.labels) if BOARD_CHANNEL.fullmatch(label)]
    # The GUI begins with a row of zeros, from which the electrodes' offsets would be a leap of many millivolts.
    if channels and not columns.values[channels, 0].any():
        markers = [marker._replace(start=max(marker.start - 1, 0)) for marker in columns.markers]
        columns = columns._replace(values=columns.values[:, 1:], markers=markers)
    return columns._replace(headset=OPENBCI)


def _brainflow(columns: Columns) -> Columns | None:
    """BrainFlow writes no header: a counter, the channels, other sensors, Unix time and, since version 4, a marker."""
    if any(columns.labels) or not keeps_time(columns.values[0], ""):
        return None
    n_columns = len(columns.labels)
    for place in (n_columns - 1, n_columns):
        if place in BRAINFLOW_CHANNELS and unix_units_per_second(columns.values[place - 1]) == 1:
            labels = [*[""] * (place - 1), "Timestamp", "Marker"][:n_columns]
            return _with_board_labels(columns._replace(labels=labels, headset=BRAINFLOW), BRAINFLOW_CHANNELS[place])
    return None


def _muse(columns: Columns) -> Columns:
    # Mind Monitor notes each blink and clench, which must not end the block that a user's marker began.
    markers = [
        marker._replace(text=marker.text.removeprefix("/Marker/"))
        for marker in columns.markers
        if not marker.text.startswith("/muse/")
    ]
    return columns._replace(markers=markers, headset=MUSE)


def _emotiv(columns: Columns, header: Sequence[str]) -> Columns:
    names = [label.upper().removeprefix("EEG.") for label in columns.labels]
    labels = list(columns.labels)
    values = columns.values
    if "MARKERVALUEINT" in names:
        labels[names.index("MARKERVALUEINT")] = "Marker"
    if "TIME_STAMP_S" in names and "TIME_STAMP_MS" in names:
        seconds, milliseconds = names.index("TIME_STAMP_S"), names.index("TIME_STAMP_MS")
        values[seconds] += values[milliseconds] / 1000
        # The column stays, since `exports.channels` may name it; but it is no clock of its own.
        values[milliseconds] = values[seconds]
        labels[milliseconds] = labels[seconds]

    markers = list(columns.markers)
    # The software fills in a lost packet from its neighbours, and flags it.
    for start, stop in runs(values[names.index("INTERPOLATED")] > 0):
        markers.append(Marker(int(start), int(stop - start), "BAD_ACQ_SKIP"))
    stated = EMOTIV_RATE.search(" ".join(header))
    sfreq = float(stated[1]) if stated else columns.stated_sfreq
    return columns._replace(values=values, labels=labels, stated_sfreq=sfreq, markers=markers, headset=EMOTIV)


def as_headset(columns: Columns, header: Sequence[str]) -> Columns:
    """The columns in the light of the headset that wrote them, if they or the lines above them show one."""
    names = {label.upper().removeprefix("RAW_") for label in columns.labels}
    if is_openbci(header) or "EXG CHANNEL 0" in names:
        return _openbci(columns, header)
    if names & {"COUNTER", "EEG.COUNTER"} and names & {"INTERPOLATED", "EEG.INTERPOLATED"}:
        return _emotiv(columns, header)
    if names >= set(MUSE_SITES) and not names & {"CZ", "C3", "O1"} and names & MUSE_CLOCKS:
        return _muse(columns)
    return _brainflow(columns) or columns
