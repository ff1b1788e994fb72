"""The columns `exclude`, `bad_times` and `delays_ms`, as people type them and as spreadsheets damage them."""

import csv
import datetime
import math

import openpyxl
import pytest

from eegsync.errors import Problems
from eegsync.study.sources import read_sources


def read(tmp_path, **cells):
    (tmp_path / "a.edf").touch()
    row = {"subject": "a", "condition": "rest", "path": "a.edf"} | cells
    with (tmp_path / "rows.tsv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter="\t").writerows([row, row.values()])
    problems, warnings = Problems(), []
    return read_sources(tmp_path / "rows.tsv", problems, warnings), problems, warnings


@pytest.mark.parametrize(
    "cell",
    [
        *("25-45; 50.5-52", "25–45;50,5—52", "25 - 45, 50.5 − 52;", "25-45,50.5-52", "25-45 50,5-52", "'25-45|50.5-52"),
        *("25 to 45 s and 50.5s-52s", "50.5-52\n25-45", '="25-45; 50.5-52"', "25\u00a0-\u00a045; 50.5..52"),
    ],
)
def test_bad_times_are_read_however_they_are_typed(tmp_path, cell):
    assert read(tmp_path, bad_times=cell)[0][0].bad_times == [(25, 45), (50.5, 52)]


def test_a_bad_stretch_can_last_to_the_end(tmp_path):
    assert read(tmp_path, bad_times="0-2; 50-End")[0][0].bad_times == [(0, 2), (50, math.inf)]


@pytest.mark.parametrize(
    "cell", ["O1 5.1; O2 -2", "O1: 5,1, O2: −2", "O1=5.1ms;O2=–2 ms;", "O1 +5,1,O2 -2.0", "O1\u00a05.1\nO2 -2"]
)
def test_delays_are_read_however_they_are_typed(tmp_path, cell):
    assert read(tmp_path, delays_ms=cell)[0][0].delays_ms == {"O1": 5.1, "O2": -2}


def test_a_delayed_channel_may_be_named_by_its_label(tmp_path):
    (source,), _, _ = read(tmp_path, delays_ms="EEG O1-REF 5; Oz.. 4; Ch 12 3; 7 2")
    assert source.delays_ms == {"EEG O1-REF": 5, "Oz..": 4, "Ch 12": 3, "7": 2}


@pytest.mark.parametrize(
    ("column", "cell", "advice"),
    [
        *(("bad_times", cell, "date") for cell in ("5-Oct", "Jan-45", "05. Okt", "2026-05-10", "5/10/2026", "46152")),
        *(("bad_times", cell, "25-45; 50.5-52") for cell in ("25", "-20", "25-", "25;45", "1-4,5,50-52", "1-2 min")),
        ("bad_times", "45-25", "does not end after it begins"),
        ("bad_times", "1:05-1:20", "no minutes"),
        ("bad_times", "1,040-1,050", "could be 1.04 or 1040"),
        *(("delays_ms", cell, "O1 5.1; O2 5.1") for cell in ("5.1", "O1", "O1, O2 5", "O1 5 O2 5", "O1 - 5", "O1 5 s")),
        ("delays_ms", "O1 5; o1 4", "twice"),
        ("delays_ms", "O1 5100", "over a second"),
        ("exclude", "50.5-52", "seems to belong to bad_times"),
    ],
)
def test_a_cell_that_could_be_misread_is_refused(tmp_path, column, cell, advice):
    sources, (problem,), _ = read(tmp_path, **{column: cell})
    assert not sources
    assert problem.startswith(f"rows.tsv, row 2: {column} ")
    assert advice in problem


def test_a_stretch_that_a_workbook_holds_as_a_date_is_refused(tmp_path):
    (tmp_path / "a.edf").touch()
    book, problems = openpyxl.Workbook(), Problems()
    book.active.append(["subject", "condition", "path", "Bad times"])
    book.active.append(["a", "rest", "a.edf", datetime.date(2026, 5, 10)])
    book.save(tmp_path / "rows.xlsx")
    assert not read_sources(tmp_path / "rows.xlsx", problems, [])
    assert "A spreadsheet may have made a date of it" in problems[0]


@pytest.mark.parametrize("cell", ["", "n/a", "NA", "-", "N", "No", "FALSE", "0", "0.0", "FALSCH"])
def test_a_cell_that_says_no_keeps_the_recording(tmp_path, cell):
    (source,), _, warnings = read(tmp_path, exclude=cell, bad_times=cell, delays_ms=cell)
    assert (source.exclude, source.bad_times, source.delays_ms, warnings) == ("", [], {}, [])


@pytest.mark.parametrize("path", ["lost.edf", "", "https://example.org/lost.edf"])
def test_an_excluded_recording_needs_no_file(tmp_path, path):
    (source,), problems, _ = read(tmp_path, exclude="no consent", path=path)
    assert (source.exclude, problems) == ("no consent", [])
    assert read(tmp_path, exclude="no", path=path)[1]


def test_a_reason_that_sounds_like_keeping_is_warned_of(tmp_path):
    (source,), _, (warning,) = read(tmp_path, exclude="keep")
    assert source.exclude == "keep"
    assert "counts as a reason to exclude" in warning
