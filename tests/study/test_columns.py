"""Cells of the participants table that could be misread: dates, slips, codes and invisible characters."""

from pathlib import Path

import pytest

from eegsync.command.loading import load
from eegsync.errors import InputError, Problems
from eegsync.study.columns import Columns
from eegsync.study.participants import read_participants
from eegsync.study.typos import likely_meant
from support.making import SHARED

CASE = SHARED / "inputs/recordings/covariates-misread/study.yaml"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def columns_of(name, cells):
    rows = [f"s{number:02}\t{cell}" for number, cell in enumerate(cells)]
    Path("people.tsv").write_text("\n".join([f"subject\t{name}", *rows]), encoding="utf-8")
    return Columns([read_participants(Path("people.tsv"))], [(row[:3], "") for row in rows], [])


def loaded(path):
    study = load(str(path), [], problems := Problems())
    problems.raise_any()
    return study


@pytest.mark.parametrize(
    "cells",
    [
        ("2020-01-02", "2020-01-13", "2020-03-01"),
        ("2020/1/2", "2020/1/13", "2020/3/1"),
        ("20200102", "20200113", "20200301"),
        ("2020-01-02 00:00:00", "2020-01-13T09:30:00.5Z", "2020-03-01T23:00+01:00"),
        ("02.01.2020", "13.01.20", "1. 3. 2020"),
        ("02/01/2020", "13/01/2020", "01/03/2020"),
        ("1/2/20", "1/13/20 2:30 PM", "3/1/20"),
        ("2-Jan-20", "January 13th, 2020", "01MAR2020"),
        ("2/1/68", "13/1/68", "1/3/68"),
    ],
)
def test_dates_count_as_days(cells):
    columns = columns_of("visit", [*cells, "n/a"])
    assert columns.covariate("visit") == {"s00": 0, "s01": 11, "s02": 30 + 29}
    assert (columns.unit("visit"), columns.doubts) == ("day", [])


def test_years_of_two_digits_stay_in_one_century():
    assert columns_of("born", ["31.12.68", "01.01.69"]).numbers("born") == {"s00": 0, "s01": 1}


def test_times_of_day_count_as_hours():
    hours = columns_of("start", ["9:30", "12:15 AM", "2:45 pm", "14:00:36"]).covariate("start")
    assert list(hours.values()) == pytest.approx([9.5, 0.25, 14.75, 14.01])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("01/02/2020", "03/04/2020"), 'row 2: visit "01/02/2020" could be 2020-02-01 or 2020-01-02'),
        (("13/02/2020", "14/02/2020", "02/15/2020"), 'row 4: visit "02/15/2020" is not a date'),
        (("2021-02-28", "2021-02-29", "2021-03-01"), 'row 3: visit "2021-02-29" is not a date'),
        (("2021-02-28", "spring", "2021-03-01"), 'row 3: visit "spring" is not a date'),
    ],
)
def test_a_doubtful_date_is_refused_with_its_row(cells, message):
    with pytest.raises(InputError, match=message):
        columns_of("visit", cells).covariate("visit")


@pytest.mark.parametrize(
    ("name", "cells", "n_values", "doubt"),
    [
        ("sex", "1 2 1 2 9", 4, '"sex" of s04 (9) is taken for a code'),
        ("gender", "m f m f 99", 4, '"gender" of s04 (99) is taken for a code'),
        ("smoker", "0 1 0 1 9", 5, '"smoker" of s04 (9) counts as a value'),
        ("visit", "2020-01-02 2020-02-02 1900-01-01", 2, '"visit" of s02 (1900-01-01) is taken for a code'),
        ("dose", "1mg 2mg 3mg 4mg 5mg 6mg 7mg", 7, '"dose" is adjusted for as 7 levels'),
        ("clinic", "north south north south nroth", 5, 'is "nroth", which counts as a level of its own. Did you mean'),
    ],
)
def test_a_doubtful_covariate_is_named(name, cells, n_values, doubt):
    columns = columns_of(name, cells.split())
    assert len(columns.covariate(name)) == n_values
    assert [doubt in text for text in columns.doubts] == [True]


