"""The graph measures. Expected values come from peers and from mathematics."""

from itertools import combinations

import bct
import networkx as nx
import numpy as np
import pytest

from eegsync.measures.graphs import clustering, efficiency, leaf_fraction
from eegsync.numerics.pairs import square


def plain_leaf_fraction(weights):
    """Kruskal's algorithm. Python's sort is stable, so of equal links the earlier pair is tried first."""
    tree = nx.empty_graph(len(weights))
    for a, b in sorted(combinations(tree, 2), key=lambda pair: -weights[pair]):
        if not nx.has_path(tree, a, b):
            tree.add_edge(a, b)
    return sum(degree == 1 for _, degree in tree.degree) / (len(weights) - 1)


@pytest.mark.parametrize("n_sites", [4, 19, 64])
def test_paths_and_trees_are_right_also_with_equal_and_absent_links(n_sites):
    weights = square(np.random.default_rng(n_sites).integers(-2, 6, n_sites * (n_sites - 1) // 2) / 8, 0)
    assert efficiency(weights) == pytest.approx(bct.efficiency_wei(weights.clip(0)))
    assert leaf_fraction(weights) == plain_leaf_fraction(weights)


def test_without_any_link_there_is_no_path_and_the_tree_is_the_first_sites_star():
    weights = np.zeros((5, 5))
    assert (clustering(weights), efficiency(weights), leaf_fraction(weights)) == (0, 0, 1)


def test_a_pair_without_a_path_counts_as_zero():
    two_separate_pairs = square(np.array([0.5, 0, 0, 0, 0, 0.25]), 0)
    assert efficiency(two_separate_pairs) == (0.5 + 0.25) / 6


@pytest.mark.parametrize("seed", range(5))
def test_the_graph_measures_equal_bctpys_and_networkxs(seed):
    weights = square(np.random.default_rng(seed).uniform(-0.1, 0.6, 66), 0)
    assert clustering(weights) == pytest.approx(bct.clustering_coef_wu(weights.clip(0)).mean())
    assert efficiency(weights) == pytest.approx(bct.efficiency_wei(weights.clip(0)))
    tree = nx.maximum_spanning_tree(nx.from_numpy_array(weights))
    assert leaf_fraction(weights) == sum(degree == 1 for _, degree in tree.degree) / 11
