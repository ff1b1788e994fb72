"""What has been released keeps working. Nothing in tests/released/ is ever changed or taken away."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from eegsync.papers.fingelkurts.pattern_set import read_patterns
from eegsync.store.reader import MetricsFile
from eegsync.upkeep.record import Record
from support import interface
from support.making import ROOT, TEN, defaults, planned, read_result, run, scalp, snakemake, write_edf, write_study

VERSION_1, SECOND_RELEASE = "f12a7cd", "d01aee8"


def test_no_released_name_is_gone_and_every_new_one_is_listed():
    assert sorted(interface.released() - interface.current()) == []
    assert sorted(interface.current() - interface.released()) == [], "run: make released-names"


@pytest.mark.workflow
def test_no_released_rule_is_gone_and_every_new_one_is_listed(tmp_path):
    released, current = interface.released(rules=True), interface.current_rules(tmp_path)
    assert sorted(released - current) == []
    assert sorted(current - released) == [], "run: make released-names"


def test_a_record_of_format_1_still_vouches_for_its_result(tmp_path):
    shutil.copy(interface.RELEASED.with_name("made-format1.jsonl"), tmp_path / "made.jsonl")
    (tmp_path / "qc.tsv").write_text("a")
    record = Record(tmp_path)
    assert (record.entries["qc.tsv"].recipe, record.is_intact(record.entries["qc.tsv"])) == ("1f", True)


def test_a_pattern_set_of_format_1_opens_whole():
    file = interface.RELEASED.with_name("patterns-format1.parquet")
    sets, saved = read_patterns(file, defaults("fingelkurts")), pd.read_parquet(file)
    for smoothing in (False, True):
        rows = saved[saved["smoothing"] == smoothing]
        assert len(rows)
        assert np.array_equal(sets[smoothing], rows.pivot(index="pattern", columns="frequency_hz", values="power"))


def checked_out(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("this copy has no git history")
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


@pytest.mark.workflow
@pytest.mark.full
def test_a_study_folder_that_version_1_ran_opens_and_goes_on(tmp_path):
    old = checked_out(VERSION_1, tmp_path / "old")
    rows = [(str(seed), "eyes_closed", write_edf(tmp_path / f"{seed}.edf", scalp(TEN, seed=seed))) for seed in range(4)]
    papers = {"faustino": {"conditions": ["eyes_closed"], "surrogates": 1, "permutations": 99}}
    results, study = tmp_path / "results/lab", write_study(tmp_path, rows[:3], papers=papers)
    snakemake("--configfile", study, folder=tmp_path, root=old)
    assert "bad_sites" not in (qc := read_result(results / "qc.tsv")), "version 1 did not run with its own library"
    before = pd.read_parquet(results / "faustino/metrics.parquet")

    printed = run("eegsync", "run", write_study(tmp_path, rows, papers=papers), "--cores", 2, folder=tmp_path)
    after = pd.read_parquet(results / "faustino/metrics.parquet")
    (kept,) = results.glob("outdated/*/faustino/metrics.parquet")
    assert "have no record of what made them" in printed
    assert MetricsFile(kept).rows()["value"].equals(before["value"])
    assert set(after["subject"]) == set("0123")
    both = before.merge(after, "left", [name for name in before if name != "value"], validate="one_to_one")
    assert np.allclose(both["value_x"], both["value_y"], atol=1e-4, equal_nan=True)
    assert list(read_result(results / "qc.tsv"))[:7] == list(qc)[:7]
    assert not planned("--configfile", study, folder=tmp_path)


@pytest.mark.workflow
@pytest.mark.full
def test_a_question_that_the_second_release_answered_opens_and_gets_the_same_tests(tmp_path):
    old = checked_out(SECOND_RELEASE, tmp_path / "old")
    rows = [
        (str(seed // 2), condition, write_edf(tmp_path / f"{seed}.edf", scalp(TEN, seed=seed)))
        for seed, condition in enumerate(["before", "after"] * 6)
    ]
    questions = {"change": {"compare": "condition", "levels": ["after", "before"]}}
    connectivity = {"measures": ["coherence", "dwpli"], "bands": {"alpha": [8, 13]}}
    study = write_study(tmp_path, rows, papers={}, connectivity=connectivity, questions=questions)
    results = tmp_path / "results/lab"
    snakemake("results/lab/answers.tsv", "--configfile", study, folder=tmp_path, root=old)
    before = read_result(results / "questions/change/tests.tsv")
    assert "ci_low_fwe" not in before, "the release did not run with its own library"
    stored = MetricsFile(results / "connectivity/metrics.parquet")
    assert stored.rows()["value"].equals(pd.read_parquet(stored.path)["value"])
    assert stored.measures["dwpli"].symmetry == "symmetric"

    run("eegsync", "run", study, "questions", "--cores", 2, folder=tmp_path)
    key, numbers = ["measure", "band", "site_a", "site_b"], ["effect", "p", "p_fwe"]
    after = read_result(results / "questions/change/tests.tsv").set_index(key)
    assert len(after) == len(before)
    assert np.allclose(before.merge(after, on=key)[[f"{name}_y" for name in numbers]], before[numbers], atol=1e-3)
    assert len(list(results.glob("outdated/*/questions/change/tests.tsv"))) == 1
