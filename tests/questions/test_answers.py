"""Questions on made-up measures: who is compared, what is said, and each trap."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats
from statsmodels.stats.oneway import anova_oneway

from eegsync.cli import main
from eegsync.command.loading import load
from eegsync.connectivity.settings import MEASURES
from eegsync.errors import InputError, Problems
from eegsync.group.drawing import draw
from eegsync.questions.answer import answer
from eegsync.questions.figures import DRAWINGS
from eegsync.recordings.bands import Band
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.stats.reliability import icc
from eegsync.store.batches import gather, write_metrics
from eegsync.store.metrics import Metrics
from support.making import TEN, planned, read_result, run, scalp, write_edf

PAIRS, BANDS = pairs_of(TEN), [Band("theta", 4, 8), Band("alpha", 8, 13)]
SUBJECTS = [f"{number:02}" for number in range(24)]
VISITS = [(condition, session) for condition in ("closed", "open") for session in ("pre", "post")]
GROUPS = {"compare": "group", "levels": ["patient", "control"], "condition": "closed", "session": "pre"}
FRONT = np.array([{a, b} <= {"F3", "Fz", "F4", "C3", "Cz"} for a, b in PAIRS])


class Lab:
    """Half are patients. `change` edits a recording's values and facts in place."""

    def __init__(self, change=lambda person, own: None, **columns):
        rng, rows, results = np.random.default_rng(0), [], []
        self.people = pd.DataFrame({"subject": SUBJECTS, "group": ["patient", "control"] * 12, "arm": list("abc") * 8})
        self.people = self.people.assign(age=np.repeat(rng.integers(20, 60, 12), 2), sex=list("ffmm") * 6).assign(
            **columns
        )
        self.people.to_csv("people.csv", index=False)
        for person in self.people.itertuples():
            for condition, session in VISITS:
                own = {
                    name: 0.4 + rng.normal(0, 0.05, (2, 45)) + np.linspace(0, 0.3, 45)
                    for name in ("coherence", "dwpli")
                }
                own |= {"power": np.exp(rng.normal(3, 0.2, (2, 10))), "windows": rng.integers(28, 32)}
                own |= {
                    "subject": person.subject,
                    "condition": condition,
                    "session": session,
                    "analysis": "connectivity",
                }
                own |= {
                    "status": "used",
                    "sfreq": 250,
                    "recorded_reference": "Cz",
                    "sites_recorded": 10,
                    "cross_spectra": None,
                }
                change(person, own)
                Path(path := f"{person.subject}{condition}{session}.edf").touch()
                results.append(
                    metrics := Metrics(Recording(person.subject, condition, path, TEN, 250, 0, session=session))
                )
                metrics.add("windows", own["windows"])
                for name, places in (("coherence", PAIRS), ("dwpli", PAIRS), ("power", TEN)):
                    for band, values in zip(BANDS, own[name], strict=True):
                        metrics.add(name, values, band, places)
                rows.append(own | {"path": path})
        self.rows = pd.DataFrame(rows)
        self.rows[["subject", "condition", "session", "path"]].to_csv("recordings.csv", index=False)
        write_metrics("batch.parquet", MEASURES, results)
        gather(["batch.parquet"], "metrics.parquet")

    def write(self, keys):
        study = {"study": "s", "recordings": "recordings.csv", "participants": "people.csv", "connectivity": {}}
        Path("study.yaml").write_text(yaml.safe_dump(study | {"questions": {"q": {"permutations": 499} | keys}}))
        return "study.yaml"

    def ask(self, **keys):
        self.study = load(self.write(keys), [], problems := Problems())
        problems.raise_any()
        return answer("q", self.study.questions["q"], {"connectivity": ["metrics.parquet"]}, self.rows)

    def whole(self, condition="closed", session="pre"):
        """Each subject's whole-head alpha dwPLI."""
        rows = self.rows.query("condition == @condition and session == @session")
        return np.array([values[1].mean() for values in rows["dwpli"]])


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def raised(name="dwpli", by=0.1, where=FRONT):
    def change(person, own):
        own[name][1] += by * where * (person.group == "patient")

    return change


def row_of(found):
    return next(found.tests.query("measure == 'dwpli' and band == 'alpha' and level == 'whole_head'").itertuples())


