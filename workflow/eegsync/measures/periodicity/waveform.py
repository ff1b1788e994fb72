"""The row of no frequency: the waveform itself."""

import numpy as np
from scipy import fft

from eegsync.measures.periodicity.spectra import Spectra, percent_leading, remembered
from eegsync.numerics.arrays import FloatArray


@remembered
def _centred(spectra: Spectra) -> FloatArray:
    return np.asarray(spectra.windows - spectra.windows.mean(axis=2, keepdims=True))


@remembered
def _correlograms(spectra: Spectra) -> FloatArray:
    """Each window's autocorrelation up to half a second, shape (sites, windows, lags)."""
    length = spectra.windows.shape[2]
    lags = np.arange(length // 2)
    products = np.array(
        [fft.irfft(np.abs(fft.rfft(site, 2 * length)) ** 2)[:, : len(lags)] for site in _centred(spectra)]
    )
    return np.asarray(products / products[..., :1] * (length / (length - lags)).astype(products.dtype))


def _highest_peak(correlogram: FloatArray) -> FloatArray:
    """The largest value after the first fall below zero, or 0."""
    return np.asarray(np.where(np.logical_or.accumulate(correlogram < 0, axis=-1), correlogram, 0).max(axis=-1))


@remembered
def _reversals_per_s(spectra: Spectra) -> FloatArray:
    """Shape (pairs, windows)."""
    windows = _centred(spectra)
    signs = (windows[a] > windows[a + 1 :] for a in range(len(windows) - 1))
    counts = np.concatenate([np.count_nonzero(np.diff(sign), axis=2) for sign in signs])
    return np.asarray(counts * spectra.sfreq / (windows.shape[2] - 1))


def amplitude(spectra: Spectra) -> FloatArray:
    """Sites: the mean absolute voltage."""
    return np.asarray(np.abs(_centred(spectra)).mean(axis=(1, 2)))


def autocorrelation(spectra: Spectra) -> FloatArray:
    """Sites: the highest peak of the mean autocorrelogram."""
    return _highest_peak(_correlograms(spectra).mean(axis=1))


def reversals(spectra: Spectra) -> FloatArray:
    """Pairs: how often a second the voltage between the two sites changes its sign."""
    return np.asarray(_reversals_per_s(spectra).mean(axis=1))


def reversal_variability(spectra: Spectra) -> FloatArray:
    """Pairs: the standard deviation of that rate over windows."""
    return np.asarray(_reversals_per_s(spectra).std(axis=1))


def peak_amplitude(spectra: Spectra) -> FloatArray:
    """Sites: the percentage of windows in which the site has the highest voltage."""
    return percent_leading(np.abs(_centred(spectra)).max(axis=2))


def peak_autocorrelation(spectra: Spectra) -> FloatArray:
    """Sites: the percentage of windows in which the site has the highest autocorrelation peak."""
    return percent_leading(_highest_peak(_correlograms(spectra)))
