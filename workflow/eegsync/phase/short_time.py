"""Spectra of short, overlapping windows."""

import numpy as np
from scipy import fft

from eegsync.errors import InputError
from eegsync.numerics.arrays import ComplexArray, FloatArray, IntArray
from eegsync.numerics.checks import checked


def window_starts(n_samples: int, length: int, step: int) -> IntArray:
    """The first sample of each window that fits whole."""
    return np.arange(0, n_samples - length + 1, step)


def sliding_windows(signals: FloatArray, length: int, step: int) -> FloatArray:
    """The signals cut into windows, as a view of shape (sites, windows, samples)."""
    if not 0 < length <= signals.shape[-1] or step < 1:
        raise InputError(f"Windows of {length} samples, {step} apart, do not fit into {signals.shape[-1]} samples.")
    return np.lib.stride_tricks.sliding_window_view(signals, length, axis=-1)[:, ::step]


def tapered_spectra(windows: FloatArray, window: FloatArray) -> ComplexArray:
    """The spectra (..., bins) of windows (..., samples) that are already cut; see `short_time_spectra`."""
    # `einsum` adds up short rows faster than `sum` does.
    means = np.einsum("...n->...", windows)[..., None] / len(window)
    tapered = windows - means
    tapered *= (2 * window / window.sum()).astype(windows.dtype)
    return np.asarray(fft.rfft(tapered))


def mean_power(spectra: ComplexArray) -> FloatArray:
    """The mean of |X|² over windows, from the shape (..., windows, bins) to (..., bins)."""
    # In this view, real and imaginary parts take turns along the last axis.
    parts = np.ascontiguousarray(spectra).view(spectra.real.dtype)
    sum_squared = np.einsum("...wb,...wb->...b", parts, parts).astype(float)
    sum_real_squared, sum_imag_squared = sum_squared[..., ::2], sum_squared[..., 1::2]
    return np.asarray((sum_real_squared + sum_imag_squared) / spectra.shape[-2])


def short_time_spectra(signals: FloatArray, window: FloatArray, step: int) -> ComplexArray:
    """The Fourier transform of each tapered window, without the window's mean.

    X[k] = 2 Σ_t w[t] (x[t] − mean x) e^{−2πikt/N} / Σ_t w[t], for a taper w of N samples.

    Parameters
    ----------
    signals : shape (sites, samples)
    window : the taper, such as `scipy.signal.get_window("blackmanharris", 128)`
    step : samples from one window to the next

    Returns
    -------
    Shape (sites, windows, bins), complex. Bin k is k × sfreq / len(window) Hz, and a sinusoid on a bin has its
    own amplitude there.

    Examples
    --------
    Four seconds hold seven windows of a second that overlap by half, and bin 10 is 10 Hz:

    >>> import numpy as np
    >>> from scipy.signal import get_window
    >>> signals = 3 * np.cos(2 * np.pi * 10 * np.arange(512) / 128)[None]
    >>> spectra = short_time_spectra(signals, get_window("hann", 128), step=64)
    >>> np.abs(spectra[0, :, 10]).round(6)
    array([3., 3., 3., 3., 3., 3., 3.])
    """
    signals = checked(signals, "signals", ("sites", "samples"))
    window = checked(window, "window", ("samples",))
    windows = sliding_windows(signals, len(window), step)
    spectra = np.empty((*windows.shape[:2], len(window) // 2 + 1), np.result_type(signals, np.complex64))
    for site in range(len(signals)):
        spectra[site] = tapered_spectra(windows[site], window)
    return spectra
