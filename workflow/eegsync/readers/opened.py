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
from eegsync.recordings.recording import Note


class Epoching(NamedTuple):
    """Of epochs that lie end to end, in samples."""

    length: int
    zero: int = 0
    """Where in each is the event that it was cut around."""


@dataclass
class Opened:
    raw: Any
    notes: list[Note] = field(default_factory=list)
    """Beside the Raw's own annotations."""
    epoching: Epoching | None = None
    references: dict[int, str] = field(default_factory=dict)
    """What the header names, by the channel's position."""
    lowpass_hz: dict[int, float] = field(default_factory=dict)
    """Where MNE does not see it."""
    unit_known: bool = True
    warnings: list[str] = field(default_factory=list)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """MNE's readers log and warn, and EGI's prints."""
    with warnings.catch_warnings(), mne.use_log_level("error"), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        yield


def samples_of(raw: Any, channels: Sequence[int], start: int = 0, stop: int | None = None) -> FloatArray:
    with quietly():
        return np.asarray(raw.get_data(list(channels), start, stop))


def joints(seconds: Iterable[float]) -> list[Note]:
    return [Note(float(onset), 0.0, "boundary") for onset in seconds]


def check_size(n_channels: int, n_samples: int) -> None:
    """For the formats that are read whole."""
    limits.check(n_channels, limits.CHANNELS, "channels", UnusableRecording)
    limits.check(n_channels * n_samples, limits.SAMPLES, "samples", UnusableRecording)


def from_epochs(epochs: Any) -> Opened:
    """MNE's epochs end to end, each with its event and its part of the annotations."""
    length, sfreq, first_s = len(epochs.times), epochs.info["sfreq"], float(epochs.times[0])
    check_size(len(epochs.ch_names), len(epochs.events) * length)
    signals = np.concatenate(epochs.get_data(copy=False), axis=1)
    zero = int(np.clip(round(-first_s * sfreq), 0, length - 1))
    names = {code: name for name, code in epochs.event_id.items()}
    notes = []
    for index, own in enumerate(epochs.get_annotations_per_epoch()):
        start_s, code = index * length / sfreq, epochs.events[index, 2]
        notes.append(Note(start_s + zero / sfreq, 0.0, names.get(code, str(code))))
        for onset, duration, text in own:
            first, last = np.clip([onset - first_s, onset - first_s + duration], 0, length / sfreq)
            notes.append(Note(start_s + first, last - first, text))
    return Opened(mne.io.RawArray(signals, epochs.info), notes, Epoching(length, zero))
