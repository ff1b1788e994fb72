"""What the corrections need of each draw: its largest score, its largest network, and a histogram of strong scores.

A network is a connected set of pairs that pass a threshold with one sign (Zalesky et al. 2010). bctpy's `nbs_bct` is
under the GPL, and takes no covariates.

The kernels keep their indices unsigned, which spares Numba a check for negative ones at every access.
"""

import numpy as np

from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.numerics.compiled import compiled

BIN_WIDTH = 0.005
N_BINS = 2400
SMALLEST_COUNTED = 1.9
"""The histogram starts at this absolute score, just short of p = 0.05."""


@compiled
def _root(parents: IntArray, node: int) -> int:
    """The node that stands for this node's network. The path to it is halved on the way (union-find)."""
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@compiled
def _node(site: int, statistic: float) -> int:
    """Each site has one node for positive and one for negative pairs, so that no network mixes the signs."""
    return np.uint32(2 * site + (statistic < 0))  # type: ignore[return-value]


@compiled
def _join_networks(statistics: FloatArray, pairs: IntArray, edges: IntArray, parents: IntArray, sizes: IntArray) -> int:
    """Join the sites of these `pairs` into networks, and return the number of pairs in the largest.

    `parents` and `sizes` have an entry for each node, and are overwritten.
    """
    for node in range(len(parents)):
        parents[node] = node
        sizes[node] = 0
    largest = 0
    for pair in pairs:
        root_a = _root(parents, _node(edges[0, pair], statistics[pair]))
        root_b = _root(parents, _node(edges[1, pair], statistics[pair]))
        if root_a != root_b:
            parents[root_a] = root_b
            sizes[root_b] += sizes[root_a]
        sizes[root_b] += 1
        largest = max(largest, sizes[root_b])
    return largest


@compiled
def _network_labels(scores: FloatArray, pairs: IntArray, edges: IntArray, n_nodes: int) -> IntArray:
    parents = np.empty(n_nodes, np.uint32)
    _join_networks(scores, pairs, edges, parents, np.empty(n_nodes, np.uint32))
    labels = np.zeros(len(scores), np.int64)
    for pair in pairs:
        labels[pair] = 1 + _root(parents, _node(edges[0, pair], scores[pair]))
    return labels


@compiled
def _where(mask: BoolArray, indices: IntArray) -> IntArray:
    """`np.flatnonzero(mask)`, written to the start of `indices`."""
    n_true = np.uint64(0)
    for index in range(len(mask)):
        # Every index is written, and only a true one is kept: an `if` here is mispredicted so often that it is slower.
        indices[n_true] = index
        n_true += np.uint64(mask[index])
    return indices[:n_true]


@compiled
def _score_of_correlation(r: float, gain: float) -> float:
    """gain √(−log(1 − r²)); or 0 for a perfect correlation, which leaves no error to judge it by."""
    unexplained = np.float32(1) - r * r
    return gain * np.sqrt(-np.log(unexplained)) if unexplained > 0 else np.float32(0)  # type: ignore[return-value]


@compiled
def _tally(
    statistics: FloatArray,
    cutoffs: FloatArray,
    gains: FloatArray | None,
    edges: IntArray,
    n_nodes: int,
    threshold: float,
    histogram: IntArray,
    largest_scores: FloatArray,
    largest_networks: FloatArray,
) -> None:
    """Update the last three arrays with `statistics`, of the shape (draws, locations)."""
    n_draws, n_locations = statistics.shape
    every_location = np.arange(n_locations).astype(np.uint32)
    is_strong = np.empty(n_locations, np.bool_)
    strong_locations = np.empty(n_locations, np.uint32)
    network_pairs = np.empty(n_locations, np.uint32)
    parents = np.empty(n_nodes, np.uint32)
    sizes = np.empty(n_nodes, np.uint32)

    for draw in range(n_draws):
        row = statistics[draw]
        for i in range(n_locations):
            is_strong[i] = abs(row[i]) > cutoffs[i]
        locations = _where(is_strong, strong_locations)
        if len(locations) == 0 and largest_scores[draw] < SMALLEST_COUNTED:
            locations = every_location  # a weak score is the largest of this draw

        largest_score = largest_scores[draw]
        n_pairs = np.uint64(0)
        for location in locations:
            score = abs(row[location])
            if gains is not None:
                score = _score_of_correlation(score, gains[location])
            largest_score = max(largest_score, score)
            histogram[np.uint32(min(score * (1 / BIN_WIDTH), N_BINS - 1))] += 1
            network_pairs[n_pairs] = location
            n_pairs += np.uint64(score > threshold)

        largest_scores[draw] = largest_score
        if n_pairs:
            size = _join_networks(row, network_pairs[:n_pairs], edges, parents, sizes)
            largest_networks[draw] = max(largest_networks[draw], size)


class Tally:
    """The null distributions of one block of values, to which one measure and band is added at a time.

    Parameters
    ----------
    edges : the two sites of each pair, shape (2, pairs); or None if the locations are not pairs
    threshold : the absolute score that a pair must pass to be in a network
    """

    def __init__(self, n_draws: int, edges: IntArray | None, threshold: float) -> None:
        if edges is None:
            edges = np.zeros((2, 1))
            threshold = np.inf
        self._edges = np.ascontiguousarray(edges, np.uint32)
        self._n_nodes = 2 * (int(self._edges.max()) + 1)
        self._threshold = threshold
        self._histogram = np.zeros(N_BINS, np.int64)
        self.largest_scores = np.zeros(n_draws)
        """The largest absolute score of each draw."""
        self.largest_networks = np.zeros(n_draws)
        """The number of pairs in the largest network of each draw."""

    @property
    def histogram(self) -> IntArray:
        """How many absolute scores fell into each bin of BIN_WIDTH. The bins below SMALLEST_COUNTED are 0."""
        histogram = self._histogram.copy()
        histogram[: round(SMALLEST_COUNTED / BIN_WIDTH)] = 0
        return histogram

    def add(
        self, first_draw: int, statistics: FloatArray, *, in_histogram: bool = True, gains: FloatArray | None = None
    ) -> None:
        """Add the scores of one measure and band, of the shape (draws, locations), from `first_draw` on.

        With `gains`, the statistics are correlations r, whose scores are gain √(−log(1 − r²)).
        """
        # Only the few strong scores can be counted or join a network, so the kernel skips the rest.
        weakest_score = np.float32(min(SMALLEST_COUNTED, self._threshold) - BIN_WIDTH)
        if gains is None:
            cutoffs = np.full(statistics.shape[1], weakest_score)
        else:
            cutoffs = np.sqrt(-np.expm1(-((weakest_score / gains) ** 2)))  # the r that has this score
        _tally(
            np.ascontiguousarray(statistics, np.float32),
            cutoffs,
            gains,
            self._edges,
            self._n_nodes,
            self._threshold,
            self._histogram if in_histogram else np.zeros_like(self._histogram),
            self.largest_scores[first_draw:],
            self.largest_networks[first_draw:],
        )

    def network_labels(self, scores: FloatArray) -> IntArray:
        """For one draw's scores, shape (locations,): a number above 0 that the pairs of a network share, or 0."""
        pairs = np.flatnonzero(np.abs(scores, dtype=float) > self._threshold).astype(np.uint32)
        return _network_labels(np.ascontiguousarray(scores, np.float32), pairs, self._edges, self._n_nodes)
