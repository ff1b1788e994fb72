"""The model of a design with several occasions, and the omnibus test over three or more of them.

For that test a subject gives r = occasions − 1 orthonormal contrasts. Each is fitted like any other value, and the F
adds up their sums of squares. statsmodels' `AnovaRM` has no groups, covariates or correction for sphericity.
"""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.design import Design
from eegsync.stats.model import Fit, Model, chi_squared_of, weaker_of_two
from eegsync.stats.sums import Sums
from eegsync.stats.welch import Effects, adjusted_means, effects_of, sum_of_squares


def _with_other_df(chi_squared: FloatArray, df: FloatArray, other_df: int) -> FloatArray:
    """The χ² of `other_df` with nearly the same p, because ∛(χ² / df) is nearly normal (Wilson and Hilferty 1931)."""
    variance, other_variance = 2 / (9 * df), 2 / (9 * other_df)
    z = (np.cbrt(chi_squared / df) - 1 + variance) / np.sqrt(variance)
    return np.asarray(other_df * np.maximum(1 - other_variance + z * other_variance**0.5, 0) ** 3)


def _score(design: Design, effects: Effects, df_within: FloatArray) -> FloatArray:
    """The root of the χ² with `design.df_effect` and nearly the F's p. The contrasts are the axis after the draws."""
    squares, parts = sum_of_squares(effects)
    weights = np.trace(parts, axis1=1, axis2=2)
    df_effect = len(effects.delta) * df_within

    expected = (weights * effects.variance).sum(axis=2)
    f = squares.sum(axis=1) / expected.sum(axis=0)
    df = expected.sum(axis=0) ** 2 / np.sum(expected**2 / effects.df[:, :, 0], axis=0)
    chi_squared = chi_squared_of(f, df_effect, df * df_within)
    if weaker_of_two(design):
        f = squares.sum(axis=1) / (weights * effects.pooled(design.compared).variance).sum(axis=(0, 2))
        df = effects.df[design.compared, :, 0].sum(axis=0)
        chi_squared = np.minimum(chi_squared, chi_squared_of(f, df_effect, df * df_within))
    return np.asarray(np.sqrt(_with_other_df(chi_squared, df_effect, design.df_effect)))


