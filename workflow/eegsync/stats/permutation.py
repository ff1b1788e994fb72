"""A model under permutation, and the family-wise p of the largest statistic. Every value gets the same draws."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.stats.draws import Permutations, draws_for
from eegsync.stats.model import Model

SCORES_AT_ONCE = 2**17
FEWEST_DRAWS_AT_ONCE = 16
TIE = 1e-4
"""Scores within this share of each other tie. They are in single precision, and draws that mirror each other must."""


def null_blocks(model: Model, draws: Permutations) -> Iterator[FloatArray]:
    """The observed scores as a block of their own, and then the scores of the permutations, a few at a time.

    The permutations are those of Freedman and Lane (1983). They take no account of unequal spreads in groups.
    """
    # So few draws that their scores stay in the processor's cache.
    size = max(SCORES_AT_ONCE // max(model.has_value[0].size, model.design.n), FEWEST_DRAWS_AT_ONCE)
    yield model.scores(draws.observed)
    yield from map(model.scores, draws.batches(size))


def share_reaching(statistics: ArrayLike, null_maxima: FloatArray | IntArray) -> FloatArray:
    """For each statistic, the share of the draws whose maximum is at least its absolute value.

    The observed design is among the draws, so the share is never 0.
    """
    n_draws = len(null_maxima)
    n_below = np.searchsorted(np.sort(null_maxima), np.abs(statistics) * (1 - TIE))
    return np.asarray(np.maximum(n_draws - n_below, 1) / n_draws)


def critical_score(null_maxima: FloatArray, alpha: float, n_mirrors: int) -> float:
    """The score beyond which `share_reaching` is at most `alpha`.

    It is infinite if the draws that mirror the observed design, and so reach any score, are more than that share.
    """
    n_draws = len(null_maxima)
    n_allowed = np.count_nonzero(np.arange(1, n_draws) / n_draws <= alpha)
    return float(np.sort(null_maxima)[-1 - n_allowed] / (1 - TIE)) if n_allowed >= n_mirrors else np.inf


def familywise_p(model: Model, rng: np.random.Generator, count: int) -> FloatArray:
    """Each value's p against the largest absolute score in each of `count` draws (Nichols and Holmes 2002)."""
    draws = draws_for(model.design, rng, count)
    null_maxima = [np.abs(scores).reshape(len(scores), -1).max(axis=1) for scores in null_blocks(model, draws)]
    observed = model.scores(draws.observed)[0]
    p = share_reaching(observed, np.concatenate(null_maxima))
    return np.where(np.isfinite(model.fit().p), p, np.nan)
