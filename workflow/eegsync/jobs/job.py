"""What a rule's script sees of Snakemake: its files, its settings and its log."""

import contextlib
import logging
import resource
import sys
import time
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from eegsync.errors import InputError
from eegsync.jobs.liveness import announce_run

Settings_co = TypeVar("Settings_co", covariant=True)


@dataclass(frozen=True)
class Job(Generic[Settings_co]):
    input: Any
    output: Any
    wildcards: Any
    settings: Settings_co


def _usage(cpu_before_s: float) -> str:
    """For choosing a cluster's limits. Linux counts memory in kilobytes, and macOS in bytes."""
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return (
        f"done: {time.process_time() - cpu_before_s:.2f} s of CPU after {cpu_before_s:.2f} s to "
        f"start, {megabytes:.0f} MB at most"
    )


@contextlib.contextmanager
def running(settings: type[Settings_co]) -> Iterator[Job[Settings_co]]:
    """Run a script's body with its output sent to the rule's log. `settings` is their type, or `object` for none.

    A user's mistake or a refusal by the system ends the job with one message; a bug keeps its traceback.
    """
    snakemake = sys.modules["__main__"].snakemake
    announce_run()
    started = time.process_time()
    try:
        with (
            Path(snakemake.log[0]).open("w", encoding="utf-8", buffering=1) as log,
            contextlib.redirect_stdout(log),
            contextlib.redirect_stderr(log),
        ):
            logging.basicConfig(stream=log, format="%(asctime)s %(message)s", force=True)
            logging.getLogger("eegsync").setLevel(logging.INFO)
            logging.captureWarnings(True)
            try:
                yield Job(snakemake.input, snakemake.output, snakemake.wildcards, snakemake.params.get("settings", {}))
                print(_usage(started), file=log)
            except (InputError, OSError) as error:
                print(error, file=log)
                raise
            except Exception:
                traceback.print_exc(file=log)
                raise
    except InputError as error:
        sys.exit(f"eegsync: {error}")
    except OSError as error:
        place = error.filename or next(iter(snakemake.output), "")
        sys.exit(f"eegsync: {place}: {error.strerror or error}")
