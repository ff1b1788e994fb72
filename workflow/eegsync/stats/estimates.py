"""Effects with their intervals and p values. The rows of every table here are subjects."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import scipy  # `scipy.stats` takes most of a second to load, and does so at its first use
from numpy.typing import ArrayLike
from scipy import special

from eegsync.measures.moments import fisher_z
from eegsync.numerics.arrays import FloatArray
from eegsync.stats.design import Design
from eegsync.stats.model import ALPHA, FEWEST_SUBJECTS, Model, slopes

EXACT_RANKS_UP_TO = 200


def _limit(df: float, among: int = 1) -> float:
    """The |t| at which p is ALPHA. SciPy's distribution objects take a hundred times as long."""
    return float(special.stdtrit(df, 1 - ALPHA / 2 / among))


def _p_of(t: float, df: float) -> float:
    return float(2 * special.stdtr(df, -abs(t)))


@dataclass(frozen=True)
class Estimate:
    """An effect with the 95% interval and the two-sided p of one test, so the interval holds zero just if p ≥ 0.05."""

    value: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    p: float = np.nan
    n: int = 0
    statistic: float = np.nan
    df: float = np.inf
    """Of the t distribution behind the interval."""
    is_r: bool = False
    """A correlation, whose interval is symmetric on Fisher's z."""
    widened: float = 1.0
    """By how much Bonferroni's correction has stretched the interval."""

    @property
    def error(self) -> float:
        """The standard error that the interval implies; of a correlation, on Fisher's z."""
        low, high = fisher_z([self.ci_low, self.ci_high]) if self.is_r else (self.ci_low, self.ci_high)
        return float((high - low) / 2 / self.widened / _limit(self.df))

    def __neg__(self) -> "Estimate":
        return replace(self, value=-self.value, ci_low=-self.ci_high, ci_high=-self.ci_low, statistic=-self.statistic)

    def mapped(self, function: Callable[[float], Any]) -> "Estimate":
        """On another scale; `function` must rise."""
        value, low, high = (float(function(x)) for x in (self.value, self.ci_low, self.ci_high))
        return replace(self, value=value, ci_low=low, ci_high=high)

    def as_r(self) -> "Estimate":
        """From Fisher's z."""
        return replace(self.mapped(np.tanh), is_r=True)

    def t_against(self, bound: float) -> float:
        """How many standard errors the value lies above `bound`."""
        reach = self.value - self.ci_low if bound < self.value else self.ci_high - self.value
        return float((self.value - bound) / reach * _limit(self.df)) if reach > 0 else np.nan

    def p_against(self, bound: float) -> float:
        return _p_of(self.t_against(bound), self.df)

    def one_of(self, count: int) -> "Estimate":
        """As the most extreme of `count`: the p and the interval carry Bonferroni's correction."""
        factor = _limit(self.df, count) / _limit(self.df)
        wider = self.mapped(lambda x: self.value + factor * (x - self.value))
        return replace(wider, p=min(count * self.p, 1.0), widened=self.widened * factor)

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.value, "ci_low": self.ci_low, "ci_high": self.ci_high, "p": self.p, "n": self.n}


def mean_of(values: ArrayLike) -> Estimate:
    """The mean with its t test against zero; a paired test if the values are differences. NaN is left out."""
    x = np.asarray(values, float)
    x = x[np.isfinite(x)]
    if len(x) < FEWEST_SUBJECTS or np.ptp(x) == 0:
        return Estimate(x.mean() if len(x) else np.nan, n=len(x))
    fit = Model(Design.of_mean(len(x)), x[:, None]).fit()
    return t_estimate(x.mean(), fit.error[0], len(x), len(x) - 1)


