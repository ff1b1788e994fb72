"""The jobs that a study file asks for, and the recipe of each: a digest of its settings, its code and its inputs.

An input that another job makes counts by that job's recipe, and any other by its contents. So a recipe holds all
that a result follows from, back to the recordings' checksums, and no time and no place of the folder.
"""

import hashlib
import json
from collections.abc import Callable, Iterable
from functools import cache
from operator import itemgetter
from pathlib import Path

from eegsync.acquire.downloads import sha256_of
from eegsync.acquire.receipts import checksums_in
from eegsync.jobs.snakemake_internals import PlannedJob
from eegsync.readers.companions import files_of
from eegsync.store.records import read_json
from eegsync.upkeep.checksums import Checksums
from eegsync.upkeep.record import Record


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=repr).encode()).hexdigest()


class Plan:
    def __init__(self, results: str, record: Record, maker_of: Callable[[str], PlannedJob | None]) -> None:
        """`results` is the study's folder as the rules write it, and `maker_of` gives the job that makes a file."""
        self.results, self._record, self._maker_of = results, record, maker_of
        self.checksums = Checksums()
        self._makers: dict[str, PlannedJob | None] = {}
        self._recipes: dict[PlannedJob, str] = {}
        self._settings: dict[PlannedJob, str] = {}
        self._recordings: dict[PlannedJob, list[Path]] = {}
        self._has_run: set[PlannedJob] = set()
        self._checksum_of = cache(lambda file: sha256_of(Path(file)))

    def name_of(self, file: str) -> str:
        """As the record has it."""
        return file.removeprefix(f"{self.results}/")

    def is_a_result(self, file: str) -> bool:
        return file.startswith(f"{self.results}/")

    def add(self, job: PlannedJob) -> None:
        """A job that Snakemake has planned already, which saves the search for its rule."""
        self._makers |= dict.fromkeys(job.outputs, job)

    def maker_of(self, file: str) -> PlannedJob | None:
        if file not in self._makers and self.is_a_result(file):
            self._makers[file] = self._maker_of(file)
            if job := self._makers[file]:
                self.add(job)
        return self._makers.get(file)

    def jobs_behind(self, files: Iterable[str]) -> set[PlannedJob]:
        """All that these files need, their own jobs included."""
        jobs: set[PlannedJob] = set()
        waiting = list(files)
        while waiting:
            job = self.maker_of(waiting.pop())
            if job and job not in jobs:
                jobs.add(job)
                waiting += job.inputs
        return jobs

    def settings_of(self, job: PlannedJob) -> str:
        """The digest of the job's params, and of the inputs that no job makes, such as its code."""
        if job not in self._settings:
            given = [self._checksum_of(file) for file in job.inputs if not self.maker_of(file)]
            self._settings[job] = _digest(job.params, given)
        return self._settings[job]

    def paths_of(self, job: PlannedJob) -> list[str]:
        """The local recordings that a job names under `sources`. As inputs, a broken link would stop the study."""
        sources = [source for param in job.params if isinstance(param, dict) for source in param.get("sources", [])]
        is_not_read = itemgetter("is_url", "is_simulated", "exclude")
        return [source["path"] for source in sources if not any(is_not_read(source))]

    def recordings_of(self, job: PlannedJob) -> list[Path]:
        """All files of those recordings."""
        if job not in self._recordings:
            self._recordings[job] = [file for path in self.paths_of(job) for file in files_of(Path(path).absolute())]
            for file in self._recordings[job]:
                self.checksums.look_at(file)
        return self._recordings[job]

    def _checksums_of_recordings(self, job: PlannedJob) -> list[tuple[str, str]] | None:
        """None for a job that has to run in any case, and will then read them itself."""
        entry = self._record.entries.get(self.name_of(job.outputs[0]))
        may_be_current = job in self._has_run or (entry is not None and entry.settings == self.settings_of(job))
        if self.recordings_of(job) and not may_be_current:
            return None
        return [(file.name, self.checksums.of(file)) for file in self.recordings_of(job)]

    def recipe_of(self, job: PlannedJob) -> str:
        if job not in self._recipes:
            makers = ((self.name_of(file), self.maker_of(file)) for file in job.inputs)
            made = [(name, self.recipe_of(maker)) for name, maker in makers if maker]
            self._recipes[job] = _digest(self.settings_of(job), self._checksums_of_recordings(job), made)
        return self._recipes[job]

    def has_run(self, job: PlannedJob) -> None:
        """A job that names recordings has put their checksums into its receipts, and they enter every later recipe."""
        self._has_run.add(job)
        if self.recordings_of(job):
            self.checksums.learn(checksums_in(read_json(job.outputs[0])))
            self.checksums.save()
            self._recipes.clear()
