"""The building blocks of simulated EEG. Each has unit variance."""

import numpy as np
from scipy import fft

from eegsync.numerics.arrays import FloatArray


def _shaped(rng: np.random.Generator, rows: int, n_samples: int, amplitude: FloatArray) -> FloatArray:
    """Gaussian noise with the given amplitude at each frequency, scaled to an expected variance of 1."""
    noise = fft.irfft(fft.rfft(rng.standard_normal((rows, n_samples))) * amplitude, n_samples)
    return np.asarray(noise / np.sqrt(np.mean(amplitude**2)))


def pink_noise(rng: np.random.Generator, rows: int, n_samples: int, sfreq: float) -> FloatArray:
    """Noise whose power falls as 1/f^1.4 above 1 Hz, as that of resting EEG does."""
    freqs = fft.rfftfreq(n_samples, 1 / sfreq)
    return _shaped(rng, rows, n_samples, np.where(freqs > 0.3, np.maximum(freqs, 1) ** -0.7, 0))


def rhythm(
    rng: np.random.Generator, rows: int, n_samples: int, sfreq: float, centre_hz: float, sd_hz: float
) -> FloatArray:
    """An oscillation that waxes, wanes and drifts in phase: noise whose power is a Gaussian around `centre_hz`."""
    freqs = fft.rfftfreq(n_samples, 1 / sfreq)
    return _shaped(rng, rows, n_samples, np.exp(-(((freqs - centre_hz) / sd_hz) ** 2) / 4))