def mean_and_margin(n: FloatArray, total: FloatArray, squares: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Means from their counts, sums and sums of squares, and half the width of their 95% intervals."""
    limits = -special.stdtrit(np.arange(-1, n.max(initial=0)), 0.025)[n.astype(int)]
    with np.errstate(invalid="ignore", divide="ignore"):
        return total / n, limits * np.sqrt(np.maximum(squares / n - (total / n) ** 2, 0) / (n - 1))


def t_estimate(value: float, error: float, n: int, df: float = np.inf) -> Estimate:
    """From a standard error."""
    t, half = value / error, error * _limit(df)
    return Estimate(value, ci_low=value - half, ci_high=value + half, p=_p_of(t, df), n=n, statistic=t, df=df)


def mean_correlation(r: ArrayLike) -> Estimate:
    """The mean of subjects' correlations, taken and tested on Fisher's z."""
    return mean_of(fisher_z(r)).as_r()


def correlation_p(r: ArrayLike, df: ArrayLike) -> FloatArray:
    """Two-sided p of a correlation; `df` is n − 2, less one for each covariate."""
    r, df = np.asarray(r, float), np.asarray(df, float)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(2 * scipy.stats.t.sf(np.abs(r) * np.sqrt(df / (1 - r**2)), df))


def correlation_estimate(r: float, n: int, covariates: int = 0) -> Estimate:
    """The p is the exact one of Student's t, and the interval is Fisher's, which agrees with it closely."""
    half = scipy.stats.norm.isf(ALPHA / 2) / np.sqrt(n - 3 - covariates) if n > 3 + covariates else np.nan
    low, high = np.tanh(fisher_z(r) + np.array([-half, half]))
    return Estimate(float(r), ci_low=low, ci_high=high, p=float(correlation_p(r, n - 2 - covariates)), n=n, is_r=True)


def partial_correlation(x: FloatArray, y: FloatArray, covariate: FloatArray | None = None) -> Estimate:
    """Only `x` may hold NaN."""
    fit = slopes(x[:, None], y, covariate).fit()
    return correlation_estimate(fit.effect_size[0], int(fit.n[0]), fit.design.nuisance.shape[1])


def holm(p: ArrayLike) -> FloatArray:
    """p values corrected for their number (Holm 1979). NaN stays, and does not count."""
    from statsmodels.stats.multitest import multipletests  # it loads `scipy.stats`

    corrected = np.array(p, float)
    if (known := np.isfinite(corrected)).any():
        corrected[known] = multipletests(corrected[known], method="holm")[1]
    return corrected


def permutation_p(observed: ArrayLike, null: FloatArray) -> FloatArray:
    """(1 + hits) / (1 + draws), where a hit is at least as large; `null` has the draws on its first axis."""
    hits = (null >= np.asarray(observed) - 1e-12).sum(axis=0)
    return np.where(np.isnan(observed), np.nan, (1 + hits) / (1 + len(null)))


def against_draws(value: float, draws: ArrayLike, n: int = 0) -> Estimate:
    """A value that is zero on average under the null that gave `draws`. Each tail has half of the 5%.

    The interval is the value less the draws' outermost 2.5%, so it holds zero just if the value lies among the rest.
    """
    null = np.sort(np.asarray(draws, float))
    null = null[np.isfinite(null)]
    p = float(min(2 * min(permutation_p(value, null), permutation_p(-value, -null)), 1))
    if not (outermost := int(np.ceil(ALPHA / 2 * (1 + len(null)) - 1e-9)) - 1):
        return Estimate(value, p=p, n=n)
    return Estimate(value, ci_low=value - null[-outermost], ci_high=value - null[outermost - 1], p=p, n=n)


@cache
def _signed_rank_tail(n: int) -> FloatArray:
    """The two-sided p of each value from 0 up of the smaller rank sum, for n differences."""
    if n > EXACT_RANKS_UP_TO:
        sums = np.arange(n * (n + 1) // 2 + 1)
        return np.asarray(
            2 * scipy.stats.norm.cdf(sums + 0.5, n * (n + 1) / 4, np.sqrt(n * (n + 1) * (2 * n + 1) / 24))
        )
    chances = np.ones(1)
    for rank in range(1, n + 1):
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return np.asarray(2 * chances.cumsum())


def wilcoxon(differences: ArrayLike) -> Estimate:
    """Wilcoxon's signed-rank test, with the shift and the interval that belong to it (Hodges and Lehmann 1963).

    The rank sums count the means of two differences that lie above and below zero. A tie counts against the effect,
    and under six differences have no interval. NaN is left out. `scipy.stats.wilcoxon` gives the p alone, and the
    interval needs the whole distribution.
    """
    x = np.asarray(differences, float)
    x = x[np.isfinite(x)]
    if len(x) < FEWEST_SUBJECTS:
        return mean_of(x)
    means, tail = np.sort(np.add.outer(x, x)[np.triu_indices(len(x))]) / 2, _signed_rank_tail(len(x))
    p, outermost = min(tail[min(np.sum(means <= 0), np.sum(means >= 0))], 1.0), int(np.sum(tail < ALPHA))
    low, high = (means[outermost - 1], means[-outermost]) if outermost else (np.nan, np.nan)
    # Without an interval, Student's t still tells how many people would give one that excludes zero.
    t = np.nan if outermost else mean_of(x).statistic
    return Estimate(float(np.median(means)), ci_low=low, ci_high=high, p=p, n=len(x), statistic=t, df=len(x) - 1)
