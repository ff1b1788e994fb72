"""One linear model for each of many values, with the subject as the unit.

Each group has its own mean and its own variance, and all share the covariates' slopes. So without covariates the test
is Welch's, and with one group it is that of ordinary least squares. A value uses the subjects who have it. All that
depends on the order of the subjects is a matrix product, so that a block of permutations costs little more than one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from eegsync.arrays import FloatArray, IntArray
from eegsync.measures.moments import nanmean

ALPHA = 0.05
FEWEST_SUBJECTS = 3
"""In each group."""
RIDGE = 1e-9
"""Keeps a covariate harmless that is constant among those who have a value."""


def _standardised(columns: ArrayLike | None, n: int) -> FloatArray:
    """Orthonormal columns that span the same, without those that are constant or repeat others."""
    x = np.zeros((n, 0)) if columns is None else np.asarray(columns, float).reshape(n, -1)
    x = x[:, np.ptp(x, axis=0) > 0] if n else x
    if not x.size:
        return x
    basis, sizes, _ = np.linalg.svd((x - x.mean(axis=0)) / x.std(axis=0), full_matrices=False)
    return np.asarray(basis[:, sizes > 1e-8 * sizes[0]] * np.sqrt(n))


@dataclass(frozen=True)
class Design:
    tested: Literal["groups", "mean", "slope"]
    groups: IntArray
    """From 0 up. Of two, the effect is the first less the second; more get an omnibus test."""
    covariates: FloatArray
    """Shape (subjects, columns), centred. For a slope, the last column is the one that is tested."""
    unit: float = 1.0
    """Of that column."""

    @classmethod
    def of_groups(cls, groups: ArrayLike, covariates: ArrayLike | None = None) -> "Design":
        return cls("groups", groups := np.asarray(groups, int), _standardised(covariates, len(groups)))

    @classmethod
    def of_mean(cls, n: int, covariates: ArrayLike | None = None) -> "Design":
        """Against zero, as for differences within subjects."""
        return cls("mean", np.zeros(n, int), _standardised(covariates, n))

    @classmethod
    def of_slope(cls, x: ArrayLike, covariates: ArrayLike | None = None) -> "Design":
        x = np.asarray(x, float)
        unit = float(x.std()) or 1.0
        columns = np.column_stack([_standardised(covariates, len(x)), (x - x.mean()) / unit])
        return cls("slope", np.zeros(len(x), int), columns, unit)

    @property
    def n(self) -> int:
        return len(self.groups)

    @cached_property
    def members(self) -> FloatArray:
        """Shape (groups, subjects)."""
        return np.asarray(self.groups == np.arange(self.groups.max(initial=0) + 1)[:, None], float)

    @property
    def nuisance(self) -> FloatArray:
        return self.covariates[:, :-1] if self.tested == "slope" else self.covariates

    @property
    def df_effect(self) -> int:
        return max(len(self.members) - 1, 1)

    @property
    def explained(self) -> float:
        """The share of the groups, or of the tested column, that the covariates explain."""
        tested = {"groups": self.members.T, "slope": self.covariates[:, -1:], "mean": None}[self.tested]
        overlap = _standardised(tested, self.n).T @ self.nuisance / self.n
        return float(np.linalg.norm(overlap, 2) ** 2) if overlap.size else 0.0


class Draws(NamedTuple):
    """Ways to lay the design over the subjects. Each array has the shape (draws, subjects)."""

    order: IntArray
    """The row of the design that each subject gets."""
    weights: FloatArray
    """1; or −1 to flip a subject's sign, or 0 to leave them out."""

    def part(self, rows: slice) -> "Draws":
        return Draws(self.order[rows], self.weights[rows])


