"""`eegsync export`, on made-up results and on those of a run."""

import json
import shutil
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml
from scipy import stats

from eegsync.command.cli import main
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import REGIONS
from eegsync.store.tsv import read_tsv
from support.lab import GROUPS, Lab
from support.making import TEN, run, scalp, write_edf, write_study
from support.stored import ALPHA, THETA, metrics_of, stored

THREE = ["Fz", "Cz", "Pz"]
SUBJECTS = ["007", "1e3", "SEPT2"]
PEOPLE = """\
Subject;Größe (cm);Note;ZIP;Age;Condition
007;171,5;=1+1;01067;23;a
1e3;n/a;@SUM(A1);10115;999;#REF!
SEPT2;1234567,25;"-ü, ""x""\";;40;+a
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def small_study(people=PEOPLE, sessions=("",), **keys):
    """Three people in two conditions. All of a recording's pairs have one value, which tells whose it is."""
    rows, recordings = [], []
    for number, subject in enumerate(SUBJECTS):
        for condition, tenths in (("rest", 0.1), ("task", 0.2)):
            for position, session in enumerate(sessions):
                Path(path := f"{number}{condition}{session}.edf").touch()
                rows.append({"subject": subject, "condition": condition, "session": session, "path": path})
                recordings.append(metrics_of(subject, condition, session))
                value = number + tenths + position / 100
                for band in (THETA, ALPHA):
                    recordings[-1].add("dwpli", [value] * 3, band, pairs_of(THREE))
                    recordings[-1].add("dwpli", [value], band, [("front", "back")], cluster=REGIONS)
    pd.DataFrame(rows).to_csv("recordings.csv", index=False)
    Path("people.csv").write_text(people, encoding="utf-8")
    study = {"study": "s", "recordings": "recordings.csv", "participants": "people.csv"}
    Path("study.yaml").write_text(yaml.safe_dump(study | {"connectivity": {"measures": ["dwpli"]}} | keys))
    stored("results/s/connectivity", recordings)


def exported(*words):
    assert main(["export", "study.yaml", "--output", "values.tsv", *words]) == 0
    return read_tsv("values.tsv"), read_tsv("values.columns.tsv").set_index("column")


def refusal(capsys, *words):
    assert main(["export", "study.yaml", *words]) == 2
    return capsys.readouterr().err


def test_a_row_for_each_subject_has_the_occasions_side_by_side_and_a_key_to_every_column():
    small_study("subject,session,sex,score\n007,pre,f,1\n007,post,f,2\n1e3,pre,m,3\n", ["pre", "post"])
    table, key = exported("--bands", "alpha", "--sessions", "pre", "post", "--conditions", "task", "rest")
    values = [f"dwpli_alpha_{when}" for when in ("task_pre", "task_post", "rest_pre", "rest_post")]
    assert list(table) == list(key.index) == ["subject", "sex", "score_post", "score_pre", *values]
    assert table.iloc[:, :4].to_numpy().tolist() == [
        ["007", "f", "2", "1"],
        ["1e3", "m", "", "3"],
        ["SEPT2", "", "", ""],
    ]
    np.testing.assert_allclose(table[values].astype(float), np.add.outer(range(3), [0.2, 0.21, 0.1, 0.11]), atol=1e-6)
    fields = ["analysis", "measure", "title", "band", "f_low", "f_high", "level", "condition", "session"]
    expected = ["connectivity", "dwpli", "dwPLI", "alpha", "8", "13", "whole_head", "task", "post"]
    assert list(key.loc[values[1], fields]) == expected


def test_a_row_for_each_occasion_has_that_visits_values_and_score():
    small_study("subject,session,score\n007,pre,1\n007,post,2\n", ["pre", "post"])
    table, _ = exported("--rows", "occasion", "--bands", "theta", "--level", "site", "region")
    values = [f"dwpli_theta_{place}" for place in (*THREE, "front_back")]
    assert (list(table), len(table)) == (["subject", "condition", "session", "score", *values], 12)
    table = table.set_index(["subject", "condition", "session"])
    assert list(table.loc["007", "score"].items()) == [
        ((condition, session), score)
        for condition in ("rest", "task")
        for session, score in (("post", "2"), ("pre", "1"))
    ]
    np.testing.assert_allclose(table.loc[("SEPT2", "task", "post"), values].astype(float), 2.21, atol=1e-6)


