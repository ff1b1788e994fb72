"""Networks and clusters: the connected sets of values that pass a threshold with one sign.

A network joins the pairs that share a site, and its size is their number (Zalesky et al. 2010). bctpy's `nbs_bct` is
under the GPL, and takes no covariates. A cluster also joins a value to itself at the next time, and its size is the sum
of its absolute scores (Maris and Oostenveld 2007).

The kernels keep their indices unsigned, which spares Numba a check for negative ones at every access.
"""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.numerics.compiled import compiled


class Neighbours(NamedTuple):
    """Which locations can join. A location is a site, pair, region or the whole head, at one time."""

    edges: IntArray | None = None
    """If they are pairs, the indices of the two sites of each; shape (2, pairs). A site has another at each time."""
    later: IntArray | None = None
    """If they have times, the index of the same place at the next time, or −1."""
    have_direction: bool = False
    """Whether a score's sign tells which site of its pair leads."""

    @property
    def can_join(self) -> bool:
        return self.edges is not None or self.later is not None


@compiled
def _root(parents: IntArray, node: int) -> int:
    """The node that stands for this node's network. The path to it is halved on the way (union-find)."""
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@compiled
def _join(parents: IntArray, sizes: FloatArray, node_a: int, node_b: int) -> int:
    """Make one network of those of two nodes, and return its root."""
    root_a, root_b = _root(parents, node_a), _root(parents, node_b)
    if root_a != root_b:
        parents[root_a] = root_b
        sizes[root_b] += sizes[root_a]
    return root_b


@compiled
def _join_links(
    links: IntArray,
    weights: FloatArray,
    ends: IntArray,
    later: IntArray,
    parents: IntArray,
    sizes: FloatArray,
    is_present: BoolArray,
) -> float:
    """Join the nodes of these links into networks, and return the size of the largest.

    `parents` and `sizes` have an entry for each node, and are overwritten. `later` is empty without times.
    `is_present` has an entry for each link and one for none, and is False before and after.
    """
    for node in range(len(parents)):
        parents[node] = node
        sizes[node] = 0
    largest = 0.0
    for i, link in enumerate(links):
        root = _join(parents, sizes, ends[link, 0], ends[link, 1])
        sizes[root] += weights[i]
        largest = max(largest, sizes[root])
    if len(later):
        is_present[links] = True
        for link in links:
            if is_present[later[link]]:
                root = _join(parents, sizes, ends[link, 0], ends[later[link], 0])
                largest = max(largest, sizes[root])
        is_present[links] = False
    return largest


@compiled
def _roots(links: IntArray, ends: IntArray, later: IntArray, n_nodes: int) -> IntArray:
    parents, is_present = np.empty(n_nodes, np.uint32), np.zeros(len(ends) + 1, np.bool_)
    _join_links(links, np.ones(len(links)), ends, later, parents, np.empty(n_nodes), is_present)
    roots = np.empty(len(links), np.int64)
    for i, link in enumerate(links):
        roots[i] = _root(parents, ends[link, 0])
    return roots


@compiled
def _largest(
    graphs: IntArray, links: IntArray, weights: FloatArray, ends: IntArray, later: IntArray, n_nodes: int, n_graphs: int
) -> FloatArray:
    """The size of the largest network in each graph, from the graph that each link is in."""
    # A counting sort, after which graph g has the links from starts[g] to starts[g + 1].
    starts = np.zeros(n_graphs + 2, np.uint64)
    for graph in graphs:
        starts[graph + 2] += 1
    for graph in range(n_graphs):
        starts[graph + 2] += starts[graph + 1]
    sorted_links, sorted_weights = np.empty(len(links), np.uint32), np.empty(len(links))
    for i, graph in enumerate(graphs):
        sorted_links[starts[graph + 1]] = links[i]
        sorted_weights[starts[graph + 1]] = weights[i]
        starts[graph + 1] += 1

    parents, sizes = np.empty(n_nodes, np.uint32), np.empty(n_nodes)
    is_present = np.zeros(len(ends) + 1, np.bool_)
    largest = np.zeros(n_graphs)
    for graph in range(n_graphs):
        first, last = starts[graph], starts[graph + 1]
        if first < last:
            own_links, own_weights = sorted_links[first:last], sorted_weights[first:last]
            largest[graph] = _join_links(own_links, own_weights, ends, later, parents, sizes, is_present)
    return largest


class Networks:
    """Finds them among the scores that have passed. A link is a location with a sign.

    Each site has two nodes. One serves the positive links and one the negative, so that no network mixes them. Where
    the sign is a direction, one serves the links that leave the site and one those that reach it: pairs then join if
    they have the same sender or the same receiver, whichever way round a pair is written.
    """

    def __init__(self, neighbours: Neighbours, n_locations: int) -> None:
        first, second = [np.arange(n_locations)] * 2 if neighbours.edges is None else neighbours.edges
        n_sites = int(max(first.max(), second.max())) + 1
        if neighbours.have_direction:
            positive, negative = (first, second + n_sites), (second, first + n_sites)
        else:
            positive, negative = (first, second), (first + n_sites, second + n_sites)
        self._ends = np.hstack([positive, negative]).T.astype(np.uint32, order="C")
        self._n_locations, self.n_nodes = n_locations, 2 * n_sites
        self._later = np.zeros(0, np.uint32)
        if (later := neighbours.later) is not None:
            of_links = np.where(later < 0, 2 * n_locations, [later, later + n_locations])
            self._later = of_links.ravel().astype(np.uint32)

    def _links(self, locations: IntArray, scores: FloatArray) -> IntArray:
        return np.asarray(locations + self._n_locations * (scores < 0), np.uint32)

    def weights(self, scores: FloatArray) -> FloatArray:
        """What each value adds to the size of its network or cluster."""
        return np.abs(scores, dtype=float) if len(self._later) else np.ones(scores.shape)

    def largest(self, graphs: IntArray, locations: IntArray, scores: FloatArray, n_graphs: int) -> FloatArray:
        """The largest size in each graph, given each score's graph and location."""
        links, weights = self._links(locations, scores), self.weights(scores)
        return _largest(graphs.astype(np.uint32), links, weights, self._ends, self._later, self.n_nodes, n_graphs)

    def roots(self, locations: IntArray, scores: FloatArray) -> IntArray:
        """Within one graph: a number under `n_nodes` that the scores of a network share with no others."""
        return _roots(self._links(locations, scores), self._ends, self._later, self.n_nodes)
