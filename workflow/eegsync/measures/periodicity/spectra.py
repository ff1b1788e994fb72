"""The windows and spectra that every cell is computed from, and the steps that cells share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from scipy.signal import get_window

from eegsync.errors import InputError
from eegsync.measures.moments import fisher_z, z_scores
from eegsync.numerics.arrays import BoolArray, ComplexArray, FloatArray
from eegsync.numerics.checks import check_band, checked, checked_mask
from eegsync.numerics.pairs import off_diagonal, square
from eegsync.phase.short_time import short_time_spectra, sliding_windows

WINDOW_S = 1
OVERLAP = 0.75

Edges = tuple[float, float]
Function = TypeVar("Function", bound=Callable[..., Any])


def framing(sfreq: float) -> tuple[int, int]:
    """The length of a window and the step to the next one, both in samples."""
    if sfreq != round(sfreq):
        raise InputError(f"One-second windows need a whole sampling rate, not {sfreq:g} Hz. Resample first.")
    length = round(WINDOW_S * sfreq)
    return length, round((1 - OVERLAP) * length)


def transform(signals: FloatArray, sfreq: float) -> ComplexArray:
    """The Fourier coefficients of every Blackman-Harris window, shape (sites, windows, bins)."""
    length, step = framing(sfreq)
    return short_time_spectra(signals, get_window("blackmanharris", length), step)


@dataclass(frozen=True, eq=False)
class Spectra:
    """The kept windows of a recording, in time and in frequency. Make one with `Spectra.of`.

    Attributes
    ----------
    windows : shape (sites, windows, samples), the voltages
    coefficients : shape (sites, windows, bins), complex, in bins of 1 Hz
    consecutive : shape (windows − 1,), whether the next kept window follows directly, with none dropped between
    sfreq : the sampling rate in Hz

    Examples
    --------
    Ten seconds at 128 Hz hold 37 windows, each with the bins from 0 to 64 Hz.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra
    >>> spectra = Spectra.of(np.random.default_rng(0).normal(size=(2, 10 * 128)), 128)
    >>> spectra.windows.shape, spectra.coefficients.shape
    ((2, 37, 128), (2, 37, 65))
    """

    windows: FloatArray
    coefficients: ComplexArray
    consecutive: BoolArray
    sfreq: float
    _memory: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, signals: FloatArray, sfreq: float, good: BoolArray | None = None) -> "Spectra":
        """Cut signals into Blackman-Harris windows of 1 s that overlap by 75%, and transform each.

        Parameters
        ----------
        signals : shape (sites, samples)
        sfreq : the sampling rate in Hz, a whole number
        good : shape (samples,). A window that touches a False sample is dropped.

        Examples
        --------
        Two good seconds hold five windows.

        >>> import numpy as np
        >>> from eegsync.measures.periodicity import Spectra
        >>> t = np.arange(10 * 128) / 128
        >>> Spectra.of(np.array([np.cos(2 * np.pi * 10 * t)]), 128, good=t < 2).windows.shape
        (1, 5, 128)
        """
        signals = checked(signals, "signals", ("sites", "samples"))
        good = checked_mask(good, signals.shape[1])
        length, step = framing(sfreq)
        good_by_window = sliding_windows(good[None], length, step)[0]
        kept = good_by_window.all(axis=1)
        if not kept.any():
            raise InputError("good leaves no whole second of signal.")
        return kept_spectra(signals, transform(signals, sfreq), sfreq, kept)

    def bins(self, band: Edges) -> range:
        """The bins of a band: from its lower edge up to, but without, its upper edge.

        Examples
        --------
        >>> import numpy as np
        >>> from eegsync.measures.periodicity import Spectra
        >>> spectra = Spectra.of(np.random.default_rng(0).normal(size=(1, 128)), 128)
        >>> list(spectra.bins((8, 12)))
        [8, 9, 10, 11]
        """
        low_hz, high_hz = band
        check_band(low_hz, high_hz, self.sfreq)
        bins = range(int(np.ceil(low_hz * WINDOW_S)), int(np.ceil(high_hz * WINDOW_S)))
        if not bins:
            raise InputError(f"The band {low_hz:g}-{high_hz:g} Hz holds no whole frequency.")
        return bins

    def within(self, band: Edges) -> ComplexArray:
        """The coefficients of a band, shape (sites, windows, bins of the band).

        Examples
        --------
        A sinusoid has its own amplitude in its bin, in every window.

        >>> import numpy as np
        >>> from eegsync.measures.periodicity import Spectra
        >>> t = np.arange(2 * 128) / 128
        >>> spectra = Spectra.of(np.array([3 * np.cos(2 * np.pi * 10 * t)]), 128)
        >>> np.abs(spectra.within((10, 11)))[0, :, 0].round(2)
        array([3., 3., 3., 3., 3.])
        """
        bins = self.bins(band)
        if bins not in self._memory:
            # With a bin's values together in memory, sums over the bins are far quicker.
            bins_first = self.coefficients[..., bins.start : bins.stop].transpose(2, 0, 1)
            self._memory[bins] = np.ascontiguousarray(bins_first)
        return np.asarray(self._memory[bins].transpose(1, 2, 0))


def kept_spectra(signals: FloatArray, coefficients: ComplexArray, sfreq: float, kept: BoolArray) -> Spectra:
    """The `Spectra` of signals whose `transform` is at hand. `kept` has one value for each window."""
    length, step = framing(sfreq)
    indices = np.flatnonzero(kept)
    return Spectra(
        windows=sliding_windows(signals, length, step).take(indices, axis=1),
        coefficients=coefficients.take(indices, axis=1),
        consecutive=np.diff(indices) == 1,
        sfreq=sfreq,
    )


def remembered(function: Function) -> Function:
    """Keep a step's result with the spectra, since several cells take the same step with the same bands."""

    @wraps(function)
    def computed_once(spectra: Spectra, *bands: Edges) -> Any:
        key = (function, *map(tuple, bands))
        if key not in spectra._memory:
            spectra._memory[key] = function(spectra, *bands)
        return spectra._memory[key]

    return cast(Function, computed_once)


