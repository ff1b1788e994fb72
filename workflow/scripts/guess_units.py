"""Guess the unit of each kind of file that gives none."""

from pathlib import Path
from typing import TypedDict

from eegsync.acquire.downloads import local_copy
from eegsync.jobs.job import running
from eegsync.readers.declared_units import Reading
from eegsync.readers.unit_guesses import guess_units
from eegsync.store.records import write_json


class File(TypedDict):
    path: str
    sha256: str
    is_url: bool


class Settings(Reading):
    files: list[File]
    mirror: str | None


with running(Settings) as job:
    paths = [
        local_copy(file["path"], file["sha256"], job.settings["mirror"])
        if file["is_url"]
        else Path(file["path"]).absolute()
        for file in job.settings["files"]
    ]
    write_json(job.output.guesses, guess_units(paths, job.settings))
