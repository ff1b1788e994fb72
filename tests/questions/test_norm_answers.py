"""The question `norm`, in a lab with made-up measures, and a later study that uses its norm."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from scipy import stats

from eegsync.command.questions import outlooks
from eegsync.errors import InputError
from eegsync.group.drawing import draw
from eegsync.questions.norms.figures import DRAWINGS
from eegsync.questions.norms.saved import write_norm
from eegsync.report.person import person_page
from support.interface import RELEASED
from support.lab import PAIRS, SUBJECTS, Lab

pytestmark = pytest.mark.slow

ONE_VISIT = [("closed", "pre")]
STATUS = ["new"] * 3 + ["healthy"] * 21
NORM = {"norm": {"status": "healthy"}, "adjust_for": ["age", "sex"], "measures": ["dwpli", "power"]}
SAVED = {"norm": "norm.parquet", "where": {"status": ["new"]}}
HAS_FZ = np.array(["Fz" in pair for pair in PAIRS])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def odd(person, recording):
    """00 has one very strong pair, and 01 lacks Fz."""
    if person.subject == "00":
        recording["dwpli"][1, 0] += 1
    if person.subject == "01":
        recording["dwpli"][:, HAS_FZ] = np.nan
        recording["power"][:, 1] = np.nan


def lab_of(change=odd, **columns):
    return Lab(change, ONE_VISIT, **{"status": STATUS, "age": [31, 44, 25, *range(20, 62, 2)]} | columns)


def with_a_saved_norm(**keys):
    result = lab_of().judge(**NORM | keys)
    write_norm("norm.parquet", result.norm)
    return result


def test_a_planted_deviation_is_found_and_each_p_is_a_rank_among_the_norms_people():
    result = lab_of().judge(**NORM)
    people = result.answer.table("people").set_index("subject")
    of_the_norm = people.loc[people["in_norm"], "largest_z"]
    assert people["largest_z"].tolist() == result.z_scores["z"].abs().groupby(result.z_scores["subject"]).max().tolist()
    assert people["p"][:3].tolist() == [(1 + np.sum(of_the_norm >= z)) / 22 for z in people["largest_z"][:3]]
    assert sorted(people["p"][3:]) == pytest.approx(np.arange(1, 22) / 21)
    assert people.loc["00", "largest_at"] == "alpha dwPLI, F3–Fz"
    # 01 does by chance. Among 24 people who are alike, the top two are both of these three with this probability:
    assert "2 deviate from it: 00 (p = 0.045), 01 (p = 0.045)" in result.answer.summary
    assert result.answer.p == pytest.approx(3 / 24 * 2 / 23)
    assert "no values at Fz (01)" in result.answer.cautions[0]
    for name, drawing in DRAWINGS.items():
        draw(drawing, result.answer.plotted[name], Path(name), simulated=False)


@pytest.mark.parametrize("keys", [{}, {"at": {"front": {"sites": ["F3", "Fz", "F4"]}, "all": "whole_head"}}])
def test_a_later_study_of_one_person_gives_them_the_same_z_scores(keys):
    made = with_a_saved_norm(**keys)
    later = lab_of(sex=["Female", "F", *"mm" + "ffmm" * 5]).judge(
        norm="norm.parquet", where={"age": ["44"], "status": ["new"]}
    )
    here, there = later.z_scores, made.z_scores.query("subject == '01'")
    assert here["z"].tolist() == pytest.approx(there["z"].tolist(), abs=1e-9)
    assert later.answer.p == made.answer.table("people")["p"][1]
    assert ("01 deviates" if later.answer.p <= 0.05 else "01 is not shown to deviate") in later.answer.summary
    assert any("comes from another study" in caution for caution in later.answer.cautions)


def test_a_missing_channel_does_not_shift_a_persons_whole_head():
    """Fz's pairs are the weakest here, so a plain mean of the others would be far too high."""
    z = lab_of().judge(**NORM).z_scores.query("subject == '01' and measure == 'dwpli' and level == 'whole_head'")
    assert len(z) == 2
    assert z["z"].abs().max() < 2.5


