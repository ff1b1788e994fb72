"""One linear model for each of many values, with the subject as the unit. docs/methods/statistics.md derives it.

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

from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.stats.design import Design, Draws
from eegsync.stats.scores import scores_of, t_tests
from eegsync.stats.sums import Sums, sums_of
from eegsync.stats.welch import Effects, contrast, effects_of, omnibus, range_of_means

ALPHA = 0.05
FEWEST_SUBJECTS = 3
"""A test needs this many subjects in each group."""


class Fit(NamedTuple):
    """The test of each value. The arrays have the values' shape."""

    effect: FloatArray
    """A difference, a mean or a slope. For an omnibus test it is the largest mean less the smallest."""
    error: FloatArray
    """The standard error of the effect."""
    statistic: FloatArray
    """Welch's t, or for an omnibus test an F."""
    df: FloatArray
    df_effect: FloatArray
    """The numerator's degrees of freedom: 1 for a t, and fractional in a repeated design."""
    n: IntArray
    spread: FloatArray
    """The residuals' pooled standard deviation."""
    explained: FloatArray
    """The partial η²: 1 − the residual sum of squares over that of the null model."""
    design: Design

    @property
    def p(self) -> FloatArray:
        """The uncorrected p, two-sided for a t."""
        f = self.statistic if self.design.is_omnibus else self.statistic**2
        return np.asarray(special.fdtrc(self.df_effect, self.df, f))

    @property
    def interval(self) -> tuple[FloatArray, FloatArray]:
        """The 95% interval, effect ± error √(q F₀.₉₅(q, df)), where q is the effect's degrees of freedom.

        For q = 1 that is Student's. Otherwise it is Scheffé's (1953), which allows for picking the two groups that
        lie furthest apart. A repeated design has none.
        """
        q = self.design.df_effect
        # The quantile is slow, and many values share their df.
        distinct_df, index = np.unique(self.df, return_inverse=True)
        critical = np.sqrt(q * special.fdtri(q, distinct_df, 1 - ALPHA))
        margin = self.error * critical[index].reshape(self.df.shape)
        return self.effect - margin, self.effect + margin

    @property
    def effect_size(self) -> FloatArray:
        """Cohen's d = effect / spread; for a slope the partial r = t / √(t² + df); for an omnibus test partial η²."""
        if self.design.is_omnibus:
            return self.explained
        if self.design.tested == "slope":
            t_squared = np.maximum(self.statistic**2, 1e-300)
            return np.asarray(np.sign(self.statistic) / np.sqrt(1 + self.df / t_squared))
        return np.asarray(self.effect / np.where(self.spread > 0, self.spread, np.nan))


def _collapsed(has_value: BoolArray) -> BoolArray:
    """The mask with length 1 along each axis in which it does not change, such as the bands.

    What depends only on who has a value is then worked out once for that axis.
    """
    if not has_value.size:
        return has_value
    for axis in range(1, has_value.ndim):
        first = has_value.take([0], axis)
        if (has_value == first).all():
            has_value = first
    return has_value


