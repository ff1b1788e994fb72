"""Effects with their intervals and p values. The rows of every table here are subjects."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.stats.multitest import multipletests

from eegsync.arrays import FloatArray
from eegsync.measures.moments import fisher_z

ALPHA = 0.05
FEWEST_SUBJECTS = 3


@dataclass(frozen=True)
class Estimate:
    """An effect, its 95% interval, and the two-sided p value against no effect."""

    value: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    p: float = np.nan
    n: int = 0
    statistic: float = np.nan

    def __neg__(self) -> "Estimate":
        return Estimate(-self.value, -self.ci_high, -self.ci_low, self.p, self.n, -self.statistic)

    def mapped(self, function: Callable[[float], Any]) -> "Estimate":
        """On another scale; `function` must rise."""
        value, low, high = (float(function(x)) for x in (self.value, self.ci_low, self.ci_high))
        return replace(self, value=value, ci_low=low, ci_high=high)

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.value, "ci_low": self.ci_low, "ci_high": self.ci_high, "p": self.p, "n": self.n}


def mean_of(values: ArrayLike) -> Estimate:
    """The mean with its t test against zero; a paired test if the values are differences. NaN is left out."""
    x = np.asarray(values, float)
    x = x[np.isfinite(x)]
    if len(x) < FEWEST_SUBJECTS or np.ptp(x) == 0:
        return Estimate(x.mean() if len(x) else np.nan, n=len(x))
    error = x.std(ddof=1) / np.sqrt(len(x))
    t, half = x.mean() / error, error * stats.t.isf(ALPHA / 2, len(x) - 1)
    return Estimate(x.mean(), x.mean() - half, x.mean() + half, 2 * stats.t.sf(abs(t), len(x) - 1), len(x), t)


def mean_correlation(r: ArrayLike) -> Estimate:
    """The mean of subjects' correlations, taken and tested on Fisher's z."""
    return mean_of(fisher_z(r)).mapped(np.tanh)


def correlation_p(r: ArrayLike, df: ArrayLike) -> FloatArray:
    """Two-sided p of a correlation; `df` is n − 2, less one for each covariate."""
    r, df = np.asarray(r, float), np.asarray(df, float)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(2 * stats.t.sf(np.abs(r) * np.sqrt(df / (1 - r**2)), df))


def correlation_estimate(r: float, n: int, covariates: int = 0) -> Estimate:
    half = stats.norm.isf(ALPHA / 2) / np.sqrt(n - 3 - covariates) if n > 3 + covariates else np.nan
    low, high = np.tanh(fisher_z(r) + np.array([-half, half]))
    return Estimate(float(r), low, high, float(correlation_p(r, n - 2 - covariates)), n)


def holm(p: ArrayLike) -> FloatArray:
    """p values corrected for their number (Holm 1979). NaN stays, and does not count."""
    corrected = np.array(p, float)
    if (known := np.isfinite(corrected)).any():
        corrected[known] = multipletests(corrected[known], method="holm")[1]
    return corrected


def permutation_p(observed: ArrayLike, null: FloatArray) -> FloatArray:
    """(1 + hits) / (1 + draws), where a hit is at least as large; `null` has the draws on its first axis."""
    hits = (null >= np.asarray(observed) - 1e-12).sum(axis=0)
    return np.where(np.isnan(observed), np.nan, (1 + hits) / (1 + len(null)))


def wilcoxon(differences: ArrayLike) -> Estimate:
    """The mean difference and its interval, with the p of Wilcoxon's signed-rank test. NaN is left out."""
    mean, x = mean_of(differences), np.asarray(differences, float)
    x = x[np.isfinite(x) & (x != 0)]
    if mean.n < FEWEST_SUBJECTS:
        return mean
    # Where the ranks point one way and the mean the other, neither direction is shown.
    agree = np.sign(x) @ stats.rankdata(np.abs(x)) * mean.value > 0
    return replace(mean, p=stats.wilcoxon(x).pvalue if agree else 1.0)
