"""Before a run: which results are outdated, and what must be set aside. During it: the record of what is made."""

import atexit
import contextlib
import json
import os
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import filterfalse
from pathlib import Path

from eegsync.errors import listing
from eegsync.jobs.liveness import STATE
from eegsync.jobs.snakemake_internals import PlannedJob
from eegsync.upkeep import NOTE, PLANNED_FILES, outdated_list
from eegsync.upkeep.outdated_list import in_brief
from eegsync.upkeep.plan import Plan
from eegsync.upkeep.record import Entry, Record
from eegsync.upkeep.released import made_by_a_release
from eegsync.upkeep.shelf import Shelf


def is_for_users(name: str) -> bool:
    """Whether it lies outside work/ and logs/, of the study or of a rerun."""
    return not re.match(r"(robustness/[^/]+/)?(work|logs)/", name)


def _can_be_opened(path: str) -> bool:
    return os.access(path, os.R_OK)


class Keeper:
    """It watches one run of Snakemake; see `snakemake_internals.watch`."""

    def __init__(
        self,
        report: str,
        reruns: Collection[str],
        maker_of: Callable[[str], PlannedJob | None],
        say: Callable[[str], None],
    ) -> None:
        """`report` is the file that needs all other results, and `reruns` are the folders of the study's reruns."""
        self._report, self._reruns, self._maker_of, self._say = report, reruns, maker_of, say
        self._folder = Path(report).parent.as_posix()
        self._record = Record(Path(self._folder).absolute())
        self._plan, self._shelf = Plan(self._folder, self._record, maker_of), Shelf(self._record.results)
        self._outdated: set[str] = set()
        """The users' results that are on disk and not yet made again."""
        self._lost_recordings: list[str] = []
        self._of_users: dict[str, list[str]] = {}
        """By output that is to be made again: its files that users have changed or added."""
        self._irreplaceable: dict[str, list[str]] = {}
        """The same for our own files, where they could not be made again."""

    def _note(self, text: str) -> None:
        self._say(f"{NOTE}{text}")

    def _outputs_on_disk(self, job: PlannedJob) -> list[str]:
        return [self._plan.name_of(file) for file in job.outputs if Path(file).exists()]

    def _is_current(self, output: str, job: PlannedJob) -> bool:
        entry = self._record.entries.get(output)
        return entry is not None and entry.recipe == self._plan.recipe_of(job) and self._record.is_intact(entry)

    def _outdated_of(self, jobs: Iterable[PlannedJob]) -> set[str]:
        return {output for job in jobs for output in self._outputs_on_disk(job) if not self._is_current(output, job)}

    def _missing_of(self, jobs: Iterable[PlannedJob]) -> set[str]:
        """Snakemake itself makes a deleted result again only if a job that has to run needs it."""
        missing = (self._plan.name_of(file) for job in jobs for file in job.outputs if not Path(file).exists())
        return set(filter(is_for_users, missing))

    def answer(self, enquiry: Path) -> None:
        """Leave in the file's list of results those that do not follow from the study as it is now."""
        outputs = json.loads(enquiry.read_bytes())
        jobs = filter(None, (self._plan.maker_of(f"{self._folder}/{output}") for output in outputs))
        enquiry.write_text(json.dumps(sorted(self._outdated_of(jobs))), encoding="utf-8")
        self._plan.checksums.save()

    def plan(self, jobs: Sequence[PlannedJob], *, will_run: bool) -> list[str]:
        """Gives the outputs of the run's `jobs` that must be made again. Without `will_run`, no result is touched."""
        for job in jobs:
            self._plan.add(job)
        if will_run:
            (STATE / PLANNED_FILES).write_text(json.dumps([file for job in jobs for file in job.outputs]), "utf-8")
            # What a recipe reads from disk is read now, so that an edit during the run is not taken for part of it.
            for job in jobs:
                self._plan.recipe_of(job)
        if {entry.name for entry in self._record.results.glob("*")} <= {"logs"}:
            return []
        to_make, others = self._outdated_of(jobs), self._plan.jobs_behind([self._report]).difference(jobs)
        staying = set(filter(is_for_users, self._outdated_of(others)))
        if will_run:
            self._outdated = set(filter(is_for_users, to_make)) | staying
            self._tidy([*jobs, *others], to_make)
        if staying:
            self._say(outdated_list.warning_of(staying))
        self._plan.checksums.save()
        return [f"{self._folder}/{output}" for output in to_make | self._missing_of(jobs)]

    def _tidy(self, jobs: Sequence[PlannedJob], to_make: Collection[str]) -> None:
        wanted = {self._plan.name_of(file) for job in jobs for file in (*job.outputs, *job.logs)}
        # The study may name an earlier result as an input, such as a set of patterns.
        within = f"{self._record.results.resolve()}/"
        wanted |= {file.removeprefix(within) for job in jobs for file in job.inputs if file.startswith(within)}
        if not self._record.file.exists():
            self._take_over_a_release(jobs)
        self._find_lost_recordings(jobs)
        self._set_leftovers_aside(wanted)
        for output, entry in self._record.entries.items():
            if output not in to_make and self._record.is_intact(entry):
                self._record.restore_times(entry)
        self._record.rewrite()
        outdated_list.write(self._record.results, self._outdated)

    def _some_rule_makes(self, name: str) -> bool:
        return self._maker_of(f"{self._folder}/{name}") is not None

    def _take_over_a_release(self, jobs: Sequence[PlannedJob]) -> None:
        """Its results become ours, with an empty recipe."""
        outputs = {output for job in jobs for output in self._outputs_on_disk(job)}
        names = set(made_by_a_release(self._record.results, self._some_rule_makes))
        for output in outputs | {name for name in names if Path(name).parent.as_posix() not in outputs}:
            files = self._record.contents_of(output)
            ours = {name: contents for name, contents in files.items() if name == output or name in names}
            self._record.entries[output] = Entry(output, files=ours)

    def _find_lost_recordings(self, jobs: Iterable[PlannedJob]) -> None:
        """Those that were read before and cannot be opened now, as behind a link to a disk that is not mounted."""
        for job in jobs:
            entry = self._record.entries.get(self._plan.name_of(job.outputs[0]))
            if entry and entry.recordings:
                read_before = set(entry.recordings).intersection(self._plan.paths_of(job))
                self._lost_recordings += sorted(filterfalse(_can_be_opened, read_before))

    def _is_current_extra_of_a_rerun(self, output: str, wanted: Collection[str]) -> bool:
        """A rerun's figures and tables are made only on request, and then stay as long as they are true."""
        in_main_study = (output.removeprefix(f"{rerun}/") for rerun in self._reruns if output.startswith(f"{rerun}/"))
        if not any(name in wanted and is_for_users(name) for name in in_main_study):
            return False
        job = self._plan.maker_of(f"{self._folder}/{output}")
        return job is not None and self._is_current(output, job)

    def _set_leftovers_aside(self, wanted: Collection[str]) -> None:
        """A file that somebody has changed is theirs, and stays."""
        results, ours = self._record.results, set()
        for output, entry in list(self._record.entries.items()):
            if output not in wanted and not self._is_current_extra_of_a_rerun(output, wanted):
                ours |= {name for name, contents in entry.files.items() if contents.are_in(results / name)}
                ours |= {log for log in entry.logs if log not in wanted and (results / log).is_file()}
                del self._record.entries[output]
        self._shelf.move(sorted(ours))
        if ours:
            what = in_brief(filter(is_for_users, ours)) or "some files of work/ or logs/"
            self._note(f"The study no longer makes {what}. They are now in {self._folder}/{self._shelf.name}/.")

    def will_replace(self, files: Collection[str]) -> None:
        """Keep copies of what could not be made again: users' changes, and results without record or source."""
        results, has_no_record = self._record.results, False
        for output in sorted(filter(is_for_users, map(self._plan.name_of, files))):
            self._of_users[output] = self._record.not_as_made(output)
            entry = self._record.entries.get(output)
            if entry and (self._lost_recordings or not entry.recipe):
                self._irreplaceable[output] = [name for name in entry.files if (results / name).is_file()]
                has_no_record |= bool(self._irreplaceable[output]) and not entry.recipe
        changed = [name for names in self._of_users.values() for name in names]
        self._shelf.keep_copies({*changed, *(name for names in self._irreplaceable.values() for name in names)})
        atexit.register(self._put_back)
        place = f"{self._folder}/{self._shelf.name}/"
        if has_no_record:
            self._note(
                f"The results in {self._folder} have no record of what made them, as those of an earlier release, so "
                f"they are made again. Each stays until it is replaced, and has a copy in {place}."
            )
        elif any(self._irreplaceable.values()):
            self._note(
                f"{listing(self._lost_recordings, 4)} cannot be opened any more. Is a disk not mounted? The results "
                f"are made again without them, and the earlier ones have a copy in {place}."
            )
        if changed:
            self._note(
                f"Not as eegsync made them: {in_brief(changed)}. Its own files among these are made again, and a "
                f"copy of each is in {place}."
            )

    def _put_back(self) -> None:
        """Snakemake removes a job's old outputs when it starts, and the job may then have failed."""
        with contextlib.suppress(OSError):
            for names in (*self._of_users.values(), *self._irreplaceable.values()):
                self._shelf.put_back(names)

    def finished(self, job: PlannedJob) -> None:
        job = self._plan.maker_of(job.outputs[0]) or job
        self._plan.has_run(job)
        recipe, settings = self._plan.recipe_of(job), self._plan.settings_of(job)
        outputs, logs = list(map(self._plan.name_of, job.outputs)), list(map(self._plan.name_of, job.logs))
        recordings = list(filter(_can_be_opened, self._plan.paths_of(job)))
        self._record.append(
            Entry(output, job.rule_name, recipe, settings, logs, self._record.contents_of(output), recordings)
            for output in outputs
        )
        for output in outputs:
            self._irreplaceable.pop(output, None)
            # What a user had added to a folder that is an output.
            self._shelf.put_back(self._of_users.pop(output, []))
        if self._outdated.intersection(outputs):
            self._outdated.difference_update(outputs)
            outdated_list.write(self._record.results, self._outdated)