def test_the_saved_norm_holds_nobodys_name_age_or_measures():
    lab = lab_of(age=np.linspace(20.37, 61.53, 24))
    result = lab.judge(**NORM)
    write_norm("norm.parquet", result.norm)
    table, footer = pd.read_parquet("norm.parquet"), pq.read_metadata("norm.parquet").metadata[b"eegsync.norm"].decode()
    assert [subject for subject in SUBJECTS if f'"{subject}' in footer] == ["10"], "which is the number of channels"
    assert json.loads(footer)["covariates"][0]["span"] == [25, 62]
    assert "subject" not in table
    stored = np.concatenate([np.hstack(table[name].dropna()) for name in ("mean", "sd", "slopes")])
    assert not np.isin(stored.astype(np.float32), result.z_scores["value"].astype(np.float32)).any()


@pytest.mark.parametrize(
    ("facts", "words"),
    [
        ({"sfreq": 500}, "sampling rate in Hz: 500, where the norm has 250"),
        ({"recorded_reference": "linked ears"}, "recorded reference: A1+A2, where the norm has Cz"),
        ({"filters": "high-pass 2 Hz"}, "filters: high-pass 2 Hz, where the norm has not stated"),
        ({"windows": 12}, "number of windows: less than the norm's 28 to 31"),
        ({"sites_recorded": 64}, "number of channels: 64, where the norm has 10"),
    ],
)
def test_a_recording_unlike_the_norms_is_cautioned(facts, words):
    with_a_saved_norm()
    result = lab_of(lambda person, recording: recording.update(facts)).judge(**SAVED)
    assert f"{words} (00, 01, 02)" in result.answer.cautions[0]


def test_an_age_outside_the_norm_is_cautioned_and_an_unknown_level_is_not_judged():
    with_a_saved_norm()
    answer = lab_of(age=[80] + [30] * 23, sex=["f", "x", *"m" * 22]).judge(**SAVED).answer
    assert answer.table("people")["subject"].tolist() == ["00", "02"]
    assert "age lies outside the norm's 20 to 60 (00)" in answer.cautions[0]
    assert 'the norm has fewer than 3 people with the sex "x" (01)' in answer.cautions[0]
    assert "Left out: 01" in answer.summary


@pytest.mark.parametrize(
    ("study", "keys", "words"),
    [
        ({"reference": "average"}, {}, "made with reference: as_recorded, and this study has average"),
        ({"connectivity": {"window_s": 4}}, {}, "connectivity.window_s: 2, and this study has 4"),
        ({"connectivity": {"bands": {"alpha": [8, 12]}}}, {}, r"connectivity.bands: \{delta: \[1, 4\]"),
        ({"connectivity": {"measures": ["power"]}}, {}, 'no measure "connectivity.dwpli"'),
        ({}, {"bands": ["alpha"]}, 'brings its own "bands"'),
        ({}, {"measures": ["dwpli"]}, 'brings its own "measures"'),
        ({}, {"norm": "control"}, "does not exist. To choose the reference people"),
        ({}, {"norm": "metrics.parquet"}, "is no norm.parquet"),
        ({}, {"norm": "people.csv"}, "is no norm.parquet"),
        ({}, {"norm": "results/s/questions/q/norm.parquet"}, "among this study's own results"),
    ],
)
def test_a_study_that_cannot_use_the_norm_is_refused(study, keys, words):
    with_a_saved_norm()
    lab = lab_of()
    lab.keys = study
    with pytest.raises(InputError, match=words):
        lab.judge(**SAVED | keys)


def test_the_keys_that_made_a_norm_may_stay_beside_its_path():
    with_a_saved_norm()
    assert lab_of().judge(**NORM | SAVED).answer.n == 3


def test_a_small_norm_says_that_it_can_flag_nobody_and_a_tiny_one_is_untestable():
    small = lab_of().judge(**NORM | {"norm": {"status": "healthy", "group": "control"}}).answer
    assert any("With 11 people in the norm no p can be 0.05 or less" in caution for caution in small.cautions)
    tiny = lab_of().judge(**NORM | {"norm": {"status": "new"}})
    assert (tiny.answer.answer, tiny.norm) == ("untestable", None)