class Model:
    """A design and the values to test with it.

    Parameters
    ----------
    values : shape (subjects, ...), with NaN where a subject lacks a value
    """

    _axes_of_a_value: tuple[int, ...] = (0,)

    def __init__(self, design: Design, values: ArrayLike) -> None:
        values = np.asarray(values, float)
        self.design = design
        self.has_value = np.isfinite(values)
        self.gaps = _collapsed(self.has_value)
        """`has_value`, with length 1 along each axis in which it does not change."""
        values = np.where(self.has_value, values, 0)

        self.residuals = self._null_residuals(values)
        """What the null model leaves unexplained, and so what is permuted (Freedman and Lane 1983)."""
        rms = np.sqrt(np.mean(self.residuals**2, axis=self._axes_of_a_value, keepdims=True))[0]
        largest = np.abs(values).max(axis=self._axes_of_a_value, keepdims=True, initial=0)[0]
        varies = rms > 1e-7 * largest
        self.testable = self._has_enough_subjects() & varies
        self._rms = np.where(self.testable, rms, np.nan)
        self.standardised = self.residuals / np.where(self.testable, rms, np.inf)
        """The residuals, scaled to a mean square of 1; all 0 for a value that is not testable."""

    def _unpermuted_sums(self, design: Design, y: FloatArray) -> Sums:
        return sums_of(design, Draws.unpermuted(design.n), y, self.gaps.astype(float))

    def _null_residuals(self, values: FloatArray) -> FloatArray:
        """y − intercept − x′β, fitted on what the design does not test. A mean that is tested stays in."""
        confounding_vars = self.design.untested
        if self.design.tested == "mean" and not confounding_vars.size:
            return values
        null_design = Design("mean", np.zeros(self.design.n, int), confounding_vars)
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = self._unpermuted_sums(null_design, values)
            # There is one group and one draw.
            slopes = sums.slopes[:, 0]
            if self.design.tested != "mean":
                intercept = sums.mean_y[0, 0] - np.sum(sums.layout.mean_x[0, :, 0] * slopes, axis=0)
                values = values - intercept
            return np.where(self.has_value, values - np.tensordot(confounding_vars, slopes, 1), 0)

    def _has_enough_subjects(self) -> BoolArray:
        n_by_group = np.tensordot(self.design.members, self.gaps, 1)
        n_parameters = len(n_by_group) + self.design.covariates.shape[1]
        return np.asarray((n_by_group.min(axis=0) >= FEWEST_SUBJECTS) & (n_by_group.sum(axis=0) > n_parameters))

    @property
    def columns(self) -> FloatArray:
        """What is fitted in each draw, shape (subjects, ...)."""
        return self.standardised

    def _effects_of(self, sums: Sums) -> Effects:
        return effects_of(self.design, sums)

    @cached_property
    def _observed(self) -> tuple[Sums, Effects]:
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = self._unpermuted_sums(self.design, self.columns)
            return sums, self._effects_of(sums)

    def fit(self) -> Fit:
        """Test each value. The results are NaN for one that too few subjects have, or that does not vary."""
        design = self.design
        sums, effects = self._observed
        with np.errstate(invalid="ignore", divide="ignore"):
            if design.is_omnibus:
                effect, variance = range_of_means(sums)
                statistic, df = omnibus(effects)
            else:
                effect = effects.delta[0]
                variance, df = contrast(effects)
                statistic = effect / np.sqrt(variance)
            error = np.sqrt(variance)
            spread = np.sqrt(effects.pooled(design.compared).variance[0])
            residual_squares = np.sum(effects.variance * effects.df, axis=0)
        df = np.where(np.isfinite(df), df, effects.df.sum(axis=0))
        # The null model's sum of squares is n, because its residuals were standardised.
        explained = np.maximum(1 - residual_squares / design.n, 0)

        effect_unit = self._rms / design.unit
        nan_if_untestable = np.where(self.testable, 0.0, np.nan)
        only_draw = 0
        return Fit(
            effect=effect[only_draw] * effect_unit,
            error=error[only_draw] * effect_unit,
            statistic=statistic[only_draw] + nan_if_untestable,
            df=df[only_draw] + nan_if_untestable,
            df_effect=design.df_effect + nan_if_untestable,
            n=self.has_value.sum(axis=0),
            spread=spread[only_draw] * self._rms,
            explained=explained[only_draw] + nan_if_untestable,
            design=design,
        )

    def scores(self, draws: Draws, group_scales: FloatArray | None = None) -> FloatArray:
        """Each draw's scores, in single precision. The shape is (draws, *values).

        `group_scales` multiplies each group's residuals after the permutation.
        """
        y, has_value = self.columns.astype(np.float32), self.gaps.astype(np.float32)
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            return scores_of(self.design, self._effects_of(sums_of(self.design, draws, y, has_value, group_scales)))

    def observed_scores(self) -> FloatArray:
        """The scores of the design as it was observed, in double precision like `fit`."""
        return np.asarray(scores_of(self.design, self._observed[1])[0])

    def scored_t_tests(self) -> list[tuple[FloatArray, FloatArray]]:
        """The standard error and the df of each t test that an observed score is the weakest of."""
        with np.errstate(invalid="ignore", divide="ignore"):
            tests = t_tests(self.design, self._observed[1])
            return [(np.sqrt(variance[0]) * self._rms / self.design.unit, df[0]) for variance, df in tests]


def slopes(values: ArrayLike, x: FloatArray, covariates: ArrayLike | None = None) -> Model:
    """The model of each value's slope on `x`. Its effect sizes are partial correlations."""
    return Model(Design.of_slope(x, covariates), values)
