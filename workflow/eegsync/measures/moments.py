"""Means and correlations. They stand apart from `stats`, which takes each job a second to import."""

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import FloatArray


def fisher_z(r: ArrayLike) -> FloatArray:
    """Fisher's z = artanh r, kept finite at ±1."""
    return np.asarray(np.arctanh(np.clip(r, -1 + 1e-9, 1 - 1e-9)))


def pearson(x: ArrayLike, y: ArrayLike) -> FloatArray:
    """Pearson's r = Σ dx dy / √(Σ dx² Σ dy²) along the last axis, where dx and dy are deviations from the mean.

    Only positions where both are finite count. With fewer than three, r is NaN.
    """
    x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
    both_finite = np.isfinite(x) & np.isfinite(y)
    n = both_finite.sum(axis=-1, keepdims=True)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean_x = np.where(both_finite, x, 0).sum(axis=-1, keepdims=True) / n
        mean_y = np.where(both_finite, y, 0).sum(axis=-1, keepdims=True) / n
        dx = np.where(both_finite, x - mean_x, 0)
        dy = np.where(both_finite, y - mean_y, 0)
        r = (dx * dy).sum(axis=-1) / np.sqrt((dx**2).sum(axis=-1) * (dy**2).sum(axis=-1))
    return np.where(n[..., 0] >= 3, np.clip(r, -1, 1), np.nan)


def nanmean(values: ArrayLike, axis: int | tuple[int, ...] | None = None) -> FloatArray:
    """`numpy.nanmean`, without its warning where every value is NaN."""
    x = np.asarray(values, float)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(x, axis) / (~np.isnan(x)).sum(axis))


def standardised(values: FloatArray) -> FloatArray:
    """(x − mean) / SD over the first axis, among the values that are not NaN. The SD divides by n."""
    deviations = values - nanmean(values, axis=0)
    with np.errstate(invalid="ignore"):
        return np.asarray(deviations / np.sqrt(nanmean(deviations**2, axis=0)))


def mean_z(values: FloatArray) -> FloatArray:
    """One number a subject: the mean of its z-scores over all other axes."""
    return nanmean(standardised(values.reshape(len(values), -1)), axis=1)


def correlations(first: FloatArray, second: FloatArray) -> FloatArray:
    """Pearson's r of each row of `first` with each row of `second`."""
    return np.asarray(z_scores(first) @ z_scores(second).T / first.shape[-1])


def z_scores(values: FloatArray, axis: int = -1) -> FloatArray:
    """(x − mean) / SD along an axis, or NaN where the values do not vary. The SD divides by n."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray((values - values.mean(axis, keepdims=True)) / values.std(axis, keepdims=True))