class Fit(NamedTuple):
    """The arrays have the values' shape. Of an omnibus test, `effect` is the largest mean less the smallest."""

    effect: FloatArray
    error: FloatArray
    statistic: FloatArray
    """t, or F."""
    df: FloatArray
    n: IntArray
    spread: FloatArray
    """The residuals' standard deviation."""
    design: Design

    @property
    def p(self) -> FloatArray:
        f = self.statistic if self.design.df_effect > 1 else self.statistic**2
        return np.asarray(special.fdtrc(self.design.df_effect, self.df, f))

    @property
    def interval(self) -> tuple[FloatArray, FloatArray]:
        half = self.error * special.stdtrit(self.df, 1 - ALPHA / 2)
        return self.effect - half, self.effect + half

    @property
    def effect_size(self) -> FloatArray:
        """Cohen's d, and of differences d_z; for a slope the partial r; for an omnibus test the partial η²."""
        if (df_effect := self.design.df_effect) > 1:
            df_error = self.n - len(self.design.members) - self.design.covariates.shape[1]
            return np.asarray(df_effect * self.statistic / (df_effect * self.statistic + df_error))
        if self.design.tested == "slope":
            return np.asarray(np.sign(self.statistic) / np.sqrt(1 + self.df / np.maximum(self.statistic**2, 1e-300)))
        return np.asarray(self.effect / np.where(self.spread > 0, self.spread, np.nan))


class _Sums(NamedTuple):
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


def _sums(
    design: Design,
    draws: Draws,
    values: FloatArray,
    squares: FloatArray,
    known: FloatArray,
    scales: FloatArray | None = None,
) -> _Sums:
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
    return _Sums(n, x, y, xx, inverse, slopes, df, np.maximum(left, 0) / df)


def _contrast(design: Design, sums: _Sums) -> tuple[FloatArray, FloatArray, FloatArray]:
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


def _omnibus(sums: _Sums) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The range of the adjusted means, Welch's (1951) F, and its degrees of freedom."""
    means = sums.y - np.einsum("gj...,j...->g...", sums.x, sums.slopes)
    of_mean, q = sums.variance / sums.n, len(means) - 1
    levers = np.einsum("jk...,gk...->gj...", sums.inverse, sums.x[1:] - sums.x[0])
    shared = np.einsum("aj...,gjk...,bk...->gab...", levers, sums.xx, levers)
    covariance = np.einsum("gab...,g...->ab...", shared, sums.variance) + of_mean[0]
    covariance[range(q), range(q)] += of_mean[1:]
    differences, scale = means[1:] - means[0], 1 / of_mean.mean(axis=0)
    wald = scale * np.sum(differences * _times(_inverse(covariance * scale), differences), axis=0)
    unsure = np.sum((1 - 1 / (of_mean * np.sum(1 / of_mean, axis=0))) ** 2 / sums.df, axis=0)
    return np.ptp(means, axis=0), wald / (q + 2 * (q - 1) / (q + 2) * unsure), q * (q + 2) / (3 * unsure)


