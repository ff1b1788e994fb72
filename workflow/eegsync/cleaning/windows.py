"""A bounded number of windows, spread over a recording and clear of its marks, on which the recording is judged."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.signal import get_window

from eegsync.numerics.arrays import ComplexArray, FloatArray, IntArray
from eegsync.phase.short_time import tapered_spectra
from eegsync.recordings.recording import Mark, Recording

HIGHEST_HZ = 200


class Spectra(NamedTuple):
    """Fourier coefficients of Hann windows, up to HIGHEST_HZ."""

    names: list[str]
    hz: FloatArray
    coefficients: ComplexArray
    """Shape (channels, windows, bins). Their mean squared magnitude is the power density in µV²/Hz."""

    def of(self, names: list[str]) -> "Spectra":
        return Spectra(names, self.hz, self.coefficients[[self.names.index(name) for name in names]])

    def between(self, low_hz: float, high_hz: float) -> "Spectra":
        bins = slice(self.hz.searchsorted(low_hz), self.hz.searchsorted(high_hz, "right"))
        return Spectra(self.names, self.hz[bins], self.coefficients[..., bins])


def clear_windows(sample: Recording, channel_marks: Iterable[Mark], seconds: float, most: int) -> IntArray:
    """The sample numbers of at most `most` windows that touch no mark, shape (windows, samples)."""
    with_all_marks = replace(sample, marks=[*sample.marks, *channel_marks])
    pieces = sample.pieces or [slice(0, 1)]
    length = min(round(seconds * sample.sfreq), max(piece.stop - piece.start for piece in pieces))
    starts = np.concatenate([np.arange(piece.start, piece.stop, length) for piece in pieces])
    clear_starts = starts[with_all_marks.clear(starts, length)]
    step = len(clear_starts) // most + 1
    return np.asarray(clear_starts[::step, None] + np.arange(length))


def spectra_of(signals: dict[str, FloatArray], windows: IntArray, sfreq: float) -> Spectra:
    """Transform the `windows` of `clear_windows`, one channel at a time."""
    length = windows.shape[1]
    hz, hann = fft.rfftfreq(length, 1 / sfreq), get_window("hann", length)
    n_bins = hz.searchsorted(HIGHEST_HZ, "right")
    coefficients = np.empty((len(signals), len(windows), n_bins), np.complex64)
    for row, signal in enumerate(signals.values()):
        coefficients[row] = tapered_spectra(signal.take(windows), hann)[:, :n_bins]
    # A sinusoid of amplitude A has the power A²/2, which a Hann window spreads over 1.5 bins.
    coefficients /= np.sqrt(2 * 1.5 * hz[1])
    return Spectra(list(signals), hz[:n_bins], coefficients)
