"""What a rule's script sees of Snakemake: its files, its settings and its log."""

import contextlib
import logging
import os
import resource
import sys
import time
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from eegsync.errors import InputError
from eegsync.jobs.causes import MORE_MEMORY, refusal
from eegsync.jobs.liveness import announce_run
from eegsync.warm import FORKED

Settings_co = TypeVar("Settings_co", covariant=True)


@dataclass(frozen=True)
class Job(Generic[Settings_co]):
    """A rule's files and wildcards under Snakemake's names, and its parameter `settings`."""

    input: Any
    output: Any
    wildcards: Any
    settings: Settings_co
    threads: int = 1


def _usage(cpu_at_start_s: float) -> str:
    """Word the log's last line, which helps in choosing a cluster's limits."""
    cpu_s = time.process_time() - cpu_at_start_s
    # Linux counts memory in kilobytes, and macOS in bytes.
    units_per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / units_per_megabyte
    line = f"done: {cpu_s:.2f} s of CPU after {cpu_at_start_s:.2f} s to start, {megabytes:.0f} MB at most"
    if FORKED in os.environ:
        line += ", forked"
    return line


@contextlib.contextmanager
def running(settings: type[Settings_co]) -> Iterator[Job[Settings_co]]:
    """Run a script's body with its output sent to the rule's log.

    `settings` is the type of the rule's settings, or `object` if it has none.
    A user's mistake or a refusal by the system ends the job with one message; a bug keeps its traceback.
    """
    snakemake = sys.modules["__main__"].snakemake
    announce_run()
    cpu_at_start_s = time.process_time()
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
                given = snakemake.params.get("settings", {})
                yield Job(snakemake.input, snakemake.output, snakemake.wildcards, given, snakemake.threads)
                print(_usage(cpu_at_start_s), file=log)
            except (InputError, OSError) as error:
                print(error, file=log)
                raise
            except Exception:
                traceback.print_exc(file=log)
                raise
    except InputError as error:
        sys.exit(f"eegsync: {error}")
    except MemoryError:
        sys.exit(f"eegsync: the step {snakemake.rule} ran out of memory (see {snakemake.log[0]}). {MORE_MEMORY}")
    except OSError as error:
        error.filename = error.filename or next(iter(snakemake.output), "")
        sys.exit(f"eegsync: {refusal(error, Path.cwd())}")
