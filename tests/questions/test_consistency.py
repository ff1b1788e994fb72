"""No answer contradicts itself, whatever the data."""

import re

import numpy as np
import pytest

from eegsync import questions

NUMBER = r"(−?(?:[\d.]+(?:e[−+]\d+)?|inf))"
N = 14
DESIGNS = {
    "groups": ({"group": ["a"] * 5 + ["b"] * 9}, {"compare": "group"}),
    "slope": ({"x": np.arange(N) ** 2.0}, {"correlate": "x"}),
    "paired": ({"subject": np.arange(N) % 7, "condition": ["a"] * 7 + ["b"] * 7}, {"compare": "condition"}),
}
PLANS = [None, "whole_head", {"x": {"pairs": [["0", "1"]]}, "y": {"pairs": [["0", "1"], ["0", "2"]]}}]


def intervals_in(text):
    ends = re.findall(rf"CI (?:of the effect )?{NUMBER} to {NUMBER}", text)
    return [[float(end.rstrip(".").replace("−", "-")) for end in interval] for interval in ends]


def skewed(rng, effect):
    matrices = rng.lognormal(size=(N, 5, 5))
    matrices[:5, :2] += effect
    return np.triu(matrices, 1)


@pytest.mark.slow
@pytest.mark.parametrize("design", DESIGNS)
def test_the_verdict_the_p_and_the_interval_agree_in_skewed_values(design):
    (table, keys), rng, seen = DESIGNS[design], np.random.default_rng(1), set()
    for trial in range(12):
        at = PLANS[trial % 3]
        result = questions.ask(skewed(rng, rng.uniform(0, 5)), table, at=at, permutations=199, **keys)
        tests, is_effect = result.tests, result.answer == "effect"
        seen.add(result.answer)
        assert is_effect == (result.p <= 0.05)
        assert ((tests["ci_low_fwe"] * tests["ci_high_fwe"] > 0) == (tests["p_fwe"] <= 0.05)).all()
        assert ("exploratory" in result.summary) == (at is None)
        intervals = intervals_in(result.summary)
        if at == "whole_head" or (at is None and intervals):
            assert (intervals[0][0] * intervals[0][1] > 0) == is_effect, result.summary
        has_a_corrected_p = min(tests["p_fwe"].min(), tests["p_network"].fillna(1).min()) <= 0.05
        assert ("Corrected among" in result.summary) == (has_a_corrected_p and not is_effect)
    assert seen == {"effect", "none_shown"}


def test_one_outlier_gets_a_caution_and_rules_nothing_out():
    rng = np.random.default_rng(0)
    matrices, scores = rng.normal(size=(12, 4, 4)), rng.normal(size=12)
    matrices += -3 * scores[:, None, None]
    matrices[7] += 1e4
    scores[7] = 40
    result = questions.ask(np.triu(matrices, 1), {"score": scores}, correlate="score")
    assert (result.answer, "are ruled out" in result.summary) == ("none_shown", False)
    assert result.cautions[0].startswith("7 lies far from the others")


@pytest.mark.parametrize(
    ("n", "words"),
    [
        (8, r"too small to rule out even large effects\.$"),
        (30, r"too small to rule out even large effects: only effects beyond d = (0\.[89]|1\.)"),
        (400, r"Effects beyond d = 0\.[234]\d are ruled out"),
    ],
)
def test_what_is_ruled_out_follows_the_size_of_the_study(n, words):
    matrices = np.triu(np.random.default_rng(3).normal(size=(n, 4, 4)), 1)
    result = questions.ask(matrices, {"group": ["a", "b"] * (n // 2)}, compare="group", permutations=199)
    assert re.search(words, result.summary)


def test_a_permutation_that_disagrees_with_the_one_planned_test_is_told():
    # Seven of eight differences are small and positive, which signs can tell and a t test cannot.
    values = np.array([[1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 30], [0] * 8]).reshape(-1, 1)
    table = {"subject": [*range(8)] * 2, "condition": ["a"] * 8 + ["b"] * 8}
    result = questions.ask(values, table, compare="condition", at="whole_head")
    assert (result.answer, "A permutation test disagrees (p = 0.008)" in result.summary) == ("none_shown", True)
