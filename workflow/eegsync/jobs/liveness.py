"""Is a run alive in this folder? Snakemake's own lock outlives a killed run; one held by the system does not."""

import contextlib
import fcntl
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from eegsync.errors import InputError

STATE = Path(".snakemake")
ALIVE, COMMAND = "eegsync.alive", "eegsync.command"


def _locked(path: Path, kind: int) -> int:
    path.parent.mkdir(exist_ok=True)
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except OSError:
        os.close(descriptor)
        raise
    return descriptor


def announce_run() -> None:
    """Snakemake and each job hold this until they end, however that comes. Some file systems have no locks."""
    with contextlib.suppress(OSError):
        _locked(STATE / ALIVE, fcntl.LOCK_SH)


@contextlib.contextmanager
def only_run(folder: Path) -> Iterator[None]:
    """Refuse if another run is alive in `folder`; otherwise clear the lock that a dead one left."""
    (folder / STATE).mkdir(exist_ok=True)
    with contextlib.ExitStack() as held:
        try:
            held.callback(os.close, _locked(folder / STATE / COMMAND, fcntl.LOCK_EX))
            os.close(_locked(folder / STATE / ALIVE, fcntl.LOCK_EX))
            shutil.rmtree(folder / STATE / "locks", ignore_errors=True)
        except BlockingIOError:
            raise InputError(
                f"Another run is at work in {folder}. Wait for it to end, or use another folder."
            ) from None
        except OSError as error:
            if error.filename:
                raise
            # Without locks nothing can be known, and Snakemake's own lock stays in charge.
        yield


def refuse_if_queued(folder: Path) -> None:
    """A killed run leaves its jobs in SLURM's queue, where they hold no lock but would write beside the new ones."""
    if not shutil.which("squeue"):
        raise InputError("A run on SLURM needs its commands, and squeue is not on PATH. Start on the submitting host.")
    listed = subprocess.run(["squeue", "--me", "--noheader", "--format=%i|%Z|%k"], capture_output=True, text=True)
    if jobs := [line.partition("|")[0] for line in listed.stdout.splitlines() if f"|{folder}|rule_" in line]:
        raise InputError(f"An earlier run has jobs in SLURM's queue. Wait for them, or run: scancel {' '.join(jobs)}")
