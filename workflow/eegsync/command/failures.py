"""Why a run stopped, from the events of Snakemake's logger and from what the failed jobs wrote."""

import re
import signal
from collections import deque
from collections.abc import Iterable
from pathlib import Path

from eegsync.command.progress import Event
from eegsync.jobs.causes import FULL_DISK, MORE_DISK, MORE_MEMORY, OUT_OF_MEMORY
from eegsync.upkeep import NOTE

PROBLEM_PREFIX = "eegsync: "
"""How a job begins the message of a problem that the user can mend; see jobs/job.py."""
TRACEBACK = re.compile(r"^Traceback \(most recent call last\):\n(?: .*\n)+(\S.*)", re.MULTILINE)
LINES_KEPT = 2000


def _last_exception(text: str) -> str:
    """The exception of the last of Python's tracebacks in the text, or "" if there is none."""
    exceptions: list[str] = TRACEBACK.findall(text)
    return exceptions[-1] if exceptions else ""


def _input_problems(lines: Iterable[str]) -> list[str]:
    return [line.removeprefix(PROBLEM_PREFIX).strip() for line in lines if line.startswith(PROBLEM_PREFIX)]


def _message(error: Event) -> str:
    """An error of Snakemake's, without the heading that names the exception and without the places in the code."""
    lines = [line.strip() for line in error["msg"].splitlines() if line.strip() and not line.startswith('  File "')]
    if len(lines) > 1 and lines[0].startswith(error["exception"]):
        lines = lines[1:]
    return _last_exception(error["msg"]) or " ".join(lines)


class Failures:
    """Collects what goes wrong during a run. `folder` is the one in which the jobs run."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._failed_jobs: dict[int, Event] = {}
        self._errors: list[Event] = []
        self._printed_problems: list[str] = []
        self._last_lines: deque[str] = deque(maxlen=LINES_KEPT)
        self.notes: list[str] = []
        """What was said of outdated results."""

    def take(self, event: Event) -> None:
        """Note an event of the logger. A job that succeeds on a retry is no failure."""
        if event["event"] == "job_error":
            self._failed_jobs[event["jobid"]] = event
        elif event["event"] == "group_error":
            for job in event["job_error_info"]:
                self._failed_jobs[job["jobid"]] = job | {"log": job["log"] + event["aux_logs"]}
        elif event["event"] == "job_finished":
            self._failed_jobs.pop(event["job_id"], None)
        elif event["event"] == "error":
            self._errors.append(event)

    def hear(self, line: str) -> None:
        """Note a line that Snakemake or a local job printed. It is kept here, because a full disk keeps none."""
        self._printed_problems += _input_problems([line])
        self._last_lines.append(line)
        if line.startswith(NOTE):
            self.notes.append(line)

    def _logs(self, job: Event) -> dict[Path, str]:
        """The text of the rule's log, and on a cluster of the one that has what the job printed."""
        files = (self._folder / name for name in job["log"])
        return {file: file.read_text(encoding="utf-8", errors="replace") for file in files if file.is_file()}

    def _why_it_failed(self, job: Event) -> str:
        logs = self._logs(job)
        logged_exceptions = (_last_exception(text) for text in logs.values())
        cause = (
            next((exception for exception in logged_exceptions if exception), "")
            or job["rule_msg"]
            or _last_exception("\n".join(self._last_lines))
            or f"it ended without a message, as when the system stops it for lack of memory. {MORE_MEMORY}"
        )
        where = next((f" (see {file})" for file, text in logs.items() if text), "")
        return f"the step {job['rule_name']} failed{where}: {self._with_remedy(cause.strip().splitlines()[0])}"

    def _with_remedy(self, cause: str) -> str:
        if OUT_OF_MEMORY.search(cause):
            return f"there was not enough memory. {MORE_MEMORY}"
        if full := FULL_DISK.search(cause):
            named = re.search(r"'(/[^']*)'", cause)
            return f"{named[1] if named else self._folder.absolute()}: {full[0]}. {MORE_DISK}"
        return cause

    def of_input(self) -> list[str]:
        """The problems that the user can mend."""
        problems = list(self._printed_problems)
        for job in self._failed_jobs.values():
            for text in self._logs(job).values():
                problems += _input_problems(text.splitlines())
        return list(dict.fromkeys(problems))

    def others(self, exit_code: int = 1) -> list[str]:
        """The cause of each failed job and each of Snakemake's errors, once. `exit_code` is Snakemake's."""
        if exit_code < 0:
            return [
                f"Snakemake was stopped from outside ({signal.Signals(-exit_code).name}): by somebody, by a limit of "
                "time, or by the system for lack of memory. Give the same command again. "
                f"If it was memory: {MORE_MEMORY}"
            ]
        # Snakemake reports a failed job once more as a RuleException, and sums all up in a last WorkflowError.
        errors = list(self._errors)
        if self._failed_jobs:
            errors = [error for error in errors if error["exception"] != "RuleException"]
        if errors and errors[-1]["exception"] == "WorkflowError" and (self._failed_jobs or len(errors) > 1):
            errors.pop()
        causes = [self._why_it_failed(job) for job in self._failed_jobs.values()]
        causes += [self._with_remedy(_message(error)) for error in errors]
        if causes:
            return list(dict.fromkeys(causes))
        # What Snakemake refuses before it has a logger is the last thing that it prints.
        printed = [line.strip() for line in self._last_lines if line.strip()]
        return list(map(self._with_remedy, printed[-1:]))