@remembered
def envelope(spectra: Spectra, band: Edges) -> FloatArray:
    """M, the band's mean magnitude in each window, shape (sites, windows)."""
    return np.asarray(np.abs(spectra.within(band)).mean(axis=2))


@remembered
def phase_steps(spectra: Spectra, band: Edges) -> ComplexArray:
    """D(f) = X_next(f) conj X(f) exp(−2πi f Δt), where Δt is the time to the next window.

    A rhythm at exactly f has the angle 0. The shape is (sites, steps, bins), and no step crosses a dropped window.
    """
    coefficients = spectra.within(band)
    length, step = framing(spectra.sfreq)
    turn_back = np.exp(-2j * np.pi * np.array(spectra.bins(band)) * step / length).astype(coefficients.dtype)
    steps = coefficients[:, 1:] * coefficients[:, :-1].conj() * turn_back
    # Selecting in the transpose keeps a bin's values together in memory.
    return np.asarray(steps.T.compress(spectra.consecutive, axis=1).T)


def correlation_with_next_window(series: FloatArray, spectra: Spectra) -> FloatArray:
    """Pearson's r between each window's value and the next window's. `series` has the shape (..., windows)."""
    current = series[..., :-1].compress(spectra.consecutive, axis=-1)
    following = series[..., 1:].compress(spectra.consecutive, axis=-1)
    return np.asarray((z_scores(current) * z_scores(following)).mean(axis=-1))


def mean_of_other_sites(values: FloatArray) -> FloatArray:
    """For each site (the first axis), the mean of all the other sites."""
    return np.asarray((values.sum(axis=0) - values) / (len(values) - 1))


def percent_leading(values: FloatArray) -> FloatArray:
    """The percentage of windows in which each site has the largest value; (sites, windows, ...) to (sites, ...)."""
    is_largest = values == values.max(axis=0)
    return np.asarray(100 * is_largest.mean(axis=1))


def fisher_mean(r: FloatArray) -> FloatArray:
    """The mean of correlations along the last axis, taken on Fisher's z: tanh(mean artanh r)."""
    return np.asarray(np.tanh(fisher_z(r.astype(float)).mean(axis=-1)))


def by_partner(pair_values: FloatArray) -> FloatArray:
    """Each site's values with its partners; (pairs,) to (sites, the other sites)."""
    matrix = square(pair_values)
    return off_diagonal(matrix).reshape(len(matrix), -1)