@pytest.mark.parametrize(
    ("course", "words"),
    [
        (lambda age: min(age, 40), "rises before it, and levels off after it"),
        (lambda age: age, "rises before and after it, and is not shown to level off"),
        (lambda age: -abs(age - 40), "rises before it, and falls after it"),
    ],
)
def test_the_answer_says_whether_a_value_levels_off_with_age(course, words):
    def ageing(person, recording):
        recording["dwpli"] += 0.005 * course(person.age)

    keys = {"measures": ["dwpli"], "bands": ["alpha"], "adjust_for": ["age"]}
    lab = lab_of(ageing)
    answer = lab.judge(**NORM | keys).answer
    assert f"alpha dwPLI {words}" in answer.summary
    slopes, ages = answer.table("age_slopes").iloc[0], lab.people["age"][3:]
    line = np.linalg.lstsq(np.column_stack([ages**0, ages.clip(upper=40), ages.clip(40)]), np.sqrt(lab.whole()[3:]))[0]
    assert [slopes["younger"], slopes["older"]] == pytest.approx(line[1:], abs=1e-6)


def test_the_curves_hold_the_people_whose_z_is_within_1_96():
    result = lab_of().judge(**NORM)
    low, _, high = result.norm.centiles({"age": [25], "sex": ["m"]}, 1)[:, 0]
    person = result.z_scores.query("subject == '02'")
    is_outside = (person["value"] < low) | (person["value"] > high)
    assert is_outside.any()
    assert is_outside.tolist() == (person["z"].abs() > stats.norm.isf(0.025)).tolist()


def test_a_persons_page_is_no_diagnosis_and_keeps_their_name_as_text():
    result = lab_of().judge(**NORM)
    person = result.pages[0] | {"subject": "<b>00"}
    about = {"study": "s", "question": "q", "doubts": result.doubts, "simulated": False}
    page = person_page(result.norm, result.z_scores.query("subject == '00'"), person, about)
    assert [person["subject"] for person in result.pages[:3]] == ["00", "01", "02"]
    assert "This is no diagnosis" in page
    assert "&lt;b&gt;00 deviates from the norm (p = 0.045)" in page
    assert "1 in 20 has over" in page
    assert page.count("<img") == 3


def test_a_norm_of_format_1_still_judges_people():
    """It is of this lab, whose values are drawn from a seed."""
    shutil.copy(RELEASED.with_name("norm-format1.parquet"), "norm.parquet")
    then, now = lab_of().judge(**SAVED).z_scores, lab_of().judge(**NORM).z_scores.query("subject in ['00', '01', '02']")
    assert then["z"].tolist() == pytest.approx(now["z"].tolist(), abs=1e-4)


def test_the_one_person_of_a_level_stays_out_of_the_norm_whose_file_would_give_their_measures_away():
    result = lab_of(hand=[*["right"] * 23, "left"]).judge(**NORM | {"adjust_for": ["hand"]})
    (hand,) = result.norm.description["covariates"]
    assert (result.norm.description["n"], hand["shares"]) == (20, {"right": 1})
    assert 'fewer than 3 people with the hand "left" (23)' in result.answer.cautions[0]


def test_check_counts_only_the_people_whom_the_norm_is_fitted_to():
    """Of 20 healthy people, two have a rare level. The other 18 are too few for a p of 0.05."""
    lab = lab_of(status=["new"] * 4 + ["healthy"] * 20, hand=["right"] * 22 + ["left"] * 2)
    assert lab.judge(**NORM | {"adjust_for": ["hand"]}).norm.description["n"] == 18
    lines, problems = outlooks(lab.study)
    checked = " ".join(lines)
    assert not problems
    assert "will make a norm of 18 people" in checked
    assert "and judge 4 more by it" in checked
    assert "will leave out 2 people" in checked
    assert "Warning: With 18 people in the norm no p can be 0.05 or less" in checked
