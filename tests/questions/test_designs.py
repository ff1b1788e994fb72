"""Three levels or more, weights, and the test against zero."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.anova import AnovaRM
from statsmodels.stats.oneway import anova_oneway

from eegsync.errors import InputError
from support.lab import CLOSED, Lab

SESSIONS = ["a", "b", "c"]
WHOLE = {"measures": ["dwpli"], "bands": ["alpha"], "at": "whole_head"}
OVER_SESSIONS = {"compare": "session"} | WHOLE


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def three_sessions(change=lambda person, recording: None):
    lab = Lab(change, visits=[("closed", session) for session in SESSIONS])
    return lab, np.array([lab.whole(session=session) for session in SESSIONS])


def last_is_higher(who=lambda person: True, by=0.02):
    def change(person, recording):
        recording["dwpli"][1] += by * (recording["session"] == "c") * who(person)

    return change


def test_three_sessions_get_the_repeated_measures_f_and_then_their_differences():
    lab, values = three_sessions(last_is_higher())
    result = lab.ask(**OVER_SESSIONS)
    long = pd.DataFrame(values.T).melt(ignore_index=False).reset_index()
    f = AnovaRM(long, "value", "index", ["variable"]).fit().anova_table["F Value"].item()
    centred = np.cov(values - values.mean(axis=0))
    df = np.trace(centred) ** 2 / np.sum(centred**2)
    (test,) = result.tests.itertuples()
    assert (test.statistic, test.df_effect, test.df, result.p) == pytest.approx(
        (f, df, 23 * df, stats.f.sf(f, df, 23 * df)), 5e-3
    )
    assert list(result.pairwise["within"]) == ["a − b", "a − c", "b − c"]
    expected = [stats.ttest_rel(first, second).statistic for first, second in combinations(values, 2)]
    assert list(result.pairwise["statistic"]) == pytest.approx(expected, 1e-3)
    assert list(result.pairwise["p_fwe"] <= 0.05) == [False, True, True]
    assert f"F({df:.2f}, {23 * df:.2f}) = {f:.2f}" in result.summary
    assert "Of the 3 pairwise differences, 2 are significant: a − c = −0.0" in result.summary


def test_between_groups_it_is_their_interaction_that_is_tested():
    alike, _ = three_sessions(last_is_higher())
    assert alike.ask(**OVER_SESSIONS, between="group").answer == "none_shown"
    lab, values = three_sessions(last_is_higher(lambda person: person.group == "patient"))
    result = lab.ask(**OVER_SESSIONS, between={"group": ["patient", "control"]})
    changes = [first - second for first, second in combinations(values, 2)]
    expected = [stats.ttest_ind(change[::2], change[1::2], equal_var=False).statistic for change in changes]
    assert (result.answer, set(result.pairwise["between"])) == ("effect", {"patient − control"})
    assert list(result.pairwise["statistic"]) == pytest.approx(expected, 1e-3)


def test_three_groups_get_welchs_f_and_then_their_differences():
    def change(person, recording):
        recording["dwpli"][1] += 0.03 * (person.arm == "b")

    lab = Lab(change)
    result, groups = lab.ask(**CLOSED, compare="arm", **WHOLE), [lab.whole()[first::3] for first in range(3)]
    assert result.p == pytest.approx(anova_oneway(groups).pvalue, 5e-3)
    expected = [stats.ttest_ind(*pair, equal_var=False).pvalue for pair in combinations(groups, 2)]
    assert list(result.pairwise["p"]) == pytest.approx(expected, 5e-3)
    assert list(result.pairwise["p_fwe"] <= 0.05) == [True, False, True]


def test_an_exploratory_omnibus_is_followed_up_only_where_it_found_something():
    lab, _ = three_sessions(last_is_higher())
    result = lab.ask(compare="session", measures=["dwpli"])
    assert set(result.pairwise["band"]) == {"alpha"}
    assert "alpha dwPLI differs between a, b, c over the whole head (partial η² = " in result.summary
    assert three_sessions()[0].ask(compare="session", measures=["dwpli"]).pairwise.empty


@pytest.mark.parametrize("weights", [[-1, 0, 1], [2, -1, -1], [0.5, 0.5, -1]])
def test_weights_within_subjects_are_a_t_test_of_that_contrast(weights):
    lab, values = three_sessions(last_is_higher())
    keys = OVER_SESSIONS | {"weights": dict(zip(SESSIONS, weights, strict=True))}
    contrast = weights @ values
    (test,) = lab.ask(**keys).tests.itertuples()
    assert (test.effect, test.statistic) == pytest.approx((contrast.mean(), stats.ttest_1samp(contrast, 0)[0]), 1e-3)
    between = lab.ask(**keys, between={"group": ["patient", "control"]})
    assert between.p == pytest.approx(stats.ttest_ind(contrast[::2], contrast[1::2], equal_var=False).pvalue, 1e-3)


def test_weights_of_groups_follow_their_names_and_not_their_order():
    lab = Lab()
    (test,) = lab.ask(**CLOSED, compare="arm", weights={"c": 1, "a": -2, "b": 1}, **WHOLE).tests.itertuples()
    groups, weights = np.array([lab.whole()[first::3] for first in range(3)]), np.array([-2, 1, 1])
    variances = weights**2 * groups.var(axis=1, ddof=1) / 8
    expected = (
        weights @ groups.mean(axis=1) / np.sqrt(variances.sum()),
        variances.sum() ** 2 / np.sum(variances**2 / 7),
    )
    assert (test.statistic, test.df) == pytest.approx(expected, 1e-3)


def test_a_person_who_lacks_a_level_is_left_out_and_named():
    lab, _ = three_sessions()
    listed = pd.read_csv("recordings.csv", dtype=str)
    listed.query("not (subject == '03' and session == 'b')").to_csv("recordings.csv", index=False)
    result = lab.ask(**OVER_SESSIONS, weights={"a": -1, "b": 2, "c": -1})
    assert (result.n, result.summary.endswith("Left out: 03 (no recording of closed, b).")) == (23, True)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"compare": "session", "weights": {"a": 1, "b": -0.5}}, "must sum to zero, and sum to 0.5"),
        ({"compare": "session", "weights": {"a": 0, "b": 0}}, "are all zero"),
        ({"compare": "session", "weights": {"a": 1, "d": -1}}, 'there is no session "d"'),
        ({"compare": "session", "weights": {"a": 1, "b": -1}, "levels": ["a", "b"]}, 'leave out "levels"'),
        ({"correlate": "age", "weights": {"a": 1, "b": -1}}, '"weights" belongs to "compare"'),
        ({"against": "zero", "measures": ["dwpli"]}, "connectivity.dwpli cannot be tested against zero"),
        ({"against": "zero", "at": {"x": {"pairs": "homologous"}}}, "cannot be tested against zero"),
        ({"against": "zero", "at": {"x": {"sites": ["F3", "Fz", "F4"], "minus": ["P3", "P4"]}}}, "sets of one size"),
        ({"against": "chance"}, "is not one of zero"),
    ],
)
def test_a_design_that_would_mislead_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        three_sessions()[0].ask(**keys)
