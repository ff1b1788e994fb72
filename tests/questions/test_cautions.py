"""Each trap in made-up measures gets its caution."""

import numpy as np
import pandas as pd
import pytest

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
    def change(person, recording):
        if person.group == "patient":
            recording["windows"] = 7 if (person.subject, recording["session"]) == ("00", "post") else 15

    assert "Set windows: 7 under connectivity" in Lab(change).ask(**GROUPS | {"session": None}).cautions[0]


def test_a_subject_who_decides_the_result_is_named():
    def change(person, recording):
        recording["dwpli"][1] += 0.006 * person.score

    result = Lab(change, score=[12, *np.linspace(0, 2, 23)]).ask(correlate="score", condition="closed", session="pre")
    assert result.answer == "effect"
    assert [text[:49] for text in result.cautions] == ["One subject decides the result: without 00 p = 0."]
