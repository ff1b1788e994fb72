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


def _critical_t(df: float, among: int = 1) -> float:
    """The |t| at which p is ALPHA / `among`. SciPy's distribution objects take a hundred times as long."""
    return float(special.stdtrit(df, 1 - ALPHA / 2 / among))


def _two_sided_p(t: float, df: float) -> float:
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
    """The degrees of freedom of the t distribution behind the interval."""
    is_r: bool = False
    """Whether the value is a correlation, whose interval is symmetric on Fisher's z."""
    widened: float = 1.0
    """By how much Bonferroni's correction has stretched the interval."""

    @property
    def error(self) -> float:
        """The standard error that the interval implies; of a correlation, on Fisher's z."""
        low, high = fisher_z([self.ci_low, self.ci_high]) if self.is_r else (self.ci_low, self.ci_high)
        return float((high - low) / 2 / self.widened / _critical_t(self.df))

    def __neg__(self) -> "Estimate":
        return replace(self, value=-self.value, ci_low=-self.ci_high, ci_high=-self.ci_low, statistic=-self.statistic)

    def mapped(self, function: Callable[[float], Any]) -> "Estimate":
        """The value and its interval on another scale. `function` must be increasing."""
        value, low, high = (float(function(x)) for x in (self.value, self.ci_low, self.ci_high))
        return replace(self, value=value, ci_low=low, ci_high=high)

    def as_r(self) -> "Estimate":
        """An estimate of Fisher's z, turned into the correlation r = tanh z."""
        return replace(self.mapped(np.tanh), is_r=True)

    def t_against(self, bound: float) -> float:
        """How many standard errors the value lies above `bound`."""
        margin = self.value - self.ci_low if bound < self.value else self.ci_high - self.value
        return float((self.value - bound) / margin * _critical_t(self.df)) if margin > 0 else np.nan

    def p_against(self, bound: float) -> float:
        """The two-sided p of the test against `bound` instead of zero."""
        return _two_sided_p(self.t_against(bound), self.df)

    def one_of(self, count: int) -> "Estimate":
        """This estimate as the most extreme of `count`, with Bonferroni's correction.

        The p becomes `count` × p, and the interval is that of the level 1 − ALPHA / `count`.
        """
        factor = _critical_t(self.df, count) / _critical_t(self.df)
        wider = self.mapped(lambda x: self.value + factor * (x - self.value))
        return replace(wider, p=min(count * self.p, 1.0), widened=self.widened * factor)

    def columns(self, name: str) -> dict[str, float]:
        """The cells of a table's row, with the value under `name`."""
        return {name: self.value, "ci_low": self.ci_low, "ci_high": self.ci_high, "p": self.p, "n": self.n}


def mean_of(values: ArrayLike) -> Estimate:
    """The mean with its t test against zero; a paired test if the values are differences. NaN is left out.

    t = mean / (SD / √n), with n − 1 degrees of freedom (Student 1908).
    """
    x = np.asarray(values, float)
    x = x[np.isfinite(x)]
    if len(x) < FEWEST_SUBJECTS or np.ptp(x) == 0:
        return Estimate(x.mean() if len(x) else np.nan, n=len(x))
    fit = Model(Design.of_mean(len(x)), x[:, None]).fit()
    return t_estimate(x.mean(), fit.error[0], len(x), len(x) - 1)


