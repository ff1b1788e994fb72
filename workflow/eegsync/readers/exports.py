"""From the columns of a text or MAT file to a recording. The key `exports` gives what the file does not say."""

import re
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import mne
import numpy as np

from eegsync.declarations.settings import Exports
from eegsync.errors import UnusableRecording, listing
from eegsync.numerics.arrays import FloatArray
from eegsync.readers.clocks import WRITTEN_TIME, Timing, keeps_time, start_of, timing
from eegsync.readers.opened import Opened, joints
from eegsync.recordings.labels import electrodes
from eegsync.recordings.recording import Note

VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "µV": 1e-6, "μV": 1e-6, "nV": 1e-9}
TRIGGER = re.compile(r"(trigger|trig|marker|event|stim|status)s?([\W_].*)?|Marker\d|Elements", re.IGNORECASE)
BOARD_CHANNEL = re.compile(r"EXG Channel \d+")
"""What OpenBCI calls an input for an electrode."""
SLOWEST_STATED_HZ = 20
"""A lower number in a file is not taken for its sampling rate."""


class Marker(NamedTuple):
    start: int
    n_samples: int
    text: str


class Headset(NamedTuple):
    name: str
    packet_length: int = 1
    """How many samples it sends at once."""
    rates_hz: tuple[int, ...] = ()
    """The rates that it can have, where its files state none."""


class Columns(NamedTuple):
    """What a text or MAT file holds."""

    values: FloatArray
    """Shape (columns, samples)."""
    labels: list[str]
    """A label is blank where the file has none."""
    stated_sfreq: float | None
    markers: Sequence[Marker] = ()
    headset: Headset | None = None
    unit_by_label: Mapping[str, str] = MappingProxyType({})
    """The keys of `VOLTS` that the file gives."""
    warnings: Sequence[str] = ()


class MissingKeys(UnusableRecording):
    """The file is an export, and cannot be read without the key `exports`."""


def _is_electrode(label: str) -> bool:
    return bool(electrodes(label)[0])


def count_electrodes(labels: Iterable[str]) -> int:
    """How many of the labels name a site or an ear."""
    return sum(_is_electrode(label) for label in labels)


def is_signal(label: str) -> bool:
    return _is_electrode(label) or bool(BOARD_CHANNEL.fullmatch(label))


def _time_columns(columns: Columns) -> list[int]:
    """The indices of the columns that hold times, sample numbers or trial numbers."""
    if len(columns.labels) < 2:
        return []
    return [
        index
        for index, label in enumerate(columns.labels)
        if not is_signal(label) and not TRIGGER.fullmatch(label) and keeps_time(columns.values[index], label)
    ]


def _rate_doubts(sfreq: float, clock: Timing, headset: Headset | None) -> list[str]:
    """A remark if the clock does not bear out the rate that is taken."""
    if clock.sfreq and abs(clock.sfreq / sfreq - 1) > 0.02:
        return [
            f"it is read at {sfreq:g} Hz, but its clock shows {clock.sfreq:.0f} samples a second. Either the rate is "
            "wrong, or samples were lost at places that the file does not show"
        ]
    if not _is_possible(sfreq, headset):
        return [
            f"its clock shows {sfreq:.0f} samples a second, which is no rate of this headset. If packets were lost, "
            "the file does not show where; set exports.sfreq"
        ]
    return []


def _is_possible(sfreq: float, headset: Headset | None) -> bool:
    if headset is None or not headset.rates_hz:
        return True
    return any(abs(sfreq / rate_hz - 1) < 0.01 for rate_hz in headset.rates_hz)


def _refuse_slow_clock(clock: Timing, headset: Headset | None) -> None:
    if not clock.sfreq or clock.sfreq >= SLOWEST_STATED_HZ:
        return
    rate = f"{clock.sfreq:.2g}"
    samples = "one sample" if rate == "1" else f"{rate} samples"
    remedy = ' In Mind Monitor, set the recording interval to "Constant".' if headset and headset.name == "Muse" else ""
    raise UnusableRecording(f"it has {samples} a second, which is too few for EEG.{remedy}")


def _sampling_rate(columns: Columns, clock: Timing, exports: Exports, warnings: list[str]) -> float:
    """The rate that the file states or a steady clock shows; else `exports.sfreq`; else that of a wavering clock.

    `exports.sfreq` also counts if it is within 1% of the file's.
    """
    _refuse_slow_clock(clock, columns.headset)
    file_sfreq = None
    if columns.stated_sfreq and columns.stated_sfreq >= SLOWEST_STATED_HZ:
        file_sfreq = columns.stated_sfreq
    elif clock.sfreq and not clock.wavers and _is_possible(clock.sfreq, columns.headset):
        file_sfreq = clock.sfreq
    sfreq = exports["sfreq"] or file_sfreq or clock.sfreq
    if not sfreq:
        missing_keys = ["exports.sfreq"]
        if not any(columns.labels) and not exports["channels"]:
            missing_keys.append("exports.channels")
        raise MissingKeys(f"it does not give its sampling rate. Set {listing(missing_keys)}.")
    if file_sfreq and abs(file_sfreq / sfreq - 1) > 0.01:
        warnings.append(f"it gives its own rate, {file_sfreq:g} Hz, which counts over exports.sfreq")
        sfreq = file_sfreq
    warnings += _rate_doubts(sfreq, clock, columns.headset)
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


