"""Questions on made-up measures: who is compared, and what is said."""

import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy import stats
from statsmodels.stats.oneway import anova_oneway

from eegsync.cli import main
from eegsync.group.drawing import draw
from eegsync.questions.figures import drawings_with
from eegsync.stats.reliability import icc
from support.lab import CLOSED, FRONT, GROUPS, PAIRS, Lab, raised
from support.making import TEN, planned, read_result, run, scalp, write_edf


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def row_of(result):
    return next(result.tests.query("measure == 'dwpli' and band == 'alpha' and level == 'whole_head'").itertuples())


@pytest.mark.slow
def test_the_reliability_of_sessions_is_the_icc_of_each_persons_two_values(tmp_path):
    def lasting(person, recording):
        recording["dwpli"][1] += 0.002 * person.Index

    result = (lab := Lab(lasting)).ask(reliability="session", condition="closed")
    expected = icc(np.array([lab.whole(), lab.whole(session="post")])[..., None])
    row = row_of(result)
    assert [row.effect, row.ci_low, row.n] == pytest.approx(
        [expected[name].item() for name in ("icc", "ci_low", "n")], 1e-3
    )
    assert result.answer == "effect"
    assert {(row.measure, row.band) for row in result.tests.query("p_fwe < 0.01").itertuples()} == {("dwpli", "alpha")}
    assert Lab().ask(reliability="session", condition="closed").answer == "none_shown"
    for name, plotted in result.plotted.items():
        draw(drawings_with([])[name], plotted, tmp_path / name, simulated=False)


@pytest.mark.slow
def test_every_design_gives_scipys_test_of_the_right_people_and_its_figures():
    lab = Lab(raised())
    pre, post, opened = lab.whole(), lab.whole(session="post"), lab.whole("open")
    closed = {"condition": "closed", "session": "pre"}
    change = {"compare": "session", "levels": ["post", "pre"], "condition": "closed"}
    for keys, expected in [
        (GROUPS, stats.ttest_ind(pre[::2], pre[1::2], equal_var=False)),
        (GROUPS | {"session": None}, stats.ttest_ind((pre + post)[::2], (pre + post)[1::2], equal_var=False)),
        (closed | {"compare": "arm"}, anova_oneway([pre[::3], pre[1::3], pre[2::3]])),
        (closed | {"compare": "arm", "levels": ["C", "a"]}, stats.ttest_ind(pre[2::3], pre[::3], equal_var=False)),
        ({"compare": "condition", "levels": ["open", "closed"], "session": "pre"}, stats.ttest_rel(opened, pre)),
        (change | {"where": {"group": "control"}}, stats.ttest_rel(post[1::2], pre[1::2])),
        (
            change | {"between": {"group": ["patient", "control"]}},
            stats.ttest_ind((post - pre)[::2], (post - pre)[1::2], equal_var=False),
        ),
        (closed | {"correlate": "age"}, stats.pearsonr(lab.people["age"], pre)),
    ]:
        row = row_of(result := lab.ask(**keys, measures=["dwpli"], bands=["alpha"]))
        ours = row.effect_size if "correlate" in keys else row.statistic
        assert (ours, row.p) == pytest.approx((expected.statistic, expected.pvalue), rel=2e-3, abs=1e-9), keys
        assert len(result.tests) == 1 + 10 + 45
        for name in drawings_with([]) if keys.keys() & {"between", "correlate"} or keys["compare"] == "arm" else ():
            draw(drawings_with([])[name], result.plotted[name], Path(name), simulated=False)


def test_an_effect_is_said_with_its_place_size_and_people_and_needs_no_caution():
    result = Lab(raised(by=0.08, where=FRONT - 0.15)).ask(**GROUPS, adjust_for=["age", "sex"])
    assert (result.n, result.answer, result.cautions) == (24, "effect", [])
    assert result.summary.startswith("In 24 people (12 patient, 12 control), alpha dwPLI is higher in patient than in")
    network = result.tests.query("p_network <= 0.05")
    assert set(zip(network["site_a"], network["site_b"], strict=True)) <= set(np.array(PAIRS, "U2,U2")[FRONT].tolist())
    assert len(network) >= 4
    assert "adjusted for age and sex" in result.methods


