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
from eegsync.stats.welch import contrast, omnibus, range_of_means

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
    """Welch's t, or for an omnibus test his F."""
    df: FloatArray
    n: IntArray
    spread: FloatArray
    """The residuals' pooled standard deviation."""
    explained: FloatArray
    """The partial η²: 1 − the residual sum of squares over that of the null model."""
    design: Design

    @property
    def p(self) -> FloatArray:
        """The uncorrected p, two-sided for a t."""
        f = self.statistic if self.design.df_effect > 1 else self.statistic**2
        return np.asarray(special.fdtrc(self.design.df_effect, self.df, f))

    @property
    def interval(self) -> tuple[FloatArray, FloatArray]:
        """The 95% interval, effect ± error √(q F₀.₉₅(q, df)), where q is the effect's degrees of freedom.

        For q = 1 that is Student's. Otherwise it is Scheffé's (1953), which allows for picking the two groups that
        lie furthest apart.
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
        if self.design.df_effect > 1:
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


def _score(design: Design, sums: Sums, t_df: FloatArray | None = None) -> FloatArray:
    """A t as the z that has the same p, and an F as the root of such a χ².

    χ² = (df + q/2 − 1) log(1 + q F / df), after Bartlett (1938). A t is judged with `t_df` degrees of freedom if they
    are given, and otherwise with Satterthwaite's.
    """
    # `log1p` takes five times as long as `log`, and gains only among scores near zero.
    q = design.df_effect
    if q > 1:
        f, df = omnibus(sums)
        return np.asarray(np.sqrt((df + q / 2 - 1) * np.log(1 + q * f / df)))
    effect, variance, satterthwaite_df = contrast(design, sums)
    df = satterthwaite_df if t_df is None else t_df
    z = z_of(np.log(1 + effect**2 / (variance * df)), df)
    return np.asarray(np.copysign(z, effect))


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

    def __init__(self, design: Design, values: ArrayLike) -> None:
        values = np.asarray(values, float)
        self.design = design
        self.has_value = np.isfinite(values)
        self._collapsed_mask = _collapsed(self.has_value)
        values = np.where(self.has_value, values, 0)

        self.residuals = self._null_residuals(values)
        """What the null model leaves unexplained, and so what is permuted (Freedman and Lane 1983)."""
        rms = np.sqrt(np.mean(self.residuals**2, axis=0))
        varies = rms > 1e-7 * np.abs(values).max(axis=0, initial=0)
        self.testable = self._has_enough_subjects() & varies
        self._rms = np.where(self.testable, rms, np.nan)
        self.standardised = self.residuals / np.where(self.testable, rms, np.inf)
        """The residuals, scaled to a mean square of 1; all 0 for a value that is not testable."""

    def _unpermuted_sums(self, design: Design, y: FloatArray) -> Sums:
        return sums_of(design, Draws.unpermuted(design.n), y, y**2, self._collapsed_mask.astype(float))

    def _null_residuals(self, values: FloatArray) -> FloatArray:
        """y − intercept − x′β, fitted on the confounding variables alone. A mean that is tested stays in."""
        confounding_vars = self.design.nuisance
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
            if design.df_effect > 1:
                effect, variance = range_of_means(sums)
                statistic, df = omnibus(sums)
            else:
                effect, variance, df = contrast(design, sums)
                statistic = effect / np.sqrt(variance)
            error = np.sqrt(variance)
            spread = np.sqrt(sums.pooled_variance)
        residual_df = sums.df.sum(axis=0)
        df = np.where(np.isfinite(df), df, residual_df)
        # The null model's sum of squares is n, because its residuals were standardised.
        explained = np.maximum(1 - sums.pooled_variance * residual_df / design.n, 0)

        effect_unit = self._rms / design.unit
        nan_if_untestable = np.where(self.testable, 0.0, np.nan)
        only_draw = 0
        return Fit(
            effect=effect[only_draw] * effect_unit,
            error=error[only_draw] * effect_unit,
            statistic=statistic[only_draw] + nan_if_untestable,
            df=df[only_draw] + nan_if_untestable,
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

    def scores(self, draws: Draws, group_scales: FloatArray | None = None) -> FloatArray:
        """Each draw's statistics as z, so that values with different df compare. The shape is (draws, *values).

        For groups of unequal size the score is the weaker of the tests with separate and with pooled variances: in
        skewed values, a small group that lacks the few large ones has both a low mean and a tiny variance.
        It is 0 where there is no test. `group_scales` multiplies each group's residuals after the permutation.
        """
        design = self.design
        sizes_differ = np.ptp(design.group_sizes) > 0
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            sums = sums_of(design, draws, *self._in_single_precision, group_scales)
            residual_df = sums.df.sum(axis=0)
            if sizes_differ and design.n > NO_FAR_TAIL:
                separate = _score(design, sums)
                pooled = _score(design, sums.with_pooled_variance(), residual_df)
                scores = np.where(np.abs(pooled) < np.abs(separate), pooled, separate)
            else:
                scores = _score(design, sums, residual_df)
        every_group_has_df = (sums.df > 0.5).all(axis=0)
        return np.where(np.isfinite(scores) & every_group_has_df, scores, np.float32(0))

    def log_sd_ratios(self, draws: Draws) -> FloatArray:
        """log(s_g / s), each group's SD over the pooled one, as a mean over the values; shape (draws, groups)."""
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = sums_of(self.design, draws, *self._in_single_precision)
            variance_ratios = np.maximum(sums.variance / sums.pooled_variance, SMALLEST_VARIANCE_RATIO)
            log_ratios = np.log(variance_ratios) / 2
        n_groups, n_draws = log_ratios.shape[:2]
        return nanmean(log_ratios.reshape(n_groups, n_draws, -1), axis=2).T

    def score_at(self, p: float) -> float:
        """The absolute score that has this uncorrected p."""
        return float(np.sqrt(special.chdtri(self.design.df_effect, p)))


def slopes(values: ArrayLike, x: FloatArray, covariates: ArrayLike | None = None) -> Model:
    """The model of each value's slope on `x`. Its effect sizes are partial correlations."""
    return Model(Design.of_slope(x, covariates), values)