def _listed_columns(labels: Sequence[str], time_columns: Sequence[int], listed: Sequence[str]) -> list[int]:
    """The columns that `exports.channels` names: a board's inputs, or all columns with or without time and markers."""
    every = list(range(len(labels)))
    inputs = [index for index in every if BOARD_CHANNEL.fullmatch(labels[index])]
    numbers = [index for index in every if labels[index] != WRITTEN_TIME]
    without_time = [index for index in every if index not in time_columns]
    signals = [index for index in without_time if not TRIGGER.fullmatch(labels[index])]
    for indices in (inputs, every, numbers, without_time, signals):
        if len(indices) == len(listed):
            names = dict(zip(indices, listed, strict=True))
            if not any(_is_electrode(names.get(index, "")) for index in time_columns):
                return indices
    raise UnusableRecording(
        f"it has {len(inputs or signals)} columns of signal, and exports.channels names {len(listed)}. Name each of "
        "them, and those that are no EEG by any other word."
    )


def _labels(columns: Columns, time_columns: Sequence[int], listed: Sequence[str]) -> list[str]:
    """Each column's own label if those name sites, and else its name in `exports.channels`."""
    own_labels = [label for index, label in enumerate(columns.labels) if index not in time_columns]
    fully_labelled = len(own_labels) > 1 and (all(own_labels) or columns.headset is not None)
    if count_electrodes(own_labels) > 1 or (fully_labelled and not listed):
        return columns.labels
    if not listed:
        raise MissingKeys("it does not name its channels. List them in order under exports.channels.")
    names = dict(zip(_listed_columns(columns.labels, time_columns, listed), listed, strict=True))
    return [names.get(index, label) for index, label in enumerate(columns.labels)]


def _units(columns: Columns, labels: Sequence[str], exports: Exports) -> list[str]:
    """The unit of each of these columns: the study's, or the file's, or "" if neither gives one."""
    headset_unit = "µV" if columns.headset else ""
    return [exports["unit"] or columns.unit_by_label.get(label, headset_unit) for label in labels]


def _loss_remarks(clock: Timing, n_samples: int, sfreq: float) -> list[str]:
    longest_s = np.diff([0, *clock.joints, n_samples]).max() / sfreq
    gaps = "one discontinuity" if len(clock.joints) == 1 else f"{len(clock.joints):,} discontinuities"
    return [f"lost packets leave {gaps}; its longest unbroken stretch lasts {longest_s:.1f} s"]


def from_columns(columns: Columns, exports: Exports) -> Opened:
    warnings = list(columns.warnings)
    time_columns = _time_columns(columns)
    packet_length = columns.headset.packet_length if columns.headset else 1
    clock = timing([(columns.labels[index], columns.values[index]) for index in time_columns], packet_length)
    sfreq = _sampling_rate(columns, clock, exports, warnings)

    kept = [index for index in range(len(columns.labels)) if index not in time_columns]
    if len(kept) == 1 and len(exports["channels"]) > 1:
        values = _unfolded(columns.values[kept[0]], exports, warnings)
        labels = list(exports["channels"])
        units = _units(columns, [columns.labels[kept[0]]] * len(labels), exports)
    else:
        values = columns.values[kept]
        all_labels = _labels(columns, time_columns, exports["channels"])
        labels = [all_labels[index] for index in kept]
        units = _units(columns, [columns.labels[index] for index in kept], exports)
    if clock.joints and (clock.wavers or columns.headset):
        warnings += _loss_remarks(clock, values.shape[1], sfreq)

    is_trigger = [bool(TRIGGER.fullmatch(label)) for label in labels]
    scales = [1.0 if trigger else VOLTS[unit or "uV"] for trigger, unit in zip(is_trigger, units, strict=True)]
    channel_names = [label or f"column {number}" for number, label in enumerate(labels, 1)]
    info = mne.create_info(channel_names, sfreq, ["stim" if trigger else "eeg" for trigger in is_trigger])
    raw = mne.io.RawArray(values * np.array(scales)[:, None], info)
    raw.set_meas_date(start_of([columns.values[index] for index in time_columns]))

    notes = joints(sample / sfreq for sample in clock.joints)
    notes += [Note(marker.start / sfreq, marker.n_samples / sfreq, marker.text) for marker in columns.markers]
    site_units = [unit for label, unit in zip(labels, units, strict=True) if is_signal(label)]
    unit_known = all(site_units) if site_units else any(units)
    device = columns.headset.name if columns.headset else ""
    return Opened(raw, notes, units=dict(enumerate(units)), device=device, unit_known=unit_known, warnings=warnings)
