"""The whole head as a weighted graph. Each function takes a symmetric matrix with zeros on its diagonal."""

import numpy as np
from scipy.sparse.csgraph import floyd_warshall, minimum_spanning_tree

from eegsync.arrays import FloatArray, off_diagonal


def clustering(weights: FloatArray) -> float:
    """The mean over sites of their triangles' geometric mean weight (Onnela et al. 2005). Below zero is no link."""
    roots = np.cbrt(np.maximum(weights, 0))
    triangles, degree = np.sum(roots @ roots * roots, axis=1), np.sum(roots > 0, axis=1)
    return float(np.mean(triangles / np.maximum(degree * (degree - 1), 1)))


def efficiency(weights: FloatArray) -> float:
    """The mean inverse of the shortest paths, where a link is 1 / weight long (Latora and Marchiori 2001)."""
    lengths = np.divide(1, weights, out=np.zeros_like(weights), where=weights > 0)
    return float(np.mean(1 / off_diagonal(floyd_warshall(lengths))))


def leaf_fraction(weights: FloatArray) -> float:
    """In the tree of the strongest links, the sites that have one link over the most that could (Stam et al. 2014)."""
    tree = minimum_spanning_tree(np.triu(weights.max() + 1 - weights, 1)).toarray() > 0
    return float(np.sum(tree.sum(axis=0) + tree.sum(axis=1) == 1) / (len(weights) - 1))


GRAPH = {measure.__name__: measure for measure in (clustering, efficiency, leaf_fraction)}
