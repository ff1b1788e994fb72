"""The models of subjects who were measured on several occasions."""

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.box import columns_of, repeated_test
from eegsync.stats.design import Design
from eegsync.stats.model import Fit, Model
from eegsync.stats.sums import Sums
from eegsync.stats.welch import Effects, adjusted_means, effects_of


class RepeatedModel(Model):
    """A repeated design and its values, of the shape (subjects, contrasts, *values)."""

    _axes_of_a_value = (0, 1)

    @property
    def columns(self) -> FloatArray:
        return columns_of(self.standardised)

    def _effects_of(self, sums: Sums) -> Effects:
        """The effects with the columns before the draws, as `repeated_test` takes them."""
        axis = 1 - self.standardised.ndim
        return Effects(*(array.swapaxes(axis - 1, axis) for array in effects_of(self.design, sums)))

    def _range_of_means(self) -> FloatArray:
        """The largest occasion's mean less the smallest; for groups, of what the main effects leave of their means."""
        design = self.design
        sums, effects = self._observed
        if design.tested == "groups" and design.group_weights is None:
            means = adjusted_means(sums)[:, 0]
            columns = means - means.mean(axis=0)
        else:
            columns = effects.delta[:, :, 0]
        contrasts = columns[:, : len(design.occasion_weights)]
        return np.asarray(np.ptp(np.einsum("ga...,ak->gk...", contrasts, design.occasion_weights), axis=(0, 1)))

    def fit(self) -> Fit:
        """Test each value over all occasions. The effect has no standard error."""
        design, r = self.design, len(self.design.occasion_weights)
        effects = self._observed[1]
        rms = self._rms[0]
        nan_if_untestable = np.where(self.testable[0], 0.0, np.nan)
        only_draw = 0
        with np.errstate(invalid="ignore", divide="ignore"):
            test = repeated_test(effects, r)
            residual_squares = np.sum(effects.variance[:, :r] * effects.df, axis=(0, 1))
            spread = np.sqrt(effects.pooled(design.compared).variance[0, :r].mean(axis=0))
            return Fit(
                effect=self._range_of_means() * rms / design.unit,
                error=np.full(rms.shape, np.nan),
                statistic=test.f[only_draw] + nan_if_untestable,
                df=test.df[only_draw] + nan_if_untestable,
                df_effect=test.df_effect[only_draw] + nan_if_untestable,
                n=self.has_value[:, 0].sum(axis=0),
                spread=spread[only_draw] * rms,
                explained=(test.squares / (test.squares + residual_squares))[only_draw] + nan_if_untestable,
                design=design,
            )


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
