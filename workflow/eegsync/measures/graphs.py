"""The whole head as a weighted graph. Each function takes a symmetric matrix with zeros on its diagonal.

A recording has fifty small graphs, on which `scipy.sparse.csgraph` takes ten times as long as the loops here.
"""

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.compiled import compiled
from eegsync.numerics.pairs import square, upper_pairs


def clustering(weights: FloatArray) -> float:
    """The mean over sites of their triangles' geometric mean weight (Onnela et al. 2005). Below zero is no link."""
    roots = square(np.cbrt(np.maximum(upper_pairs(weights), 0)), 0)
    triangles, degree = np.vecdot(roots @ roots, roots), np.vecdot(links := np.sign(roots), links)
    return float(np.sum(triangles / np.maximum(degree * (degree - 1), 1))) / len(weights)


@compiled
def _shortest(paths: FloatArray) -> FloatArray:
    """By Floyd and Warshall, from the links' lengths. In place it would be four times as slow."""
    shorter = paths.copy()
    for via in range(len(paths)):
        for a in range(len(paths)):
            first = paths[a, via]
            for b in range(len(paths)):
                shorter[a, b] = min(paths[a, b], first + paths[via, b])
        paths, shorter = shorter, paths
    return paths


def efficiency(weights: FloatArray) -> float:
    """The mean inverse of the shortest paths, where a link is 1 / weight long (Latora and Marchiori 2001)."""
    lengths = np.divide(1, weights, out=np.full(weights.shape, np.inf), where=weights > 0)
    return float(np.mean(1 / upper_pairs(_shortest(lengths))))


@compiled
def _leaves(lengths: FloatArray) -> int:
    """Of the shortest spanning tree, grown from the first site (Prim 1957). Of equal links, the earlier pair counts."""
    n, newest = len(lengths), 0
    links, pairs, nearest = np.zeros(n, np.int64), np.zeros(n, np.int64), np.full(n, np.inf)
    for _ in range(n - 1):
        best = 0
        for site in range(1, n):
            if links[site] == 0:
                link = lengths[newest, site], min(newest, site) * n + max(newest, site)
                if link < (nearest[site], pairs[site]):
                    nearest[site], pairs[site] = link
                if best == 0 or (nearest[site], pairs[site]) < (nearest[best], pairs[best]):
                    best = site
        links[pairs[best] // n] += 1
        links[pairs[best] % n] += 1
        newest = best
    count = 0
    for own in links:
        count += own == 1
    return count


def leaf_fraction(weights: FloatArray) -> float:
    """In the tree of the strongest links, the sites that have one link over the most that could (Stam et al. 2014)."""
    return _leaves(np.ascontiguousarray(weights.max() + 1 - weights, float)) / (len(weights) - 1)


GRAPH = {measure.__name__: measure for measure in (clustering, efficiency, leaf_fraction)}