def test_no_effect_is_said_with_what_is_ruled_out():
    result = Lab().ask(**GROUPS)
    whole = result.tests.query("level == 'whole_head'")
    bound = (whole[["ci_low", "ci_high"]].abs().max(axis=1) * whole["effect_size"] / whole["effect"]).max()
    assert (result.answer, result.cautions) == ("none_shown", [])
    assert f"only effects beyond d = {bound:.2f} are ruled out" in result.summary


def test_a_group_that_lacks_a_weak_site_is_not_higher_for_that():
    def change(person, recording):
        if person.group == "patient" and int(person.subject) > 6:
            recording["dwpli"][:, ["F3" in pair for pair in PAIRS]] = np.nan

    lab = Lab(change)
    naive = [np.nanmean(values[1]) for values in lab.rows.query("condition == 'closed' and session == 'pre'")["dwpli"]]
    assert stats.ttest_ind(naive[::2], naive[1::2]).pvalue < 0.01
    result = lab.ask(**GROUPS)
    assert (result.answer, row_of(result).p > 0.05, set(result.tests["n"])) == ("none_shown", True, {16, 24})


def without(name, who):
    return lambda person, recording: recording.update(
        {name: np.nan * recording[name]} if who(person, recording) else {}
    )


def controls_fall(person, recording):
    recording["dwpli"][1] -= 0.1 * (person.group == "control" and recording["session"] == "post")


def both_ways(person, recording):
    recording["dwpli"] += np.array([[-0.2], [0.1]]) * (person.group == "patient")


def by_month(person, recording):
    recording["dwpli"][1] += 0.001 * person.age_months


def one_pair_of_half(person, recording):
    recording["dwpli"][1, 0] += 0.5 * (person.group == "patient") if int(person.subject) < 12 else np.nan


def flat(person, recording):
    recording["dwpli"][:] = 0.1 + 0.2 * (person.group == "patient")


CHANGE = {"compare": "session", "levels": ["post", "pre"]}


@pytest.mark.parametrize(
    ("change", "columns", "keys", "words"),
    [
        (by_month, {"age_months": range(24, 264, 10)}, CLOSED | {"correlate": "age_months"}, "0.012 for each year"),
        (without("dwpli", lambda person, _: person.group == "patient"), {}, GROUPS, "vary: alpha dwPLI, theta dwPLI"),
        (flat, {}, GROUPS, "no effect is shown .* does not vary: alpha dwPLI"),
        (without("dwpli", lambda *_: True), {}, GROUPS | {"measures": ["dwpli"]}, "^Nobody has a value[^:]*$"),
        (controls_fall, {}, CHANGE | {"condition": "closed", "between": "group"}, "more downward .* in control than"),
        (one_pair_of_half, {}, GROUPS, "at F3–Fz.* value was available for 12 of the people"),
        (both_ways, {}, GROUPS, r"theta dwPLI is lower .* alpha dwPLI \(higher\)"),
        (raised(), {}, GROUPS | {"adjust_for": ["age"]}, "adjusted d = "),
        (raised(), {}, GROUPS | {"session": None}, "sessions post, pre are averaged"),
        (raised(), {"ill": [1, 0] * 12}, CLOSED | {"compare": "ill"}, "12 with ill = 1.* lower in ill = 0 than"),
        (raised(), {"day": [20230101, 20230102] * 12}, CLOSED | {"compare": "day"}, "12 with day = 20230102"),
        (raised(), {}, CLOSED | {"compare": "arm", "where": {"arm": ["a", "b"]}}, r"\(8 a, 8 b\)"),
        (raised(), {"sex": ["m", "F", "male", "female", "unknown", "?"] * 4}, CLOSED | {"compare": "sex"}, "8 F, 8 m"),
    ],
)
def test_the_sentence_says_what_was_done(change, columns, keys, words):
    assert re.search(words, Lab(change, **columns).ask(**keys).summary)


