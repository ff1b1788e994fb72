"""Shannon's entropy, of one distribution and of two sites' levels together, for the rows of many frequencies."""

from itertools import combinations
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import entr

from eegsync.numerics.arrays import FloatArray, IntArray

N_LEVELS = 4
"""The quartiles of a magnitude, or the quadrants of a phase."""


class JointEntropies(NamedTuple):
    """In bits: `overall` has the shape (pairs,), and `by_window` (pairs, windows)."""

    overall: FloatArray
    by_window: FloatArray


def entropy_bits(weights: FloatArray) -> FloatArray:
    """H = −Σ p log₂ p along the last axis, where p is each weight's share of their sum (Shannon 1948)."""
    shares = weights / weights.sum(axis=-1, keepdims=True)
    return np.asarray(entr(shares).sum(axis=-1) / np.log(2))


def _bit_masks(levels: IntArray) -> NDArray[np.uint64]:
    """One bit for each bin, set where the bin has that level; shape (sites, levels, windows, words of 64 bits)."""
    n_sites, n_windows, n_bins = levels.shape
    has_level = np.zeros((n_sites, N_LEVELS, n_windows, 64 * ceil(n_bins / 64)), bool)
    has_level[..., :n_bins] = levels[:, None] == np.arange(N_LEVELS, dtype=np.int8)[:, None, None]
    return np.packbits(has_level, axis=-1).view(np.uint64)


def joint_entropies(levels: IntArray) -> JointEntropies:
    """H = −Σ p(i, j) log₂ p(i, j), where p(i, j) is the share of bins with level i at site a and level j at site b.

    `levels` has the shape (sites, windows, bins), and values from 0 to N_LEVELS − 1.
    """
    n_sites, n_windows, n_bins = levels.shape
    masks = _bit_masks(levels)
    # A window's count is a whole number up to n_bins, so −p log₂ p can be looked up.
    term_of_count = entr(np.arange(n_bins + 1) / n_bins) / np.log(2)
    total_counts = []
    by_window = []
    for a, b in combinations(range(n_sites), 2):
        # The bins with level i at a and level j at b are the bits that the two masks share.
        shared_bits = masks[a, :, None] & masks[b]
        counts = np.bitwise_count(shared_bits).sum(axis=-1, dtype=int).reshape(N_LEVELS**2, n_windows)
        total_counts.append(counts.sum(axis=1))
        by_window.append(term_of_count.take(counts).sum(axis=0))
    return JointEntropies(overall=entropy_bits(np.array(total_counts)), by_window=np.array(by_window))
