"""A model under permutation, and the family-wise p of the largest statistic. Every value gets the same draws."""

from collections.abc import Iterator
from itertools import combinations, permutations, product
from math import factorial, prod

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import FloatArray, IntArray, blocks
from eegsync.stats.design import Design, Draws
from eegsync.stats.model import Model
from eegsync.stats.spreads import Spreads, centring_factor, spreads_to_correct, with_equal_spreads

SCORES_AT_ONCE = 2**17
FEWEST_DRAWS_AT_ONCE = 16
SPREAD_DRAWS = 100
"""This many draws judge whether the groups' spreads differ."""
TIE = 1e-4
"""Scores within this share of each other tie. They are in single precision, and draws that mirror each other must."""

OBSERVED = slice(1)
"""The first draw is always the design as it was observed."""
PERMUTED = slice(1, None)


def _only_groups_matter(design: Design) -> bool:
    """Whether a permutation within a group changes nothing."""
    return design.tested == "groups" and not design.covariates.size


def n_distinct_draws(design: Design) -> int:
    """2ⁿ sign flips; n! / Π n_g! ways to form groups; or n! permutations if the subjects have covariates."""
    if design.tested == "mean":
        return int(2**design.n)
    if _only_groups_matter(design):
        return factorial(design.n) // prod(factorial(size) for size in np.bincount(design.groups))
    return factorial(design.n)


def _partitions(subjects: tuple[int, ...], group_sizes: list[int]) -> Iterator[tuple[int, ...]]:
    """Every way to deal the subjects into groups of these sizes, each listed group after group."""
    if not group_sizes:
        yield ()
        return
    for first_group in combinations(subjects, group_sizes[0]):
        others = tuple(subject for subject in subjects if subject not in first_group)
        for other_groups in _partitions(others, group_sizes[1:]):
            yield first_group + other_groups


def _every_order(design: Design) -> IntArray:
    """All permutations that differ, the identity first; shape (draws, subjects)."""
    if not _only_groups_matter(design):
        return np.array(list(permutations(range(design.n))))
    rows_by_group = np.argsort(design.groups, kind="stable")
    partitions = list(_partitions(tuple(rows_by_group), np.bincount(design.groups).tolist()))
    # The subject who stands k-th in a partition gets the k-th of the design's rows, taken group after group.
    return rows_by_group[np.argsort(partitions, axis=1)].astype(np.int32)


def _identity_orders(n_draws: int, n_subjects: int) -> IntArray:
    return np.tile(np.arange(n_subjects, dtype=np.int32), (n_draws, 1))


def draws_for(design: Design, rng: np.random.Generator, count: int) -> Draws:
    """The observed design, and then `count` random draws; or all other draws, if there are no more than that.

    A test of a mean flips signs, and any other test permutes the subjects.
    """
    exhaustive = n_distinct_draws(design) <= 1 + count
    if design.tested == "mean":
        signs = np.ones((1 + count, design.n), np.int8)
        signs[PERMUTED] = rng.choice(np.array([1, -1], np.int8), (count, design.n))
        if exhaustive:
            signs = np.array(list(product([1, -1], repeat=design.n)), np.int8)
        return Draws(_identity_orders(len(signs), design.n), signs)

    if exhaustive:
        order = _every_order(design)
    else:
        order = _identity_orders(1 + count, design.n)
        order[PERMUTED] = rng.permuted(order[PERMUTED], axis=1)
    return Draws(order, np.ones(order.shape, np.int8))


def mirroring(design: Design, draws: Draws) -> IntArray:
    """The indices of the draws that are the observed design, but for turning every sign or renaming the groups."""
    if design.tested == "mean":
        all_signs_alike = (draws.weights == draws.weights[:, :1]).all(axis=1)
        return np.flatnonzero(all_signs_alike)
    if not _only_groups_matter(design):
        return np.zeros(1, int)
    drawn_groups = design.groups[draws.order]
    first_of_same_group = design.members.argmax(axis=1)[design.groups]
    groups_stay_together = (drawn_groups == drawn_groups[:, first_of_same_group]).all(axis=1)
    return np.flatnonzero(groups_stay_together)


def without_each(n_subjects: int) -> Draws:
    """The observed design without the first subject, without the second, and so on."""
    return Draws(_identity_orders(n_subjects, n_subjects), 1 - np.eye(n_subjects, dtype=np.int8))


def _in_batches(model: Model, draws: Draws) -> Iterator[Draws]:
    """A few draws at a time, so that their scores stay in the processor's cache."""
    row_length = max(model.has_value[0].size, model.design.n)
    for rows in blocks(len(draws.order), row_length, FEWEST_DRAWS_AT_ONCE, SCORES_AT_ONCE):
        yield draws.part(rows)


def score_blocks(model: Model, draws: Draws) -> Iterator[FloatArray]:
    """The scores of a few draws at a time, each block of the shape (draws, *values)."""
    for batch in _in_batches(model, draws):
        yield model.scores(batch)


def unequal_spreads(model: Model, draws: Draws) -> Spreads | None:
    """The groups' spreads if the permutations must be corrected for them, and otherwise None."""
    design = model.design
    if design.tested != "groups" or n_distinct_draws(design) <= len(draws.order):
        return None
    first_draws = draws.part(slice(SPREAD_DRAWS))
    log_sd_ratios = np.vstack([model.log_sd_ratios(batch) for batch in _in_batches(model, first_draws)])
    return spreads_to_correct(log_sd_ratios, design.group_sizes)


def null_blocks(model: Model, draws: Draws) -> Iterator[FloatArray]:
    """The observed scores as a block of their own, and then the scores of the permutations, a few at a time.

    The permutations are those of Freedman and Lane (1983), corrected for unequal spreads where that is needed.
    """
    yield model.scores(draws.part(OBSERVED))

    spreads = unequal_spreads(model, draws)
    if spreads is None:
        yield from score_blocks(model, draws.part(PERMUTED))
        return

    evened = with_equal_spreads(model, spreads.estimated)
    factor = centring_factor(spreads.restored, model.design.group_sizes)
    for batch in _in_batches(evened, draws.part(PERMUTED)):
        yield evened.scores(batch, group_scales=spreads.restored) * factor


def share_reaching(statistics: ArrayLike, null_maxima: FloatArray | IntArray) -> FloatArray:
    """For each statistic, the share of the draws whose maximum is at least its absolute value.

    The observed design is among the draws, so the share is never 0.
    """
    n_draws = len(null_maxima)
    n_below = np.searchsorted(np.sort(null_maxima), np.abs(statistics) * (1 - TIE))
    return np.asarray(np.maximum(n_draws - n_below, 1) / n_draws)


def familywise_p(model: Model, rng: np.random.Generator, count: int) -> FloatArray:
    """Each value's p against the largest absolute score in each of `count` draws (Nichols and Holmes 2002)."""
    draws = draws_for(model.design, rng, count)
    null_maxima = [np.abs(scores).reshape(len(scores), -1).max(axis=1) for scores in null_blocks(model, draws)]
    observed = model.scores(draws.part(OBSERVED))[0]
    p = share_reaching(observed, np.concatenate(null_maxima))
    return np.where(np.isfinite(model.fit().p), p, np.nan)
