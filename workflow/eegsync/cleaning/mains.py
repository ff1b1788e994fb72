"""Mains hum is common to all channels, and looks like synchrony."""

import numpy as np
from scipy import signal as sps

from eegsync.arrays import FloatArray

NOTCH_WIDTH_HZ = 2.0
HUM_OVER_NEIGHBOURS = 3.0


def notches(mains_hz: float | None, sfreq: float) -> FloatArray:
    """Second-order sections that remove the mains frequency and its harmonics."""
    lines = np.arange(mains_hz, sfreq / 2 - NOTCH_WIDTH_HZ / 2, mains_hz) if mains_hz else np.empty(0)
    return np.array([np.concatenate(sps.iirnotch(hz, hz / NOTCH_WIDTH_HZ, sfreq)) for hz in lines]).reshape(-1, 6)


def hum_frequency(signals: FloatArray, sfreq: float) -> float | None:
    """50 or 60 Hz, whichever stands out more from the spectrum around it; None if neither does."""
    ratios = {}
    excerpt = signals[:, : round(300 * sfreq)]
    freqs, power = sps.welch(excerpt, sfreq, nperseg=min(round(2 * sfreq), excerpt.shape[1]))
    for hz in (50.0, 60.0):
        away = np.abs(freqs - hz)
        line, around = power[:, away <= 0.6], power[:, (away >= 2) & (away <= 5)]
        if hz < sfreq / 2 and line.size and around.size:
            # Hum on a few channels is enough to lock them together, so the third quartile decides.
            ratios[hz] = np.quantile(line.max(axis=1) / np.maximum(np.median(around, axis=1), 1e-20), 0.75)
    best = max(ratios, key=ratios.__getitem__, default=None)
    return best if best and ratios[best] > HUM_OVER_NEIGHBOURS else None
