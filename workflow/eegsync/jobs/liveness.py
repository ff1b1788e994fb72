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
ALIVE = "eegsync.alive"
"""Snakemake and every job share a lock on this file."""
COMMAND = "eegsync.command"
"""`eegsync run` alone holds a lock on this file."""


def _lock(path: Path, mode: int) -> int:
    """Lock a file without waiting. The lock lasts until the descriptor that is returned is closed."""
    path.parent.mkdir(exist_ok=True)
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
    except OSError:
        os.close(descriptor)
        raise
    return descriptor


def announce_run() -> None:
    """Hold a lock until this process ends, however that comes. Snakemake and each job do so."""
    with contextlib.suppress(OSError):  # some file systems have no locks
        _lock(STATE / ALIVE, fcntl.LOCK_SH)


@contextlib.contextmanager
def only_run(folder: Path) -> Iterator[None]:
    """Refuse if another run is alive in `folder`; otherwise clear the lock that a dead one left."""
    (folder / STATE).mkdir(exist_ok=True)
    with contextlib.ExitStack() as held:
        try:
            held.callback(os.close, _lock(folder / STATE / COMMAND, fcntl.LOCK_EX))
            # This lock can be had only if no Snakemake and no job is left. It is let go for those that will start.
            os.close(_lock(folder / STATE / ALIVE, fcntl.LOCK_EX))
            shutil.rmtree(folder / STATE / "locks", ignore_errors=True)
        except BlockingIOError:
            raise InputError(
                f"Another run is at work in {folder}. Wait for it to end, or use another folder."
            ) from None
        except OSError as error:
            if error.filename:
                raise
            # An error that names no file means that there are no locks here. Snakemake's lock then stays in charge.
        yield


def refuse_if_queued(folder: Path) -> None:
    """A killed run leaves its jobs in SLURM's queue, where they hold no lock but would write beside the new ones."""
    if not shutil.which("squeue"):
        raise InputError("A run on SLURM needs its commands, and squeue is not on PATH. Start on the submitting host.")
    # Each line has a job's id, its working folder, and the comment that Snakemake gives it.
    queue = subprocess.run(["squeue", "--me", "--noheader", "--format=%i|%Z|%k"], capture_output=True, text=True)
    job_ids = [line.partition("|")[0] for line in queue.stdout.splitlines() if f"|{folder}|rule_" in line]
    if job_ids:
        raise InputError(
            f"An earlier run has jobs in SLURM's queue. Wait for them, or run: scancel {' '.join(job_ids)}"
        )
