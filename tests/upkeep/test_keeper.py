"""The keeper with made-up jobs, for what a small study has no rule for."""

import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from eegsync.upkeep.keeper import Keeper
from eegsync.upkeep.record import Entry, Record

PEOPLE = Path("results/s/people")


class Job(NamedTuple):
    params: tuple[str, ...]
    outputs: tuple[str, ...] = (str(PEOPLE),)
    inputs: tuple[str, ...] = ()
    logs: tuple[str, ...] = ()
    rule_name: str = "figures"


def run(job):
    """As Snakemake does: a folder that is an output is removed whole, and then made."""
    keeper = Keeper("results/s/report.html", [], lambda file: job if file in job.outputs else None, print)
    if keeper.plan([job], will_run=True) or not PEOPLE.exists():
        keeper.will_replace(job.outputs)
        shutil.rmtree(PEOPLE, ignore_errors=True)
        PEOPLE.mkdir(parents=True)
        for person in job.params:
            (PEOPLE / f"{person}.png").write_text(person)
        keeper.finished(job)
    return sorted(file.name for file in PEOPLE.iterdir())


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(".snakemake").mkdir()


@pytest.mark.parametrize("of_a_release", [False, True])
def test_a_users_file_in_a_folder_that_is_an_output_outlasts_every_rerun(of_a_release):
    assert run(Job(("a", "b"))) == ["a.png", "b.png"]
    (PEOPLE / "notes.txt").write_text("mine")
    if of_a_release:
        Path("results/s/made.jsonl").unlink()
    assert run(Job(("a",))) == ["a.png", "notes.txt"]
    assert run(Job(("c",))) == ["c.png", "notes.txt"]


def test_an_earlier_result_that_the_study_names_as_an_input_stays():
    patterns = Path("results/s/patterns.parquet")
    patterns.parent.mkdir(parents=True)
    patterns.write_text("standards")
    record = Record(patterns.parent.absolute())
    record.append([Entry(patterns.name, recipe="1f", files=record.contents_of(patterns.name))])
    run(Job(("a",), inputs=(str(patterns.resolve()),)))
    assert patterns.is_file()
    run(Job(("a",)))
    assert not patterns.is_file()
