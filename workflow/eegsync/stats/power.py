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
    detectable: float = np.nan
    """The distance from the null that the cohort had an 80% chance to find."""
    people: float = np.nan
    """How many would give that chance of a verdict, if the truth is as estimated. NaN if no number would."""
    holds: bool = True
    """Whether the estimate lies on the claim's side."""


def _errors_needed(df: float = np.inf, among: int = 1) -> float:
    return float(special.stdtrit(df, 1 - ALPHA / 2 / among) + special.stdtrit(df, POWER))


def people_for(distance: float, spread: float, among: int = 1) -> float:
    """For a mean, where people have the standard deviation `spread`. The 2 is what a t test needs beyond a z test."""
    return float((_errors_needed(among=among) * spread / distance) ** 2 + 2) if distance else np.inf


def people_to_find(effect: float, estimate: Estimate, null: float, among: int = 1) -> float:
    """`estimate` gives the spread, and `effect` and `null` are on its scale."""
    distance = np.diff(fisher_z([null, effect]))[0] if estimate.is_r else effect - null
    # A correlation over people, unlike a mean of their own correlations, has the error 1 / √(n − 3).
    over_people = estimate.is_r and np.isinf(estimate.df)
    return people_for(distance, estimate.error * np.sqrt(max(estimate.n - 3 * over_people, 1)), among) + over_people


def worth_of(estimate: Estimate, edge: float = 0.0, among: int = 1) -> Worth:
    """`edge` is what the interval must clear, as the most extreme of `among`."""
    if np.isnan(estimate.error) and estimate.n < FEWEST_FOR_RANKS:
        spread = np.sqrt(estimate.n) * abs(estimate.value / estimate.statistic) if estimate.statistic else np.nan
        people = max(people_for(estimate.value - edge, spread, among), FEWEST_FOR_RANKS)
        return Worth(people=people, holds=bool(estimate.value > 0))
    detectable = _errors_needed(estimate.df) * estimate.error
    return Worth(
        detectable=float(np.tanh(detectable)) if estimate.is_r else detectable,
        people=people_to_find(estimate.value, estimate, edge, among),
        holds=bool(estimate.value > 0),
    )


def worth_of_f(test: Anova, n: int) -> Worth:
    """F is about 1 plus the noncentrality a degree of freedom, and that grows as the people do."""
    limit = scipy.stats.f.isf(ALPHA, test.df_effect, test.df_error)
    needed = float(special.ncfdtrinc(test.df_effect, test.df_error, 1 - POWER, limit) / test.df_effect)
    return Worth(detectable=needed, people=n * needed / (test.f - 1) if test.f > 1 else np.inf)


def worth_of_draws(p: float, null: FloatArray, n: int) -> Worth:
    """For a one-sided test against permutations, taking an effect to shift their distribution."""
    errors, found = scipy.stats.norm.isf([ALPHA, 1 - POWER]).sum(), scipy.stats.norm.isf(p)
    detectable = np.quantile(null, 1 - ALPHA) - np.quantile(null, 1 - POWER)
    return Worth(detectable=float(detectable), people=n * float(errors / found) ** 2 if found > 0 else np.inf)
