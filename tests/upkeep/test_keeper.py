"""The keeper with made-up jobs, for what a small study has no rule for."""

import shutil
from pathlib import Path
from typing import NamedTuple

from eegsync.upkeep.keeper import Keeper

PEOPLE = Path("results/s/people")


class Job(NamedTuple):
    params: tuple[str, ...]
    outputs: tuple[str, ...] = (str(PEOPLE),)
    inputs: tuple[str, ...] = ()
    logs: tuple[str, ...] = ()
    rule_name: str = "figures"


def run(job):
    """As Snakemake does: a folder that is an output is removed whole, and then made."""
    keeper = Keeper("results/s/report.html", [], lambda _: None, print)
    if keeper.plan([job], will_run=True) or not PEOPLE.exists():
        keeper.will_replace(job.outputs)
        shutil.rmtree(PEOPLE, ignore_errors=True)
        PEOPLE.mkdir(parents=True)
        for person in job.params:
            (PEOPLE / f"{person}.png").write_text(person)
        keeper.finished(job)
    return sorted(file.name for file in PEOPLE.iterdir())


def test_a_users_file_in_a_folder_that_is_an_output_outlasts_every_rerun(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(".snakemake").mkdir()
    assert run(Job(("a", "b"))) == ["a.png", "b.png"]
    (PEOPLE / "notes.txt").write_text("mine")
    assert run(Job(("a",))) == ["a.png", "notes.txt"]
    assert run(Job(("c",))) == ["c.png", "notes.txt"]
