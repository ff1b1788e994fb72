"""The short-time spectra of one recording."""

from collections.abc import Iterator

from eegsync.arrays import BoolArray, FloatArray
from eegsync.measures.periodicity.spectra import framing, transform
from eegsync.phase.short_time import window_starts
from eegsync.recordings.recording import Recording

UNITS = {"signal": "µV", "spectra": "µV"}


def clear_windows(recording: Recording) -> BoolArray:
    length, step = framing(recording.sfreq)
    return recording.clear(window_starts(recording.n_samples, length, step), length)


def short_time(recording: Recording, signals: FloatArray) -> Iterator[tuple[str, FloatArray]]:
    """The signals go along, for the row of the Periodicity Table that has no frequency."""
    yield "signal", signals
    yield "spectra", transform(signals, recording.sfreq)
