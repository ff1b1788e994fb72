"""Screen features by their own correlation, then regress on the survivors: and what that is worth."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy import stats

from eegsync.measures.moments import pearson
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.stats.model import ALPHA
from eegsync.stats.residuals import Residuals

FOLDS = 10
COLLINEAR = 1e-8
"""A feature cannot enter once the chosen ones leave less than this share of its variance."""


class Fit(NamedTuple):
    """A stepwise regression. Its multiple correlations are partial ones, given the covariate."""

    chosen: IntArray
    """The indices of the features that entered, in that order."""
    r: float
    r_all: float
    """The multiple correlation with all survivors of the screen, as far as the cap on their number allows."""
    p: float
    """The p of the usual F test, which does not know that the features were selected."""


def _critical_r(df: IntArray) -> FloatArray:
    """The |r| at which p is ALPHA: t / √(df + t²)."""
    distinct_df, index = np.unique(df, return_inverse=True)
    t = stats.t.isf(ALPHA / 2, distinct_df)
    return np.asarray(t / np.sqrt(distinct_df + t**2))[index]


def _forward_path(features: FloatArray, outcome: FloatArray, max_steps: int) -> tuple[list[int], list[float]]:
    """The order in which the features enter if each step takes the one that adds most to R², and what each adds.

    This is Gram-Schmidt on the correlations alone, so that a step costs nothing per subject.
    """
    features = features / np.linalg.norm(features, axis=0)
    n_features = features.shape[1]
    correlations = features.T @ features
    # These two are of the part of each feature that the chosen ones do not explain.
    tolerance = np.ones(n_features)  # its variance
    covariance = outcome @ features / np.linalg.norm(outcome)  # its covariance with the outcome

    loadings = np.empty((min(n_features, max_steps), n_features))
    order, r2_gains = [], []
    for step in range(len(loadings)):
        gains = np.where(tolerance > COLLINEAR, covariance**2 / np.maximum(tolerance, COLLINEAR), -1)
        best = int(gains.argmax())
        if gains[best] < 0:
            break
        order.append(best)
        r2_gains.append(gains[best])
        norm = np.sqrt(tolerance[best])
        loadings[step] = (correlations[best] - loadings[:step, best] @ loadings[:step]) / norm
        covariance = covariance - loadings[step] * covariance[best] / norm
        tolerance = tolerance - loadings[step] ** 2
    return order, r2_gains


class Stepwise:
    """Forward selection. At most half of the degrees of freedom are spent, so the fit is always defined.

    A feature enters while its F = ΔR² df / (1 − R² − ΔR²) has a p of at most `enter_p`. That is the same as
    ΔR² / (1 − R²) ≥ 1 / (1 + df / F_critical), where df is what is left after that step.
    """

    def __init__(self, features: Residuals, enter_p: float) -> None:
        self.features = features
        self._critical_r = _critical_r(features.df)
        self._df = len(features.design) - features.design.shape[1]
        self._max_steps = min(self._df // 2, features.residuals.shape[1])
        df_after_step = self._df - 1 - np.arange(self._max_steps)
        if enter_p < 1:
            self._share_to_enter = 1 / (1 + df_after_step / stats.f.isf(enter_p, 1, df_after_step))
        else:
            self._share_to_enter = np.zeros(len(df_after_step))

    def fit(self, outcome: FloatArray, families: Sequence[BoolArray], *, with_p: bool = True) -> list[Fit]:
        """Screen the features, and fit once for each family, which is a mask over them."""
        survives = np.abs(self.features.r(outcome)) > self._critical_r
        residual = self.features.residual(outcome)
        return [self._select(np.flatnonzero(survives & family), residual, with_p) for family in families]

    def _select(self, survivors: IntArray, outcome: FloatArray, with_p: bool) -> Fit:
        order, r2_gains = _forward_path(self.features.residuals[:, survivors], outcome, self._max_steps)
        r2_after = list(accumulate(r2_gains, initial=0.0))
        k = len(order)
        for step, gain in enumerate(r2_gains):
            if gain < self._share_to_enter[step] * (1 - r2_after[step]):
                k = step
                break

        r2 = min(r2_after[k], 1 - 1e-12)
        p = np.nan
        if k and with_p:
            f = r2 / k / ((1 - r2) / (self._df - k))
            p = stats.f.sf(f, k, self._df - k)
        return Fit(chosen=survivors[order[:k]], r=np.sqrt(r2), r_all=np.sqrt(r2_after[-1]), p=p)


def cross_validated_r(
    features: FloatArray,
    outcome: FloatArray,
    covariate: FloatArray | None,
    families: Sequence[BoolArray],
    enter_p: float,
    rng: np.random.Generator,
) -> FloatArray:
    """For each family, r between the outcome and its prediction for subjects left out of screen, selection and fit.

    Both are what the covariate leaves. r is 0 where no fold selects a variable.
    """
    n = len(outcome)
    full_design = np.column_stack([np.ones(n), np.zeros(n) if covariate is None else covariate])
    predicted = np.zeros((len(families), n))
    observed = np.zeros(n)
    for test in np.array_split(rng.permutation(n), min(FOLDS, n)):
        train = np.setdiff1d(np.arange(n), test)
        training = Residuals(features[train], None if covariate is None else covariate[train])
        # The covariate drops out if it is constant in the training set.
        test_design = full_design[test][:, : training.design.shape[1]]
        observed[test] = outcome[test] - test_design @ np.linalg.lstsq(training.design, outcome[train])[0]
        test_features = np.nan_to_num(features[test] - test_design @ training.coefficients)

        fits = Stepwise(training, enter_p).fit(outcome[train], families, with_p=False)
        for family, fit in enumerate(fits):
            weights = np.linalg.lstsq(training.residuals[:, fit.chosen], training.residual(outcome[train]))[0]
            predicted[family, test] = test_features[:, fit.chosen] @ weights
    return np.nan_to_num(pearson(predicted, observed))
