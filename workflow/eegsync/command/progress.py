"""How far a run is, and how long it will take, from the events of Snakemake's logger."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, NamedTuple

from eegsync.command.stages import STAGES, stage_of, takes_a_batch, usual_seconds

Event = Mapping[str, Any]
"""One line from snakemake_logger_plugin_eegsync."""

PRIOR_S = 1.0
"""What is assumed of a pace weighs as much as a job of this length."""
ENOUGH_TO_TELL = 0.05
"""The share of the work, fetching apart, that must be done before a time is given."""


class _Duration(NamedTuple):
    """How long a job took, and how long such a job usually takes."""

    taken_s: float
    usual_s: float


@dataclass
class _Job:
    subjects: float
    start_time: float
    seconds: float | None = None
    """How long it took, or None until it is done."""


@dataclass
class _Rule:
    name: str
    planned: int
    jobs: dict[int, _Job] = field(default_factory=dict)
    """The jobs that are running or done."""

    @property
    def durations(self) -> list[_Duration]:
        """The duration of each job that is done."""
        return [
            _Duration(job.seconds, usual_seconds(self.name, job.subjects))
            for job in self.jobs.values()
            if job.seconds is not None
        ]


@dataclass
class Stage:
    """The counts of a stage's jobs."""

    done: int = 0
    running: int = 0
    planned: int = 0

    @property
    def is_finished(self) -> bool:
        return self.done == self.planned


def _pace(rules: Iterable[_Rule], assumed: float) -> float:
    """The seconds that these rules' jobs took for each usual second, drawn towards the `assumed` pace."""
    durations = [_Duration(assumed * PRIOR_S, PRIOR_S)]
    for rule in rules:
        durations += rule.durations
    return sum(duration.taken_s for duration in durations) / sum(duration.usual_s for duration in durations)


class Progress:
    """Counts and times a run's jobs.

    Parameters
    ----------
    batches : the number of subjects in each batch
    targets : the rules that only name files, whose jobs are not counted
    """

    def __init__(self, batches: Mapping[str, int], targets: Collection[str]) -> None:
        self._batches = batches
        self._targets = targets
        self._rules: dict[str, _Rule] = {}
        self._jobs: dict[int, _Job] = {}

    def take(self, event: Event) -> None:
        """Note an event of the logger. A job that fails counts as waiting again."""
        if event["event"] == "run_info":
            uncounted = {"total", *self._targets}
            self._rules = {name: _Rule(name, count) for name, count in event["stats"].items() if name not in uncounted}
        elif event["event"] == "job_info" and event["rule_name"] in self._rules:
            subjects = self._batches.get(event["wildcards"].get("batch"), 0)
            job = _Job(subjects, start_time=event["time"])
            self._jobs[event["jobid"]] = job
            self._rules[event["rule_name"]].jobs[event["jobid"]] = job
        elif event["event"] == "job_finished" and event["job_id"] in self._jobs:
            job = self._jobs[event["job_id"]]
            job.seconds = event["time"] - job.start_time
        elif event["event"] == "job_error" and event["rule_name"] in self._rules:
            self._rules[event["rule_name"]].jobs.pop(event["jobid"], None)

    @property
    def stages(self) -> dict[str, Stage]:
        """The stages that have jobs, in the workflow's order."""
        stages = {name: Stage() for name in STAGES}
        for rule in self._rules.values():
            done = sum(job.seconds is not None for job in rule.jobs.values())
            stage = stages[stage_of(rule.name)]
            stage.done += done
            stage.running += len(rule.jobs) - done
            stage.planned += rule.planned
        return {name: stage for name, stage in stages.items() if stage.planned}

    def _usual_waiting_s(self, rule: _Rule) -> float:
        """The usual seconds of the jobs not yet started. Their batches are the ones that the others have left."""
        n_waiting = rule.planned - len(rule.jobs)
        if n_waiting <= 0:
            return 0
        sizes = self._batches.values()
        subjects_left = rule.planned * fmean(sizes) - sum(job.subjects for job in rule.jobs.values())
        subjects_per_job = min(max(subjects_left / n_waiting, min(sizes)), max(sizes))
        return n_waiting * usual_seconds(rule.name, subjects_per_job)

    def _jobs_at_once(self, now: float) -> float:
        """How many jobs have run side by side, on average."""
        busy_s = 0.0
        for rule in self._rules.values():
            for job in rule.jobs.values():
                busy_s += now - job.start_time if job.seconds is None else job.seconds
        elapsed_s = now - min(job.start_time for job in self._jobs.values())
        return busy_s / elapsed_s if busy_s > 0 and elapsed_s > 0 else 1

    def seconds_left(self, now: float) -> float | None:
        """The work that is left, at the pace and with as many jobs at once as so far; None if too little is done.

        A rule's pace is that of its own jobs, and until it has some, that of the rules like it. A download says
        nothing of other jobs, and long recordings slow the batches but not the steps of the whole cohort.
        """
        computing = [rule for rule in self._rules.values() if stage_of(rule.name) != "Fetching"]
        usual_done_s = sum(duration.usual_s for rule in computing for duration in rule.durations)
        if not usual_done_s or usual_done_s < ENOUGH_TO_TELL * sum(map(self._usual_waiting_s, computing)):
            return None
        batch_pace = _pace((rule for rule in computing if takes_a_batch(rule.name)), assumed=1)
        cohort_pace = _pace((rule for rule in computing if not takes_a_batch(rule.name)), assumed=batch_pace**0.5)

        waiting_s = 0.0
        running_left_s = []
        for rule in self._rules.values():
            pace = _pace([rule], assumed=batch_pace if takes_a_batch(rule.name) else cohort_pace)
            waiting_s += pace * self._usual_waiting_s(rule)
            for job in rule.jobs.values():
                if job.seconds is None:
                    age_s = now - job.start_time
                    expected_s = pace * usual_seconds(rule.name, job.subjects)
                    # A job that is overdue is taken to need a quarter of its age again.
                    running_left_s.append(max(expected_s - age_s, age_s / 4))
        if_shared_evenly_s = (waiting_s + sum(running_left_s)) / self._jobs_at_once(now)
        return max([if_shared_evenly_s, *running_left_s])
