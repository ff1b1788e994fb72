"""The Gaussian band-pass and Hilbert transform of Faustino et al. (2012)."""

import numpy as np
from scipy import fft

from eegsync.arrays import ComplexArray, FloatArray, check_band, checked


def gaussian_gain(freqs: FloatArray, low_hz: float, high_hz: float) -> FloatArray:
    """1 at the band's centre and 1/2 at its edges."""
    centre, half_width = (low_hz + high_hz) / 2, (high_hz - low_hz) / 2
    return np.asarray(np.exp(-np.log(2) * ((freqs - centre) / half_width) ** 2))


def gaussian_spread_s(low_hz: float, high_hz: float) -> float:
    """Three standard deviations of the filter's response in time: how far an artifact reaches."""
    sd_hz = (high_hz - low_hz) / 2 / np.sqrt(2 * np.log(2))
    return float(3 / (2 * np.pi * sd_hz))


def detrended(signals: FloatArray) -> FloatArray:
    """Without the straight line that fits best, along the last axis."""
    time = np.linspace(-1, 1, signals.shape[-1], dtype=signals.dtype)
    centred = signals - signals.mean(axis=-1, keepdims=True)
    return np.asarray(centred - (centred @ time / (time @ time))[..., None] * time)


def analytic_from_spectrum(spectrum: ComplexArray, n_samples: int, gain: FloatArray | float = 1.0) -> ComplexArray:
    """Filter and Hilbert transform in one inverse FFT: `spectrum` is an rfft, and negative frequencies are 0."""
    weights = np.full(spectrum.shape[-1], 2.0)
    weights[0] = 1
    if n_samples % 2 == 0:
        weights[-1] = 1
    return np.asarray(fft.ifft(spectrum * (weights * gain).astype(spectrum.real.dtype), n_samples))


def gaussian_analytic(signals: FloatArray, sfreq: float, low_hz: float, high_hz: float) -> ComplexArray:
    """The analytic signal of one band; its angle is the phase.

    Parameters
    ----------
    signals : shape (sites, samples), one unbroken piece
    sfreq : sampling rate in Hz
    low_hz, high_hz : where the filter's gain is one half

    Returns
    -------
    Shape (sites, samples), complex, in the unit of `signals`.

    References
    ----------
    Faustino et al. (2012), "Filtering" and equations 1-3.
    """
    signals = checked(signals, "signals", ("sites", "samples"))
    check_band(low_hz, high_hz, sfreq)
    n_samples = signals.shape[1]
    gain = gaussian_gain(fft.rfftfreq(n_samples, 1 / sfreq), low_hz, high_hz)
    return analytic_from_spectrum(fft.rfft(detrended(signals)), n_samples, gain)
