"""The short-time spectra of one recording."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from eegsync.measures.periodicity.spectra import Edges, Spectra, framing, transform
from eegsync.numerics.arrays import BoolArray, ComplexArray, FloatArray
from eegsync.phase.short_time import window_starts
from eegsync.recordings.recording import Recording

UNITS = {"signal": "µV", "spectra": "µV"}


def clear_windows(recording: Recording) -> BoolArray:
    length, step = framing(recording.sfreq)
    return recording.clear(window_starts(recording.n_samples, length, step), length)


def short_time(recording: Recording, signals: FloatArray) -> Iterator[tuple[str, FloatArray]]:
    """The signals go along, for the row of the Periodicity Table that has no frequency."""
    if recording.stored_hz:
        yield "spectra", signals
    else:
        yield "signal", signals
        yield "spectra", transform(signals, recording.sfreq)


@dataclass(frozen=True, eq=False)
class StoredSpectra(Spectra):
    """The factor of stored cross-spectra, in their own bins. It has no windows, so it serves coherence alone."""

    hz: Sequence[float] = ()

    @classmethod
    def holding(cls, factor: ComplexArray, recording: Recording) -> "StoredSpectra":
        return cls(np.empty(0), factor, np.empty(0, bool), recording.sfreq, recording.stored_hz)

    def bins(self, band: Edges) -> range:
        return range(*np.searchsorted(self.hz, band))