def test_in_a_workbook_text_stays_text_and_numbers_are_numbers(capsys):
    small_study()
    assert main(["export", "study.yaml", "-o", "out/values.xlsx"]) == 0
    workbook = openpyxl.load_workbook("out/values.xlsx")
    assert [row[:6] for row in workbook["values"].values] == [
        ("subject", "Groesse_cm", "Note", "ZIP", "Age", "Condition"),
        ("007", 171.5, "=1+1", "01067", 23, "a"),
        ("1e3", None, "@SUM(A1)", "10115", None, "#REF!"),
        ("SEPT2", 1234567.25, '-ü, "x"', None, 40, "+a"),
    ]
    assert {cell.data_type for sheet in workbook for row in sheet.rows for cell in row} == {"s", "n"}
    assert workbook["values"]["G3"].value == pytest.approx(1.1)
    key = pd.read_excel("out/values.xlsx", "columns", index_col="column")
    assert key.loc["Groesse_cm", "original_name"] == "Größe (cm)"
    assert '"Age" of 1e3 (999) is taken for a code' in capsys.readouterr().err


def test_a_csv_file_is_marked_as_utf8_and_holds_no_formula(capsys):
    small_study()
    assert main(["export", "study.yaml", "-o", "values.csv", "--rows", "occasion"]) == 0
    assert Path("values.csv").read_bytes().startswith(b"\xef\xbb\xbfsubject,condition,")
    table = pd.read_csv("values.csv", dtype=str, keep_default_na=False).query("condition == 'rest'")
    assert list(table["Note"]) == ["'=1+1", "'@SUM(A1)", '\'-ü, "x"']
    assert list(table["Groesse_cm"]) == ["171.5", "", "1234567.25"]
    assert len(set(table.columns.str.lower())) == len(table.columns)
    assert 'turn text such as "007" into a number' in capsys.readouterr().err


def asked_and_exported(question, *words):
    """A question's tests of alpha dwPLI, and the export, in a lab where each recording lacks a channel."""

    def drop_a_channel(person, recording):
        dropped = TEN[(int(person.subject) + len(recording["condition"])) % 10]
        recording["dwpli"][:, [dropped in pair for pair in pairs_of(TEN)]] = np.nan

    tests = Lab(drop_a_channel).ask(**question, measures=["dwpli"], bands=["alpha"], permutations=99).tests
    Path("results/s/connectivity").mkdir(parents=True)
    shutil.copy("metrics.parquet", "results/s/connectivity")
    table, key = exported("--measures", "dwpli", "--bands", "alpha", "--level", "whole_head", "site", "pair", *words)
    assert len(tests) == 1 + 10 + 45

    def values_in(condition):
        columns = key[(key["condition"] == condition) & (key["session"] == "pre")].reset_index()
        in_order = tests.fillna({"site_a": "", "site_b": ""}).merge(columns, on=["site_a", "site_b"])["column"]
        return table[in_order].replace("", np.nan).to_numpy(float)

    return tests, table, values_in


@pytest.mark.slow
def test_the_numbers_give_the_t_of_a_question_between_groups():
    tests, table, values_in = asked_and_exported(GROUPS)
    patients, controls = (values_in("closed")[table["group"] == group] for group in ("patient", "control"))
    welch = stats.ttest_ind(patients, controls, equal_var=False, nan_policy="omit")
    np.testing.assert_allclose(welch.statistic, tests["statistic"], atol=1e-3)


@pytest.mark.slow
def test_paired_numbers_give_the_t_of_a_question_within_subjects():
    question = {"compare": "condition", "levels": ["closed", "open"], "session": "pre"}
    tests, _, values_in = asked_and_exported(question, "--paired", "--sessions", "pre")
    paired = stats.ttest_rel(values_in("closed"), values_in("open"), nan_policy="omit")
    np.testing.assert_allclose(paired.statistic, tests["statistic"], atol=1e-3)


def test_names_and_key_tell_the_direction_and_a_measure_without_the_level_is_named(capsys):
    small_study(papers={"kaiser": {"conditions": ["rest"]}})
    recordings = [metrics_of(subject) for subject in SUBJECTS[1:]]
    for recording in recordings:
        recording.add("asymmetry", [1, 2, 4], ALPHA, list(combinations(THREE, 2)))
        recording.add("cross_biamplitude", range(6), THETA, list(permutations(THREE, 2)), band_b="alpha")
    stored("results/s/kaiser", recordings)
    table, key = exported("--measures", "dwpli", "asymmetry", "cross_biamplitude", "--level", "site", "pair")
    for column, value, direction in [
        ("kaiser_asymmetry_alpha_Fz_to_Pz_rest", "2", "from Fz to Pz"),
        ("kaiser_asymmetry_alpha_Pz_rest", "-3", "from Pz to the others"),
        ("kaiser_cross_biamplitude_theta_alpha_Pz_to_Fz_rest", "4", "from Pz to Fz"),
        ("kaiser_cross_biamplitude_second_band_theta_alpha_Fz_rest", "3", "second_band"),
    ]:
        assert (list(table[column]), key.loc[column, "direction"]) == (["", value, value], direction)
    exported("--measures", "dwpli", "asymmetry")
    assert "Nobody has a value of kaiser.asymmetry at the level whole_head" in capsys.readouterr().err


