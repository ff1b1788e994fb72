"""The correction for groups of unequal spread. It is our own, and docs/methods/statistics.md derives it.

Permuting makes the groups alike in spread, which in the far tail is too mild a null for a small group that varies
more. So the residuals are divided by their group's SD before the permutation, and multiplied by their new group's
after it.
"""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.design import Design, Draws
from eegsync.stats.draws import Permutations, n_distinct_draws
from eegsync.stats.model import Model
from eegsync.stats.screen import Screen

SPREAD_DRAWS = 100
"""This many draws judge whether the groups' spreads differ."""
SMALLEST_VARIANCE_RATIO = 1e-2
"""A value that is constant in one group must not decide the mean of the log ratios."""
SPREAD_P = 0.2
"""The spreads count as unequal up to this p. It is lenient, because to miss a difference costs false findings."""


class Spreads(NamedTuple):
    """Each group's standard deviation relative to the pooled one; shape (groups,)."""

    estimated: FloatArray
    """σ_g, by which the residuals are divided before the permutation."""
    restored: FloatArray
    """τ_g, by which they are multiplied after it. It lies one standard error further from 1, to be safe."""


def _log_sd_ratios(screen: Screen, draws: Draws) -> FloatArray:
    """log(s_g / s), each compared group's SD over the pooled one, as a mean over the values; shape (draws, groups)."""
    compared = screen.design.compared
    sums, counts = np.zeros((2, compared.sum(), len(draws.order)))
    with np.errstate(invalid="ignore", divide="ignore"):
        for variances, df in screen.variances(draws):
            variances, df = variances[compared], df[compared]
            pooled = np.sum(variances * df, axis=0) / df.sum(axis=0)
            log_ratios = np.log(np.maximum(variances / pooled, SMALLEST_VARIANCE_RATIO)) / 2
            is_known = np.isfinite(log_ratios)
            sums += np.where(is_known, log_ratios, 0).sum(axis=1)
            counts += is_known.sum(axis=1)
        return np.asarray((sums / counts).T)


def unequal_spreads(screen: Screen, draws: Permutations) -> Spreads | None:
    """The groups' spreads, or None if plain permutation is safe: they seem equal, or the larger groups vary more."""
    design = screen.design
    if design.tested != "groups" or n_distinct_draws(design) <= draws.n_draws:
        return None
    log_sd_ratios = _log_sd_ratios(screen, draws.first(SPREAD_DRAWS))
    # The log of a small group's SD is biased downwards, and the permutations show by how much.
    unbiased = log_sd_ratios - log_sd_ratios[1:].mean(axis=0)
    observed, permuted = unbiased[0], unbiased[1:]

    ranges = np.ptp(unbiased, axis=1)
    if not np.isfinite(ranges).all():
        return None
    p_of_equal_spreads = np.mean(ranges >= ranges[0])
    sizes = design.effective_sizes
    larger_groups_vary_more = observed @ (sizes - sizes.mean()) > 0
    if p_of_equal_spreads > SPREAD_P or larger_groups_vary_more:
        return None

    estimated, restored = np.ones((2, len(design.members)))
    estimated[design.compared] = np.exp(observed)
    restored[design.compared] = np.exp(observed + np.sign(observed) * permuted.std(axis=0))
    return Spreads(estimated, restored)


def with_spreads_restored(model: Model, spreads: Spreads) -> Screen:
    """The screen of the residuals e_i / σ_g of each subject's real group g, times τ_g of the group in the draw."""
    residuals = np.where(model.has_value, model.residuals, np.nan)
    evened = residuals.T / spreads.estimated[model.design.groups]
    factor = centring_factor(spreads.restored, model.design)
    return Screen(type(model)(model.design, evened.T), spreads.restored, factor)


def centring_factor(restored: FloatArray, design: Design) -> float:
    """1 / √(1 − λ), by which the scores of rescaled permutations fall short.

    Permuted residuals always sum to zero, whereas real errors have a common mean. Rescaled, that mean would differ
    between the groups, and make up the share λ of the squared statistic. For N permuted subjects and q contrasts C:

        λ = (Cτ)′ V⁻¹ (Cτ) / (N q), where V = C diag(τ²_g / n_g) C′
    """
    contrasts = design.group_contrasts
    covariance = contrasts * (restored**2 / design.group_sizes) @ contrasts.T
    differences = contrasts @ restored
    n_permuted = design.group_sizes[design.compared].sum()
    missing_share = differences @ np.linalg.solve(covariance, differences) / n_permuted / len(contrasts)
    return float(1 / np.sqrt(1 - missing_share))