def test_values_that_too_few_have_are_counted():
    def change(person, recording):
        recording["dwpli"][1, :3] *= 1 if person.group == "patient" or person.subject == "01" else np.nan

    assert "does not vary: 3 single values." in Lab(change).ask(**GROUPS).summary
    assert "Not tested" not in Lab().ask(**GROUPS).summary


def test_people_who_lack_a_value_or_a_usable_recording_are_named():
    def change(person, recording):
        recording.update({name: np.nan * recording[name] for name in ("coherence", "dwpli") if person.subject == "05"})

    lab = Lab(change, age=["", "999", *range(20, 42)], group=["patient", "Control"] * 11 + ["n/a", "control "])
    result = lab.ask(**GROUPS, adjust_for=["age"])
    assert result.summary.endswith('Left out: 22 (no "group"); 00, 01 (no "age"); 05 (no usable recording).')
    assert result.n == 20
    assert 'questions.q leaves out 00, 01, who have no "age".' in lab.study.warnings


@pytest.mark.workflow
@pytest.mark.full
def test_init_drafts_the_obvious_questions_and_a_changed_one_reruns_no_measure(tmp_path, capsys):
    people = [(f"{group}{number}", group) for group in ("HC", "MDD") for number in range(6)]
    for seed, (subject, _) in enumerate(people):
        for index, condition in enumerate(("EC", "EO")):
            signals = scalp(TEN, 24, seed=2 * seed + index)
            signals[7] += np.roll(signals[0], 3) * (condition == "EC")
            write_edf(Path(f"rec/{subject}_{condition}.edf"), signals)
    rows = [
        f"{subject}\t{group}\t{20 + 7 * index % 11 if index < 2 else ''}"
        for index, (subject, group) in enumerate(people)
    ]
    Path("rec/participants.tsv").write_text("\n".join(["subject\tgroup\tage", *rows]))
    assert (main(["init", "rec"]), main(["check", "study.yaml"])) == (0, 0)
    said, study = capsys.readouterr().out, yaml.safe_load(Path("study.yaml").read_text())
    assert list(study["questions"]) == ["conditions", "groups"]
    assert all(
        text in said
        for text in ('"age" is left as a comment. There are too few', "(6 HC, 6 MDD)", "can detect d = 1.80")
    )

    study |= {"papers": {"fingelkurts": {"sites": TEN[:6]}}, "connectivity": {"measures": ["wpli"]}}
    study["questions"]["paper"] = {
        "compare": "group",
        "condition": "eyes_open",
        "measures": ["fingelkurts.transitions"],
    }
    Path("study.yaml").write_text(yaml.safe_dump(study))
    assert not [
        rule
        for rule in planned("results/rec/answers.tsv", "--configfile", "study.yaml", folder=tmp_path)
        if "figures" in rule
    ]
    assert "Question groups: In 12 people" in run("eegsync", "run", "study.yaml", "questions", folder=tmp_path)
    answers = read_result("results/rec/answers.tsv").set_index("question")
    assert answers["answer"].to_dict() == {"conditions": "effect", "groups": "none_shown", "paper": "none_shown"}
    tests = read_result("results/rec/questions/conditions/tests.tsv").dropna(subset="site_b")
    assert tests.loc[tests["p"].idxmin(), ["site_a", "site_b"]].tolist() == ["F3", "Pz"]
    assert set(read_result("results/rec/questions/paper/tests.tsv")["level"]) == {"whole_head", "site"}
    study["questions"]["groups"]["bands"] = ["alpha"]
    Path("study.yaml").write_text(yaml.safe_dump(study))
    assert planned("questions", "--configfile", "study.yaml", folder=tmp_path) == dict.fromkeys(
        ["question", "question_figures", "answers", "questions"], 1
    )