def test_what_cannot_be_exported_is_refused_and_no_file_changes(capsys, monkeypatch):
    small_study(papers={"kaiser": {"conditions": ["rest"]}})
    Path("link.csv").symlink_to("people.csv")
    Path("values.xlsx").write_text("an earlier export")
    monkeypatch.setattr("eegsync.results.spreadsheets.MOST_COLUMNS", 9)
    before = {file: file.read_bytes() for file in Path().iterdir() if file.is_file()}
    for words, message in [
        ("-o values.sav", "must end in .tsv, .csv or .xlsx"),
        ("-o people.csv", "one of the study's tables"),
        ("-o link.csv", "one of the study's tables"),
        ("-o values.tsv", "no results of kaiser yet. Run `eegsync run study.yaml` first, or export what there is"),
        ("-o values.tsv --measures dwpil", 'Did you mean "dwpli"'),
        ("-o values.tsv --bands alpa", 'Did you mean "alpha"'),
        ("-o values.tsv --measures dwpli --bands gamma", "Nobody has a value of connectivity.dwpli"),
        ("-o values.xlsx --measures dwpli", "has 10 columns, and a sheet of values.xlsx holds 9"),
        ("-o people.csv/values.tsv --measures dwpli", "cannot be written"),
    ]:
        assert message in refusal(capsys, *words.split())
    assert before == {file: file.read_bytes() for file in Path().iterdir() if file.is_file()}


def test_a_releases_results_are_exported_with_a_warning_unless_their_settings_were_others(capsys):
    small_study()
    then = {"reference": "as_recorded", "artifacts": {"a_key_that_is_gone": 1}, "connectivity": {"measures": ["dwpli"]}}
    Path("results/s/provenance.json").write_text(json.dumps({"study": then}))
    _, key = exported()
    assert "It cannot be checked whether the results of connectivity are outdated" in capsys.readouterr().err
    assert "could not be checked" in key.loc["dwpli_alpha_rest", "note"]
    assert "are outdated: " in refusal(capsys, "-o", "values.tsv", "--config", "reference=average")


@pytest.mark.workflow
@pytest.mark.full
def test_results_are_exported_only_while_they_follow_from_the_study(tmp_path, capsys):
    rows = [
        (name, "rest", write_edf(tmp_path / f"{name}.edf", scalp(TEN, seed=seed))) for seed, name in enumerate("ab")
    ]
    Path("people.csv").write_text("subject,age\na,20\nb,30\n")
    keys = {"papers": {}, "connectivity": {"measures": ["dwpli"]}, "participants": "people.csv"}
    write_study(tmp_path, rows, **keys)
    run("eegsync", "run", "study.yaml", "results/lab/connectivity/metrics.parquet", "-d", "out", folder=tmp_path)
    shutil.copytree("out/results", "copy/results", ignore=shutil.ignore_patterns("work"), copy_function=shutil.copy)
    Path("people.csv").write_text("subject,age\na,21\nb,30\n")
    table, key = exported("-d", "copy")
    measured = pd.read_parquet("out/results/lab/connectivity/metrics.parquet")
    whole_head = measured.query("measure == 'dwpli' and band == 'alpha' and site_a.isna()")["value"]
    np.testing.assert_allclose(table["dwpli_alpha_rest"].astype(float), whole_head, atol=1e-6)
    assert (list(table["age"]), set(key["note"]), capsys.readouterr().err) == (["21", "30"], {""}, "")

    assert "are outdated" in refusal(capsys, "-o", "values.tsv", "-d", "out", "--config", "reference=average")
    write_edf(tmp_path / "a.edf", scalp(TEN, seed=5))
    assert "Run `eegsync run study.yaml -d out` first" in refusal(capsys, "-o", "values.tsv", "-d", "out")
    _, key = exported("-d", "out", "--allow-outdated")
    assert key.loc["dwpli_alpha_rest", "note"].startswith("Outdated")
