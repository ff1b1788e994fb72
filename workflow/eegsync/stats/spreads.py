"""The correction for groups of unequal spread. It is our own, and docs/methods/statistics.md derives it.

Permuting makes the groups alike in spread, which in the far tail is too mild a null for a small group that varies
more. So the residuals are divided by their group's SD before the permutation, and multiplied by their new group's
after it.
"""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.design import Design
from eegsync.stats.model import Model

SPREAD_P = 0.2
"""The spreads count as unequal up to this p. It is lenient, because to miss a difference costs false findings."""


class Spreads(NamedTuple):
    """Each group's standard deviation relative to the pooled one; shape (groups,)."""

    estimated: FloatArray
    """σ_g, by which the residuals are divided before the permutation."""
    restored: FloatArray
    """τ_g, by which they are multiplied after it. It lies one standard error further from 1, to be safe."""


def spreads_to_correct(log_sd_ratios: FloatArray, design: Design) -> Spreads | None:
    """The groups' spreads, or None if plain permutation is safe: they seem equal, or the larger groups vary more.

    Parameters
    ----------
    log_sd_ratios : shape (draws, compared groups); first those of the observed design, then those of its permutations
    """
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


def with_equal_spreads(model: Model, estimated: FloatArray) -> Model:
    """The model of the residuals e_i / σ_g, where g is the group that subject i is really in."""
    residuals = np.where(model.has_value, model.residuals, np.nan)
    evened = residuals.T / estimated[model.design.groups]
    return type(model)(model.design, evened.T)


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
