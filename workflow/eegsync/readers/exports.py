"""From the columns of a text or MAT file to a recording. The key `exports` gives what the file does not say."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import mne
import numpy as np

from eegsync.declarations.settings import Exports
from eegsync.errors import UnusableRecording, listing
from eegsync.numerics.arrays import FloatArray
from eegsync.readers.clocks import keeps_time, timing
from eegsync.readers.opened import Opened, joints
from eegsync.recordings.labels import electrodes
from eegsync.recordings.recording import Note

VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "µV": 1e-6, "μV": 1e-6, "nV": 1e-9}
TRIGGER = re.compile(r"(trigger|trig|marker|event|stim|status)s?([\W_].*)?", re.IGNORECASE)
SLOWEST_STATED_HZ = 20
"""A lower number in a file is not taken for its sampling rate."""


class Marker(NamedTuple):
    start: int
    n_samples: int
    text: str


class Columns(NamedTuple):
    """What a text or MAT file holds."""

    values: FloatArray
    """Shape (columns, samples)."""
    labels: list[str]
    """A label is blank where the file has none."""
    stated_sfreq: float | None
    markers: Sequence[Marker] = ()


class MissingKeys(UnusableRecording):
    """The file is an export, and cannot be read without the key `exports`."""


def _is_electrode(label: str) -> bool:
    return bool(electrodes(label)[0])


def count_electrodes(labels: Iterable[str]) -> int:
    """How many of the labels name a site or an ear."""
    return sum(_is_electrode(label) for label in labels)


def _time_columns(columns: Columns) -> list[int]:
    """The indices of the columns that hold times, sample numbers or trial numbers."""
    if len(columns.labels) < 2:
        return []
    return [
        index
        for index, label in enumerate(columns.labels)
        if not _is_electrode(label) and not TRIGGER.fullmatch(label) and keeps_time(columns.values[index], label)
    ]


def _without_time_columns(columns: Columns, time_columns: list[int], exports: Exports) -> Columns:
    """The other columns; but all of them where `exports.channels` names the time columns too."""
    listed = exports["channels"]
    all_are_listed = len(listed) == len(columns.labels) and not any(_is_electrode(listed[i]) for i in time_columns)
    if not time_columns or all_are_listed:
        return columns
    values = np.delete(columns.values, time_columns, axis=0)
    labels = [label for index, label in enumerate(columns.labels) if index not in time_columns]
    return Columns(values, labels, columns.stated_sfreq, columns.markers)


def _sampling_rate(columns: Columns, clock_sfreq: float | None, exports: Exports, warnings: list[str]) -> float:
    """The rate that the file states or its clock shows. `exports.sfreq` counts if it is within 1%, or alone."""
    stated_sfreq = columns.stated_sfreq
    file_sfreq = stated_sfreq if stated_sfreq and stated_sfreq >= SLOWEST_STATED_HZ else clock_sfreq
    if file_sfreq and exports["sfreq"] and abs(file_sfreq / exports["sfreq"] - 1) > 0.01:
        warnings.append(f"it gives its own rate, {file_sfreq:g} Hz, which counts over exports.sfreq")
        return file_sfreq
    sfreq = exports["sfreq"] or file_sfreq
    if not sfreq:
        missing_keys = ["exports.sfreq"]
        if not any(columns.labels) and not exports["channels"]:
            missing_keys.append("exports.channels")
        raise MissingKeys(f"it does not give its sampling rate. Set {listing(missing_keys)}.")
    return sfreq


def _unfolded(column: FloatArray, exports: Exports, warnings: list[str]) -> FloatArray:
    """The channels that one long column holds, as (channels, samples)."""
    layout = exports["layout"]
    n_channels = len(exports["channels"])
    if not layout:
        raise MissingKeys("it is one long column. Set exports.layout to channel_after_channel or sample_after_sample.")
    if len(column) % n_channels:
        raise UnusableRecording(
            f"its {len(column):,} values cannot be shared among the {n_channels} of exports.channels."
        )
    signals_by_layout = {
        "channel_after_channel": column.reshape(n_channels, -1),
        "sample_after_sample": column.reshape(-1, n_channels).T,
    }
    roughness = {name: np.nanmean(np.abs(np.diff(signals))) for name, signals in signals_by_layout.items()}
    if min(roughness.values()) < 0.7 * roughness[layout]:
        warnings.append(f"its signals would be much smoother with another exports.layout than {layout}")
    return signals_by_layout[layout]


def _labelled_channels(columns: Columns, exports: Exports, warnings: list[str]) -> tuple[FloatArray, list[str]]:
    """The channels with the file's own labels if those name sites, and else with `exports.channels`, in order."""
    labels = columns.labels
    listed = exports["channels"]
    fully_labelled = len(labels) > 1 and all(labels)
    if count_electrodes(labels) > 1 or (fully_labelled and not listed):
        return columns.values, labels
    if not listed:
        raise MissingKeys("it does not name its channels. List them in order under exports.channels.")
    if len(columns.values) == 1 and len(listed) > 1:
        return _unfolded(columns.values[0], exports, warnings), listed

    signal_columns = [index for index, label in enumerate(labels) if not TRIGGER.fullmatch(label)]
    if len(listed) == len(labels):
        return columns.values, list(listed)
    if len(listed) == len(signal_columns):
        listed_by_column = dict(zip(signal_columns, listed, strict=True))
        return columns.values, [listed_by_column.get(index, label) for index, label in enumerate(labels)]
    raise UnusableRecording(
        f"it has {len(signal_columns)} columns of signal, and exports.channels names {len(listed)}. Name each of them, "
        "and those that are no EEG by any other word."
    )


def from_columns(columns: Columns, exports: Exports) -> Opened:
    warnings: list[str] = []
    time_columns = _time_columns(columns)
    clock = timing([(columns.labels[index], columns.values[index]) for index in time_columns])
    columns = _without_time_columns(columns, time_columns, exports)
    sfreq = _sampling_rate(columns, clock.sfreq, exports, warnings)
    values, labels = _labelled_channels(columns, exports, warnings)

    channel_types = ["stim" if TRIGGER.fullmatch(label) else "eeg" for label in labels]
    volts_per_unit = VOLTS[exports["unit"] or "uV"]
    scales = np.array([[1.0 if channel_type == "stim" else volts_per_unit] for channel_type in channel_types])
    volts = values * scales
    channel_names = [label or f"column {number}" for number, label in enumerate(labels, 1)]
    raw = mne.io.RawArray(volts, mne.create_info(channel_names, sfreq, channel_types))

    notes = joints(sample / sfreq for sample in clock.joints)
    notes += [Note(marker.start / sfreq, marker.n_samples / sfreq, marker.text) for marker in columns.markers]
    return Opened(raw, notes, unit_known=bool(exports["unit"]), warnings=warnings)
