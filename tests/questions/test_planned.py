"""The key `at`: only the named values are tested, and the answer reads as a Results sentence."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from eegsync.cli import main
from eegsync.errors import InputError
from eegsync.group.drawing import draw
from eegsync.questions.figures import drawings_with
from eegsync.stats.reliability import icc
from support.lab import CLOSED, GROUPS, PAIRS, Lab, raised

ALPHA_DWPLI = {"measures": ["dwpli"], "bands": ["alpha"]}
REGIONS = {"regions": {"front": ["F3", "F4"], "back": ["P3", "P4"]}}
LINKS = ["F3-P3", "F3-P4", "F4-P3", "F4-P4"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def lab():
    return Lab(connectivity=REGIONS)


def welch(values):
    return stats.ttest_ind(values[::2], values[1::2], equal_var=False)


def test_each_form_is_the_mean_of_its_members_and_gets_scipys_test(lab):
    forms = {
        "one": ({"pairs": [["p3", "F3"]]}, ["F3-P3"]),
        "two": ({"pairs": [["F3", "P3"], ["F4", "P4"], ["P4", "F4"]]}, ["F3-P3", "F4-P4"]),
        "hemispheres": ({"pairs": "homologous"}, ["F3-F4", "C3-C4", "P3-P4"]),
        "sets": ({"between": [["F3", "F4"], ["P3", "P4"]]}, LINKS),
        "regions": ({"between": ["front", "back"]}, LINKS),
        "among": ({"sites": ["F3", "back"]}, ["F3-P3", "F3-P4", "P3-P4"]),
        "node": ({"sites": "Cz"}, ["-".join(pair) for pair in PAIRS if "Cz" in pair]),
        "all": ("whole_head", list(map("-".join, PAIRS))),
    }
    result = lab.ask(**GROUPS, **ALPHA_DWPLI, at={name: place for name, (place, _) in forms.items()})
    assert (list(result.tests["site_a"]), set(result.tests["level"])) == (list(forms), {"planned"})
    for row, (_, members) in zip(result.tests.itertuples(), forms.values(), strict=True):
        values = lab.mean_of(members)
        expected = welch(values)
        assert (row.statistic, row.df, row.p) == pytest.approx((expected.statistic, expected.df, expected.pvalue), 1e-3)
        assert result.values[f"{row.site_a}_dwpli_alpha"].tolist() == pytest.approx(values, 1e-5)
    assert (result.tests["p_fwe"] >= result.tests["p"]).all()
    assert "of the 8 planned tests" in result.summary
    assert '"two", the mean of F3–P3, F4–P4;' in result.methods


def test_an_effect_elsewhere_is_no_answer_to_the_planned_question():
    lab = Lab(raised(by=0.3))
    assert lab.ask(**GROUPS, **ALPHA_DWPLI).answer == "effect"
    result = lab.ask(**GROUPS, **ALPHA_DWPLI, at={"links": {"between": [["F3", "F4"], ["P3", "P4"]]}})
    assert (result.answer, len(result.tests)) == ("none_shown", 1)
    assert result.p == pytest.approx(welch(lab.mean_of(LINKS)).pvalue, 1e-3)


def test_one_planned_value_reads_as_a_results_sentence():
    lab = Lab(raised())
    result = lab.ask(**GROUPS, **ALPHA_DWPLI, at={"front": {"pairs": [["F3", "F4"]]}})
    values = lab.mean_of(["F3-F4"])
    patients, controls, test = values[::2], values[1::2], welch(values)
    d = (patients.mean() - controls.mean()) / np.sqrt((patients.var(ddof=1) + controls.var(ddof=1)) / 2)
    low, high = test.confidence_interval()
    assert result.summary == (
        'In 24 people (12 patient, 12 control), alpha dwPLI at "front" is higher in patient than in control, '
        "in closed, pre "
        f"(patient: M = {patients.mean():.3f}, SD = {patients.std(ddof=1):.3f}; "
        f"control: M = {controls.mean():.3f}, SD = {controls.std(ddof=1):.3f}): "
        f"difference {patients.mean() - controls.mean():.3f}, 95% CI {low:.3f} to {high:.3f}, "
        f"t({test.df:.2f}) = {test.statistic:.2f}, p < 0.001, d = {d:.2f}."
    )


def test_a_difference_of_nodes_is_tested_between_groups_or_against_zero(lab):
    keys = {"measures": ["power"], "bands": ["alpha"], "at": {"frontal": {"sites": ["F4"], "minus": ["F3"]}}}
    values = lab.mean_of(["F4"], "power") - lab.mean_of(["F3"], "power")
    assert lab.ask(**GROUPS, **keys).p == pytest.approx(welch(values).pvalue, 1e-3)
    assert lab.ask(**CLOSED, against="zero", **keys).p == pytest.approx(stats.ttest_1samp(values, 0).pvalue, 1e-3)


def test_every_kind_of_question_takes_planned_values_and_draws_them(lab):
    at = {"links": {"between": ["front", "back"]}}
    pre, post = lab.mean_of(LINKS), lab.mean_of(LINKS, session="post")
    change = {"compare": "session", "levels": ["post", "pre"], "condition": "closed"}
    for keys, column, expected in [
        (change, "p", stats.ttest_rel(post, pre).pvalue),
        (change | {"between": {"group": ["patient", "control"]}}, "p", welch(post - pre).pvalue),
        (CLOSED | {"correlate": "age"}, "effect_size", stats.pearsonr(lab.people["age"], pre).statistic),
        ({"reliability": "session", "condition": "closed"}, "effect", icc(np.array([post, pre])[..., None])["icc"][0]),
    ]:
        result = lab.ask(**keys, **ALPHA_DWPLI, at=at)
        assert result.tests[column].tolist() == pytest.approx([expected], 2e-3), keys
        assert '"links"' in result.summary
    for name in ("answer", "effects"):
        draw(
            drawings_with([])[name], lab.ask(**change, **ALPHA_DWPLI, at=at).plotted[name], Path(name), simulated=False
        )


def test_values_tsv_has_the_design_and_each_occasion_with_the_tested_difference(lab):
    keys = {"compare": "session", "levels": ["post", "pre"], "condition": "closed", "between": "group"}
    values = lab.ask(**keys, **ALPHA_DWPLI, adjust_for=["sex"], at="whole_head").values
    name = "whole_head_dwpli_alpha"
    assert list(values) == ["subject", "group", "sex", f"{name}_post", f"{name}_pre", f"{name}_difference"]
    assert values[["subject", "group", "sex"]].equals(lab.people[["subject", "group", "sex"]])
    assert values[f"{name}_difference"].tolist() == pytest.approx(lab.whole(session="post") - lab.whole(), abs=1e-6)


def test_an_exploratory_question_hands_over_its_leading_value():
    lab = Lab(raised(where=1))
    assert lab.ask(**GROUPS).values["whole_head_dwpli_alpha"].tolist() == pytest.approx(lab.whole(), 1e-5)


def without_channel(channel, who):
    def change(person, recording):
        if who(person):
            recording["dwpli"][:, [channel in pair for pair in PAIRS]] = np.nan

    return change


def test_a_person_who_lacks_a_member_is_not_shifted_and_one_who_lacks_all_is_named():
    lab = Lab(without_channel("F3", lambda person: person.subject == "02"))
    both = lab.ask(**GROUPS, **ALPHA_DWPLI, at={"x": {"pairs": [["F3", "Fz"], ["P3", "P4"]]}})
    weak, strong = lab.mean_of(["F3-Fz"]), lab.mean_of(["P3-P4"])
    expected = strong[2] - strong.mean() + (np.nanmean(weak) + strong.mean()) / 2
    assert (both.n, both.values["x_dwpli_alpha"][2]) == (24, pytest.approx(expected, 1e-5))
    one = lab.ask(**GROUPS, **ALPHA_DWPLI, at={"x": {"pairs": [["F3", "Fz"]]}})
    assert (one.n, one.summary.endswith("Left out: 02 (no planned value).")) == (23, True)


def test_a_member_that_nobody_has_is_named():
    lab = Lab(without_channel("F3", lambda person: True))
    at = {"x": {"pairs": [["F3", "Fz"], ["P3", "P4"]]}, "y": {"pairs": [["F3", "Cz"]]}}
    summary = lab.ask(**GROUPS, **ALPHA_DWPLI, at=at).summary
    assert re.search('Not tested.*"y". "x" was computed without F3–Fz', summary)
    assert lab.ask(**GROUPS, **ALPHA_DWPLI, at={"y": at["y"]}).answer == "untestable"


def test_a_value_is_taken_of_the_measures_that_have_it(lab):
    at = {"link": {"pairs": [["F3", "P3"]]}, "back": {"sites": ["P3", "P4"]}}
    tests = lab.ask(**GROUPS, measures=["dwpli", "power"], bands=["alpha"], at=at).tests
    assert list(tests["site_a"] + " " + tests["measure"]) == ["link dwpli", "back dwpli", "back power"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"at": "wholehead"}, 'at: "wholehead" is not whole_head'),
        ({"at": {"x": {"pairs": [["F3", "Pzz"]]}}}, 'at.x: "Pzz" is neither a channel nor .* Did you mean "Pz"'),
        ({"at": {"x": {"between": ["frnt", "back"]}}}, 'Did you mean "front"'),
        ({"at": {"x": {"between": ["front"]}}}, "is not two sets"),
        ({"at": {"x": {"pairs": [["F3", "F3"]]}}}, r"\[F3, F3\] is no pair"),
        ({"at": {"x": {"pairs": ["F3-P3"]}}}, r"\[F3-P3\] is no pair"),
        ({"at": {"x": {"pairs": "homolog"}}}, "neither homologous nor a list"),
        ({"at": {"x": {"pair": "homologous"}}}, 'Did you mean "pairs"'),
        ({"at": {"x": {"pairs": "homologous", "minus": ["F3"]}}}, '"minus" goes with "sites"'),
        ({"at": {"x": {"sites": ["F3"], "minus": ["f3"]}}}, "their difference is zero"),
        ({"at": {"x": {"pairs": "homologous"}}, "measures": ["power"]}, "no value of power: .* is of single channels"),
    ],
)
def test_a_mistake_under_at_is_named(lab, keys, message):
    with pytest.raises(InputError, match=message):
        lab.ask(**GROUPS | keys)


def test_a_channel_that_the_analysis_does_not_list_is_refused():
    with pytest.raises(InputError, match=r"O1 is not measured\. The channels are F3, P3"):
        Lab(connectivity={"sites": ["F3", "P3"]}).ask(**GROUPS, at={"x": {"sites": ["O1"]}})


def test_check_counts_the_tests_that_a_run_makes_and_says_what_they_can_detect(capsys):
    bands = {"theta": [4, 8], "alpha": [8, 13]}
    lab = Lab(connectivity={"sites": sorted({site for pair in PAIRS for site in pair}), "bands": bands})
    measures = {"measures": ["dwpli", "power"]}
    for keys, words in [
        (measures, "is exploratory: it makes about {} tests"),
        (measures | {"at": {"a": {"pairs": "homologous"}, "b": {"sites": ["Cz"]}}}, "makes {} planned tests, at a, b"),
    ]:
        n_tests = len(lab.ask(**GROUPS, **keys).tests)
        main(["check", "study.yaml"])
        printed = capsys.readouterr().out
        assert words.format(n_tests) in printed
        d = float(re.search(r"after correction, d = ([\d.]+)", printed)[1])
        critical = stats.t.isf(0.025 / n_tests, 22)
        assert stats.nct.sf(critical, 22, d * np.sqrt(6)) == pytest.approx(0.8, abs=0.01)