class RepeatedModel(Model):
    """A repeated design and its values, of the shape (subjects, contrasts, ...)."""

    _axes_of_a_value = (0, 1)

    def _covariances(self, sums: Sums) -> FloatArray:
        """S_g, the covariance of the contrasts' residuals in each group; shape (groups, r, r, ...)."""
        design = self.design
        fitted = adjusted_means(sums)[design.groups, 0] + np.tensordot(design.covariates, sums.slopes[:, 0], 1)
        residuals = np.where(self.has_value, self.standardised - fitted, 0)
        products = np.einsum("gi,ia...,ib...->gab...", design.members, residuals, residuals)
        return np.asarray(products / sums.df)

    def _range_of_means(self, sums: Sums, effects: Effects) -> FloatArray:
        """The largest occasion's mean less the smallest; for groups, of what the main effects leave of their means."""
        design = self.design
        if design.tested == "groups" and design.group_weights is None:
            means = adjusted_means(sums)[:, 0]
            contrasts = means - means.mean(axis=0)
        else:
            contrasts = effects.delta[:, 0]
        return np.asarray(np.ptp(np.einsum("ga...,ak->gk...", contrasts, design.occasion_weights), axis=(0, 1)))

    def fit(self) -> Fit:
        """Brown and Forsythe's (1974) F over all contrasts, with the degrees of freedom of Box (1954).

        With H and A_g from `sum_of_squares`, a_g = trace(A_g), and E = Σ a_g trace(S_g):

            F         = Σ H / E
            df_effect = E² / Σ_gh trace(A_g A_h) trace(S_g S_h)
            df        = E² / Σ_g (a²_g trace(S²_g) / ν_g)

        With one group this is the repeated-measures F, with the df of Greenhouse and Geisser (1959).
        """
        design = self.design
        with np.errstate(invalid="ignore", divide="ignore"):
            sums = self._unpermuted_sums(design, self.standardised)
            effects = effects_of(design, sums)
            squares, parts = sum_of_squares(effects)
            # There is one draw, and all contrasts have the same subjects.
            squares, parts, group_df = squares[0].sum(axis=0), parts[:, :, :, 0, 0], sums.df[:, 0, 0]
            weights = np.trace(parts, axis1=1, axis2=2)
            covariances = self._covariances(sums)
            traces = np.trace(covariances, axis1=1, axis2=2)
            expected = np.sum(weights * traces, axis=0)

            part_products = np.einsum("gab...,hba...->gh...", parts, parts)
            covariance_products = np.einsum("gab...,hab...->gh...", covariances, covariances)
            df_effect = expected**2 / np.sum(part_products * covariance_products, axis=(0, 1))
            df = expected**2 / np.sum(weights**2 * np.sum(covariances**2, axis=(1, 2)) / group_df, axis=0)

            rms = self._rms[0]
            nan_if_untestable = 0 * rms
            return Fit(
                effect=self._range_of_means(sums, effects) * rms / design.unit,
                error=np.full(rms.shape, np.nan),
                statistic=squares / expected + nan_if_untestable,
                df=df + nan_if_untestable,
                df_effect=df_effect + nan_if_untestable,
                n=self.has_value[:, 0].sum(axis=0),
                spread=np.sqrt(sums.pooled_variance(design.compared)[0].mean(axis=0)) * rms,
                explained=squares / (squares + np.sum(traces * group_df, axis=0)) + nan_if_untestable,
                design=design,
            )

    @cached_property
    def _df_within(self) -> FloatArray:
        """ε r = trace(T)² / trace(T²), where T = Σ e e′ over the null model's residuals. No draw changes it."""
        products = np.einsum("ia...,ib...->ab...", self.standardised, self.standardised)
        return np.asarray(np.trace(products) ** 2 / np.sum(products**2, axis=(0, 1)), np.float32)

    def _scores_of(self, sums: Sums) -> FloatArray:
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            scores = _score(self.design, effects_of(self.design, sums), self._df_within)
        every_group_has_df = (sums.df[:, :, 0] > 0.5).all(axis=0)
        return np.where(np.isfinite(scores) & every_group_has_df, scores, np.float32(0))


def model_of(design: Design, values: ArrayLike) -> Model:
    """The model of values of the shape (occasions, subjects, ...).

    A value that is constant within every group has no error to be judged by, and is not tested.
    """
    taken = design.taken(values)
    varies = np.zeros(taken.shape[2:], bool)
    for members in design.members[design.compared]:
        in_group = taken[:, members > 0]
        varies |= (np.fmax.reduce(in_group, axis=1) > np.fmin.reduce(in_group, axis=1)).any(axis=0)
    if not varies.all():
        taken = np.where(varies, taken, np.nan)
    return RepeatedModel(design, taken.swapaxes(0, 1)) if design.is_repeated else Model(design, taken[0])


def shifted_model(design: Design, values: ArrayLike) -> Model:
    """For lopsided weights: the model in which a subject has a row for each cyclic shift of their k weighted occasions.

    Row s n + i is subject i's shift s, and a draw keeps one row of each subject. The covariates' effects, and the ways
    in which the occasions differ that the weights do not test, are taken out first.
    """
    has_weight = design.occasion_weights[0] != 0
    weights, values = design.occasion_weights[0, has_weight], np.asarray(values, float)[has_weight]
    plain = Design("mean", design.groups, design.covariates)
    residuals = Model(plain, (values - values.mean(axis=0)).swapaxes(0, 1))
    occasions = np.where(residuals.has_value, residuals.residuals, np.nan)

    means = residuals.residuals.sum(axis=0) / np.maximum(residuals.has_value.sum(axis=0), 1)
    occasions -= means - np.tensordot(np.outer(weights, weights) / (weights @ weights), means, 1)
    rows = np.concatenate([np.tensordot(np.roll(weights, shift), occasions, (0, 1)) for shift in range(len(weights))])
    rows[:, ~model_of(design.within(weights), values).testable] = np.nan
    return Model(Design("mean", np.zeros(len(rows), int), np.tile(design.covariates, (len(weights), 1))), rows)
