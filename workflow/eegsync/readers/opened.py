"""A file as one MNE Raw, whatever its format, and what a Raw has no place for."""

import contextlib
import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import mne
import numpy as np

from eegsync.errors import UnusableRecording
from eegsync.files import limits
from eegsync.numerics.arrays import FloatArray
from eegsync.readers.filters import Filters
from eegsync.recordings.recording import Note


class Epoching(NamedTuple):
    """How a file is divided into epochs that lie end to end, in samples."""

    length: int
    event_sample: int = 0
    """Where, within each epoch, the event lies that it was cut around."""


@dataclass
class Opened:
    """A file as MNE's Raw, and what else its format says."""

    raw: Any
    notes: list[Note] = field(default_factory=list)
    """Annotations that the Raw does not have."""
    epoching: Epoching | None = None
    references: dict[int, str] = field(default_factory=dict)
    """The reference that the header names, by the channel's index."""
    filters: dict[int, Filters] = field(default_factory=dict)
    """The header's filters by the channel's index. Other channels have those that MNE gives for the whole file."""
    steps: dict[int, float] = field(default_factory=dict)
    """The least change of a channel that is stored in integers, in the Raw's values, by the channel's index."""
    units: dict[int, str] = field(default_factory=dict)
    """The unit as the header spells it, by the channel's index."""
    device: str = ""
    axes: str = "RAS"
    """Where the x, y and z of the Raw's positions point."""
    unit_known: bool = True
    warnings: list[str] = field(default_factory=list)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Silence MNE's readers, which log and warn, and EGI's, which prints."""
    with warnings.catch_warnings(), mne.use_log_level("error"), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        yield


def samples_of(raw: Any, channels: Sequence[int], start: int = 0, stop: int | None = None) -> FloatArray:
    with quietly():
        return np.asarray(raw.get_data(list(channels), start, stop))


def calibrations(raw: Any) -> dict[int, float]:
    """The factor from each channel's stored numbers to the Raw's values: its step, if those are integers."""
    return {index: abs(channel["cal"] * channel["range"]) for index, channel in enumerate(raw.info["chs"])}


def joints(seconds: Iterable[float]) -> list[Note]:
    """A note of a break in the signal at each of these times."""
    return [Note(float(onset), 0.0, "boundary") for onset in seconds]


def check_size(n_channels: int, n_samples: int) -> None:
    """Refuse a file that is too large to be read whole."""
    limits.check(n_channels, limits.CHANNELS, "channels", UnusableRecording)
    limits.check(n_channels * n_samples, limits.SAMPLES, "samples", UnusableRecording)


def from_epochs(epochs: Any) -> Opened:
    """MNE's epochs end to end, each with its event and its part of the annotations."""
    length = len(epochs.times)
    sfreq = epochs.info["sfreq"]
    tmin_s = float(epochs.times[0])
    check_size(len(epochs.ch_names), len(epochs.events) * length)
    signals = np.concatenate(epochs.get_data(copy=False), axis=1)
    event_sample = int(np.clip(round(-tmin_s * sfreq), 0, length - 1))
    event_names = {code: name for name, code in epochs.event_id.items()}
    notes = []
    for index, annotations in enumerate(epochs.get_annotations_per_epoch()):
        epoch_start_s = index * length / sfreq
        code = epochs.events[index, 2]
        notes.append(Note(epoch_start_s + event_sample / sfreq, 0.0, event_names.get(code, str(code))))
        for onset_s, duration_s, text in annotations:
            # MNE counts an onset from the epoch's event, and lets an annotation reach beyond the epoch.
            start_s, stop_s = np.clip([onset_s - tmin_s, onset_s - tmin_s + duration_s], 0, length / sfreq)
            notes.append(Note(epoch_start_s + start_s, stop_s - start_s, text))
    return Opened(mne.io.RawArray(signals, epochs.info), notes, Epoching(length, event_sample))
