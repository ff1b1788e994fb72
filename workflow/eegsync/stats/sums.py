"""The linear model's algebra, for many values and draws at once."""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.design import Design, Draws

RIDGE = 1e-9
"""Keeps a covariate harmless that is constant among those who have a value."""


class Sums(NamedTuple):
    """Of each group, whose axis comes first. Then come the covariates' axes, the draws' and the values'."""

    n: FloatArray
    x: FloatArray
    y: FloatArray
    xx: FloatArray
    inverse: FloatArray
    """Of the sum of the groups' `xx`."""
    slopes: FloatArray
    df: FloatArray
    variance: FloatArray

    @property
    def pooled(self) -> FloatArray:
        return np.asarray(np.sum(self.variance * self.df, axis=0) / self.df.sum(axis=0))


def _inverse(matrix: FloatArray) -> FloatArray:
    """Of many small, positive definite matrices, which lie along the first two axes."""
    matrix = matrix.copy()
    for at in range(len(matrix)):
        pivot = 1 / np.maximum(matrix[at, at], RIDGE if matrix.dtype == float else 1e-4)
        row, column = matrix[at] * pivot, matrix[:, at].copy()
        matrix -= column[:, None] * row
        matrix[at], matrix[:, at] = row, -column * pivot
        matrix[at, at] = pivot
    return matrix


def _times(matrix: FloatArray, vector: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("jk...,k...->j...", matrix, vector))


def sums_of(
    design: Design,
    draws: Draws,
    values: FloatArray,
    squares: FloatArray,
    known: FloatArray,
    scales: FloatArray | None = None,
) -> Sums:
    """`scales` multiplies the values of each group."""

    def summed(weights: FloatArray, over: FloatArray) -> FloatArray:
        product = weights.reshape(-1, design.n) @ over.reshape(design.n, -1)
        return np.asarray(product.reshape(*weights.shape[:-1], *over.shape[1:]))

    columns = design.members[:, None] * np.vstack([np.ones(design.n), design.covariates.T])
    columns = columns.astype(values.dtype)[..., draws.order] * draws.weights.astype(values.dtype)
    scaled = columns if scales is None else columns * scales.astype(values.dtype)[:, None, None, None]
    xx, xy = summed(columns[:, :, None] * columns[:, None], known), summed(scaled, values)
    n, total = xx[:, 0, 0], xy[:, 0]
    x, y = xx[:, 0, 1:] / n[:, None], total / n
    xx, xy = xx[:, 1:, 1:] - x[:, :, None] * xx[:, None, 0, 1:], xy[:, 1:] - x * total[:, None]
    inverse, left, df = _inverse(xx.sum(axis=0)), summed(scaled[:, 0] ** 2, squares) - y * total, n - 1
    slopes = _times(inverse, xy.sum(axis=0))
    for group in range(len(n)) if len(slopes) else ():
        left[group] -= np.sum(slopes * (2 * xy[group] - _times(xx[group], slopes)), axis=0)
        df[group] -= np.sum(inverse * xx[group], axis=(0, 1))
    return Sums(n, x, y, xx, inverse, slopes, df, np.maximum(left, 0) / df)


def contrast(design: Design, sums: Sums) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The effect, its variance, and Satterthwaite's degrees of freedom."""
    of_means = {"groups": (1, -1), "mean": (1,), "slope": (0,)}[design.tested]
    apart = np.einsum("g,gj...->j...", np.array(of_means, sums.x.dtype), sums.x)
    if design.tested == "slope":
        apart[-1] = -1
    lever = _times(sums.inverse, apart)
    effect = sums.y[0] - sums.y[1] if design.tested == "groups" else sums.y[0] * of_means[0]
    if len(apart):
        effect -= np.sum(apart * sums.slopes, axis=0)
    parts = sums.variance * (abs(of_means[0]) / sums.n + np.einsum("j...,gjk...,k...->g...", lever, sums.xx, lever))
    variance = parts.sum(axis=0)
    return effect, variance, variance**2 / np.sum(parts**2 / sums.df, axis=0)


def _adjusted(sums: Sums) -> FloatArray:
    return np.asarray(sums.y - np.einsum("gj...,j...->g...", sums.x, sums.slopes))


def range_variance(sums: Sums) -> FloatArray:
    """Of the largest adjusted mean less the smallest, as if those two had been chosen beforehand."""
    means = _adjusted(sums)
    groups = np.arange(len(means)).reshape(-1, *[1] * (means.ndim - 1))
    weights = 1.0 * (groups == means.argmax(axis=0)) - (groups == means.argmin(axis=0))
    lever = _times(sums.inverse, np.einsum("g...,gj...->j...", weights, sums.x))
    parts = weights**2 / sums.n + np.einsum("j...,gjk...,k...->g...", lever, sums.xx, lever)
    return np.asarray(np.sum(sums.variance * parts, axis=0))


def omnibus(sums: Sums) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The range of the adjusted means, Welch's (1951) F, and its degrees of freedom."""
    means = _adjusted(sums)
    of_mean, q = sums.variance / sums.n, len(means) - 1
    levers = np.einsum("jk...,gk...->gj...", sums.inverse, sums.x[1:] - sums.x[0])
    shared = np.einsum("aj...,gjk...,bk...->gab...", levers, sums.xx, levers)
    covariance = np.einsum("gab...,g...->ab...", shared, sums.variance) + of_mean[0]
    covariance[range(q), range(q)] += of_mean[1:]
    differences, scale = means[1:] - means[0], 1 / of_mean.mean(axis=0)
    wald = scale * np.sum(differences * _times(_inverse(covariance * scale), differences), axis=0)
    unsure = np.sum((1 - 1 / (of_mean * np.sum(1 / of_mean, axis=0))) ** 2 / sums.df, axis=0)
    return np.ptp(means, axis=0), wald / (q + 2 * (q - 1) / (q + 2) * unsure), q * (q + 2) / (3 * unsure)