def test_the_reliability_of_sessions_is_the_icc_of_each_persons_two_values(tmp_path):
    def lasting(person, own):
        own["dwpli"][1] += 0.002 * person.Index

    found = (lab := Lab(lasting)).ask(reliability="session", condition="closed")
    expected = icc(np.array([lab.whole(), lab.whole(session="post")])[..., None])
    row = row_of(found)
    assert [row.effect, row.ci_low, row.n] == pytest.approx(
        [expected[name].item() for name in ("icc", "ci_low", "n")], 1e-3
    )
    assert found.answer == "effect"
    assert {(row.measure, row.band) for row in found.tests.query("p_fwe < 0.01").itertuples()} == {("dwpli", "alpha")}
    assert Lab().ask(reliability="session", condition="closed").answer == "none_shown"
    for name, plotted in found.plotted.items():
        draw(DRAWINGS[name], plotted, tmp_path / name, simulated=False)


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
        row = row_of(found := lab.ask(**keys, measures=["dwpli"], bands=["alpha"]))
        ours = row.effect_size if "correlate" in keys else row.statistic
        assert (ours, row.p) == pytest.approx((expected.statistic, expected.pvalue), rel=2e-3, abs=1e-9), keys
        assert len(found.tests) == 1 + 10 + 45
        for name in DRAWINGS if keys.keys() & {"between", "correlate"} or keys["compare"] == "arm" else ():
            draw(DRAWINGS[name], found.plotted[name], Path(name), simulated=False)


def test_an_effect_is_said_with_its_place_size_and_people_and_needs_no_caution():
    found = Lab(raised(by=0.08, where=FRONT - 0.15)).ask(**GROUPS, adjust_for=["age", "sex"])
    assert (found.n, found.answer, found.cautions) == (24, "effect", [])
    assert found.summary.startswith("In 24 people (12 patient, 12 control), alpha dwPLI is higher in patient than in")
    network = found.tests.query("p_network <= 0.05")
    assert set(zip(network["site_a"], network["site_b"], strict=True)) <= set(np.array(PAIRS, "U2,U2")[FRONT].tolist())
    assert len(network) >= 4
    assert "adjusted for age and sex" in found.methods


def test_no_effect_is_said_with_what_is_ruled_out():
    found = Lab().ask(**GROUPS)
    whole = found.tests.query("level == 'whole_head'")
    bound = (whole[["ci_low", "ci_high"]].abs().max(axis=1) * whole["effect_size"] / whole["effect"]).max()
    assert (found.answer, found.cautions) == ("none_shown", [])
    assert f"effects beyond d = {bound:.2f} are ruled out" in found.summary


def test_a_group_that_lacks_a_weak_site_is_not_higher_for_that():
    def change(person, own):
        if person.group == "patient" and int(person.subject) > 6:
            own["dwpli"][:, ["F3" in pair for pair in PAIRS]] = np.nan

    lab = Lab(change)
    naive = [np.nanmean(values[1]) for values in lab.rows.query("condition == 'closed' and session == 'pre'")["dwpli"]]
    assert stats.ttest_ind(naive[::2], naive[1::2]).pvalue < 0.01
    found = lab.ask(**GROUPS)
    assert (found.answer, row_of(found).p > 0.05, set(found.tests["n"])) == ("none_shown", True, {16, 24})


def without(name, who):
    return lambda person, own: own.update({name: np.nan * own[name]} if who(person, own) else {})


def controls_fall(person, own):
    own["dwpli"][1] -= 0.1 * (person.group == "control" and own["session"] == "post")


def both_ways(person, own):
    own["dwpli"] += np.array([[-0.2], [0.1]]) * (person.group == "patient")


def by_month(person, own):
    own["dwpli"][1] += 0.001 * person.age_months


def one_pair_of_half(person, own):
    own["dwpli"][1, 0] += 0.5 * (person.group == "patient") if int(person.subject) < 12 else np.nan


def flat(person, own):
    own["dwpli"][:] = 0.1 + 0.2 * (person.group == "patient")


CLOSED, CHANGE = {"condition": "closed", "session": "pre"}, {"compare": "session", "levels": ["post", "pre"]}


