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
def _carrier(cycles_per_sample: float, n_samples: int) -> ComplexArray:
    """2 e^{−2πift}. The 2 makes up for the half of a real signal that the low-pass removes."""
    return 2 * phasors(-2 * np.pi * cycles_per_sample * np.arange(n_samples))


@lru_cache(16)
def _low_pass(cutoff_hz: float, sfreq: float) -> tuple[FloatArray, FloatArray]:
    """Butterworth's second-order sections, and their steady state."""
    sos = butter(ORDER, cutoff_hz, fs=sfreq, output="sos")
    return sos, sosfilt_zi(sos)


def settling_s(low_hz: float, high_hz: float) -> float:
    """How long the filters ring after a break.

    A period of the low-pass's cutoff covers its response's main lobe and first ripple. The period of the band's
    lower edge counts too, because next to delta a high-pass rings as well.
    """
    return max(2 / (high_hz - low_hz), 1 / max(low_hz, 0.5))


def demodulate(signals: FloatArray, sfreq: float, low_hz: float, high_hz: float) -> ComplexArray:
    """Move the band's centre to 0 Hz, then low-pass at half the band's width, forward and backward.

    z(t) = low-pass(2 x(t) e^{−2πift}), where f is the band's centre and the filter is Butterworth's of order 6.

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

    Examples
    --------
    A cosine at the band's centre gives its amplitude and its phase:

    >>> import numpy as np
    >>> time_s = np.arange(1280) / 128
    >>> signals = 3 * np.cos(2 * np.pi * 10 * time_s + 0.5)[None]
    >>> z = demodulate(signals, 128, 8, 12)[0, 640]
    >>> print(f"{abs(z):.2f} {np.angle(z):.2f}")
    3.00 0.50
    """
    signals = checked(signals, "signals", ("sites", "samples"))
    check_band(low_hz, high_hz, sfreq)
    n_sites, n_samples = signals.shape
    centre_hz = (low_hz + high_hz) / 2
    cutoff_hz = (high_hz - low_hz) / 2
    carrier = _carrier(centre_hz / sfreq, n_samples)
    padding = min(round(sfreq / cutoff_hz), n_samples - 1)
    sos, steady_state = _low_pass(cutoff_hz, sfreq)
    demodulated = np.empty(signals.shape, np.result_type(signals, np.complex64))
    for sites in blocks(n_sites, n_samples, fewest=4, at_once=VALUES_AT_ONCE):
        mix_and_smooth(np.ascontiguousarray(signals[sites]), carrier, sos, steady_state, padding, demodulated[sites])
    return demodulated
