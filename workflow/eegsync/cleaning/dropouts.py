"""Channels and stretches that hold no EEG of their own. These are found even in data declared clean."""

from collections.abc import Sequence

import numpy as np

from eegsync.numerics.arrays import BoolArray, FloatArray, finite, median
from eegsync.numerics.pairs import upper_pairs
from eegsync.numerics.runs import covered, runs
from eegsync.recordings.recording import Mark

FLAT_S = 0.2
DEAD_SHARE = 0.5
DEAD_MICROVOLTS, DEAD_OF_TYPICAL = 0.1, 1 / 15
DEAD_LAPLACIAN = 0.001
"""In µV/cm². A Laplacian's numbers are up to a hundred times smaller than the potentials'."""
ACTIVITY_BLOCK_S = 0.05
IDENTICAL_SHARE, BRIDGED_SHARE, SUSPECT_SHARE = 1e-6, 0.001, 0.005
"""The power of two sites' difference, as a share of their mean power. Under a noisy reference sound neighbours can be
suspect too, so only identical and bridged ones are dropped."""
LOWEST_TYPICAL_SHARE, FEWEST_FOR_TYPICAL = 0.05, 4
CHANGE_S, CHANGES_IN_A_WINDOW, ENOUGH_WINDOWS = 0.02, 50, 120


def _flat(signal: FloatArray, sfreq: float) -> BoolArray:
    spans = runs(signal[1:] == signal[:-1])
    spans[:, 1] += 1  # n equal steps join n + 1 samples
    lengths = spans[:, 1] - spans[:, 0]
    return covered(spans[lengths >= FLAT_S * sfreq], len(signal))


def _activity(signal: FloatArray, block: int, least: float) -> float:
    """The mean absolute change from one block's mean to the next, or 0 for a signal whose RMS is under `least`.

    The means keep the EEG and lose most of a white noise, and their changes lose drift.
    """
    centred = signal - signal.mean()
    if centred @ centred >= len(signal) * least**2:
        whole_blocks = centred[: len(signal) // block * block].reshape(-1, block)
        means = whole_blocks @ np.full(block, 1 / block, signal.dtype)
        return float(np.abs(np.diff(means)).sum() / (len(means) - 1))
    return 0.0


def dead_channels(signals: FloatArray, sfreq: float, *, is_laplacian: bool = False) -> list[int]:
    """The rows that are flat or missing for half of the others' time, or hold only the amplifier's noise."""
    live = np.isfinite(signals) & ~np.array([_flat(signal, sfreq) for signal in signals])
    block = max(round(ACTIVITY_BLOCK_S * sfreq), 1)
    too_few_samples = max((1 - DEAD_SHARE) * live.any(axis=0).sum(), 2 * block)
    activity = np.zeros(len(signals))
    for row, signal in enumerate(signals):
        live_samples = signal[live[row]]
        if len(live_samples) > too_few_samples:
            activity[row] = _activity(live_samples, block, DEAD_LAPLACIAN if is_laplacian else DEAD_MICROVOLTS)
    active = activity[activity > 0]
    typical = np.median(active) if len(active) >= FEWEST_FOR_TYPICAL else 0
    return np.flatnonzero(activity <= DEAD_OF_TYPICAL * typical).tolist()


def dropouts(signal: FloatArray, sfreq: float) -> list[Mark]:
    """The stretches in which a channel is missing or flat."""
    missing = [Mark(start, stop, "missing") for start, stop in runs(~np.isfinite(signal)).tolist()]
    flat = [Mark(start, stop, "flat") for start, stop in runs(_flat(signal, sfreq)).tolist()]
    return missing + flat


def _windows_of_changes(signals: Sequence[FloatArray], sfreq: float) -> FloatArray:
    """The changes within CHANGE_S, in windows in which no site is still. Shape (windows, sites, changes)."""
    step = max(round(CHANGE_S * sfreq), 1)
    changes = finite(np.diff([signal[::step] for signal in signals]))
    n_windows = changes.shape[1] // CHANGES_IN_A_WINDOW
    shape = len(signals), n_windows, CHANGES_IN_A_WINDOW
    windows = changes[:, : n_windows * CHANGES_IN_A_WINDOW].reshape(shape).swapaxes(0, 1)
    live = windows[(windows != 0).any(axis=2).all(axis=1)]
    return np.asarray(live[:: max(len(live) // ENOUGH_WINDOWS, 1)].astype(float))


def twins(signals: Sequence[FloatArray], sfreq: float, limits: tuple[float, float]) -> list[list[tuple[int, int]]]:
    """Twins and suspects: rows whose difference has under its limit's share of their power in the median second.

        share = Σ(x − y)² / ((Σx² + Σy²) / 2) = 2 − 4 Σxy / (Σx² + Σy²)

    x and y are the two sites' changes within 20 ms, so drift and blinks that they share do not count. Suspects are
    first given the same power, since two amplifiers of one bridge can differ in gain by several per cent.
    """
    if len(signals) < 2:
        return [[] for _ in limits]
    windows = _windows_of_changes(signals, sfreq)
    if not len(windows):
        return [[] for _ in limits]
    first, second = np.triu_indices(len(signals), 1)
    products = windows @ windows.swapaxes(1, 2)
    power = products.diagonal(axis1=1, axis2=2).T
    sum_xy = upper_pairs(products).T
    shares = median(2 - 4 * sum_xy / (power[first] + power[second]))
    shares_at_equal_gain = median(2 - 2 * sum_xy / np.sqrt(power[first] * power[second]))

    # Without a reference, as from BioSemi, what all sites share can dwarf every difference. The limits then shrink.
    scale = min(float(median(shares)) / LOWEST_TYPICAL_SHARE, 1) if len(signals) >= FEWEST_FOR_TYPICAL else 1
    pairs_by_limit = []
    for limit, pair_shares in zip(limits, (shares, shares_at_equal_gain), strict=True):
        close = np.maximum(pair_shares, 0) < max(limit * scale, min(limit, IDENTICAL_SHARE))
        pairs_by_limit.append(list(zip(first[close].tolist(), second[close].tolist(), strict=True)))
    return pairs_by_limit
