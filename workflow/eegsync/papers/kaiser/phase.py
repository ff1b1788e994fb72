"""The short-time spectra of one recording."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from eegsync.measures.periodicity.spectra import OVERLAP, WINDOW_S, Edges, Spectra, framing, transform
from eegsync.numerics.arrays import BoolArray, ComplexArray, FloatArray
from eegsync.papers.kaiser.settings import Settings
from eegsync.phase.short_time import window_starts
from eegsync.recordings.recording import Recording

UNITS = {"signal": "µV", "spectra": "µV"}


def methods_text(settings: Settings, *, stored: bool) -> str:
    """The text is empty for stored cross-spectra, which this step only passes on."""
    if stored:
        return ""
    return (
        f"Following Kaiser (2008), the signals at {len(settings['sites'])} channels were cut into four-term "
        f"Blackman-Harris windows of {WINDOW_S:g} s with {OVERLAP:.0%} overlap; windows that overlapped a marked "
        "stretch were dropped."
    )


def clear_windows(recording: Recording) -> BoolArray:
    """For each window of the recording, whether it touches no mark."""
    length, step = framing(recording.sfreq)
    return recording.clear(window_starts(recording.n_samples, length, step), length)


def short_time(recording: Recording, signals: FloatArray) -> Iterator[tuple[str, FloatArray]]:
    """Yield the arrays that the later steps read, each with its name.

    The signals go along, for the row of the Periodicity Table that has no frequency. Stored cross-spectra are passed
    on as they are.
    """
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
        return cls(
            windows=np.empty(0),
            coefficients=factor,
            consecutive=np.empty(0, bool),
            sfreq=recording.sfreq,
            hz=recording.stored_hz,
        )

    def bins(self, band: Edges) -> range:
        start, stop = np.searchsorted(self.hz, band)
        return range(start, stop)
