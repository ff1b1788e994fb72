"""Why a run stopped, from the events of Snakemake's logger and from what the failed jobs wrote."""

import re
from collections import deque
from collections.abc import Iterable
from pathlib import Path

from eegsync.command.progress import Event

OWN = "eegsync: "
"""How a job begins the message of a problem that the user can mend; see jobs/job.py."""
TRACEBACK = re.compile(r"^Traceback \(most recent call last\):\n(?: .*\n)+(\S.*)", re.MULTILINE)
LINES_KEPT = 2000


def _raised(text: str) -> str:
    """The exception of the last of Python's tracebacks."""
    return str(next(reversed(TRACEBACK.findall(text)), ""))


def _own(lines: Iterable[str]) -> list[str]:
    return [line.removeprefix(OWN).strip() for line in lines if line.startswith(OWN)]


def _message(error: Event) -> str:
    """Without the heading that names the exception, and without the places in the code."""
    lines = [line.strip() for line in error["msg"].splitlines() if line.strip() and not line.startswith('  File "')]
    headed = len(lines) > 1 and lines[0].startswith(error["exception"])
    return _raised(error["msg"]) or " ".join(lines[headed:])


class Failures:
    """`folder` is the one in which the jobs run."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._jobs: dict[int, Event] = {}
        self._errors: list[Event] = []
        self._own: list[str] = []
        self._printed: deque[str] = deque(maxlen=LINES_KEPT)

    def take(self, event: Event) -> None:
        if event["event"] == "job_error":
            self._jobs[event["jobid"]] = event
        elif event["event"] == "group_error":
            self._jobs |= {
                job["jobid"]: job | {"log": job["log"] + event["aux_logs"]} for job in event["job_error_info"]
            }
        elif event["event"] == "job_finished":
            self._jobs.pop(event["job_id"], None)
        elif event["event"] == "error":
            self._errors.append(event)

    def hear(self, line: str) -> None:
        """A line that Snakemake or a local job printed. It is kept here, because a full disk keeps none."""
        self._own += _own([line])
        self._printed.append(line)

    def _logs(self, job: Event) -> dict[Path, str]:
        """The rule's log, and on a cluster the one that has what the job printed."""
        files = (self._folder / name for name in job["log"])
        return {file: file.read_text(encoding="utf-8", errors="replace") for file in files if file.is_file()}

    def _about(self, job: Event) -> str:
        logs = self._logs(job)
        raised = next(filter(None, map(_raised, logs.values())), "")
        cause = raised or job["rule_msg"] or _raised("\n".join(self._printed))
        cause = cause or "it ended without a message, as when the system stops it for lack of memory."
        where = next((f" (see {file})" for file, text in logs.items() if text), "")
        return f"the step {job['rule_name']} failed{where}: {cause.strip().splitlines()[0]}"

    def of_input(self) -> list[str]:
        """The problems that the user can mend."""
        logged = (
            line for job in self._jobs.values() for text in self._logs(job).values() for line in text.splitlines()
        )
        return list(dict.fromkeys(self._own + _own(logged)))

    def others(self) -> list[str]:
        # Snakemake reports a failed job once more as a RuleException, and sums all up in a last WorkflowError.
        errors = [error for error in self._errors if not (self._jobs and error["exception"] == "RuleException")]
        if errors and errors[-1]["exception"] == "WorkflowError" and (self._jobs or errors[:-1]):
            errors.pop()
        causes = [*map(self._about, self._jobs.values()), *map(_message, errors)]
        # What Snakemake refuses before it has a logger is the last thing that it prints.
        return list(dict.fromkeys(causes)) or [line.strip() for line in self._printed if line.strip()][-1:]