@pytest.mark.parametrize(
    ("change", "columns", "keys", "words"),
    [
        (by_month, {"age_months": range(24, 264, 10)}, CLOSED | {"correlate": "age_months"}, "0.012 for each year"),
        (without("dwpli", lambda person, _: person.group == "patient"), {}, GROUPS, "vary: alpha dwPLI, theta dwPLI"),
        (flat, {}, GROUPS, "no effect is shown .* does not vary: alpha dwPLI"),
        (without("dwpli", lambda *_: True), {}, GROUPS | {"measures": ["dwpli"]}, "^Nobody has a value[^:]*$"),
        (controls_fall, {}, CHANGE | {"condition": "closed", "between": "group"}, "more downward .* in control than"),
        (one_pair_of_half, {}, GROUPS, "at F3–Fz.* measured there in 12 of the people"),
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


def test_drop_out_from_averaged_sessions_gets_a_caution():
    lab = Lab(lambda person, own: own.update(dwpli=own["dwpli"] + 0.05 * (own["session"] == "post")))
    assert not lab.ask(**GROUPS | {"session": None}).cautions
    lab.rows = lab.rows[~(lab.rows["subject"].isin(SUBJECTS[:16:2]) & (lab.rows["session"] == "post"))]
    assert "post (patient 4 of 16, control 12 of 24)" in lab.ask(**GROUPS | {"session": None}).cautions[0]


def test_a_covariate_that_may_hold_codes_gets_a_warning():
    (lab := Lab(clinic=[1, 2, 3] * 8)).ask(**GROUPS, adjust_for=["clinic", "age"])
    assert [text[:36] for text in lab.study.warnings if "as a number" in text] == [
        '"clinic" is adjusted for as a number'
    ]


def patients_have(**facts):
    return lambda person, own: own.update(facts if person.group == "patient" else {})


@pytest.mark.parametrize(
    ("change", "columns", "words"),
    [
        (patients_have(windows=15), {}, r"clean windows \(15 against 29.*Set windows: 15 under"),
        (patients_have(sfreq=500), {}, r"Sampling rate: 500 Hz \(patient 12 of 12, control 0 of 12\); 250 Hz"),
        (patients_have(recorded_reference="averef"), {}, r"reference: average \(.*; Cz .* Give all the same"),
        (patients_have(sites_recorded=64), {}, "Cap: 64 channels .* key sites"),
        (raised(), {"age": [30, 45, 40, 50, 45, 60] * 4}, "differ in age .* Add it to adjust_for"),
        (raised(), {"sex": list("fm") * 10 + list("mfmf")}, "differ in sex"),
        (raised(), {"Sex_at_birth": list("fm") * 10 + list("mfmf")}, "differ in sex_at_birth"),
        (raised("power", 30, 1), {}, "differ in power in alpha"),
        (raised("coherence"), {}, "at zero lag, in alpha coherence, and not in the lagged measures"),
    ],
)
def test_each_trap_gets_its_caution_and_no_other(change, columns, words):
    lab = Lab(change, **columns)
    assert pd.Series(lab.ask(**GROUPS).cautions).str.contains(words).tolist() == [True]
    assert not columns or not lab.ask(**GROUPS, adjust_for=list(columns)).cautions


def test_an_answer_has_the_cautions_on_its_cohort_first_and_names_the_doubtful_cells():
    def change(person, facts):
        facts["delays_ms"] = "O1 5" if person.subject == "11" else ""
        if person.group == "patient":
            facts.update(sfreq=500, windows=15)

    lab = Lab(
        change, sex=[9, 1, 9, 2, 9, 1, 9, 2, *[1, 1, 2, 2] * 4], group=["patient", "control"] * 11 + ["patient", "ctrl"]
    )
    cautions = lab.ask(**GROUPS, adjust_for=["sex"]).cautions
    assert cautions[0].startswith("The groups (patient, control) were not recorded alike")
    assert cautions[1].startswith("Of 24 people, 5 were lost, and unequally (patient 4 of 12, control 0 of 11).")
    assert 'in 4 of them: they have no "sex"' in cautions[1]
    assert "are delayed: O1" in cautions[2]
    assert cautions[-2:] == [
        '"group" of 23 is "ctrl", which is left out. Did you mean "control"?',
        '"sex" of 00 (9), 02 (9), 04 (9), 06 (9) is taken for a code for a missing value.',
    ]


def test_no_windows_are_given_up_for_measures_that_their_number_does_not_raise():
    (caution,) = Lab(patients_have(windows=15)).ask(**GROUPS, measures=["dwpli"]).cautions
    assert ("15 against 29" in caution, "Set windows" in caution) == (True, False)


def test_the_windows_to_set_are_those_of_the_shortest_recording_and_not_a_subjects_mean():
    def change(person, own):
        if person.group == "patient":
            own["windows"] = 7 if (person.subject, own["session"]) == ("00", "post") else 15

    assert "Set windows: 7 under connectivity" in Lab(change).ask(**GROUPS | {"session": None}).cautions[0]


def test_values_that_too_few_have_are_counted():
    def change(person, own):
        own["dwpli"][1, :3] *= 1 if person.group == "patient" or person.subject == "01" else np.nan

    assert "does not vary: 3 single values." in Lab(change).ask(**GROUPS).summary
    assert "Not tested" not in Lab().ask(**GROUPS).summary


def test_a_subject_who_decides_the_result_is_named():
    def change(person, own):
        own["dwpli"][1] += 0.006 * person.score

    found = Lab(change, score=[12, *np.linspace(0, 2, 23)]).ask(correlate="score", condition="closed", session="pre")
    assert found.answer == "effect"
    assert [text[:49] for text in found.cautions] == ["One subject decides the result: without 00 p = 0."]


def test_people_who_lack_a_value_or_a_usable_recording_are_named():
    def change(person, own):
        own.update({name: np.nan * own[name] for name in ("coherence", "dwpli") if person.subject == "05"})

    lab = Lab(change, age=["", "999", *range(20, 42)], group=["patient", "Control"] * 11 + ["n/a", "control "])
    found = lab.ask(**GROUPS, adjust_for=["age"])
    assert found.summary.endswith('Left out: 22 (no "group"); 00, 01 (no "age"); 05 (no usable recording).')
    assert found.n == 20
    assert 'questions.q leaves out 00, 01, who have no "age".' in lab.study.warnings


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (GROUPS | {"compare": "grop"}, 'no column "grop". Did you mean "group"'),
        (GROUPS | {"levels": ["patients", "control"]}, 'no group "patients". Did you mean "patient"'),
        (GROUPS | {"where": {"sex": "female"}}, 'no sex "female". There are f, m'),
        (GROUPS | {"adjust_for": ["agee"]}, 'Did you mean "age"'),
        (GROUPS | {"measures": ["connectivity.dwpl"]}, 'Did you mean "connectivity.dwpli"'),
        (GROUPS | {"bands": ["alfa"]}, 'no band "alfa". Did you mean "alpha"'),
        (GROUPS | {"condition": "close"}, 'Did you mean "closed"'),
        (GROUPS | {"condition": None}, r"several conditions \(closed, open\)"),
        (GROUPS | {"correlate": "age"}, 'one of "compare", "correlate" and "reliability"'),
        (GROUPS | {"between": "sex"}, '"between" needs compare: condition'),
        (GROUPS | {"adjust": ["age"]}, 'Did you mean "adjust_for"'),
        ({"correlate": "sex", "condition": "open"}, '"sex" holds no numbers'),
        ({"compare": "subject", "condition": "open"}, "24 values. For a number, write correlate"),
        ({"compare": "session", "levels": ["pre"], "condition": "open"}, "name two sessions"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(keys, message):
    with pytest.raises(InputError, match=message):
        Lab().ask(**keys)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"adjust_for": ["age", "ward"]}, '"group" is collinear with ward'),
        ({"where": {"arm": "a", "sex": "f"}}, "too few: it has 4 people (2 patient, 2 control), and needs 3 in each"),
    ],
)
def test_a_design_that_cannot_be_tested_is_a_problem_for_check_and_untestable_in_a_run(capsys, keys, cause):
    found = Lab(ward=["north", "south"] * 12).ask(**GROUPS, **keys)
    assert (found.answer, cause in found.summary, found.tests.empty) == ("untestable", True, True)
    assert main(["check", "study.yaml"]) == 2
    assert f"Problem: questions.q: {found.summary}" in capsys.readouterr().out


def test_a_correlation_without_one_usable_number_tests_nothing():
    result = Lab(age=range(200, 920, 30)).ask(**CLOSED, correlate="age")
    assert (result.answer, result.tests.empty) == ("untestable", True)
    assert result.summary.startswith('Nobody has a usable "age"')
    assert main(["check", "study.yaml"]) == 2


@pytest.mark.parametrize("keys", [{"compare": ""}, {"correlate": ""}])
def test_an_empty_column_is_refused_and_never_becomes_a_test_against_zero(keys):
    with pytest.raises(InputError, match='no column ""'):
        Lab().ask(**CLOSED, **keys)


@pytest.mark.workflow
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
