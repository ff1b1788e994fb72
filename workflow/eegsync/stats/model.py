"""One linear model for each of many values, with the subject as the unit.

Each group has its own mean and its own variance, and all share the covariates' slopes. So without covariates the test
is Welch's, and with one group it is that of ordinary least squares. A value uses the subjects who have it. All that
depends on the order of the subjects is a matrix product, so that a block of permutations costs little more than one.
statsmodels fits one value and one order at a time, and MNE's permutation tests take no covariates.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.stats.design import Design, Draws
from eegsync.stats.sums import Sums, contrast, omnibus, range_variance, sums_of

ALPHA = 0.05
FEWEST_SUBJECTS = 3
"""In each group."""
NO_FAR_TAIL = 12
"""So few subjects cannot give the small p at which skew matters."""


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
    explained: FloatArray
    """The share of what the null hypothesis leaves."""
    design: Design

    @property
    def p(self) -> FloatArray:
        f = self.statistic if self.design.df_effect > 1 else self.statistic**2
        return np.asarray(special.fdtrc(self.design.df_effect, self.df, f))

    @property
    def interval(self) -> tuple[FloatArray, FloatArray]:
        """Of an omnibus test it is Scheffé's, which allows for picking the two groups that lie furthest apart."""
        q = self.design.df_effect
        dfs, which = np.unique(self.df, return_inverse=True)
        half = self.error * np.sqrt(q * special.fdtri(q, dfs, 1 - ALPHA))[which].reshape(self.df.shape)
        return self.effect - half, self.effect + half

    @property
    def effect_size(self) -> FloatArray:
        """Cohen's d, and of differences d_z; for a slope the partial r; for an omnibus test the partial η²."""
        if self.design.df_effect > 1:
            return self.explained
        if self.design.tested == "slope":
            return np.asarray(np.sign(self.statistic) / np.sqrt(1 + self.df / np.maximum(self.statistic**2, 1e-300)))
        return np.asarray(self.effect / np.where(self.spread > 0, self.spread, np.nan))


def z_of(log_ratio: FloatArray | float, df: FloatArray) -> FloatArray:
    """The z that has the same p as a t, from log(1 + t² / df) (Peizer and Pratt 1968)."""
    return np.asarray((df - 2 / 3 + 0.1 / df) * np.sqrt(log_ratio / (df - 5 / 6)))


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
            sums = sums_of(nuisance, self._as_it_is, values, values**2, self._known.astype(float))
            slopes = sums.slopes[:, 0]
            mean = (sums.y[0, 0] - np.sum(sums.x[0, :, 0] * slopes, axis=0)) * (design.tested != "mean")
            self.residuals = np.where(self.known, values - mean - np.tensordot(design.nuisance, slopes, 1), 0)
            """What the null hypothesis leaves unexplained, and so what is permuted (Freedman and Lane 1983)."""
        size = np.sqrt(np.mean(self.residuals**2, axis=0))
        counts = np.tensordot(design.members, self._known, 1)
        enough = (counts.min(axis=0) >= FEWEST_SUBJECTS) & (
            counts.sum(axis=0) > len(counts) + design.covariates.shape[1]
        )
        self.testable = enough & (size > 1e-7 * np.abs(values).max(axis=0, initial=0))
        self._size = np.where(self.testable, size, np.nan)
        self.standardised = self.residuals / np.where(self.testable, size, np.inf)
        """Their mean square is 1, or they are all 0."""

    def fit(self) -> Fit:
        """NaN for a value that too few have, or that does not vary."""
        values, design = self.standardised, self.design
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = sums_of(design, self._as_it_is, values, values**2, self._known.astype(float))
            if design.df_effect > 1:
                effect, statistic, df = omnibus(sums)
                error = np.sqrt(range_variance(sums))
            else:
                effect, variance, df = contrast(design, sums)
                statistic, error = effect / np.sqrt(variance), np.sqrt(variance)
            spread = np.sqrt(sums.pooled)
        lacking, unit = 0 * self._size, self._size / design.unit
        df = np.where(np.isfinite(df), df, sums.df.sum(axis=0))
        only_draw = 0
        return Fit(
            effect=effect[only_draw] * unit,
            error=error[only_draw] * unit,
            statistic=statistic[only_draw] + lacking,
            df=df[only_draw] + lacking,
            n=self.known.sum(axis=0),
            spread=spread[only_draw] * self._size,
            explained=np.maximum(1 - (sums.pooled * sums.df.sum(axis=0))[only_draw] / design.n, 0) + lacking,
            design=design,
        )

    @cached_property
    def _single(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        values = self.standardised.astype(np.float32)
        return values, values**2, self._known.astype(np.float32)

    def _scores(self, sums: Sums, df: FloatArray | None = None) -> FloatArray:
        # `log1p` takes five times as long, and gains only among scores near zero.
        if (q := self.design.df_effect) > 1:
            _, f, own = omnibus(sums)
            return np.asarray(np.sqrt((own + q / 2 - 1) * np.log(1 + q * f / own)))
        effect, variance, own = contrast(self.design, sums)
        df = own if df is None else df
        return np.asarray(np.copysign(z_of(np.log(1 + effect**2 / (variance * df)), df), effect))

    def scores(self, draws: Draws, scales: FloatArray | None = None) -> FloatArray:
        """Each draw's statistics on one scale, however many subjects a value has; 0 where there is none.

        A t becomes the z that has the same p, and an F the root of such a χ². For groups of unequal size it is the
        weaker of the tests with separate and with pooled variances: in skewed values, a small group that lacks the few
        large ones has both a low mean and a tiny variance.
        """
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            sums = sums_of(self.design, draws, *self._single, scales)
            df = sums.df.sum(axis=0)
            if self.design.n <= NO_FAR_TAIL or not np.ptp(self.design.members.sum(axis=1)):
                scores = self._scores(sums, df)
            else:
                pooled = sums._replace(variance=np.broadcast_to(sums.pooled, sums.variance.shape))
                scores, other = self._scores(sums), self._scores(pooled, df)
                scores = np.where(np.abs(other) < np.abs(scores), other, scores)
        return np.where(np.isfinite(scores) & (sums.df > 0.5).all(axis=0), scores, np.float32(0))

    def spreads(self, draws: Draws) -> FloatArray:
        """The log of each group's SD over the pooled one, as a mean over the values; shape (draws, groups)."""
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = sums_of(self.design, draws, *self._single)
            logs = np.log(np.maximum(sums.variance / sums.pooled, 1e-2)).reshape(*sums.variance.shape[:2], -1) / 2
        return nanmean(logs, axis=2).T

    def score_at(self, p: float) -> float:
        """The size of score that has this p."""
        return float(np.sqrt(special.chdtri(self.design.df_effect, p)))


def slopes(values: ArrayLike, x: FloatArray, covariates: ArrayLike | None = None) -> Model:
    """Of each value on `x`. Its effect sizes are partial correlations."""
    return Model(Design.of_slope(x, covariates), values)
