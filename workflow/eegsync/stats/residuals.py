"""Features less what a covariate explains: for single people's z-scores, and for Thatcher's screening as printed."""

import numpy as np
from scipy import stats

from eegsync.numerics.arrays import FloatArray


def design(covariate: FloatArray | None, n: int) -> FloatArray:
    """An intercept and the covariate, unless that is absent or the same for all."""
    varies = covariate is not None and np.ptp(covariate) > 0
    return np.column_stack([np.ones(n), covariate]) if varies and covariate is not None else np.ones((n, 1))


class Residuals:
    """Features of shape (subjects, features) with a covariate regressed out. Each uses the subjects that have it."""

    def __init__(self, features: FloatArray, covariate: FloatArray | None = None) -> None:
        self.design = design(covariate, len(features))
        known = np.isfinite(features)
        _, first, pattern = np.unique(np.packbits(known, axis=0), axis=1, return_index=True, return_inverse=True)
        self._pattern, self._masks = pattern.ravel(), known[:, first]
        self._bases = np.zeros((self.design.shape[1], *self._masks.shape))
        self.coefficients = np.zeros((self.design.shape[1], features.shape[1]))
        for index, mask in enumerate(self._masks.T):
            if mask.sum() > self.design.shape[1] + 1:
                columns = self._pattern == index
                self._bases[:, mask, index] = np.linalg.qr(self.design[mask])[0].T
                self.coefficients[:, columns] = np.linalg.lstsq(self.design[mask], features[np.ix_(mask, columns)])[0]
        self.residuals = np.nan_to_num(features - self.design @ self.coefficients)
        """Zero where a value is missing."""
        self.n = known.sum(axis=0)
        self.df = self.n - 1 - self.design.shape[1]
        length = np.linalg.norm(self.residuals, axis=0)
        varies = length > 1e-9 * np.linalg.norm(np.nan_to_num(features), axis=0)
        self._length = np.where((self.df > 0) & varies, length, np.nan)

    def residual(self, outcome: FloatArray) -> FloatArray:
        return np.asarray(outcome - self.design @ np.linalg.lstsq(self.design, outcome)[0])

    def r(self, outcomes: FloatArray) -> FloatArray:
        """Outcomes of shape (..., subjects) give correlations of shape (..., features)."""
        outcomes = outcomes - outcomes.mean(axis=-1, keepdims=True)
        spread = outcomes**2 @ self._masks - sum((outcomes @ basis) ** 2 for basis in self._bases)
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.asarray(
                np.clip(outcomes @ self.residuals / self._length / np.sqrt(spread)[..., self._pattern], -1, 1)
            )

    def z_against_rest(self) -> FloatArray:
        """Each subject's z-score against the fit to all the others, shape (subjects, features).

        This is the externally studentised residual, carried from its t distribution to the normal one, so that
        5% of ordinary people lie beyond ±1.96 however small the cohort is.
        """
        spare = 1 - (self._bases**2).sum(axis=0)[:, self._pattern]
        with np.errstate(invalid="ignore", divide="ignore"):
            t = self.residuals / np.sqrt(spare * (self._length**2 - self.residuals**2 / spare) / self.df)
        z = np.sign(t) * stats.norm.isf(stats.t.sf(np.abs(t), self.df))
        return np.where(self._masks[:, self._pattern], z, np.nan)

    def permuted(self, outcome: FloatArray, rng: np.random.Generator, draws: int) -> FloatArray:
        """Outcomes that have lost their tie to the features, but not to the covariate.

        Only what the covariate leaves is shuffled (Freedman and Lane 1983).
        """
        residual = self.residual(outcome)
        return np.asarray(outcome - residual + rng.permuted(np.tile(residual, (draws, 1)), axis=1))
