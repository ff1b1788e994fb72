"""Complex demodulation, as in Thatcher et al. (2008)."""

from functools import cache

import numpy as np
from scipy import signal as sps

from eegsync.arrays import ComplexArray, FloatArray, check_band, checked

ORDER = 6


@cache
def _lowpass(cutoff_hz: float, sfreq: float) -> FloatArray:
    return np.asarray(sps.butter(ORDER, cutoff_hz, fs=sfreq, output="sos"))


def demodulate(signals: FloatArray, sfreq: float, low_hz: float, high_hz: float) -> ComplexArray:
    """Move the band's centre to 0 Hz, then low-pass at half the band's width, forward and backward.

    Parameters
    ----------
    signals : shape (sites, samples), one unbroken piece
    sfreq : sampling rate in Hz

    Returns
    -------
    Shape (sites, samples), complex. Its magnitude is the amplitude, and its angle the phase against an
    oscillation at the band's centre.

    References
    ----------
    Thatcher et al. (2008), equations 1-7.
    """
    signals = checked(signals, "signals", ("sites", "samples"))
    check_band(low_hz, high_hz, sfreq)
    centre_hz, cutoff_hz = (low_hz + high_hz) / 2, (high_hz - low_hz) / 2
    angle = 2 * np.pi * centre_hz * np.arange(signals.shape[1]) / sfreq
    carrier = 2 * np.array([np.cos(angle), -np.sin(angle)])
    padding = min(round(sfreq / cutoff_hz), signals.shape[1] - 1)
    out = np.empty(signals.shape, np.result_type(signals, np.complex64))
    # Real and imaginary parts apart, a few sites at a time: SciPy's complex filter is slower, and this stays in cache.
    for first in range(0, len(signals), 4):
        mixed = signals[first : first + 4, None] * carrier
        smooth = sps.sosfiltfilt(_lowpass(cutoff_hz, sfreq), mixed, padtype="even", padlen=padding)
        out.real[first : first + 4], out.imag[first : first + 4] = smooth[:, 0], smooth[:, 1]
    return out
