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

from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.stats.design import Design, Draws
from eegsync.stats.sums import Sums, sums_of
from eegsync.stats.welch import Effects, contrast, effects_of, omnibus, range_of_means

ALPHA = 0.05
FEWEST_SUBJECTS = 3
"""A test needs this many subjects in each group."""
NO_FAR_TAIL = 12
"""Up to this many subjects cannot give the small p at which skew matters."""
SMALLEST_VARIANCE_RATIO = 1e-2
"""A value that is constant in one group must not decide the mean of the log ratios."""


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


def z_of(log_ratio: FloatArray | float, df: FloatArray) -> FloatArray:
    """The |z| that has nearly the same p as a t, from `log_ratio` = log(1 + t² / df).

    z = (df − 2/3 + 0.1 / df) √(log(1 + t² / df) / (df − 5/6)), after Peizer and Pratt (1968).
    """
    return np.asarray((df - 2 / 3 + 0.1 / df) * np.sqrt(log_ratio / (df - 5 / 6)))


def t_of(z: FloatArray | float, df: FloatArray) -> FloatArray:
    """The |t| that `z_of` turns into this z."""
    return np.asarray(np.sqrt(df * np.expm1((z / z_of(1, df)) ** 2)))


def chi_squared_of(f: FloatArray, q: FloatArray | int, df: FloatArray) -> FloatArray:
    """The χ² with nearly the same p as an F: (df + q/2 − 1) log(1 + q F / df), after Bartlett (1938)."""
    return np.asarray((df + q / 2 - 1) * np.log(1 + q * f / df))


def weaker_of_two(design: Design) -> bool:
    """Whether the score is the weaker of the tests with separate and with pooled variances.

    In skewed values, a small group that lacks the few large ones has both a low mean and a tiny variance.
    """
    return bool(np.ptp(design.effective_sizes) > 0 and design.group_sizes[design.compared].sum() > NO_FAR_TAIL)


def _t_tests(design: Design, effects: Effects) -> list[tuple[FloatArray, FloatArray]]:
    """The variance and the df of each t test that the score is the weakest of."""
    variance, satterthwaite_df = contrast(effects)
    residual_df = effects.df[design.compared].sum(axis=0)
    if weaker_of_two(design):
        return [(variance, satterthwaite_df), (contrast(effects.pooled(design.compared))[0], residual_df)]
    return [(variance, residual_df)]


def _score(design: Design, effects: Effects) -> FloatArray:
    """A t as the z that has the same p, and an F as the root of such a χ²."""
    # `log1p` takes five times as long as `log`, and gains only among scores near zero.
    if design.is_omnibus:
        tests = [omnibus(effects)]
        if weaker_of_two(design):
            tests.append(omnibus(effects.pooled(design.compared)))
        return np.asarray(np.sqrt(np.min([chi_squared_of(f, design.df_effect, df) for f, df in tests], axis=0)))
    effect = effects.delta[0]
    z = [z_of(np.log(1 + effect**2 / (variance * df)), df) for variance, df in _t_tests(design, effects)]
    return np.asarray(np.copysign(np.min(z, axis=0), effect))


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
        self._collapsed_mask = _collapsed(self.has_value)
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
        return sums_of(design, Draws.unpermuted(design.n), y, y**2, self._collapsed_mask.astype(float))

    def _null_residuals(self, values: FloatArray) -> FloatArray:
        """y − intercept − x′β, fitted on what the design does not test. A mean that is tested stays in."""
        confounding_vars = self.design.untested
        null_design = Design("mean", np.zeros(self.design.n, int), confounding_vars)
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = self._unpermuted_sums(null_design, values)
            # There is one group and one draw.
            slopes = sums.slopes[:, 0]
            if self.design.tested != "mean":
                intercept = sums.mean_y[0, 0] - np.sum(sums.mean_x[0, :, 0] * slopes, axis=0)
                values = values - intercept
            return np.where(self.has_value, values - np.tensordot(confounding_vars, slopes, 1), 0)

    def _has_enough_subjects(self) -> BoolArray:
        n_by_group = np.tensordot(self.design.members, self._collapsed_mask, 1)
        n_parameters = len(n_by_group) + self.design.covariates.shape[1]
        return np.asarray((n_by_group.min(axis=0) >= FEWEST_SUBJECTS) & (n_by_group.sum(axis=0) > n_parameters))

    def fit(self) -> Fit:
        """Test each value. The results are NaN for one that too few subjects have, or that does not vary."""
        design = self.design
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = self._unpermuted_sums(design, self.standardised)
            effects = effects_of(design, sums)
            if design.is_omnibus:
                effect, variance = range_of_means(sums)
                statistic, df = omnibus(effects)
            else:
                effect = effects.delta[0]
                variance, df = contrast(effects)
                statistic = effect / np.sqrt(variance)
            error = np.sqrt(variance)
            spread = np.sqrt(sums.pooled_variance(design.compared))
            residual_squares = np.sum(sums.variance * sums.df, axis=0)
        df = np.where(np.isfinite(df), df, sums.df.sum(axis=0))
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

    @cached_property
    def _in_single_precision(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The arguments y, y_squared and has_value of `sums_of`, as the permutations take them."""
        y = self.standardised.astype(np.float32)
        return y, y**2, self._collapsed_mask.astype(np.float32)

    def _scores_of(self, sums: Sums) -> FloatArray:
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            scores = _score(self.design, effects_of(self.design, sums))
        every_group_has_df = (sums.df > 0.5).all(axis=0)
        return np.where(np.isfinite(scores) & every_group_has_df, scores, np.float32(0))

    def scores(self, draws: Draws, group_scales: FloatArray | None = None) -> FloatArray:
        """Each draw's statistics as z, so that values with different df compare. The shape is (draws, *values).

        It is 0 where there is no test. `group_scales` multiplies each group's residuals after the permutation.
        """
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            return self._scores_of(sums_of(self.design, draws, *self._in_single_precision, group_scales))

    def observed_scores(self) -> FloatArray:
        """The scores of the design as it was observed, in double precision like `fit`."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.asarray(self._scores_of(self._unpermuted_sums(self.design, self.standardised))[0])

    def t_tests(self) -> list[tuple[FloatArray, FloatArray]]:
        """The standard error and the df of each t test that an observed score is the weakest of."""
        with np.errstate(invalid="ignore", divide="ignore"):
            effects = effects_of(self.design, self._unpermuted_sums(self.design, self.standardised))
            tests = _t_tests(self.design, effects)
            return [(np.sqrt(variance[0]) * self._rms / self.design.unit, df[0]) for variance, df in tests]

    def log_sd_ratios(self, draws: Draws) -> FloatArray:
        """log(s_g / s), each compared group's SD over the pooled one, as a mean over the values; (draws, groups)."""
        compared = self.design.compared
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = sums_of(self.design, draws, *self._in_single_precision)
            variance_ratios = sums.variance[compared] / sums.pooled_variance(compared)
            log_ratios = np.log(np.maximum(variance_ratios, SMALLEST_VARIANCE_RATIO)) / 2
        n_groups, n_draws = log_ratios.shape[:2]
        return nanmean(log_ratios.reshape(n_groups, n_draws, -1), axis=2).T

    def score_at(self, p: float) -> float:
        """The absolute score that has this uncorrected p."""
        return float(np.sqrt(special.chdtri(self.design.df_effect, p)))


def slopes(values: ArrayLike, x: FloatArray, covariates: ArrayLike | None = None) -> Model:
    """The model of each value's slope on `x`. Its effect sizes are partial correlations."""
    return Model(Design.of_slope(x, covariates), values)
