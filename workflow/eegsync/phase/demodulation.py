"""Complex demodulation, as in Thatcher et al. (2008)."""

from functools import lru_cache

import numpy as np
from scipy.signal import butter, sosfilt_zi

from eegsync.numerics.arrays import ComplexArray, FloatArray, blocks, phasors
from eegsync.numerics.checks import check_band, checked
from eegsync.phase.zero_phase import mix_and_smooth

ORDER = 6
VALUES_AT_ONCE = 2**20


@lru_cache(16)
def _carrier(turns_a_sample: float, n_samples: int) -> ComplexArray:
    return 2 * phasors(-2 * np.pi * turns_a_sample * np.arange(n_samples))


@lru_cache(16)
def _low_pass(cutoff_hz: float, sfreq: float) -> tuple[FloatArray, FloatArray]:
    """Butterworth's second-order sections, and their steady state."""
    sos = butter(ORDER, cutoff_hz, fs=sfreq, output="sos")
    return sos, sosfilt_zi(sos)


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
    carrier = _carrier(centre_hz / sfreq, signals.shape[1])
    padding = min(round(sfreq / cutoff_hz), signals.shape[1] - 1)
    sos, steady_state = _low_pass(cutoff_hz, sfreq)
    out = np.empty(signals.shape, np.result_type(signals, np.complex64))
    for rows in blocks(len(signals), len(carrier), fewest=4, at_once=VALUES_AT_ONCE):
        mix_and_smooth(np.ascontiguousarray(signals[rows]), carrier, sos, steady_state, padding, out[rows])
    return out
