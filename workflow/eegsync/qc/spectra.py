"""Spectra for QC, and the few numbers by which a recording is compared with its cohort."""

from collections.abc import Sequence

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray, IntArray, blocks
from eegsync.phase.short_time import mean_power, tapered_spectra

TOP_HZ, MOST_WINDOWS = 65, 120
EEG_HZ, FAST_HZ = (1, 30), (31, 45)


def coefficients(signals: Sequence[FloatArray], starts: IntArray, sfreq: float) -> ComplexArray:
    """Shape (sites, windows, bins), for some of the seconds that begin at `starts`, from 1 Hz in steps of 1 Hz.

    Their mean square is in µV²/Hz. A second with missing values counts as silent.
    """
    taper = np.hanning(round(sfreq))
    at, parts = starts[:: len(starts) // MOST_WINDOWS + 1, None] + np.arange(len(taper)), []
    for some in blocks(len(signals), at.size):
        windows = np.array([signal.take(at) for signal in signals[some]])
        windows[~np.isfinite(np.einsum("swn->sw", windows))] = 0
        parts.append(tapered_spectra(windows, taper)[..., 1 : TOP_HZ + 1])
    return np.asarray(np.concatenate(parts) * float(taper.sum() / np.sqrt(2 * sfreq * (taper @ taper))))


def decibels(terms: ComplexArray) -> FloatArray:
    """The power of coefficients with the shape (..., windows, bins)."""
    return np.asarray(10 * np.log10(mean_power(terms) + 1e-12))


def summary(terms: ComplexArray, hz: FloatArray) -> dict[str, float]:
    """Amplitude, fast power and correlation, as far as the bins allow. `terms` has the shape (sites, windows, bins)."""
    eeg, fast = ((low <= hz) & (hz <= high) for low, high in (EEG_HZ, FAST_HZ))
    if eeg.sum() < 2:
        return {}
    power = 10 ** (decibels(terms) / 10) * np.median(np.diff(hz))
    rows = terms[:, :, eeg].reshape(len(terms), -1).astype(complex, order="C").view(float)
    products = rows @ rows.T
    sizes = np.sqrt(np.diag(products)) + 1e-30
    numbers = {
        "amplitude": np.sqrt(np.median(power[:, eeg].sum(axis=1))),
        "correlation": np.abs(products / np.outer(sizes, sizes))[np.triu_indices(len(terms), 1)].mean(),
    }
    if hz[-1] >= FAST_HZ[1] and fast.any():
        numbers["fast"] = 10 * np.log10(np.median(power[:, fast].sum(axis=1) / power[:, eeg].sum(axis=1)))
    return {name: float(f"{value:.4g}") for name, value in numbers.items()}
