"""The whole head as a weighted graph. Each function takes a symmetric matrix with zeros on its diagonal."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.pairs import square, upper_pairs


def clustering(weights: FloatArray) -> float:
    """The mean over sites of C_a = Σ_bc (w_ab w_bc w_ca)^⅓ / (k_a (k_a − 1)) (Onnela et al. 2005).

    k_a is the number of site a's links. A weight of zero or less is no link, and C_a is 0 with fewer than two links.

    Examples
    --------
    >>> import numpy as np
    >>> round(clustering(0.5 * (1 - np.eye(4))), 6)
    0.5
    """
    cube_roots = square(np.cbrt(np.maximum(upper_pairs(weights), 0)), 0)
    triangles = np.vecdot(cube_roots @ cube_roots, cube_roots)
    degree = np.count_nonzero(cube_roots, axis=1)
    return float(np.sum(triangles / np.maximum(degree * (degree - 1), 1))) / len(weights)


def efficiency(weights: FloatArray) -> float:
    """The mean over pairs of 1 / d_ab, where d_ab is the shortest path's length (Latora and Marchiori 2001).

    A link is 1 / weight long. A weight of zero or less is no link, and a pair without a path counts as 0.

    Examples
    --------
    In a chain of three sites, the paths are 1, 1 and 2 long:

    >>> import numpy as np
    >>> efficiency(np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])) == (1 + 1 + 1 / 2) / 3
    True
    """
    # To SciPy, a length of zero is no link.
    lengths = np.divide(1, weights, out=np.zeros(weights.shape), where=weights > 0)
    distances = csgraph.floyd_warshall(csr_array(lengths))
    return float(np.mean(1 / upper_pairs(distances)))


def leaf_fraction(weights: FloatArray) -> float:
    """leaves / (sites − 1) in the spanning tree of the strongest links (Stam et al. 2014). A leaf has one link.

    Every pair can be a link, also with a weight of zero or less. Of equal links, the earlier pair is taken.

    Examples
    --------
    A star has as many leaves as a tree can have:

    >>> import numpy as np
    >>> leaf_fraction(np.array([[0, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]]))
    1.0
    """
    n_sites = len(weights)
    lengths = upper_pairs(weights.max() + 1 - weights)
    # The tree depends only on the links' order. Ranks from 1 leave SciPy no tie to break and no zero to drop.
    ranks = np.empty(len(lengths))
    ranks[np.argsort(lengths, kind="stable")] = np.arange(1, len(lengths) + 1)
    tree = csgraph.minimum_spanning_tree(csr_array(np.triu(square(ranks, 0))))
    degree = np.bincount(np.concatenate(tree.nonzero()))
    return int(np.sum(degree == 1)) / (n_sites - 1)


GRAPH = {"clustering": clustering, "efficiency": efficiency, "leaf_fraction": leaf_fraction}
