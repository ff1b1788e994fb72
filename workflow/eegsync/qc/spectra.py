"""Spectra for QC, and the few numbers by which a recording is compared with its cohort."""

from collections.abc import Sequence

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray, IntArray, blocks
from eegsync.phase.short_time import mean_power, tapered_spectra

TOP_HZ, MOST_WINDOWS = 65, 120
EEG_HZ, FAST_HZ = (1, 30), (31, 45)


def coefficients(signals: Sequence[FloatArray], starts: IntArray, sfreq: float) -> ComplexArray:
    """The Fourier coefficients of some of the seconds that begin at `starts`, from 1 Hz in steps of 1 Hz.

    The shape is (sites, windows, bins), and their mean square is in µV²/Hz. A second with missing values counts as
    silent.
    """
    taper = np.hanning(round(sfreq))
    step = len(starts) // MOST_WINDOWS + 1
    indices = starts[::step, None] + np.arange(len(taper))
    parts = []
    for rows in blocks(len(signals), indices.size):
        windows = np.array([signal.take(indices) for signal in signals[rows]])
        window_sums = np.einsum("swn->sw", windows)
        windows[~np.isfinite(window_sums)] = 0
        parts.append(tapered_spectra(windows, taper)[..., 1 : TOP_HZ + 1])
    amplitude_to_density = float(taper.sum() / np.sqrt(2 * sfreq * (taper @ taper)))
    return np.asarray(np.concatenate(parts) * amplitude_to_density)


def decibels(fourier: ComplexArray) -> FloatArray:
    """The power of coefficients with the shape (..., windows, bins)."""
    return np.asarray(10 * np.log10(mean_power(fourier) + 1e-12))


def _mean_correlation(fourier: ComplexArray) -> float:
    """The mean |r| of all pairs of sites. By Parseval's theorem, r = Re Σ X Y* / √(Σ|X|² Σ|Y|²)."""
    real_and_imaginary = fourier.reshape(len(fourier), -1).astype(complex, order="C").view(float)
    products = real_and_imaginary @ real_and_imaginary.T
    norms = np.sqrt(np.diag(products)) + 1e-30
    r = products / np.outer(norms, norms)
    return float(np.abs(r)[np.triu_indices(len(fourier), 1)].mean())


def summary(fourier: ComplexArray, hz: FloatArray) -> dict[str, float]:
    """Sum up coefficients with the shape (sites, windows, bins), as far as their bins allow.

    Returns
    -------
    amplitude : the root of the median site's power in EEG_HZ
    correlation : the mean |r| of all pairs in EEG_HZ
    fast : the median site's power in FAST_HZ over that in EEG_HZ, in dB
    """
    in_eeg = (EEG_HZ[0] <= hz) & (hz <= EEG_HZ[1])
    in_fast = (FAST_HZ[0] <= hz) & (hz <= FAST_HZ[1])
    if in_eeg.sum() < 2:
        return {}
    power = 10 ** (decibels(fourier) / 10) * np.median(np.diff(hz))
    eeg_power = power[:, in_eeg].sum(axis=1)
    numbers = {"amplitude": np.sqrt(np.median(eeg_power)), "correlation": _mean_correlation(fourier[:, :, in_eeg])}
    if hz[-1] >= FAST_HZ[1] and in_fast.any():
        numbers["fast"] = 10 * np.log10(np.median(power[:, in_fast].sum(axis=1) / eeg_power))
    return {name: float(f"{value:.4g}") for name, value in numbers.items()}
