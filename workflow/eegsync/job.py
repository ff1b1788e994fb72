"""What a rule's script sees of Snakemake: its files, its settings and its log."""

import contextlib
import logging
import sys
import traceback
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eegsync.errors import InputError


@dataclass(frozen=True)
class Job:
    input: Any
    output: Any
    wildcards: Any
    settings: Mapping[str, Any]


@contextlib.contextmanager
def running() -> Iterator[Job]:
    """Run a script's body with its output sent to the rule's log.

    A user's mistake or a refusal by the system ends the job with one message; a bug keeps its traceback.
    """
    snakemake = sys.modules["__main__"].snakemake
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
                yield Job(
                    snakemake.input,
                    snakemake.output,
                    snakemake.wildcards,
                    snakemake.params.get("settings", {}),
                )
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
