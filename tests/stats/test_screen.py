"""The quick way through the draws, against the plain fit of every value in every draw."""

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csgraph

from eegsync.numerics.pairs import square
from eegsync.stats.design import Design
from eegsync.stats.draws import draws_for, without_each
from eegsync.stats.family import Block, family_of
from eegsync.stats.networks import Neighbours
from eegsync.stats.repeated import model_of, shifted_model
from eegsync.stats.scores import p_of
from eegsync.stats.screen import Screen, Strong
from eegsync.stats.tally import BIN_WIDTH, SMALLEST_COUNTED, Tallier

N = 24
EDGES = np.array(np.triu_indices(9, 1))
COVARIATES = np.random.default_rng(0).normal(size=(N, 2))
UNEQUAL, FOUR = np.arange(N) >= 9, np.repeat([0, 1, 2, 3], [5, 5, 6, 8])
DESIGNS = {
    "paired": Design.of_mean(N).within([1, -1]),
    "a mean with covariates": Design.of_mean(N, COVARIATES),
    "a slope": Design.of_slope(np.arange(N) ** 2, COVARIATES),
    "equal groups": Design.of_groups(np.arange(N) % 2),
    "equal groups, weighted": Design.of_groups(np.arange(N) % 2, weights=[-2, 2]),
    "unequal groups": Design.of_groups(UNEQUAL, COVARIATES),
    "a contrast": Design.of_groups(FOUR, COVARIATES, [1, 0, 1, -2]),
    "three equal groups": Design.of_groups(np.arange(N) % 3),
    "four groups": Design.of_groups(FOUR, COVARIATES),
    "repeated": Design.of_mean(N, COVARIATES).repeated(4),
    "two repeated groups": Design.of_groups(UNEQUAL).repeated(3),
    "four repeated groups": Design.of_groups(FOUR, COVARIATES).repeated(3),
}


def values_for(design, *, gaps=True):
    """Skewed and correlated, with a value that is constant; and with gaps that two of three measure-bands share."""
    rng = np.random.default_rng(1)
    values = rng.gamma(2, size=(design.n_occasions, N, 3, 36)) + rng.normal(-2, 0.5, (design.n_occasions, N, 3, 1))
    values[:, :, 0, 5] = 1
    if gaps:
        values[:, (rng.random((N, 2, 36)) < 0.04)[:, [0, 0, 1]]] = np.nan
    return values


def assert_twins(model, draws, cutoff, group_scales=None):
    """Scores are compared as squares, because in single precision a root near zero has few digits."""
    plain = model.scores(draws, group_scales).reshape(len(draws.order), -1)
    quick = np.zeros(plain.shape)
    for strong in Screen(model, group_scales).scores(draws, cutoff):
        quick[strong.draws, strong.values] = strong.scores
    compared = (np.abs(plain) > cutoff) | (quick != 0)
    assert compared.any()
    assert np.allclose((quick * np.abs(quick))[compared], (plain * np.abs(plain))[compared], rtol=2e-3, atol=1e-4)


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_the_screen_gives_every_score_beyond_its_cutoff_as_the_plain_fit_does(design, gaps, monkeypatch):
    monkeypatch.setattr("eegsync.stats.screen.COLUMNS_AT_ONCE", 90)
    monkeypatch.setattr("eegsync.stats.screen.PATTERNS_AT_ONCE", 30)
    model = model_of(design, values_for(design, gaps=gaps))
    draws = draws_for(design, np.random.default_rng(0), 70)
    for cutoff in (0, 0.7, 1.9):
        assert_twins(model, draws.first(70), cutoff)
    assert_twins(model, draws.first(70), 1.9, np.linspace(1.5, 0.8, len(design.members)))
    assert_twins(model, next(without_each(N, N)), 0)
    if draws.second:
        assert_twins(model, next(draws.second.batches(70)), 1.9)


