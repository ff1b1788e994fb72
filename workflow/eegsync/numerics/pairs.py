"""Between square matrices and lists of pairs."""

from functools import lru_cache
from math import isqrt

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray


@lru_cache(16)
def _pair_places(n_sites: int) -> tuple[IntArray, IntArray]:
    """Where each pair lies in a flat matrix; and each cell's pair, which on the diagonal is one past the last."""
    first, second = np.triu_indices(n_sites, 1)
    pairs = np.full((n_sites, n_sites), len(first))
    pairs[first, second] = pairs[second, first] = np.arange(len(first))
    return first * n_sites + second, pairs


def upper_pairs(matrices: FloatArray) -> FloatArray:
    """(..., sites, sites) to (..., pairs), in the order of `itertools.combinations`."""
    n = matrices.shape[-1]
    return matrices.reshape(*matrices.shape[:-2], n * n).take(_pair_places(n)[0], axis=-1)


def square(pairs: FloatArray, diagonal: float = np.nan) -> FloatArray:
    """(..., pairs) to symmetric (..., sites, sites); the inverse of `upper_pairs`."""
    n = (1 + isqrt(1 + 8 * pairs.shape[-1])) // 2
    cells = np.concatenate([pairs, np.full((*pairs.shape[:-1], 1), diagonal)], axis=-1, dtype=float)
    return cells.take(_pair_places(n)[1], axis=-1)


def off_diagonal(matrix: FloatArray) -> FloatArray:
    """Directed pairs a → b, in the order of `itertools.permutations`."""
    return matrix[~np.eye(len(matrix), dtype=bool)]
