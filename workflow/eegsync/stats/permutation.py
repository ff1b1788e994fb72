"""A model under permutation, and the corrections for testing many values. Every value gets the same draws."""

from collections.abc import Iterator
from itertools import combinations, permutations, product
from math import factorial, prod

import numpy as np
from numpy.typing import ArrayLike

from eegsync.arrays import FloatArray, IntArray
from eegsync.stats.model import Design, Draws, Model

SCORES_AT_ONCE, FEWEST_DRAWS_AT_ONCE = 2**17, 16
TIE = 1e-4
"""Scores are in single precision, and draws that mirror each other must tie."""


def _splits(free: tuple[int, ...], sizes: list[int]) -> Iterator[tuple[int, ...]]:
    for chosen in combinations(free, sizes[0]):
        others = tuple(subject for subject in free if subject not in chosen)
        yield from (chosen + rest for rest in (_splits(others, sizes[1:]) if sizes[1:] else [()]))


def draws_for(design: Design, rng: np.random.Generator, count: int) -> Draws:
    """The design as it is, and then `count` draws; or if there are no more than that, every other one."""
    n, sizes = design.n, np.bincount(design.groups).tolist()
    order, weights = np.tile(np.arange(n, dtype=np.int32), (1 + count, 1)), np.ones((1 + count, n), np.int8)
    only_groups = design.tested == "groups" and not design.covariates.size
    if design.tested == "mean":
        weights[1:] = rng.choice(np.array([1, -1], np.int8), (count, n))
        weights = np.array(list(product([1, -1], repeat=n)), np.int8) if 2**n <= 1 + count else weights
    elif factorial(n) // (prod(map(factorial, sizes)) if only_groups else 1) > 1 + count:
        order[1:] = rng.permuted(order[1:], axis=1)
    elif only_groups:
        by_group = np.argsort(design.groups, kind="stable")
        order = by_group[np.argsort(list(_splits(tuple(by_group), sizes)), axis=1)].astype(np.int32)
    else:
        order = np.array(list(permutations(range(n))))
    rows = min(len(order), len(weights))
    return Draws(order[:rows], weights[:rows])


def without_each(n: int) -> Draws:
    return Draws(np.tile(np.arange(n, dtype=np.int32), (n, 1)), 1 - np.eye(n, dtype=np.int8))


def score_blocks(model: Model, draws: Draws) -> Iterator[FloatArray]:
    """The scores of a few draws at a time, so that they stay in the processor's cache."""
    step = max(SCORES_AT_ONCE // max(model.known[0].size, model.design.n), FEWEST_DRAWS_AT_ONCE)
    for first in range(0, len(draws.order), step):
        yield model.scores(Draws(*(own[first : first + step] for own in draws)))


def share_reaching(values: ArrayLike, largest: FloatArray | IntArray) -> FloatArray:
    """The share of the draws, the design as it is among them, whose largest statistic reaches each value."""
    hits = len(largest) - np.searchsorted(np.sort(largest), np.abs(values) * (1 - TIE))
    return np.asarray(np.maximum(hits, 1) / len(largest))


def familywise_p(model: Model, draws: Draws) -> FloatArray:
    """Each value's score against the largest of all values in each draw."""
    observed = model.scores(Draws(*(own[:1] for own in draws)))[0]
    largest = np.concatenate(
        [np.abs(block).reshape(len(block), -1).max(axis=1) for block in score_blocks(model, draws)]
    )
    return np.where(np.isfinite(model.fit().p), share_reaching(observed, largest), np.nan)
