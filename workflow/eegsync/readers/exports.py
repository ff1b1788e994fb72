"""From the columns of a text or MAT file to a recording. The key `exports` gives what the file does not say."""

import re
from collections.abc import Sequence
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


class Columns(NamedTuple):
    values: FloatArray
    """Shape (columns, samples)."""
    labels: list[str]
    """Blank where the file has none."""
    sfreq: float | None
    markers: Sequence[tuple[int, int, str]] = ()
    """First sample, number of samples, and text."""


class MissingKeys(UnusableRecording):
    """The file is an export, and cannot be read without the key `exports`."""


def _unfolded(column: FloatArray, keys: Exports, warnings: list[str]) -> FloatArray:
    """All channels from one long column."""
    if not (layout := keys["layout"]):
        raise MissingKeys("it is one long column. Set exports.layout to channel_after_channel or sample_after_sample.")
    if len(column) % (n := len(keys["channels"])):
        raise UnusableRecording(f"its {len(column):,} values cannot be shared among the {n} of exports.channels.")
    ways = {"channel_after_channel": column.reshape(n, -1), "sample_after_sample": column.reshape(-1, n).T}
    roughness = {name: np.nanmean(np.abs(np.diff(signals))) for name, signals in ways.items()}
    if min(roughness.values()) < 0.7 * roughness[layout]:
        warnings.append(f"its signals would be much smoother with another exports.layout than {layout}")
    return ways[layout]


def _named(columns: Columns, keys: Exports, warnings: list[str]) -> tuple[FloatArray, list[str]]:
    """By the file's own labels if they name sites, and else by `exports.channels`, in order."""
    values, labels, channels = columns.values, columns.labels, keys["channels"]
    if sum(bool(electrodes(label)[0]) for label in labels) > 1 or (not channels and len(labels) > 1 and all(labels)):
        return values, labels
    if not channels:
        raise MissingKeys("it does not name its channels. List them in order under exports.channels.")
    if len(values) == 1 < len(channels):
        return _unfolded(values[0], keys, warnings), channels
    signals = [index for index, label in enumerate(labels) if not TRIGGER.fullmatch(label)]
    if len(channels) not in (len(signals), len(labels)):
        raise UnusableRecording(
            f"it has {len(signals)} columns of signal, and exports.channels names {len(channels)}. Name each of them, "
            "and those that are no EEG by any other word."
        )
    given = dict(zip(signals if len(signals) == len(channels) else range(len(labels)), channels, strict=True))
    return values, [given.get(index, label) for index, label in enumerate(labels)]


def from_columns(columns: Columns, keys: Exports) -> Opened:
    values, labels, sfreq, markers = columns
    timed = [
        index
        for index, label in enumerate(labels)
        if len(labels) > 1
        and not electrodes(label)[0]
        and not TRIGGER.fullmatch(label)
        and keeps_time(values[index], label)
    ]
    rate, leaps = timing([(labels[index], values[index]) for index in timed])
    sfreq, warnings = sfreq if sfreq and sfreq >= SLOWEST_STATED_HZ else rate, list[str]()
    # exports.channels may or may not name the clock too.
    if timed and (len(keys["channels"]) != len(labels) or any(electrodes(keys["channels"][at])[0] for at in timed)):
        values, labels = np.delete(values, timed, axis=0), [label for at, label in enumerate(labels) if at not in timed]
    if sfreq and keys["sfreq"] and abs(sfreq / keys["sfreq"] - 1) > 0.01:
        warnings.append(f"it gives its own rate, {sfreq:g} Hz, which counts over exports.sfreq")
    elif not (sfreq := keys["sfreq"] or sfreq):
        also = ["exports.channels"] * (not any(labels) and not keys["channels"])
        raise MissingKeys(f"it does not give its sampling rate. Set {listing(['exports.sfreq', *also])}.")
    values, labels = _named(Columns(values, labels, sfreq), keys, warnings)
    kinds = ["stim" if TRIGGER.fullmatch(label) else "eeg" for label in labels]
    values = values * np.array([[1.0 if kind == "stim" else VOLTS[keys["unit"] or "uV"]] for kind in kinds])
    info = mne.create_info([label or f"column {at}" for at, label in enumerate(labels, 1)], sfreq, kinds)
    notes = joints(at / sfreq for at in leaps) + [
        Note(at / sfreq, length / sfreq, text) for at, length, text in markers
    ]
    return Opened(mne.io.RawArray(values, info), notes, unit_known=bool(keys["unit"]), warnings=warnings)
