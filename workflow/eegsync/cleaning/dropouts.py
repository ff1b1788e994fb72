"""Channels and stretches that hold no EEG of their own. These are found even in data declared clean."""

from collections.abc import Sequence

import numpy as np

from eegsync.arrays import BoolArray, FloatArray, IntArray, covered, runs
from eegsync.recordings.recording import Mark

FLAT_S = 0.2
DEAD_SHARE = 0.5
DEAD_MICROVOLTS, DEAD_OF_TYPICAL = 0.1, 1 / 15
IDENTICAL_SHARE, BRIDGED_SHARE, SUSPECT_SHARE = 1e-6, 0.001, 0.005
"""The power of two sites' difference, as a share of their own. Under a noisy reference sound neighbours can be
suspect too, so only the first two kinds are dropped."""
LOWEST_TYPICAL_SHARE, FEWEST_FOR_TYPICAL = 0.05, 4


def flat_spans(signal: FloatArray, sfreq: float) -> IntArray:
    spans = runs(signal[1:] == signal[:-1]) + np.array([0, 1])
    return np.asarray(spans[np.diff(spans)[:, 0] >= FLAT_S * sfreq])


def _silent(signal: FloatArray, sfreq: float) -> BoolArray:
    return np.asarray(~np.isfinite(signal) | covered(flat_spans(signal, sfreq), len(signal)))


def dead_channels(signals: FloatArray, sfreq: float) -> list[int]:
    """Channels that are flat or missing for half of the others' time, or hold only the amplifier's noise."""
    live = np.zeros(signals.shape[1], bool)
    for signal in signals:
        live |= ~_silent(signal, sfreq)
    sizes, block = np.zeros(len(signals)), max(round(0.05 * sfreq), 1)
    for index, signal in enumerate(signals):
        sound = signal[~_silent(signal, sfreq)]
        if len(sound) > max((1 - DEAD_SHARE) * live.sum(), 2 * block) and sound.std() >= DEAD_MICROVOLTS:
            # Means over 50 ms keep the EEG and lose most of a white noise; their changes lose drift.
            means = sound[: len(sound) // block * block].reshape(-1, block).mean(axis=1)
            sizes[index] = np.abs(np.diff(means)).mean()
    typical = np.median(sizes[sizes > 0]) if np.sum(sizes > 0) >= FEWEST_FOR_TYPICAL else 0
    return np.flatnonzero(sizes <= DEAD_OF_TYPICAL * typical).tolist()


def dropouts(signals: Sequence[FloatArray], sfreq: float) -> list[Mark]:
    """The stretches in which any channel is missing or flat."""
    missing, flat = np.zeros((2, len(signals[0])), bool)
    for signal in signals:
        missing |= ~np.isfinite(signal)
        flat |= covered(flat_spans(signal, sfreq), len(signal))
    return [
        Mark(start, stop, kind)
        for kind, mask in (("missing", missing), ("flat", flat))
        for start, stop in runs(mask).tolist()
    ]


def twins(signals: Sequence[FloatArray], sfreq: float, share: float) -> list[tuple[int, int]]:
    """Pairs of channels whose difference has, in the typical second, less than `share` of their power.

    The power is that of the change within 20 ms, so drift and blinks that two sites share do not count.
    """
    step = max(round(0.02 * sfreq), 1)
    changes = np.nan_to_num(np.diff([signal[::step] for signal in signals]), posinf=0, neginf=0)
    seconds = changes.shape[1] // 50
    windows = changes[:, : seconds * 50].reshape(len(signals), seconds, 50).swapaxes(0, 1)
    windows = windows[(windows != 0).any(axis=2).all(axis=1)]
    windows = windows[:: max(len(windows) // 120, 1)].astype(float)
    if not len(windows):
        return []
    products = windows @ windows.swapaxes(1, 2)
    power = np.einsum("wii->wi", products)
    both = power[:, :, None] + power[:, None, :]
    shares = np.median(2 * (both - 2 * products) / both, axis=0)
    if len(signals) >= FEWEST_FOR_TYPICAL:
        # Without a reference, as from BioSemi, what all sites share can dwarf every difference.
        typical = np.median(shares[np.triu_indices_from(shares, 1)])
        share = max(share * min(typical / LOWEST_TYPICAL_SHARE, 1), min(share, IDENTICAL_SHARE))
    return [(a, b) for a, b in np.argwhere(np.triu(shares < share, 1)).tolist()]
