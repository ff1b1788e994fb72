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

Edges = tuple[float, float]
Function = TypeVar("Function", bound=Callable[..., Any])


def framing(sfreq: float) -> tuple[int, int]:
    """Length and step, in samples, of one-second windows that overlap by 75%."""
    if sfreq != round(sfreq):
        raise InputError(f"One-second windows need a whole sampling rate, not {sfreq:g} Hz. Resample first.")
    return round(sfreq), round(sfreq / 4)


def transform(signals: FloatArray, sfreq: float) -> ComplexArray:
    length, step = framing(sfreq)
    return short_time_spectra(signals, get_window("blackmanharris", length), step)


@dataclass(frozen=True, eq=False)
class Spectra:
    """The kept windows of a recording, in time (sites, windows, samples) and in 1 Hz bins (sites, windows, bins)."""

    windows: FloatArray
    coefficients: ComplexArray
    consecutive: BoolArray
    """For each window but the last: is the next kept one its direct successor?"""
    sfreq: float
    _memory: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, signals: FloatArray, sfreq: float, good: BoolArray | None = None) -> "Spectra":
        """In Blackman-Harris windows of 1 s that overlap by 75%.

        Parameters
        ----------
        signals : shape (sites, samples)
        good : shape (samples,). A window that touches a False sample is dropped.
        """
        signals = checked(signals, "signals", ("sites", "samples"))
        kept = sliding_windows(checked_mask(good, signals.shape[1])[None], *framing(sfreq))[0].all(axis=1)
        if not kept.any():
            raise InputError("good leaves no whole second of signal.")
        return kept_spectra(signals, transform(signals, sfreq), sfreq, kept)

    def bins(self, band: Edges) -> range:
        check_band(*band, self.sfreq)
        if not (bins := range(int(np.ceil(band[0])), int(np.ceil(band[1])))):
            raise InputError(f"The band {band[0]:g}-{band[1]:g} Hz holds no whole frequency.")
        return bins

    def within(self, band: Edges) -> ComplexArray:
        """Shape (sites, windows, bins of the band). In memory a bin's values lie together, which sums far quicker."""
        bins = self.bins(band)
        if bins not in self._memory:
            self._memory[bins] = np.ascontiguousarray(self.coefficients[..., bins.start : bins.stop].transpose(2, 0, 1))
        return np.asarray(self._memory[bins].transpose(1, 2, 0))


def kept_spectra(signals: FloatArray, coefficients: ComplexArray, sfreq: float, kept: BoolArray) -> Spectra:
    """From signals whose `transform` is at hand; `kept` has one value a window."""
    windows, chosen = sliding_windows(signals, *framing(sfreq)), np.flatnonzero(kept)
    return Spectra(windows.take(chosen, 1), coefficients.take(chosen, 1), np.diff(chosen) == 1, sfreq)


def remembered(function: Function) -> Function:
    """For a step that several cells take with the same spectra and bands."""

    @wraps(function)
    def once(spectra: Spectra, *bands: Edges) -> Any:
        key = (function, *map(tuple, bands))
        if key not in spectra._memory:
            spectra._memory[key] = function(spectra, *bands)
        return spectra._memory[key]

    return cast(Function, once)


@remembered
def envelope(spectra: Spectra, band: Edges) -> FloatArray:
    """The band's mean magnitude in each window, shape (sites, windows)."""
    return np.asarray(np.abs(spectra.within(band)).mean(axis=2))


@remembered
def slips(spectra: Spectra, band: Edges) -> ComplexArray:
    """X(w + 1) conj X(w), less the turn that the bin's frequency predicts; shape (sites, steps, bins)."""
    x, (length, step) = spectra.within(band), framing(spectra.sfreq)
    predicted = np.exp(-2j * np.pi * np.array(spectra.bins(band)) * step / length).astype(x.dtype)
    return np.asarray((x[:, 1:] * x[:, :-1].conj() * predicted).T.compress(spectra.consecutive, axis=1).T)


def persistence(series: FloatArray, spectra: Spectra) -> FloatArray:
    """r between each window's value and the next one's; `series` is (..., windows)."""
    now, then = (part.compress(spectra.consecutive, axis=-1) for part in (series[..., :-1], series[..., 1:]))
    return np.asarray((z_scores(now) * z_scores(then)).mean(axis=-1))


def of_the_others(values: FloatArray) -> FloatArray:
    """For each site (the first axis), the mean of all the other sites."""
    return np.asarray((values.sum(axis=0) - values) / (len(values) - 1))


def percent_leading(values: FloatArray) -> FloatArray:
    """In what percentage of windows each site has the largest value; (sites, windows, ...) to (sites, ...)."""
    return np.asarray(100 * (values == values.max(axis=0)).mean(axis=1))


def fisher_mean(r: FloatArray, axis: int = -1) -> FloatArray:
    return np.asarray(np.tanh(fisher_z(r.astype(float)).mean(axis=axis)))


def by_partner(pairs: FloatArray) -> FloatArray:
    """(pairs,) to (sites, the other sites)."""
    return off_diagonal(matrix := square(pairs)).reshape(len(matrix), -1)
