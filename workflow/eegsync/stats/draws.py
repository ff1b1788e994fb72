"""The draws of a permutation test. A million of them do not fit in memory, so they are made a batch at a time."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, islice, permutations, product
from math import factorial, prod

import numpy as np

from eegsync.numerics.arrays import IntArray
from eegsync.stats.design import Design, Draws

MOST_HELD = 2**24
"""Up to this many draws times subjects are made once and kept. More are made again for each pass over them."""
DRAWN_AT_ONCE = 2**20


def batch_sizes(count: int, size: int) -> Iterator[int]:
    """`count` in parts of `size`; the last may be smaller."""
    return (min(size, count - first) for first in range(0, count, size))


def rows_at_once(row_length: int) -> int:
    """How many draws of this length make a batch that is small beside a job's memory."""
    return max(DRAWN_AT_ONCE // max(row_length, 1), 1)


def shuffled(row: IntArray, rng: np.random.Generator, count: int) -> IntArray:
    """`count` permutations of a row. A generator gives the same rows however they are split among calls."""
    rows = np.tile(row, (count, 1))
    return rng.permuted(rows, axis=1, out=rows)


def set_aside(rng: np.random.Generator, row_length: int, count: int) -> np.random.Generator:
    """A generator for `count` permutations that are drawn later, while `rng` goes on as if they had been drawn now."""
    for_later = deepcopy(rng)
    for size in batch_sizes(count, rows_at_once(row_length)):
        shuffled(np.arange(row_length), rng, size)
    return for_later


def _permuting(order: IntArray) -> Draws:
    return Draws(order, np.ones(order.shape, np.int8))


def _weighting(weights: IntArray) -> Draws:
    n_draws, n_subjects = weights.shape
    return Draws(np.tile(np.arange(n_subjects, dtype=np.int32), (n_draws, 1)), weights)


@dataclass(frozen=True)
class Permutations:
    """The draws of a test: the design as it was observed, and `n_permuted` others."""

    n_subjects: int
    n_permuted: int
    batches: Callable[[int], Iterator[Draws]]
    """It gives the others, so many at a time, and the same ones whenever it is called."""
    second: "Permutations | None" = None
    """The draws of a second null, where no single one keeps its 5%. A finding must then stand against both."""

    @property
    def n_draws(self) -> int:
        return 1 + self.n_permuted

    @property
    def observed(self) -> Draws:
        return _weighting(np.ones((1, self.n_subjects), np.int8))

    def first(self, n_draws: int) -> Draws:
        """The observed design and the draws after it, at least two in all."""
        parts = [self.observed, *islice(self.batches(n_draws - 1), 1)]
        return Draws(np.vstack([part.order for part in parts]), np.vstack([part.weights for part in parts]))


def _only_groups_matter(design: Design) -> bool:
    """Whether a permutation within a group changes nothing."""
    return design.tested == "groups" and not design.covariates.size


def _compared_alone(design: Design) -> Design:
    """The design without the groups that have the weight 0."""
    subjects = design.compared[design.groups]
    groups = np.unique(design.groups[subjects], return_inverse=True)[1]
    return Design(design.tested, groups, design.covariates[subjects])


def n_distinct_draws(design: Design) -> int:
    """2ⁿ sign flips; n! / Π n_g! ways to form groups; or n! permutations if the subjects have covariates."""
    design = _compared_alone(design)
    if design.tested == "mean":
        return int(2**design.n)
    if _only_groups_matter(design):
        return factorial(design.n) // prod(factorial(size) for size in np.bincount(design.groups))
    return factorial(design.n)


def _partitions(subjects: tuple[int, ...], group_sizes: list[int]) -> Iterator[tuple[int, ...]]:
    """Every way to deal the subjects into groups of these sizes, each listed group after group."""
    if len(group_sizes) <= 1:
        yield subjects
        return
    for first_group in combinations(subjects, group_sizes[0]):
        taken = set(first_group)
        others = tuple(subject for subject in subjects if subject not in taken)
        for other_groups in _partitions(others, group_sizes[1:]):
            yield first_group + other_groups


def _after_the_first(rows: Iterator[tuple[int, ...]], size: int) -> Iterator[IntArray]:
    next(rows)
    while batch := list(islice(rows, size)):
        yield np.array(batch, np.int32)


def _every_other_draw(design: Design, size: int) -> Iterator[Draws]:
    """All draws that differ from each other and from the observed design, which each listing begins with."""
    if design.tested == "mean":
        for signs in _after_the_first(product([1, -1], repeat=design.n), size):
            yield _weighting(signs.astype(np.int8))
    elif _only_groups_matter(design):
        rows_by_group = np.argsort(design.groups, kind="stable").astype(np.int32)
        partitions = _partitions(tuple(rows_by_group.tolist()), np.bincount(design.groups).tolist())
        for batch in _after_the_first(partitions, size):
            # The subject who stands k-th in a partition gets the k-th of the design's rows, taken group after group.
            yield _permuting(rows_by_group[np.argsort(batch, axis=1)])
    else:
        yield from map(_permuting, _after_the_first(permutations(range(design.n)), size))


def _random_draws(design: Design, rng: np.random.Generator, count: int, size: int) -> Iterator[Draws]:
    for n_rows in batch_sizes(count, size):
        if design.tested == "mean":
            yield _weighting(rng.choice(np.array([1, -1], np.int8), (n_rows, design.n)))
        else:
            yield _permuting(shuffled(np.arange(design.n, dtype=np.int32), rng, n_rows))


def _held(n_subjects: int, n_permuted: int, batches: Callable[[int], Iterator[Draws]]) -> Permutations:
    """The draws, made now and kept."""
    others = Permutations(n_subjects, n_permuted, batches).first(2 + n_permuted).part(slice(1, None))
    return Permutations(n_subjects, n_permuted, others.batches)


def _pass_over(design: Design, rng: np.random.Generator, count: int) -> None:
    """Leave the generator where it would be after these draws."""
    for _ in _random_draws(design, rng, count, rows_at_once(design.n)):
        pass


def _flips_or_permutations(design: Design, rng: np.random.Generator, count: int) -> Permutations:
    n_others = n_distinct_draws(design) - 1
    if n_others <= count:
        if design.tested == "mean":
            _pass_over(design, rng, count)  # sign flips take as much from a generator whether they are listed or drawn
        make = _held if n_others * design.n <= MOST_HELD else Permutations
        return make(design.n, n_others, partial(_every_other_draw, design))
    if count * design.n <= MOST_HELD:
        return _held(design.n, count, partial(_random_draws, design, rng, count))
    at_start = deepcopy(rng)
    _pass_over(design, rng, count)
    return Permutations(design.n, count, lambda size: _random_draws(design, deepcopy(at_start), count, size))


def _among_all(design: Design, compared: Permutations, size: int) -> Iterator[Draws]:
    """Permutations of the compared subjects, with everyone else left in their place."""
    subjects = np.flatnonzero(design.compared[design.groups])
    for batch in compared.batches(size):
        order = np.tile(np.arange(design.n, dtype=np.int32), (len(batch.order), 1))
        order[:, subjects] = subjects[batch.order]
        yield _permuting(order)


def _shifts(design: Design, rng: np.random.Generator, count: int) -> Permutations:
    """Draws that keep one of each subject's k rows in `repeated.shifted_model`, and leave the others out."""
    k = int(np.count_nonzero(design.occasion_weights))
    seed = rng.integers(2**63)

    def batches(size: int) -> Iterator[Draws]:
        generator = np.random.default_rng(seed)
        for n_rows in batch_sizes(count, size):
            chosen = generator.integers(k, size=(n_rows, 1, design.n))
            yield _weighting((chosen == np.arange(k)[:, None]).reshape(n_rows, -1).astype(np.int8))

    return Permutations(k * design.n, count, batches)


def draws_for(design: Design, rng: np.random.Generator, count: int) -> Permutations:
    """The observed design, and then `count` random draws; or all other draws, if there are no more than that.

    A test of a mean flips signs, and any other test permutes the subjects of the groups that it compares. Lopsided
    weights also get shifts of the occasions, which keep the skew. Repeated groups also get flips, which keep each
    group's covariance.
    """
    draws = _flips_or_permutations(_compared_alone(design), rng, count)
    if not design.compared.all():
        draws = Permutations(design.n, draws.n_permuted, partial(_among_all, design, draws))
    if design.is_lopsided:
        return replace(draws, second=_shifts(design, rng, count))
    if design.is_repeated and design.tested != "mean":
        return replace(draws, second=_flips_or_permutations(Design.of_mean(design.n), rng, count))
    return draws


def _is_mirror(design: Design, draws: Draws) -> IntArray:
    if design.tested == "mean":
        return np.asarray((draws.weights == draws.weights[:, :1]).all(axis=1))
    drawn_groups = design.groups[draws.order]
    first_of_same_group = design.members.argmax(axis=1)[design.groups]
    is_renamed = (drawn_groups == drawn_groups[:, first_of_same_group]).all(axis=1)
    if design.group_weights is not None:
        drawn, observed = design.group_weights[drawn_groups], design.group_weights[design.groups]
        is_renamed &= (drawn == observed).all(axis=1) | (drawn == -observed).all(axis=1)
    return np.asarray(is_renamed)


def mirroring(design: Design, draws: Permutations) -> IntArray:
    """The indices of the draws that are the observed design, but for turning every sign or renaming the groups."""
    is_mirror = [np.ones(1, bool)]
    if design.tested == "mean" or _only_groups_matter(design):
        is_mirror += [_is_mirror(design, batch) for batch in draws.batches(rows_at_once(design.n))]
    return np.flatnonzero(np.concatenate(is_mirror))


def without_each(n_subjects: int, size: int) -> Iterator[Draws]:
    """The observed design without the first subject, without the second, and so on; `size` of them at a time."""
    for first in range(0, n_subjects, size):
        yield _weighting(1 - np.eye(min(size, n_subjects - first), n_subjects, first, dtype=np.int8))
