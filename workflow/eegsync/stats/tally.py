"""What the corrections need of each draw: its largest score, its largest network, and a histogram of strong scores."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.compiled import compiled
from eegsync.stats.design import Draws
from eegsync.stats.networks import Neighbours, Networks
from eegsync.stats.screen import Screen, Strong

BIN_WIDTH = 0.005
N_BINS = 2400
SMALLEST_COUNTED = 1.9
"""The histogram starts at this absolute score, just short of p = 0.05."""
SMALLEST_COUNTED_OVER_TIME = 2.5
"""Just short of p = 0.01. Among the many values of all times, a false discovery rate rests on smaller ones."""


class Tally(NamedTuple):
    largest_scores: FloatArray
    """The largest absolute score of each draw."""
    largest_networks: FloatArray
    """The size of the largest network or cluster of each draw."""
    histogram: IntArray
    """How many absolute scores fell into each bin of BIN_WIDTH. The bins below the smallest counted are 0."""

    @classmethod
    def of_all(cls, tallies: Iterable["Tally"]) -> "Tally":
        """The tally of these draws, one after the other."""
        scores, networks, histogram = [], [], np.zeros(N_BINS, np.int64)
        for tally in tallies:
            scores.append(tally.largest_scores)
            networks.append(tally.largest_networks)
            histogram += tally.histogram
        return cls(np.concatenate(scores), np.concatenate(networks), histogram)


@compiled
def _count(draws: IntArray, scores: FloatArray, largest_scores: FloatArray, histogram: IntArray) -> None:
    for i in range(len(scores)):
        score, draw = abs(scores[i]), np.uint64(draws[i])
        largest_scores[draw] = max(largest_scores[draw], score)
        histogram[np.uint32(min(score * (1 / BIN_WIDTH), N_BINS - 1))] += 1


class Tallier:
    """Tallies the scores of values of the shape (measure-bands, locations). Each measure-band has its own networks.

    Parameters
    ----------
    threshold : the absolute score that a value must pass to be in a network or cluster
    """

    def __init__(self, shape: tuple[int, int], neighbours: Neighbours, threshold: float) -> None:
        self._n_measure_bands, self._n_locations = shape
        self._threshold = np.float64(threshold if neighbours.can_join else np.inf)
        self._smallest_counted = SMALLEST_COUNTED if neighbours.later is None else SMALLEST_COUNTED_OVER_TIME
        self.networks = Networks(neighbours, self._n_locations)

    def _passing(self, strong: Strong) -> tuple[IntArray, IntArray, FloatArray]:
        """The graph and location of each score that passes, and the score. A graph is one measure-band in one draw."""
        passing = np.flatnonzero(np.abs(strong.scores) > self._threshold)
        measure_bands, locations = np.divmod(strong.values.take(passing), self._n_locations)
        graphs = strong.draws.take(passing) * self._n_measure_bands + measure_bands
        return graphs.astype(np.uint32), locations, strong.scores.take(passing)

    def of_scores(self, parts: Iterable[Strong], n_draws: int) -> Tally:
        largest_scores, histogram = np.zeros(n_draws), np.zeros(N_BINS, np.int64)
        found = [(np.zeros(0, np.uint32), np.zeros(0, np.uint32), np.zeros(0, np.float32))]
        for strong in parts:
            _count(strong.draws, strong.scores, largest_scores, histogram)
            found.append(self._passing(strong))
        histogram[: round(self._smallest_counted / BIN_WIDTH)] = 0
        graphs, locations, scores = map(np.concatenate, zip(*found, strict=True))
        sizes = self.networks.largest(graphs, locations, scores, n_draws * self._n_measure_bands)
        return Tally(largest_scores, sizes.reshape(n_draws, -1).max(axis=1), histogram)

    def of_draws(self, screen: Screen, draws: Draws) -> Tally:
        # Only the few strong scores can be counted or join a network.
        cutoff = min(self._smallest_counted, float(self._threshold)) - BIN_WIDTH
        tally = self.of_scores(screen.scores(draws, cutoff), len(draws.order))
        weak = np.flatnonzero(tally.largest_scores < cutoff)
        if len(weak):  # in these draws, a score that was passed over may be the largest
            every_score = screen.scores(Draws(draws.order[weak], draws.weights[weak]), 0)
            tally.largest_scores[weak] = self.of_scores(every_score, len(weak)).largest_scores
        return tally

    def network_labels(self, scores: FloatArray) -> IntArray:
        """For one draw's scores: a number above 0 that only the values of one network share; and 0 elsewhere."""
        labels = np.zeros(scores.shape, np.int64)
        for measure_band, row in enumerate(scores):
            passing = np.flatnonzero(np.abs(row) > self._threshold)
            roots = self.networks.roots(passing, row[passing])
            labels[measure_band, passing] = 1 + measure_band * self.networks.n_nodes + roots
        return labels
