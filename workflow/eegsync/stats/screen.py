"""The quick way through the draws, for every design. `Model.scores` is its plain twin.

The corrections need only the strong scores, which are a few in a hundred. So matrix products give the sums, a compiled
loop turns them into a statistic that needs no logarithm and no df, and only where that is large is the test scored.
What depends on the draw and on who has a value is worked out once for all values with one pattern of gaps.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.stats.box import inverse_of_total
from eegsync.stats.design import Draws
from eegsync.stats.kernels import Layouts, Values, Weights, keep_strong
from eegsync.stats.model import Model
from eegsync.stats.residuals import missing_patterns
from eegsync.stats.scores import least_statistic, scores_of
from eegsync.stats.sums import Layout, drawn_columns, layout_of
from eegsync.stats.welch import Effects, shares_of, weights_of

COLUMNS_AT_ONCE = 2**12
PATTERNS_AT_ONCE = 2**8


class Strong(NamedTuple):
    """Some of the scores, each with the index of its value among the model's, and of its draw in the batch."""

    values: IntArray
    draws: IntArray
    scores: FloatArray


def _weights(columns: FloatArray, draws: Draws, group_scales: FloatArray, *, is_students: bool) -> Weights:
    """Only the sums that cannot be had from the totals, for most of the time goes to them.

    A permutation leaves the total Σ y as it is, and a flip of signs at least the total Σ y². Student's t needs no more
    than that total.
    """
    members = columns[:, 0]
    of_y = members[:-1] if (draws.weights == 1).all() else members
    of_y_squared = members
    if draws.weights.all():
        of_y_squared = members[:0] if is_students else members[:-1]
    of_xy = columns[:, 1:].reshape(-1, *members.shape[1:])
    n_subjects = members.shape[2]
    return Weights(
        np.concatenate([of_y, of_xy]).reshape(-1, n_subjects), (of_y_squared**2).reshape(-1, n_subjects), group_scales
    )


def _by_pattern(layout: Layout, d: FloatArray, shares: FloatArray) -> Layouts:
    k_inverse = inverse_of_total(shares)
    a = np.einsum("ab...,gba...->g...", k_inverse, shares)
    arrays = 1 / layout.n, 1 / layout.df, layout.mean_x, layout.sxx, layout.sxx_inverse, d, k_inverse, a
    return Layouts(*(np.ascontiguousarray(np.moveaxis(array, -1, 0)) for array in arrays))


class Screen:
    """A model's testable values, sorted by their pattern of gaps.

    Parameters
    ----------
    group_scales : they multiply each group's residuals after the permutation
    factor : it multiplies the scores
    """

    def __init__(self, model: Model, group_scales: FloatArray | None = None, factor: float = 1.0) -> None:
        self.design = design = model.design
        self._scales = np.asarray(np.ones(len(design.members)) if group_scales is None else group_scales, np.float32)
        self._factor = factor
        self.n_values = model.testable.size
        testable = np.flatnonzero(model.testable)
        patterns, pattern_of_gap = missing_patterns(model.gaps.reshape(design.n, -1))
        pattern_of_value = np.broadcast_to(pattern_of_gap.reshape(model.gaps.shape[1:]), model.testable.shape).ravel()
        self._indices = testable[np.argsort(pattern_of_value[testable], kind="stable")].astype(np.uint32)
        used, self._pattern_of_value = np.unique(pattern_of_value[self._indices], return_inverse=True)
        self._patterns = patterns[:, used].astype(np.float32)
        columns = model.columns.astype(np.float32).reshape(design.n, -1, self.n_values)
        y = np.ascontiguousarray(columns.take(self._indices, axis=2).T)
        y_squared = y**2
        self._values = Values(y, y_squared, y.sum(axis=2), y_squared.sum(axis=2))
        self._n_columns = y.shape[1]
        two_equal_groups = design.df_effect == 1 and np.array_equal(design.group_sizes, [design.n / 2] * 2)
        is_plain = self._patterns.all() and not design.covariates.size and group_scales is None
        self._is_students = bool(two_equal_groups and is_plain)
        """Whether Welch's t equals Student's in every permutation."""

        part = (
            np.arange(len(testable)) * self._n_columns // COLUMNS_AT_ONCE + self._pattern_of_value // PATTERNS_AT_ONCE
        )
        starts = np.flatnonzero(np.diff(part, prepend=-1))
        self._parts = [slice(start, stop) for start, stop in pairwise([*starts, len(part)])]

    def _effects(
        self, draws: Draws, least: float, *, is_students: bool
    ) -> Iterator[tuple[IntArray, IntArray, Effects]]:
        """The tests whose t², Q or F may reach `least`, a few values at a time: their values, draws and effects.

        The effects' last axes are (columns, tests). Each part is overwritten by the next. A `least` of NaN keeps all.
        """
        design = self.design
        columns = drawn_columns(design, draws, np.float32)
        weights = _weights(columns, draws, self._scales, is_students=is_students)
        n_contrasts = len(design.occasion_weights)
        room = len(draws.order) * max((part.stop - part.start for part in self._parts), default=0)
        places = np.empty((3, room), np.intp)
        delta, variance = (np.empty((rows, self._n_columns, room), np.float32) for rows in design.group_contrasts.shape)
        for part in self._parts:
            first, last = self._pattern_of_value[part][[0, -1]]
            with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
                layout = layout_of(columns, self._patterns[:, first : last + 1])
                c, d = weights_of(design, layout)
                shares = shares_of(layout, c, d)
                layouts = _by_pattern(layout, d, shares)
            values, patterns = Values(*(array[part] for array in self._values)), self._pattern_of_value[part] - first
            count = keep_strong(
                values, patterns, weights, layouts, c, n_contrasts, np.float32(least), places, delta, variance
            )

            in_part, drawn, in_layout = places[:, :count]
            shares, n, df = (
                array.reshape(*array.shape[:-2], 1, -1).take(in_layout, axis=-1)
                for array in (shares, layout.n, layout.df)
            )
            effects = Effects(delta[..., :count], shares, n, df, variance[..., :count])
            yield self._indices[part].take(in_part), drawn, effects

    def scores(self, draws: Draws, cutoff: float) -> Iterator[Strong]:
        """All scores beyond ±`cutoff`, and some that fall short of it."""
        least = least_statistic(self.design, cutoff / self._factor)
        for values, drawn, effects in self._effects(draws, least, is_students=self._is_students):
            yield Strong(values, drawn, scores_of(self.design, effects).ravel() * self._factor)

    def variances(self, draws: Draws) -> Iterator[tuple[FloatArray, FloatArray]]:
        """s²_g and ν_g, of the shape (groups, values, draws), a few values at a time. s²_g is summed over contrasts."""
        for *_, effects in self._effects(draws, np.nan, is_students=False):
            shape = len(effects.df), -1, len(draws.order)
            variances = effects.variance[:, : len(self.design.occasion_weights)].sum(axis=1)
            yield variances.reshape(shape), effects.df.reshape(shape)
