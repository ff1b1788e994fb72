"""Screen features by their own correlation, then regress on the survivors: and what that is worth."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from eegsync.measures.moments import pearson
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.stats.model import ALPHA
from eegsync.stats.residuals import Residuals

FOLDS = 10
COLLINEAR = 1e-8


class Fit(NamedTuple):
    """Both R are given the covariate. `r_all` is that of all survivors, as far as the cap allows."""

    chosen: IntArray
    r: float
    r_all: float
    p: float
    """The usual F test, which does not know that the variables were selected."""


def _critical_r(df: IntArray) -> FloatArray:
    """The |r| at which p is ALPHA."""
    distinct, position = np.unique(df, return_inverse=True)
    t = stats.t.isf(ALPHA / 2, distinct)
    return np.asarray(t / np.sqrt(distinct + t**2))[position]


class Stepwise:
    """Forward selection. At most half of the degrees of freedom are spent, so the fit is always defined."""

    def __init__(self, features: Residuals, enter_p: float) -> None:
        self.features = features
        self._limit = _critical_r(features.df)
        self._df = len(features.design) - features.design.shape[1]
        left = self._df - 1 - np.arange(min(self._df // 2, features.residuals.shape[1]))
        self._gain_to_enter = 1 / (1 + left / stats.f.isf(enter_p, 1, left)) if enter_p < 1 else np.zeros(len(left))

    def fit(self, outcome: FloatArray, families: Sequence[BoolArray], *, with_p: bool = True) -> list[Fit]:
        """One fit for each family, a mask over the features."""
        survives = np.abs(self.features.r(outcome)) > self._limit
        residual = self.features.residual(outcome)
        return [self._forward(np.flatnonzero(survives & family), residual, with_p) for family in families]

    def _forward(self, survivors: IntArray, residual: FloatArray, with_p: bool) -> Fit:
        columns = self.features.residuals[:, survivors]
        columns = columns / np.linalg.norm(columns, axis=0)
        # Gram-Schmidt on the products alone, so that a step costs nothing per subject.
        gram, with_outcome = columns.T @ columns, residual @ columns / np.linalg.norm(residual)
        own = np.ones(len(survivors))
        basis = np.empty((min(len(survivors), len(self._gain_to_enter)), len(survivors)))
        order: list[int] = []
        explained, entered = [0.0], None
        for step in range(len(basis)):
            gains = np.where(own > COLLINEAR, with_outcome**2 / np.maximum(own, COLLINEAR), -1)
            best = int(gains.argmax())
            if gains[best] < 0:
                break
            if entered is None and gains[best] < self._gain_to_enter[step] * (1 - explained[-1]):
                entered = step
            basis[step] = (gram[best] - basis[:step, best] @ basis[:step]) / np.sqrt(own[best])
            with_outcome = with_outcome - basis[step] * with_outcome[best] / np.sqrt(own[best])
            own = own - basis[step] ** 2
            order.append(best)
            explained.append(explained[-1] + gains[best])
        k = len(order) if entered is None else entered
        r2 = min(explained[k], 1 - 1e-12)
        p = stats.f.sf(r2 / k / ((1 - r2) / (self._df - k)), k, self._df - k) if k and with_p else np.nan
        return Fit(survivors[order[:k]], np.sqrt(r2), np.sqrt(explained[-1]), p)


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
    predicted, left = np.zeros((len(families), n)), np.zeros(n)
    for test in np.array_split(rng.permutation(n), min(FOLDS, n)):
        train = np.setdiff1d(np.arange(n), test)
        known = Residuals(features[train], None if covariate is None else covariate[train])
        unseen = np.column_stack([np.ones(n), np.zeros(n) if covariate is None else covariate])[test]
        unseen = unseen[:, : known.design.shape[1]]
        left[test] = outcome[test] - unseen @ np.linalg.lstsq(known.design, outcome[train])[0]
        residuals = np.nan_to_num(features[test] - unseen @ known.coefficients)
        for index, fit in enumerate(Stepwise(known, enter_p).fit(outcome[train], families, with_p=False)):
            weights = np.linalg.lstsq(known.residuals[:, fit.chosen], known.residual(outcome[train]))[0]
            predicted[index, test] = residuals[:, fit.chosen] @ weights
    return np.nan_to_num(pearson(predicted, left))
