"""Clusters over time and shared nodes, against MNE's; and networks of pairs that have a direction."""

import numpy as np
import pytest
from mne.stats import combine_adjacency, permutation_cluster_1samp_test
from scipy import ndimage, sparse, stats

from eegsync.stats.design import Design
from eegsync.stats.draws import draws_for
from eegsync.stats.family import Block, family_of
from eegsync.stats.networks import Neighbours

N, N_TIMES, N_SITES = 10, 8, 7
EDGES = np.array(np.triu_indices(N_SITES, 1))
N_PAIRS = EDGES.shape[1]


def family(values, neighbours, threshold=0.05):
    design = Design.of_mean(N)
    blocks = [Block("pair", values.reshape(1, N, 1, -1), neighbours)]
    return family_of(design, blocks, draws_for(design, np.random.default_rng(0), 5000), threshold)


def members(tests):
    return {frozenset(rows.index): rows["p_network"].iloc[0] for _, rows in tests.groupby("network")}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("of_pairs", [True, False])
def test_the_clusters_and_their_p_are_mnes(seed, of_pairs):
    values = ndimage.gaussian_filter1d(np.random.default_rng(seed).normal(0, 2, (N, N_TIMES, N_PAIRS)), 1, axis=1)
    values[:, 3:6, :4] += 1
    edges = np.hstack([EDGES + N_SITES * time for time in range(N_TIMES)])
    later = np.append(np.arange(N_PAIRS, N_TIMES * N_PAIRS), np.full(N_PAIRS, -1))
    ours = family(values, Neighbours(edges if of_pairs else None, later))

    def as_z(values):
        return stats.norm.isf(stats.t.sf(stats.ttest_1samp(values, 0).statistic, N - 1))

    share_a_site = (EDGES[:, None, :, None] == EDGES[None, :, None]).any(axis=(0, 1))
    adjacency = combine_adjacency(N_TIMES, sparse.coo_array(share_a_site if of_pairs else np.eye(N_PAIRS)))
    _, masks, p, _ = permutation_cluster_1samp_test(
        values, stats.norm.isf(0.025), 2**N, stat_fun=as_z, adjacency=adjacency, out_type="mask", verbose="error"
    )
    expected = {frozenset(np.flatnonzero(mask)): each for mask, each in zip(masks, p, strict=True)}
    assert members(ours.tests) == pytest.approx(expected, abs=0.01)
    assert ours.p == ours.tests["p_network"].min()


@pytest.mark.parametrize("seed", range(3))
def test_networks_with_a_direction_do_not_depend_on_which_way_round_a_pair_is_written(seed):
    rng = np.random.default_rng(seed)
    values, is_turned = rng.normal(0, 1, (N, N_PAIRS)) + rng.normal(0, 0.6, N_PAIRS), rng.random(N_PAIRS) < 0.5
    as_written = family(values, Neighbours(EDGES, have_direction=True))
    turned = Neighbours(np.where(is_turned, EDGES[::-1], EDGES), have_direction=True)
    assert members(family(np.where(is_turned, -values, values), turned).tests) == members(as_written.tests)
    assert max(map(len, members(as_written.tests))) > 1
