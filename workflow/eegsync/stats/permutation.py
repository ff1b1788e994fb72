"""A model under permutation, and the corrections for testing many values. Every value gets the same draws."""

from collections.abc import Iterator
from itertools import combinations, permutations, product
from math import factorial, prod

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import FloatArray, IntArray, blocks
from eegsync.stats.design import Design, Draws
from eegsync.stats.model import Model

SCORES_AT_ONCE, FEWEST_DRAWS_AT_ONCE = 2**17, 16
SPREAD_DRAWS, SPREAD_P = 100, 0.2
TIE = 1e-4
"""Scores are in single precision, and draws that mirror each other must tie."""


def _splits(free: tuple[int, ...], sizes: list[int]) -> Iterator[tuple[int, ...]]:
    for chosen in combinations(free, sizes[0]):
        others = tuple(subject for subject in free if subject not in chosen)
        yield from (chosen + rest for rest in (_splits(others, sizes[1:]) if sizes[1:] else [()]))


def relabellings(design: Design) -> int:
    """How many draws differ."""
    if design.tested == "mean":
        return int(2**design.n)
    only_groups = design.tested == "groups" and not design.covariates.size
    return factorial(design.n) // (prod(map(factorial, np.bincount(design.groups))) if only_groups else 1)


def draws_for(design: Design, rng: np.random.Generator, count: int) -> Draws:
    """The design as it is, and then `count` draws; or if there are no more than that, every other one."""
    n, sizes = design.n, np.bincount(design.groups).tolist()
    order, weights = np.tile(np.arange(n, dtype=np.int32), (1 + count, 1)), np.ones((1 + count, n), np.int8)
    if design.tested == "mean":
        weights[1:] = rng.choice(np.array([1, -1], np.int8), (count, n))
        weights = np.array(list(product([1, -1], repeat=n)), np.int8) if 2**n <= 1 + count else weights
    elif relabellings(design) > 1 + count:
        order[1:] = rng.permuted(order[1:], axis=1)
    elif design.tested == "groups" and not design.covariates.size:
        by_group = np.argsort(design.groups, kind="stable")
        order = by_group[np.argsort(list(_splits(tuple(by_group), sizes)), axis=1)].astype(np.int32)
    else:
        order = np.array(list(permutations(range(n))))
    rows = min(len(order), len(weights))
    return Draws(order[:rows], weights[:rows])


def mirroring(design: Design, draws: Draws) -> IntArray:
    """The draws that are the design itself, with every sign turned or with the groups' names exchanged."""
    if design.tested == "mean":
        return np.flatnonzero((draws.weights == draws.weights[:, :1]).all(axis=1))
    if design.tested == "slope" or design.covariates.size:
        return np.zeros(1, int)
    drawn, first_of_its_group = design.groups[draws.order], design.members.argmax(axis=1)[design.groups]
    return np.flatnonzero((drawn == drawn[:, first_of_its_group]).all(axis=1))


def without_each(n: int) -> Draws:
    return Draws(np.tile(np.arange(n, dtype=np.int32), (n, 1)), 1 - np.eye(n, dtype=np.int8))


def _in_steps(model: Model, draws: Draws) -> Iterator[Draws]:
    """A few draws at a time, so that their scores stay in the processor's cache."""
    row_length = max(model.known[0].size, model.design.n)
    return map(draws.part, blocks(len(draws.order), row_length, FEWEST_DRAWS_AT_ONCE, SCORES_AT_ONCE))


def score_blocks(model: Model, draws: Draws) -> Iterator[FloatArray]:
    return map(model.scores, _in_steps(model, draws))


def unequal_spreads(model: Model, draws: Draws) -> FloatArray | None:
    """Each group's relative standard deviation, and the same a standard error further out, if they seem to differ.

    Where the larger groups vary more, permuting is safe as it is.
    """
    if model.design.tested != "groups" or relabellings(model.design) <= len(draws.order):
        return None
    spreads = np.vstack([model.spreads(own) for own in _in_steps(model, draws.part(slice(SPREAD_DRAWS)))])
    spreads -= spreads[1:].mean(axis=0)
    ranges, sizes = np.ptp(spreads, axis=1), model.design.members.sum(axis=1)
    if (
        not np.isfinite(ranges).all()
        or np.mean(ranges >= ranges[0]) > SPREAD_P
        or spreads[0] @ (sizes - sizes.mean()) > 0
    ):
        return None
    return np.asarray(np.exp([spreads[0], spreads[0] + np.sign(spreads[0]) * spreads[1:].std(axis=0)]))


def null_blocks(model: Model, draws: Draws) -> Iterator[FloatArray]:
    """The scores of the design as it is, alone, and then those of the other draws.

    Permuting makes groups alike in spread, which in the far tail is too mild a null for a small group that varies
    more. So where spreads differ, they are evened out before the permutation and given back after it.
    """
    yield model.scores(draws.part(slice(1)))
    scales, factor = None, 1.0
    if (spreads := unequal_spreads(model, draws)) is not None:
        estimated, scales = spreads
        evened = np.where(model.known, model.residuals, np.nan).T / estimated[model.design.groups]
        model = Model(model.design, evened.T)
        # Permuted residuals always sum to zero, so the scaled means lack the part that their common mean would add.
        weights = model.design.members.sum(axis=1) / scales**2
        lacking = (
            weights @ (scales - np.average(scales, weights=weights)) ** 2 / model.design.n / model.design.df_effect
        )
        factor = float(1 / np.sqrt(1 - lacking))
    for own in _in_steps(model, draws.part(slice(1, None))):
        yield model.scores(own, scales) * factor


def share_reaching(values: ArrayLike, largest: FloatArray | IntArray) -> FloatArray:
    """The share of the draws, the design as it is among them, whose largest statistic reaches each value."""
    hits = len(largest) - np.searchsorted(np.sort(largest), np.abs(values) * (1 - TIE))
    return np.asarray(np.maximum(hits, 1) / len(largest))


def familywise_p(model: Model, rng: np.random.Generator, count: int) -> FloatArray:
    """Each value's score against the largest of all values in each of `count` draws."""
    draws = draws_for(model.design, rng, count)
    largest = np.concatenate([np.abs(block).reshape(len(block), -1).max(axis=1) for block in null_blocks(model, draws)])
    return np.where(np.isfinite(model.fit().p), share_reaching(model.scores(draws.part(slice(1)))[0], largest), np.nan)
