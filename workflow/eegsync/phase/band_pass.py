"""A band's analytic signal by Butterworth's gain, at no more samples than the band needs."""

import numpy as np
from scipy import fft

from eegsync.arrays import ComplexArray, FloatArray

ORDER, SAMPLES_A_CYCLE, MIRRORED_SPREADS = 4, 4, 6


def spread_s(low_hz: float, high_hz: float) -> float:
    """From the middle of the filter's response in time to its first zero."""
    return 1 / (high_hz - low_hz)


def step_for(high_hz: float, sfreq: float) -> int:
    return max(int(sfreq / (SAMPLES_A_CYCLE * high_hz)), 1)


def band_analytic(signals: FloatArray, sfreq: float, low_hz: float, high_hz: float) -> ComplexArray:
    """Every `step_for`th sample, from the first on. The gain is that of a band-pass run forward and backward.

    `signals` is one unbroken piece, with time as its last axis.
    """
    step, n = step_for(high_hz, sfreq), signals.shape[-1]
    before = int(np.ceil(MIRRORED_SPREADS * spread_s(low_hz, high_hz) * sfreq / step))
    kept = -(-n // step)
    size = fft.next_fast_len(kept + 2 * before, real=True)
    ends = [(0, 0)] * (signals.ndim - 1) + [(before * step, (size - before) * step - n)]
    spectrum = fft.rfft(np.pad(signals, ends, "reflect"))[..., 1:size]
    hz = np.arange(1, spectrum.shape[-1] + 1) * sfreq / (size * step)
    gain = 2 / step / (1 + ((hz**2 - low_hz * high_hz) / (hz * (high_hz - low_hz))) ** (2 * ORDER))
    analytic = np.zeros((*signals.shape[:-1], size), spectrum.dtype)
    np.multiply(spectrum, gain.astype(signals.dtype), out=analytic[..., 1 : len(hz) + 1])
    return np.asarray(fft.ifft(analytic, overwrite_x=True)[..., before : before + kept])
