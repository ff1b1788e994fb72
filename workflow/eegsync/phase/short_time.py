"""Spectra of short, overlapping windows."""

import numpy as np
from scipy import fft

from eegsync.errors import InputError
from eegsync.numerics.arrays import ComplexArray, FloatArray, IntArray
from eegsync.numerics.checks import checked


def window_starts(n_samples: int, length: int, step: int) -> IntArray:
    return np.arange(0, n_samples - length + 1, step)


def sliding_windows(signals: FloatArray, length: int, step: int) -> FloatArray:
    """A view of shape (sites, windows, samples)."""
    if not 0 < length <= signals.shape[-1] or step < 1:
        raise InputError(f"Windows of {length} samples, {step} apart, do not fit into {signals.shape[-1]} samples.")
    return np.lib.stride_tricks.sliding_window_view(signals, length, axis=-1)[:, ::step]


def tapered_spectra(windows: FloatArray, window: FloatArray) -> ComplexArray:
    """(..., samples) to (..., bins), as `short_time_spectra` describes it."""
    tapered = windows - np.einsum("...n->...", windows)[..., None] / len(window)
    tapered *= (2 * window / window.sum()).astype(windows.dtype)
    return np.asarray(fft.rfft(tapered))


def mean_power(spectra: ComplexArray) -> FloatArray:
    """(..., windows, bins) to (..., bins)."""
    parts = np.ascontiguousarray(spectra).view(spectra.real.dtype)
    squares = np.einsum("...wb,...wb->...b", parts, parts).astype(float)
    return np.asarray((squares[..., ::2] + squares[..., 1::2]) / spectra.shape[-2])


def short_time_spectra(signals: FloatArray, window: FloatArray, step: int) -> ComplexArray:
    """The Fourier transform of each tapered window, without the window's mean.

    Parameters
    ----------
    signals : shape (sites, samples)
    window : the taper, such as `scipy.signal.get_window("blackmanharris", 128)`
    step : samples from one window to the next

    Returns
    -------
    Shape (sites, windows, bins), complex. Bin k is k × sfreq / len(window) Hz, and a sinusoid on a bin has its
    own amplitude there.
    """
    signals, window = checked(signals, "signals", ("sites", "samples")), checked(window, "window", ("samples",))
    windows = sliding_windows(signals, len(window), step)
    spectra = np.empty((*windows.shape[:2], len(window) // 2 + 1), np.result_type(signals, np.complex64))
    for out, site in zip(spectra, windows, strict=True):
        out[:] = tapered_spectra(site, window)
    return spectra
