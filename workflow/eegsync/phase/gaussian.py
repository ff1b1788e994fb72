"""The Gaussian band-pass and Hilbert transform of Faustino et al. (2012)."""

import numpy as np
from scipy import fft

from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.checks import check_band, checked

REACH = 2.75
"""That many band widths from its centre, the gain is under 1e-9."""
NO_GAIN = 1e-20
"""A smaller gain counts as zero, because processors are slow with the tiny numbers in a Gaussian's tails."""


def gaussian_gain(freqs: FloatArray, low_hz: float, high_hz: float) -> FloatArray:
    """exp(−ln 2 ((f − centre) / half width)²), which is 1 at the band's centre and 1/2 at its edges."""
    centre_hz = (low_hz + high_hz) / 2
    half_width_hz = (high_hz - low_hz) / 2
    return np.asarray(np.exp(-np.log(2) * ((freqs - centre_hz) / half_width_hz) ** 2))


def gaussian_spread_s(low_hz: float, high_hz: float) -> float:
    """Three standard deviations of the filter's response in time: how far an artifact reaches."""
    sd_hz = (high_hz - low_hz) / 2 / np.sqrt(2 * np.log(2))
    return float(3 / (2 * np.pi * sd_hz))


def detrended(signals: FloatArray) -> FloatArray:
    """The signals less the straight line that fits each best, along the last axis."""
    time = np.linspace(-1, 1, signals.shape[-1], dtype=signals.dtype)
    centred = signals - signals.mean(axis=-1, keepdims=True)
    slope = centred @ time / (time @ time)
    return np.asarray(centred - slope[..., None] * time)


def _one_sided(n_samples: int) -> FloatArray:
    """2 for each bin of an rfft that stands for its negative frequency too; 1 for the mean and the Nyquist term."""
    weights = np.full(n_samples // 2 + 1, 2.0)
    weights[0] = 1
    if n_samples % 2 == 0:
        weights[-1] = 1
    return weights


def analytic_from_spectrum(spectrum: ComplexArray, n_samples: int, gain: FloatArray | float = 1.0) -> ComplexArray:
    """Filter and Hilbert transform in one inverse FFT: `spectrum` is an rfft, and negative frequencies are 0."""
    weights = np.where(gain > NO_GAIN, _one_sided(n_samples) * gain, 0)
    return np.asarray(fft.ifft(spectrum * weights.astype(spectrum.real.dtype), n_samples))


def analytic_at_fewer_times(
    spectrum: ComplexArray, n_samples: int, sfreq: float, band_hz: tuple[float, float], n_times: int
) -> ComplexArray:
    """The band's analytic signal at `n_times` evenly spaced times, from the rfft of `n_samples`.

    It is exact but for a rotation that all sites share, because the band moves down to 0 Hz. That takes
    `n_times` a second of 2 × REACH band widths or more.
    """
    low_hz, high_hz = band_hz
    freqs = fft.rfftfreq(n_samples, 1 / sfreq)
    in_reach = np.flatnonzero(np.abs(freqs - (low_hz + high_hz) / 2) <= REACH * (high_hz - low_hz))
    bins = slice(in_reach[0], in_reach[-1] + 1)
    weights = _one_sided(n_samples)[bins] * gaussian_gain(freqs[bins], low_hz, high_hz) * n_times / n_samples
    return np.asarray(fft.ifft(spectrum[:, bins] * weights.astype(spectrum.real.dtype), n_times))


def gaussian_analytic(signals: FloatArray, sfreq: float, low_hz: float, high_hz: float) -> ComplexArray:
    """The analytic signal of one band; its angle is the phase.

    z = x + i H(x), where x is the detrended signal after a Gaussian band-pass, and H the Hilbert transform.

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

    Examples
    --------
    A cosine keeps its amplitude at the band's centre, and half of it at an edge:

    >>> import numpy as np
    >>> time_s = np.arange(1280) / 128
    >>> signals = np.cos(2 * np.pi * np.outer([10, 12], time_s))
    >>> np.abs(gaussian_analytic(signals, 128, 8, 12)[:, 640]).round(3)
    array([1. , 0.5])
    """
    signals = checked(signals, "signals", ("sites", "samples"))
    check_band(low_hz, high_hz, sfreq)
    n_samples = signals.shape[1]
    gain = gaussian_gain(fft.rfftfreq(n_samples, 1 / sfreq), low_hz, high_hz)
    return analytic_from_spectrum(fft.rfft(detrended(signals)), n_samples, gain)
