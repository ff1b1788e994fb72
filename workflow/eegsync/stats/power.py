"""What a test could have found, and how many people it would need. Both assume that the spread is as observed."""

from typing import NamedTuple

import numpy as np
import scipy  # `scipy.stats` takes most of a second to load, and does so at its first use
from scipy import special

from eegsync.measures.moments import fisher_z
from eegsync.numerics.arrays import FloatArray
from eegsync.stats.anova import Anova
from eegsync.stats.estimates import Estimate
from eegsync.stats.model import ALPHA

POWER = 0.8
FEWEST_FOR_RANKS = 6
"""With fewer people, a two-sided rank test cannot reach 0.05."""


class Worth(NamedTuple):
    """The power of the test behind a verdict."""

    detectable: float = np.nan
    """The distance from the null that the cohort had an 80% chance to find."""
    people: float = np.nan
    """How many would give that chance of a verdict, if the truth is as estimated. NaN if no number would."""
    holds: bool = True
    """Whether the estimate lies on the claim's side."""


def _errors_needed(df: float = np.inf, among: int = 1) -> float:
    """t(1 − α/2) + t(POWER): how many standard errors an effect must measure to be found. α is ALPHA / `among`."""
    return float(special.stdtrit(df, 1 - ALPHA / 2 / among) + special.stdtrit(df, POWER))


def people_for(distance: float, spread: float, among: int = 1) -> float:
    """How many people it takes to find a mean at `distance` from the null, if `spread` is their standard deviation.

    n = ((z(1 − α/2) + z(POWER)) spread / distance)² + 2. The 2 is what a t test needs beyond a z test (Guenther 1981).
    """
    if not distance:
        return np.inf
    return float((_errors_needed(among=among) * spread / distance) ** 2 + 2)


def people_to_find(effect: float, estimate: Estimate, null: float, among: int = 1) -> float:
    """How many people it takes to tell `effect` from `null`, given the scale and the spread of `estimate`."""
    distance = np.diff(fisher_z([null, effect]))[0] if estimate.is_r else effect - null
    if estimate.is_r and np.isinf(estimate.df):
        # A correlation over people, unlike a mean of their own correlations, has the error 1 / √(n − 3).
        # It needs 3 people more than a z test, of whom `people_for` adds 2.
        return people_for(distance, estimate.error * np.sqrt(max(estimate.n - 3, 1)), among) + 1
    return people_for(distance, estimate.error * np.sqrt(max(estimate.n, 1)), among)


def worth_of(estimate: Estimate, edge: float = 0.0, among: int = 1) -> Worth:
    """The power of a test whose interval must clear `edge`, as the most extreme of `among` tests.

    detectable = (t(1 − ALPHA/2) + t(POWER)) × standard error; of a correlation, on Fisher's z.
    """
    holds = bool(estimate.value > 0)
    too_few_for_ranks = np.isnan(estimate.error) and estimate.n < FEWEST_FOR_RANKS
    if too_few_for_ranks:
        # There is no interval, so the spread comes from t = mean √n / spread.
        spread = np.sqrt(estimate.n) * abs(estimate.value / estimate.statistic) if estimate.statistic else np.nan
        people = max(people_for(estimate.value - edge, spread, among), FEWEST_FOR_RANKS)
        return Worth(people=people, holds=holds)
    detectable = _errors_needed(estimate.df) * estimate.error
    if estimate.is_r:
        detectable = float(np.tanh(detectable))
    return Worth(detectable, people_to_find(estimate.value, estimate, edge, among), holds)


def worth_of_f(test: Anova, n: int) -> Worth:
    """The power of an F test of `n` people. F is about 1 + λ / df_effect, and the noncentrality λ grows with n."""
    critical_f = scipy.stats.f.isf(ALPHA, test.df_effect, test.df_error)
    noncentrality = special.ncfdtrinc(test.df_effect, test.df_error, 1 - POWER, critical_f)
    detectable = float(noncentrality / test.df_effect)
    people = n * detectable / (test.f - 1) if test.f > 1 else np.inf
    return Worth(detectable, people)


def worth_of_draws(p: float, null: FloatArray, n: int) -> Worth:
    """The power of a one-sided permutation test of `n` people, taking an effect to shift the `null` distribution.

    It would take n ((z(1 − α) + z(POWER)) / z(1 − p))² people.
    """
    z_needed = scipy.stats.norm.isf([ALPHA, 1 - POWER]).sum()
    z_observed = scipy.stats.norm.isf(p)
    detectable = np.quantile(null, 1 - ALPHA) - np.quantile(null, 1 - POWER)
    people = n * float(z_needed / z_observed) ** 2 if z_observed > 0 else np.inf
    return Worth(float(detectable), people)
