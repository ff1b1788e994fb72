"""`questions.ask`: a user's own matrices get the tests of a study."""

import mne
import numpy as np
import pandas as pd
import pytest
from mne_connectivity import spectral_connectivity_epochs
from scipy import stats

from eegsync import questions
from eegsync.errors import InputError
from eegsync.numerics.pairs import square
from support.lab import Lab, raised
from support.making import TEN

GROUPS = {"group": ["a", "b"] * 8}
NODES = ["F3", "F4", "P3", "P4"]


def random_matrices(seed=0, n=16):
    return np.random.default_rng(seed).normal(size=(n, 4, 4))


def test_it_gives_the_tests_of_the_same_question_in_a_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lab = Lab(raised())
    keys = {"compare": "session", "levels": ["post", "pre"], "condition": "closed", "between": "group"}
    keys["adjust_for"] = ["age", "sex"]
    in_study = lab.ask(**keys, measures=["dwpli"]).tests
    matrices = [np.stack(list(map(square, values)), axis=-1) for values in lab.rows["dwpli"]]
    table = lab.rows[["subject", "condition", "session"]].merge(lab.people)
    ours = questions.ask(matrices, table, nodes=TEN, bands=["theta", "alpha"], permutations=499, **keys).tests
    both = in_study.merge(ours, on=["level", "band", "site_a", "site_b"])
    assert len(both) == len(in_study) == 2 * 56
    np.testing.assert_allclose(both["statistic_x"], both["statistic_y"], atol=1e-3)
    np.testing.assert_allclose(both["p_fwe_x"], both["p_fwe_y"], atol=0.1)


@pytest.mark.parametrize("symmetry", ["symmetric", "antisymmetric"])
def test_either_triangle_or_both_give_the_same_answer(symmetry):
    upper = np.triu(random_matrices(), 1)
    lower = upper.swapaxes(1, 2) * (1 if symmetry == "symmetric" else -1)
    tests = [
        questions.ask(matrices, GROUPS, compare="group", symmetry=symmetry, permutations=99).tests
        for matrices in (upper, lower, upper + lower, np.where(lower == 0, np.nan, lower))
    ]
    for other in tests[1:]:
        pd.testing.assert_frame_equal(tests[0], other)


def test_a_planned_link_of_a_measure_with_a_direction_reads_from_the_first_set_to_the_second():
    flow = random_matrices()
    net = flow - flow.swapaxes(1, 2)
    at = {"up": {"between": [["P3"], ["F3", "F4"]]}, "sides": {"pairs": "homologous"}, "out": {"sites": ["P4"]}}
    values = questions.ask(
        net, GROUPS, nodes=NODES, symmetry="antisymmetric", measure="x", against="zero", at=at
    ).values
    np.testing.assert_allclose(values["up_x"], net[:, 2, :2].mean(axis=1), atol=1e-6)
    np.testing.assert_allclose(values["sides_x"], (net[:, 0, 1] + net[:, 2, 3]) / 2, atol=1e-6)
    np.testing.assert_allclose(values["out_x"], net[:, 3, :3].mean(axis=1), atol=1e-6)
    values = questions.ask(flow, GROUPS, nodes=NODES, symmetry="directed", measure="x", compare="group", at=at).values
    np.testing.assert_allclose(values["up_x"], flow[:, 2, :2].mean(axis=1), atol=1e-6)
    np.testing.assert_allclose(values["out_x_outflow"], flow[:, 3, :3].mean(axis=1), atol=1e-6)
    np.testing.assert_allclose(values["out_x_inflow"], flow[:, :3, 3].mean(axis=1), atol=1e-6)


@pytest.mark.filterwarnings("ignore:There were no Annotations")
def test_it_takes_the_containers_of_mne_connectivity():
    rng, info = np.random.default_rng(0), mne.create_info(NODES, 64, "eeg")
    containers = [
        spectral_connectivity_epochs(
            mne.EpochsArray(rng.normal(size=(5, 4, 64)), info, verbose=False),
            method="coh",
            mode="fourier",
            fmin=(6, 12),
            fmax=(10, 20),
            faverage=True,
            verbose=False,
        )
        for _ in range(8)
    ]
    scores = rng.normal(size=8)
    result = questions.ask(containers, {"Score": scores}, bands=["low", "high"], correlate="Score", permutations=99)
    row = result.pairs.query("band == 'high' and site_a == 'F4' and site_b == 'P4'")
    coherences = [container.get_data("dense")[3, 1, 1] for container in containers]
    assert row["effect_size"].item() == pytest.approx(stats.pearsonr(scores, coherences).statistic, 1e-5)


