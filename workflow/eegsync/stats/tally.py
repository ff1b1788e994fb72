"""What the corrections need of each draw: its largest score, its largest network, and a histogram of strong scores.

A network is a connected set of pairs that pass a threshold with one sign (Zalesky et al. 2010). bctpy's `nbs_bct` is
under the GPL, and takes no covariates.

The kernels keep their indices unsigned, which spares Numba a check for negative ones at every access.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.compiled import compiled
from eegsync.stats.design import Draws
from eegsync.stats.screen import Screen, Strong

BIN_WIDTH = 0.005
N_BINS = 2400
SMALLEST_COUNTED = 1.9
"""The histogram starts at this absolute score, just short of p = 0.05."""


class Tally(NamedTuple):
    largest_scores: FloatArray
    """The largest absolute score of each draw."""
    largest_networks: FloatArray
    """The number of pairs in the largest network of each draw."""
    histogram: IntArray
    """How many absolute scores fell into each bin of BIN_WIDTH. The bins below SMALLEST_COUNTED are 0."""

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
def _root(parents: IntArray, node: int) -> int:
    """The node that stands for this node's network. The path to it is halved on the way (union-find)."""
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@compiled
def _join_networks(links: IntArray, ends: IntArray, parents: IntArray, sizes: IntArray) -> int:
    """Join the nodes of these links into networks, and return the number of links in the largest.

    `parents` and `sizes` have an entry for each node, and are overwritten.
    """
    for node in range(len(parents)):
        parents[node] = node
        sizes[node] = 0
    largest = 0
    for link in links:
        root_a = _root(parents, ends[link, 0])
        root_b = _root(parents, ends[link, 1])
        if root_a != root_b:
            parents[root_a] = root_b
            sizes[root_b] += sizes[root_a]
        sizes[root_b] += 1
        largest = max(largest, sizes[root_b])
    return largest


@compiled
def _network_labels(links: IntArray, ends: IntArray, n_nodes: int) -> IntArray:
    parents = np.empty(n_nodes, np.uint32)
    _join_networks(links, ends, parents, np.empty(n_nodes, np.uint32))
    labels = np.empty(len(links), np.int64)
    for i, link in enumerate(links):
        labels[i] = 1 + _root(parents, ends[link, 0])
    return labels


@compiled
def _largest_networks(graphs: IntArray, links: IntArray, ends: IntArray, n_nodes: int, n_graphs: int) -> IntArray:
    """The size of the largest network in each graph, from the graph that each link is in."""
    # A counting sort, after which graph g has the links from starts[g] to starts[g + 1].
    starts = np.zeros(n_graphs + 2, np.uint64)
    for graph in graphs:
        starts[graph + 2] += 1
    for graph in range(n_graphs):
        starts[graph + 2] += starts[graph + 1]
    by_graph = np.empty(len(links), np.uint32)
    for i, graph in enumerate(graphs):
        by_graph[starts[graph + 1]] = links[i]
        starts[graph + 1] += 1

    parents = np.empty(n_nodes, np.uint32)
    sizes = np.empty(n_nodes, np.uint32)
    largest = np.zeros(n_graphs, np.int64)
    for graph in range(n_graphs):
        if starts[graph] < starts[graph + 1]:
            largest[graph] = _join_networks(by_graph[starts[graph] : starts[graph + 1]], ends, parents, sizes)
    return largest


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
    edges : the two sites of each pair, shape (2, pairs); or None if the locations are not pairs
    threshold : the absolute score that a pair must pass to be in a network
    """

    def __init__(self, n_measure_bands: int, edges: IntArray | None, threshold: float) -> None:
        if edges is None:
            edges = np.zeros((2, 1), int)
            threshold = np.inf
        self._n_measure_bands = n_measure_bands
        self._n_pairs = edges.shape[1]
        self._threshold = np.float64(threshold)
        # A link is a pair with a sign. Each site has one node for either sign, so that no network mixes them.
        n_sites = int(edges.max()) + 1
        self._ends = np.vstack([edges.T, edges.T + n_sites]).astype(np.uint32, order="C")
        self._n_nodes = 2 * n_sites

    def _links(self, strong: Strong) -> tuple[IntArray, IntArray]:
        """The graph and the link of each score that passes the threshold. A graph is one measure-band in one draw."""
        passing = np.flatnonzero(np.abs(strong.scores) > self._threshold)
        measure_bands, pairs = np.divmod(strong.values.take(passing), self._n_pairs)
        graphs = strong.draws.take(passing) * self._n_measure_bands + measure_bands
        links = pairs + self._n_pairs * (strong.scores.take(passing) < 0)
        return graphs.astype(np.uint32), links.astype(np.uint32)

    def of_scores(self, parts: Iterable[Strong], n_draws: int) -> Tally:
        largest_scores, histogram = np.zeros(n_draws), np.zeros(N_BINS, np.int64)
        found = [(np.zeros(0, np.uint32), np.zeros(0, np.uint32))]
        for strong in parts:
            _count(strong.draws, strong.scores, largest_scores, histogram)
            found.append(self._links(strong))
        histogram[: round(SMALLEST_COUNTED / BIN_WIDTH)] = 0
        graphs, links = map(np.concatenate, zip(*found, strict=True))
        sizes = _largest_networks(graphs, links, self._ends, self._n_nodes, n_draws * self._n_measure_bands)
        return Tally(largest_scores, sizes.reshape(n_draws, -1).max(axis=1).astype(float), histogram)

    def of_draws(self, screen: Screen, draws: Draws) -> Tally:
        # Only the few strong scores can be counted or join a network.
        cutoff = min(SMALLEST_COUNTED, float(self._threshold)) - BIN_WIDTH
        tally = self.of_scores(screen.scores(draws, cutoff), len(draws.order))
        weak = np.flatnonzero(tally.largest_scores < cutoff)
        if len(weak):  # in these draws, a score that was passed over may be the largest
            every_score = screen.scores(Draws(draws.order[weak], draws.weights[weak]), 0)
            tally.largest_scores[weak] = self.of_scores(every_score, len(weak)).largest_scores
        return tally

    def network_labels(self, scores: FloatArray) -> IntArray:
        """For one draw's scores: a number above 0 that the pairs of a network share with no others; and 0 elsewhere."""
        labels = np.zeros(scores.shape, np.int64)
        for measure_band, row in enumerate(scores):
            pairs = np.flatnonzero(np.abs(row) > self._threshold)
            links = (pairs + self._n_pairs * (row[pairs] < 0)).astype(np.uint32)
            labels[measure_band, pairs] = measure_band * self._n_nodes + _network_labels(
                links, self._ends, self._n_nodes
            )
        return labels