def test_the_screen_takes_shifts_too():
    design = Design.of_mean(N, COVARIATES).within([2, -1, -1])
    shifts = draws_for(design, np.random.default_rng(0), 70).second
    assert_twins(shifted_model(design, values_for(design)), next(shifts.batches(70)), 1.9)


@pytest.mark.parametrize("design", [Design.of_mean(N).repeated(5), Design.of_groups(np.arange(N) % 3).repeated(3)])
def test_a_repeated_score_has_nearly_the_p_of_its_f(design):
    model = model_of(design, values_for(design)[:, :, 1:])
    assert p_of(design, model.observed_scores()) == pytest.approx(model.fit().p, rel=0.1)


@pytest.mark.parametrize("n_sites", [2, 9, 40])
def test_a_tally_has_each_draws_largest_score_and_network_and_counts_the_strong_scores(n_sites):
    edges = np.array(np.triu_indices(n_sites, 1))
    rng = np.random.default_rng(0)
    scores = (rng.normal(size=(50, 2, edges.shape[1])) * rng.uniform(0.1, 1.5, (50, 2, 1))).astype(np.float32)
    parts = np.array_split(rng.permutation(scores.size), 3)
    strong = [Strong(part % scores[0].size, part // scores[0].size, scores.flat[part]) for part in parts]
    tally = Tallier((2, edges.shape[1]), Neighbours(edges), 2.2).of_scores(strong, 50)

    def largest_network(linked):
        parts = csgraph.connected_components(square(linked, 0))[1]
        return np.bincount(parts[edges[0, linked]], minlength=1).max()

    networks = np.apply_along_axis(largest_network, -1, np.array([scores > 2.2, -scores > 2.2]))
    assert np.array_equal(tally.largest_scores, np.abs(scores).max(axis=(1, 2)))
    assert np.array_equal(tally.largest_networks, np.max(networks, axis=(0, 2)))
    for size in (SMALLEST_COUNTED, 3):
        assert tally.histogram[round(size / BIN_WIDTH) :].sum() == np.sum(np.abs(scores) >= size)


def test_a_draw_without_a_strong_score_still_has_its_largest():
    design = DESIGNS["unequal groups"]
    model = model_of(design, values_for(design)[:, :, 1:, :3])
    draws = draws_for(design, np.random.default_rng(0), 99).first(99)
    largest = np.abs(model.scores(draws)).max(axis=(1, 2))
    assert largest.min() < SMALLEST_COUNTED < largest.max()
    assert Tallier(model.testable.shape, Neighbours(), 2.2).of_draws(
        Screen(model), draws
    ).largest_scores == pytest.approx(largest, rel=1e-3)


@pytest.mark.parametrize("name", ["unequal groups", "two repeated groups"])
def test_no_result_depends_on_the_number_of_threads(name, monkeypatch):
    monkeypatch.setattr("eegsync.stats.nulls.BATCHES_AHEAD", 1)
    design = DESIGNS[name]
    blocks, draws = (
        [Block("pair", values_for(design), Neighbours(EDGES))],
        draws_for(design, np.random.default_rng(0), 1100),
    )
    one, three = (family_of(design, blocks, draws, 0.05, threads=threads) for threads in (1, 3))
    pd.testing.assert_frame_equal(one.tests, three.tests, check_exact=True)
    assert (one.p, *one.p_without) == (three.p, *three.p_without)


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_a_block_without_a_testable_value_changes_nothing(design):
    pairs, draws = Block("pair", values_for(design), Neighbours(EDGES)), draws_for(design, np.random.default_rng(0), 30)
    empty = Block("site", np.full((design.n_occasions, N, 1, 2), np.nan))
    alone, beside = family_of(design, [pairs], draws, 0.05), family_of(design, [pairs, empty], draws, 0.05)
    pd.testing.assert_frame_equal(beside.tests.dropna(subset="p"), alone.tests.dropna(subset="p"))
    assert beside.p == alone.p