def test_nodes_need_no_place_on_a_scalp():
    upper = np.triu(random_matrices(), 1)
    upper[::2, 0, 1] += 9
    result = questions.ask(upper, GROUPS, nodes=["cuneus-lh", "cuneus-rh", "x", "y"], compare="group")
    assert result.pairs.query("p_fwe <= 0.05")[["site_a", "site_b"]].to_numpy().tolist() == [["cuneus-lh", "cuneus-rh"]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"matrices": random_matrices()}, "they are not symmetric"),
        ({"matrices": np.ones((16, 4, 3))}, r"the shape \(16, 4, 3\)"),
        ({"matrices": np.ones((16, 4, 4), complex)}, "they are complex"),
        ({"table": {"group": ["a", "b"] * 7}}, "it has 14 rows"),
        ({"nodes": ["a", "b", "c", "c"]}, "give 4 different names"),
        ({"compare": "grop"}, 'no column "grop". Did you mean "group"'),
        ({"adjust": ["age"]}, 'Did you mean "adjust_for"'),
        ({"table": GROUPS | {"subject": np.repeat(range(8), 2)}}, '"group" differs between the rows of one subject'),
        ({"table": {"group": ["a"] * 14 + ["b"] * 2}}, "There are too few"),
        ({"at": {"x": {"pairs": "homologous"}}}, "named as in the 10-05 system"),
    ],
)
def test_a_mistake_is_named(arguments, message):
    usual = {"matrices": np.triu(random_matrices(), 1), "table": GROUPS, "compare": "group"}
    with pytest.raises(InputError, match=message):
        questions.ask(**usual | arguments)


@pytest.mark.parametrize(
    ("at", "message"),
    [
        ({"all": {"between": [NODES, NODES]}}, "both directions, which cancel"),
        ({"whole_head": {"sites": ["F3"]}}, "kept for the whole head"),
    ],
)
def test_a_planned_value_that_would_mislead_is_refused(at, message):
    with pytest.raises(InputError, match=message):
        questions.ask(np.tril(random_matrices()), GROUPS, nodes=NODES, symmetry="antisymmetric", against="zero", at=at)


def test_levels_that_are_numbers_do_not_read_as_arithmetic():
    table = pd.DataFrame(
        {"subject": np.repeat(range(12), 3), "session": [1, 2, 3] * 12, "dose": np.repeat([0, 1, 2], 12)}
    )
    values = np.random.default_rng(0).normal(size=(36, 2))
    keys = {"at": "whole_head", "permutations": 99}
    trend = questions.ask(values, table, compare="session", weights={3: 2, 1: -2}, **keys).summary
    assert "the contrast 2 × session 3 − 2 × session 1 " in trend
    assert "(session 3: M = " in trend
    first = questions.ask(values, table, compare="session", between="dose", **keys).pairwise.iloc[0]
    assert (first["within"], first["between"]) == ("session 1 − session 2", "(dose = 0) − (dose = 1)")


def test_a_group_that_is_too_small_is_to_be_left_out_under_the_key_that_names_it():
    with pytest.raises(InputError, match='groups to compare under "weights"'):
        questions.ask(np.eye(8), {"arm": list("abcabcab")}, compare="arm", weights={"a": -1, "b": 0, "c": 1})


def test_the_subjects_keep_their_names_where_their_number_is_correlated():
    names = [f"{number:02}" for number in range(8)]
    result = questions.ask(np.eye(8), {"subject": names}, correlate="subject", at={"x": {"sites": ["0"]}})
    assert list(result.values["subject"]) == names


def test_plain_means_that_go_against_the_adjusted_difference_are_marked():
    age = np.r_[20:60:4, 40:80:4]
    values = age + np.repeat([5, 0], 10) + np.random.default_rng(0).normal(size=20)
    table = {"group": np.repeat(["a", "b"], 10), "age": age}
    result = questions.ask(values[:, None], table, compare="group", adjust_for=["age"], at="whole_head")
    assert "higher in a than in b, adjusted for age (before adjustment, a: M = 4" in result.summary


def test_a_value_that_only_the_correction_stops_is_said_to_be_so():
    values = stats.zscore(np.random.default_rng(0).normal(size=(2, 12, 6)), axis=1, ddof=1)
    values[0, :, 0] += 0.9  # t(22) = 0.9 √6, so p = 0.038
    at = {f"v{node}": {"sites": [str(node)]} for node in range(6)}
    result = questions.ask(np.vstack(values), {"group": np.repeat(["a", "b"], 12)}, compare="group", at=at)
    assert "(1) after correction, no effect is shown" in result.summary
    assert "(2) no effect is shown" in result.summary
