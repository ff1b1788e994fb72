"""The graph measures. Expected values come from peers and from mathematics."""

import bct
import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csgraph

from eegsync.measures.graphs import clustering, efficiency, leaf_fraction
from eegsync.numerics.pairs import square, upper_pairs


@pytest.mark.parametrize("n_sites", [4, 19, 64])
def test_paths_and_trees_are_scipys_also_with_equal_and_absent_links(n_sites):
    weights = square(np.random.default_rng(n_sites).integers(-2, 6, n_sites * (n_sites - 1) // 2) / 8, 0)
    paths = csgraph.floyd_warshall(np.where(weights > 0, 1 / np.maximum(weights, 1e-9), 0))
    assert efficiency(weights) == pytest.approx(np.mean(1 / upper_pairs(paths)))
    earlier_first = np.arange(n_sites**2).reshape(n_sites, -1) * 1e-6
    tree = csgraph.minimum_spanning_tree(np.triu(2 - weights + earlier_first, 1)).toarray() > 0
    assert leaf_fraction(weights) == np.sum((tree | tree.T).sum(axis=0) == 1) / (n_sites - 1)


@pytest.mark.parametrize("seed", range(5))
def test_the_graph_measures_equal_bctpys_and_networkxs(seed):
    weights = square(np.random.default_rng(seed).uniform(-0.1, 0.6, 66), 0)
    assert clustering(weights) == pytest.approx(bct.clustering_coef_wu(weights.clip(0)).mean())
    assert efficiency(weights) == pytest.approx(bct.efficiency_wei(weights.clip(0)))
    tree = nx.maximum_spanning_tree(nx.from_numpy_array(weights))
    assert leaf_fraction(weights) == sum(degree == 1 for _, degree in tree.degree) / 11