class Model:
    """`values` has the subjects on its first axis, and NaN where one lacks a value."""

    def __init__(self, design: Design, values: ArrayLike) -> None:
        values = np.asarray(values, float)
        self.design, self.known = design, np.isfinite(values)
        # Along an axis in which nobody differs, such as the bands, the design is worked out once.
        self._known = self.known
        for axis in range(1, values.ndim):
            first = self._known.take([0], axis) if values.size else self._known
            self._known = first if (self._known == first).all() else self._known
        self._as_it_is = Draws(np.arange(design.n)[None], np.ones((1, design.n)))
        values = np.where(self.known, values, 0)
        with np.errstate(invalid="ignore", divide="ignore"):
            nuisance = Design("mean", np.zeros(design.n, int), design.nuisance)
            sums = _sums(nuisance, self._as_it_is, values, values**2, self._known.astype(float))
            slopes = sums.slopes[:, 0]
            mean = (sums.y[0, 0] - np.sum(sums.x[0, :, 0] * slopes, axis=0)) * (design.tested != "mean")
            self.residuals = np.where(self.known, values - mean - np.tensordot(design.nuisance, slopes, 1), 0)
            """What the null hypothesis leaves unexplained, and so what is permuted (Freedman and Lane 1983)."""
        size = np.sqrt(np.mean(self.residuals**2, axis=0))
        counts = np.tensordot(design.members, self._known, 1)
        enough = (counts.min(axis=0) >= FEWEST_SUBJECTS) & (
            counts.sum(axis=0) > len(counts) + design.covariates.shape[1]
        )
        self._size = np.where(enough & (size > 1e-7 * np.abs(values).max(axis=0, initial=0)), size, np.nan)

    def fit(self) -> Fit:
        """NaN for a value that too few have, or that does not vary."""
        values, design = np.nan_to_num(self.residuals / self._size), self.design
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = _sums(design, self._as_it_is, values, values**2, self._known.astype(float))
            if design.df_effect > 1:
                effect, statistic, df = _omnibus(sums)
                error = np.nan * effect
            else:
                effect, variance, df = _contrast(design, sums)
                statistic, error = effect / np.sqrt(variance), np.sqrt(variance)
            spread = np.sqrt(sums.pooled)
        lacking, unit = 0 * self._size, self._size / design.unit
        df = np.where(np.isfinite(df), df, sums.df.sum(axis=0))
        n = self.known.sum(axis=0)
        return Fit(
            effect[0] * unit,
            error[0] * unit,
            statistic[0] + lacking,
            df[0] + lacking,
            n,
            spread[0] * self._size,
            design,
        )

    @cached_property
    def _single(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        values = np.nan_to_num(self.residuals / self._size).astype(np.float32)
        return values, values**2, self._known.astype(np.float32)

    def _scores(self, sums: _Sums) -> FloatArray:
        if (q := self.design.df_effect) > 1:
            _, f, df = _omnibus(sums)
            return np.asarray(np.sqrt((df + q / 2 - 1) * np.log1p(q * f / df)))
        effect, variance, df = _contrast(self.design, sums)
        size = (df - 2 / 3 + 0.1 / df) * np.sqrt(np.log1p(effect**2 / (variance * df)) / (df - 5 / 6))
        return np.asarray(np.copysign(size, effect))

    def scores(self, draws: Draws, scales: FloatArray | None = None) -> FloatArray:
        """Each draw's statistics on one scale, whatever their degrees of freedom; 0 where there is none.

        A t becomes the z that has the same p (Peizer and Pratt 1968), and an F the root of such a χ². Of groups that
        differ in size, the test with a pooled variance counts where it is the weaker: in skewed values, a small group
        that lacks the few large ones has both a low mean and a tiny variance.
        """
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            sums = _sums(self.design, draws, *self._single, scales)
            scores = self._scores(sums)
            if np.ptp(self.design.members.sum(axis=1)):
                pooled = np.broadcast_to(sums.pooled, sums.variance.shape)
                # Such degrees of freedom for each group give those of the pooled variance to their sum.
                shares = 1 / sums.n / np.sum(1 / sums.n, axis=0)
                other = self._scores(sums._replace(variance=pooled, df=shares * sums.df.sum(axis=0)))
                scores = np.where(np.abs(other) < np.abs(scores), other, scores)
        return np.where(np.isfinite(scores) & (sums.df > 0.5).all(axis=0), scores, np.float32(0))

    def spreads(self, draws: Draws) -> FloatArray:
        """The log of each group's SD over the pooled one, as a mean over the values; shape (draws, groups)."""
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = _sums(self.design, draws, *self._single)
            logs = np.log(np.maximum(sums.variance / sums.pooled, 1e-2)).reshape(*sums.variance.shape[:2], -1) / 2
        return nanmean(logs, axis=2).T

    def score_at(self, p: float) -> float:
        """The size of score that has this p."""
        return float(np.sqrt(special.chdtri(self.design.df_effect, p)))
