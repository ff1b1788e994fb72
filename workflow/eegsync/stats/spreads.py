"""The correction for groups of unequal spread. It is our own, and docs/methods/statistics.md derives it.

Permuting makes the groups alike in spread, which in the far tail is too mild a null for a small group that varies
more. So the residuals are divided by their group's SD before the permutation, and multiplied by their new group's
after it.
"""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.model import Model

SPREAD_P = 0.2
"""The spreads count as unequal up to this p. It is lenient, because to miss a difference costs false findings."""


class Spreads(NamedTuple):
    """Each group's standard deviation relative to the pooled one; shape (groups,)."""

    estimated: FloatArray
    """σ_g, by which the residuals are divided before the permutation."""
    restored: FloatArray
    """τ_g, by which they are multiplied after it. It lies one standard error further from 1, to be safe."""


def spreads_to_correct(log_sd_ratios: FloatArray, group_sizes: FloatArray) -> Spreads | None:
    """The groups' spreads, or None if plain permutation is safe: they seem equal, or the larger groups vary more.

    Parameters
    ----------
    log_sd_ratios : shape (draws, groups); first those of the observed design, and then those of its permutations
    """
    # The log of a small group's SD is biased downwards, and the permutations show by how much.
    unbiased = log_sd_ratios - log_sd_ratios[1:].mean(axis=0)
    observed, permuted = unbiased[0], unbiased[1:]

    ranges = np.ptp(unbiased, axis=1)
    if not np.isfinite(ranges).all():
        return None
    p_of_equal_spreads = np.mean(ranges >= ranges[0])
    larger_groups_vary_more = observed @ (group_sizes - group_sizes.mean()) > 0
    if p_of_equal_spreads > SPREAD_P or larger_groups_vary_more:
        return None

    standard_error = permuted.std(axis=0)
    return Spreads(estimated=np.exp(observed), restored=np.exp(observed + np.sign(observed) * standard_error))


def with_equal_spreads(model: Model, estimated: FloatArray) -> Model:
    """The model of the residuals e_i / σ_g, where g is the group that subject i is really in."""
    residuals = np.where(model.has_value, model.residuals, np.nan)
    evened = residuals.T / estimated[model.design.groups]
    return Model(model.design, evened.T)


def centring_factor(restored: FloatArray, group_sizes: FloatArray) -> float:
    """1 / √(1 − λ), by which the scores of rescaled permutations fall short.

    Permuted residuals always sum to zero, whereas real errors have a common mean. Rescaled, that mean would differ
    between the groups, and make up the share λ of the squared statistic. For N subjects in q + 1 groups:

        w_g = n_g / τ_g²
        λ   = Σ w_g (τ_g − τ̄)² / (N q), where τ̄ is the mean weighted by w
    """
    n_subjects = int(group_sizes.sum())
    q = len(group_sizes) - 1
    weights = group_sizes / restored**2
    deviations = restored - np.average(restored, weights=weights)
    missing_share = weights @ deviations**2 / n_subjects / q
    return float(1 / np.sqrt(1 - missing_share))