def mean_and_margin(n: FloatArray, total: FloatArray, squares: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Means from their counts, sums and sums of squares, and half the width of their 95% intervals.

    margin = t₀.₉₇₅(n − 1) √((Σx² / n − mean²) / (n − 1))
    """
    # The quantile is slow, so it is taken once for each possible count.
    possible_n = np.arange(n.max(initial=0) + 1, dtype=float)
    critical_t = -special.stdtrit(possible_n - 1, ALPHA / 2)[n.astype(int)]
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = total / n
        variance = np.maximum(squares / n - mean**2, 0)
        return mean, critical_t * np.sqrt(variance / (n - 1))


def t_estimate(value: float, error: float, n: int, df: float = np.inf) -> Estimate:
    """The test of t = value / error, and the interval value ± t₀.₉₇₅(df) error, from a standard error."""
    t = value / error
    margin = error * _critical_t(df)
    return Estimate(
        value, ci_low=value - margin, ci_high=value + margin, p=_two_sided_p(t, df), n=n, statistic=t, df=df
    )


def mean_correlation(r: ArrayLike) -> Estimate:
    """tanh(mean of atanh r): the mean of subjects' correlations, taken and tested on Fisher's (1921) z."""
    return mean_of(fisher_z(r)).as_r()


def correlation_p(r: ArrayLike, df: ArrayLike) -> FloatArray:
    """The two-sided p of a correlation, from t = r √(df / (1 − r²)). `df` is n − 2, less one for each covariate."""
    r = np.asarray(r, float)
    df = np.asarray(df, float)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(2 * scipy.stats.t.sf(np.abs(r) * np.sqrt(df / (1 - r**2)), df))


def correlation_estimate(r: float, n: int, covariates: int = 0) -> Estimate:
    """A correlation of `n` subjects, with the interval tanh(atanh r ± 1.96 / √(n − 3 − covariates)) of Fisher (1921).

    The p is the exact one of Student's t, which agrees closely with that interval.
    """
    margin = scipy.stats.norm.isf(ALPHA / 2) / np.sqrt(n - 3 - covariates) if n > 3 + covariates else np.nan
    low, high = np.tanh(fisher_z(r) + np.array([-margin, margin]))
    return Estimate(float(r), ci_low=low, ci_high=high, p=float(correlation_p(r, n - 2 - covariates)), n=n, is_r=True)


def partial_correlation(x: FloatArray, y: FloatArray, covariate: FloatArray | None = None) -> Estimate:
    """The correlation of what the covariate leaves of `x` and of `y`. Only `x` may hold NaN.

    r = t / √(t² + df), where t is that of `y` in the regression of `x` on `y` and the covariate.
    """
    fit = slopes(x[:, None], y, covariate).fit()
    return correlation_estimate(fit.effect_size[0], int(fit.n[0]), fit.design.nuisance.shape[1])


def holm(p: ArrayLike) -> FloatArray:
    """p values corrected for their number (Holm 1979). NaN stays, and does not count.

    The k-th smallest of m becomes the largest (m − j + 1) p_j with j ≤ k, and at most 1.
    """
    from statsmodels.stats.multitest import multipletests  # it loads `scipy.stats`

    corrected = np.array(p, float)
    tested = np.isfinite(corrected)
    if tested.any():
        corrected[tested] = multipletests(corrected[tested], method="holm")[1]
    return corrected


def permutation_p(observed: ArrayLike, null: FloatArray) -> FloatArray:
    """p = (1 + hits) / (1 + draws), where a hit is a draw at least as large as observed (Phipson and Smyth 2010).

    `null` has the draws on its first axis.
    """
    hits = (null >= np.asarray(observed) - 1e-12).sum(axis=0)
    return np.where(np.isnan(observed), np.nan, (1 + hits) / (1 + len(null)))


def against_draws(value: float, draws: ArrayLike, n: int = 0) -> Estimate:
    """Test a value that is zero on average under the null that gave `draws`. Each tail has half of the 5%.

    The interval is the value less the draws' outermost 2.5%, so it holds zero just if the value lies among the rest.
    """
    null = np.sort(np.asarray(draws, float))
    null = null[np.isfinite(null)]
    p = float(min(2 * min(permutation_p(value, null), permutation_p(-value, -null)), 1))
    n_in_tail = int(np.ceil(ALPHA / 2 * (1 + len(null)) - 1e-9)) - 1
    if n_in_tail == 0:
        return Estimate(value, p=p, n=n)
    return Estimate(value, ci_low=value - null[-n_in_tail], ci_high=value - null[n_in_tail - 1], p=p, n=n)


@cache
def _signed_rank_p(n: int) -> FloatArray:
    """The two-sided p of each value from 0 up of the smaller rank sum, for n differences."""
    if n > EXACT_RANKS_UP_TO:
        rank_sums = np.arange(n * (n + 1) // 2 + 1)
        mean = n * (n + 1) / 4
        sd = np.sqrt(n * (n + 1) * (2 * n + 1) / 24)
        return np.asarray(2 * scipy.stats.norm.cdf(rank_sums + 0.5, mean, sd))
    probabilities = np.ones(1)
    for rank in range(1, n + 1):
        # Each rank joins the sum with a chance of one half.
        probabilities = (np.pad(probabilities, (0, rank)) + np.pad(probabilities, (rank, 0))) / 2
    return np.asarray(2 * probabilities.cumsum())


def wilcoxon(differences: ArrayLike) -> Estimate:
    """Wilcoxon's signed-rank test, with the shift and the interval that belong to it (Hodges and Lehmann 1963).

    The shift is the median of the Walsh averages (x_i + x_j) / 2 for i ≤ j, and the rank sums count those that lie
    above and below zero. A tie counts against the effect, and under six differences have no interval. NaN is left out.
    `scipy.stats.wilcoxon` gives the p alone, and the interval needs the whole distribution.
    """
    x = np.asarray(differences, float)
    x = x[np.isfinite(x)]
    n = len(x)
    if n < FEWEST_SUBJECTS:
        return mean_of(x)
    walsh_averages = np.sort(np.add.outer(x, x)[np.triu_indices(n)]) / 2
    shift = float(np.median(walsh_averages))
    smaller_rank_sum = min(np.sum(walsh_averages <= 0), np.sum(walsh_averages >= 0))
    p_by_rank_sum = _signed_rank_p(n)
    p = min(p_by_rank_sum[smaller_rank_sum], 1.0)

    n_in_tail = int(np.sum(p_by_rank_sum < ALPHA))
    if n_in_tail == 0:
        # Without an interval, Student's t still tells how many people would give one that excludes zero.
        return Estimate(shift, p=p, n=n, statistic=mean_of(x).statistic, df=n - 1)
    return Estimate(shift, ci_low=walsh_averages[n_in_tail - 1], ci_high=walsh_averages[-n_in_tail], p=p, n=n, df=n - 1)
