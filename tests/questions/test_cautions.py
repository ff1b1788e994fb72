"""Each trap in made-up measures gets its caution."""

import re

import numpy as np
import pandas as pd
import pytest

from eegsync.questions.answer import answer
from support.lab import GROUPS, SUBJECTS, Lab, raised


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_drop_out_from_averaged_sessions_gets_a_caution():
    lab = Lab(
        lambda person, recording: recording.update(dwpli=recording["dwpli"] + 0.05 * (recording["session"] == "post"))
    )
    assert not lab.ask(**GROUPS | {"session": None}).cautions
    lab.rows = lab.rows[~(lab.rows["subject"].isin(SUBJECTS[:16:2]) & (lab.rows["session"] == "post"))]
    assert "post (patient 4 of 16, control 12 of 24)" in lab.ask(**GROUPS | {"session": None}).cautions[0]


def test_a_covariate_that_may_hold_codes_gets_a_warning():
    (lab := Lab(clinic=[1, 2, 3] * 8)).ask(**GROUPS, adjust_for=["clinic", "age"])
    assert [text[:36] for text in lab.study.warnings if "as a number" in text] == [
        '"clinic" is adjusted for as a number'
    ]


def patients_have(**facts):
    return lambda person, recording: recording.update(facts if person.group == "patient" else {})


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
        (
            raised("coherence"),
            {},
            ("in alpha coherence, where zero-lag coupling counts too, and no lagged measure shows it in alpha"),
        ),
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


def test_the_windows_to_set_spare_the_many_rather_than_the_shortest_recording():
    def change(person, recording):
        if person.group == "patient":
            recording["windows"] = 7 if (person.subject, recording["session"]) == ("00", "post") else 15

    (caution,) = Lab(change).ask(**GROUPS | {"session": None}).cautions
    assert re.search(r"Set windows: 15 under connectivity, which keeps 6\d% .* excludes the 2 of 96", caution)


def test_no_number_of_windows_is_advised_that_would_throw_most_of_them_away():
    (caution,) = Lab(patients_have(windows=6)).ask(**GROUPS).cautions
    assert ("Set windows" in caution, "There is no such bias in orthogonalised AEC, dwPLI" in caution) == (False, True)


def fewer_when_open(person, recording):
    recording["windows"] = 15 if recording["condition"] == "open" else 27


def test_unequal_windows_within_subjects_are_never_called_harmless():
    keys = {"compare": "condition", "session": "pre", "measures": ["dwpli"]}
    (caution,) = Lab(fewer_when_open).ask(**keys).cautions
    assert re.search(r"\(27 against 15\).* false effects.* Set windows: matched under connectivity", caution)
    (caution,) = Lab(fewer_when_open, connectivity={"windows": "matched"}).ask(**keys).cautions
    assert "matched" not in caution


def test_an_omnibus_test_is_refused_where_the_windows_are_unequal():
    lab = Lab(fewer_when_open, visits=[(condition, "pre") for condition in ("closed", "open", "task")])
    result = lab.ask(compare="condition", measures=["dwpli"])
    assert (result.answer, "Set windows: matched" in result.summary) == ("untestable", True)
    assert lab.ask(compare="condition", between="group", measures=["dwpli"]).answer == "none_shown"


def test_no_caution_repeats_advice_that_was_followed():
    def stronger(person, recording):
        raised("power", 30, 1)(person, recording)
        raised()(person, recording)

    lab = Lab(stronger)
    assert "ask about connectivity.power too" in lab.ask(**GROUPS, measures=["dwpli"]).cautions[0]
    assert "report the test of power" in lab.ask(**GROUPS, measures=["dwpli", "power"]).cautions[0]
    lab = Lab(raised("coherence"))
    assert "Try reference: laplacian" in lab.ask(**GROUPS).cautions[0]
    lab.keys = {"reference": "laplacian"}
    assert "Try reference" not in lab.ask(**GROUPS).cautions[0]


def test_a_planned_answer_is_cautioned_only_about_its_own_channels():
    lab = Lab(lambda person, recording: recording.update(delays_ms="Oz 5" if person.subject == "11" else ""))
    keys = GROUPS | {"measures": ["dwpli"], "bands": ["alpha"]}
    assert not lab.ask(**keys, at={"x": {"pairs": [["F3", "P3"]]}}).cautions
    for place in ({"pairs": [["F3", "Oz"]]}, {"sites": ["F3"]}):
        assert "are delayed: Oz" in lab.ask(**keys, at={"x": place}).cautions[0]


def test_a_subject_who_decides_the_result_is_named():
    def change(person, recording):
        recording["dwpli"][1] += 0.006 * person.score

    result = Lab(change, score=[12, *np.linspace(0, 2, 23)]).ask(correlate="score", condition="closed", session="pre")
    assert result.answer == "effect"
    assert [text[:49] for text in result.cautions] == ["One subject decides the result: without 00 p = 0."]


def test_a_lagged_measure_is_not_advised_where_another_question_tests_it():
    lab = Lab(raised("coherence"))
    keys = GROUPS | {"measures": ["coherence"], "at": "whole_head"}
    assert "Test a lagged measure" in lab.ask(**keys).cautions[0]
    asked = lab.study.questions["q"] | {"also_asked": ["connectivity.dwpli"]}
    (caution,) = answer("q", asked, {"connectivity": ["metrics.parquet"]}, lab.rows).cautions
    assert "beside the study's test of dwPLI" in caution


def test_the_windows_of_a_level_without_weight_do_not_matter():
    lab = Lab(fewer_when_open, visits=[(condition, "pre") for condition in ("closed", "open", "task")])
    result = lab.ask(compare="condition", weights={"closed": -1, "open": 0, "task": 1}, measures=["dwpli"])
    assert (result.answer, result.cautions) == ("none_shown", [])


def test_groups_that_differ_in_their_change_of_windows_are_told_to_match_them():
    lab = Lab(lambda person, recording: person.group == "patient" and fewer_when_open(person, recording))
    (caution,) = lab.ask(compare="condition", between="group", session="pre", measures=["dwpli"]).cautions
    assert caution.endswith("Set windows: matched under connectivity.")


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        ({"windows": "matched"}, 'Set pool: true under connectivity, and choose one "session".'),
        ({"windows": "matched", "pool": True}, 'studies. Choose one "session".'),
    ],
)
def test_unequally_many_sessions_get_only_the_remedies_that_are_still_open(keys, remedy):
    lab = Lab(visits=[("closed", "pre"), ("closed", "post"), ("open", "pre")], connectivity=keys)
    cautions = lab.ask(compare="condition", measures=["dwpli"], at="whole_head").cautions
    assert [text.endswith(remedy) for text in cautions if "averaged recordings (2 against 1)" in text] == [True]
