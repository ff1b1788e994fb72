"""Between square matrices and lists of pairs."""

from functools import lru_cache
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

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
    n_sites = matrices.shape[-1]
    return matrices.reshape(*matrices.shape[:-2], n_sites**2).take(_pair_places(n_sites)[0], axis=-1)


def square(pairs: FloatArray, diagonal: float = np.nan) -> FloatArray:
    """(..., pairs) to symmetric (..., sites, sites); the inverse of `upper_pairs`."""
    n_pairs = pairs.shape[-1]
    n_sites = (1 + isqrt(1 + 8 * n_pairs)) // 2
    if n_sites * (n_sites - 1) // 2 != n_pairs:
        raise ValueError(f"{n_pairs} values are not one for each pair of any number of sites. Are they directed?")
    cells = np.concatenate([pairs, np.full((*pairs.shape[:-1], 1), diagonal)], axis=-1, dtype=float)
    return cells.take(_pair_places(n_sites)[1], axis=-1)


def matrix_of_pairs(n_sites: int, first: IntArray, second: IntArray, values: ArrayLike, symmetry: str) -> FloatArray:
    """The matrix that reads from row to column, for the pairs of sites at `first` and `second`; NaN elsewhere.

    A symmetric pair also fills the mirrored cell, and an antisymmetric one fills it with the other sign.
    """
    matrix = np.full((n_sites, n_sites), np.nan)
    matrix[first, second] = values
    if symmetry == "directed":
        return matrix
    if np.isfinite(matrix[second, first]).any():
        raise ValueError(f"The pairs are said to be {symmetry}, but some stand in both orders.")
    matrix[second, first] = np.negative(values) if symmetry == "antisymmetric" else values
    return matrix


def off_diagonal(matrix: FloatArray) -> FloatArray:
    """Directed pairs a → b, in the order of `itertools.permutations`."""
    return matrix[~np.eye(len(matrix), dtype=bool)]