@pytest.mark.parametrize(("name", "cells"), [("score", "1 3 6 9 4 2 9"), ("gender_role", "1 3 6 9 4 2 9")])
def test_a_nine_among_scores_is_a_score(name, cells):
    columns = columns_of(name, cells.split())
    assert (list(columns.covariate(name).values()), columns.doubts) == (list(map(float, cells.split())), [])


def test_a_third_sex_is_a_level_and_no_larger_number():
    assert set(columns_of("sex", ["1", "2", "3", "1", "2", "1"]).covariate("sex").values()) == {"1", "2", "3"}


@pytest.mark.parametrize(
    ("slip", "n_people", "meant"),
    [
        *(("patient.", 1, "patient"), ("Patients", 9, "patient"), ("pateint", 2, "patient"), ("ctrl", 1, "control")),
        *(
            ("CH", 1, "HC"),
            ("eyes_shut", 5, "eyes shut"),
            ("MDDD", 1, "MDD"),
            ("c\N{CYRILLIC SMALL LETTER O}ntrol", 1, "control"),
        ),
    ],
)
def test_a_slip_is_matched_with_the_level_that_was_meant(slip, n_people, meant):
    assert likely_meant({meant: 8, "other": 8, slip: n_people}, [meant, "other"]) == {slip: meant}


@pytest.mark.parametrize(
    ("level", "other"),
    [
        *(("dose1", "dose2"), ("site A", "site B"), ("HIV+", "HIV-"), ("smoker", "non-smoker"), ("male", "female")),
        *(("MDD", "MCI"), ("bipolar I", "bipolar II"), ("1", "11"), ("1", "-1"), ("1.5", "15"), ("a", "b")),
    ],
)
def test_a_small_group_with_a_like_name_is_no_slip(level, other):
    assert not likely_meant({level: 10, other: 1})


@pytest.mark.parametrize("blank", ["\xa0", "\u202f", "\u3000", " \u200b", "\xad ", "\u200e \u2060"])
def test_names_and_levels_that_look_alike_are_alike(blank):
    rows, people = ["subject,condition,session,path"], [f"subject,study{blank}arm"]
    for number, gap in enumerate([blank, " "] * 3):
        Path(f"{number}{gap}.edf").touch()
        rows.append(f"s{gap}{number},eyes{gap}closed,day{gap}1,{number}{gap}.edf")
        people.append(f"s{blank}{number},{'high' if number < 3 else 'low'}{gap}dose")
    Path("recordings.csv").write_text("\n".join(rows), encoding="utf-8")
    Path("people.csv").write_text("\n".join(people), encoding="utf-8")
    Path("study.yaml").write_text(
        "study: s\nrecordings: recordings.csv\nparticipants: people.csv\nconnectivity: {}\n"
        f"questions: {{q: {{compare: study arm, condition: eyes{blank}closed, levels: [low{blank}dose, high dose]}}}}",
        encoding="utf-8",
    )
    study = loaded("study.yaml")
    assert {(source.condition, source.session) for source in study.sources} == {("eyes closed", "day 1")}
    assert (study.questions["q"]["groups"], study.questions["q"]["predictor"]) == (
        ["low dose", "high dose"],
        [1, 1, 1, 0, 0, 0],
    )


@pytest.mark.skipif(not CASE.is_file(), reason="the case covariates-misread is not at hand")
def test_misread_covariates_give_the_models_of_their_twins():
    questions = loaded(CASE).questions
    assert [day + 8 for day in questions["date"]["covariates"]["visit_date"]] == pytest.approx(
        questions["date_right"]["covariates"]["visit_day"]
    )
    assert questions["sex_9"]["covariates"]["sex"] == questions["sex_right"]["covariates"]["sex_blank"]
    assert questions["sex_9"]["doubts"] == ['"sex" of p04 (9) is taken for a code for a missing value.']
    assert questions["typo"]["left_out"] == {'known "diagnosis"': ["p00", "p02"]}
    assert [text.endswith('Did you mean "patient"?') for text in questions["typo"]["doubts"]] == [True, True]
