"""The mean of every feature over subjects who come one at a time, so that a large cohort is never held whole."""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.stats.estimates import mean_and_margin
from eegsync.store.features import widened


class Means(NamedTuple):
    n: FloatArray
    mean: FloatArray
    margin: FloatArray
    """Half of the 95% interval."""


class RunningMeans:
    def __init__(self) -> None:
        self._sums = np.zeros((3, 0))
        """The number of values of each feature, their sum, and the sum of their squares."""

    def add(self, values: FloatArray) -> None:
        """One subject's features, with NaN for those that they lack."""
        known = np.nan_to_num(values)
        self._sums = widened(self._sums, len(values), 0) + np.array([np.isfinite(values), known, known**2])

    def of(self, features: IntArray) -> Means:
        n, total, squares = widened(self._sums, max(self._sums.shape[1], features.max(initial=-1) + 1), 0)[:, features]
        return Means(n, *mean_and_margin(n, total, squares))
