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
IDENTICAL_SHARE, BRIDGED_SHARE, SUSPECT_SHARE = 1e-6, 0.001, 0.005
"""The power of two sites' difference, as a share of their own. Under a noisy reference sound neighbours can be
suspect too, so only the first two kinds are dropped."""
LOWEST_TYPICAL_SHARE, FEWEST_FOR_TYPICAL = 0.05, 4


def _flat(signal: FloatArray, sfreq: float) -> BoolArray:
    spans = runs(signal[1:] == signal[:-1])
    spans[:, 1] += 1
    return covered(spans[spans[:, 1] - spans[:, 0] >= FLAT_S * sfreq], len(signal))


def dead_channels(signals: FloatArray, sfreq: float) -> list[int]:
    """Channels that are flat or missing for half of the others' time, or hold only the amplifier's noise."""
    live = np.isfinite(signals) & ~np.array([_flat(signal, sfreq) for signal in signals])
    sizes, block = np.zeros(len(signals)), max(round(0.05 * sfreq), 1)
    fewest = max((1 - DEAD_SHARE) * live.any(axis=0).sum(), 2 * block)
    weights = np.full(block, 1 / block, signals.dtype)
    for index, signal in enumerate(signals):
        sound = signal[live[index]]
        if len(sound) > fewest and (centred := sound - sound.mean()) @ centred >= len(sound) * DEAD_MICROVOLTS**2:
            # Means over 50 ms keep the EEG and lose most of a white noise; their changes lose drift.
            means = centred[: len(sound) // block * block].reshape(-1, block) @ weights
            sizes[index] = np.abs(means[1:] - means[:-1]).sum() / (len(means) - 1)
    typical = np.median(sizes[sizes > 0]) if np.sum(sizes > 0) >= FEWEST_FOR_TYPICAL else 0
    return np.flatnonzero(sizes <= DEAD_OF_TYPICAL * typical).tolist()


def dropouts(signal: FloatArray, sfreq: float) -> list[Mark]:
    """The stretches in which a channel is missing or flat."""
    return [
        Mark(start, stop, kind)
        for kind, mask in (("missing", ~np.isfinite(signal)), ("flat", _flat(signal, sfreq)))
        for start, stop in runs(mask).tolist()
    ]


def twins(signals: Sequence[FloatArray], sfreq: float, limits: Sequence[float]) -> list[list[tuple[int, int]]]:
    """For each limit, the pairs whose difference has, in the typical second, a smaller share of their power.

    The power is that of the change within 20 ms, so drift and blinks that two sites share do not count.
    """
    if len(signals) < 2:
        return [[] for _ in limits]
    step = max(round(0.02 * sfreq), 1)
    changes = finite(np.diff([signal[::step] for signal in signals]))
    seconds = changes.shape[1] // 50
    windows = changes[:, : seconds * 50].reshape(len(signals), seconds, 50).swapaxes(0, 1)
    windows = windows[(windows != 0).any(axis=2).all(axis=1)]
    windows = windows[:: max(len(windows) // 120, 1)].astype(float)
    if not len(windows):
        return [[] for _ in limits]
    products, (a, b) = windows @ windows.swapaxes(1, 2), np.triu_indices(len(signals), 1)
    power = np.einsum("wii->iw", products)
    shares = median(2 - 4 * upper_pairs(products).T / (power[a] + power[b]))
    # Without a reference, as from BioSemi, what all sites share can dwarf every difference.
    scale = min(float(median(shares)) / LOWEST_TYPICAL_SHARE, 1) if len(signals) >= FEWEST_FOR_TYPICAL else 1
    close = (shares < max(limit * scale, min(limit, IDENTICAL_SHARE)) for limit in limits)
    return [list(zip(a[own].tolist(), b[own].tolist(), strict=True)) for own in close]
