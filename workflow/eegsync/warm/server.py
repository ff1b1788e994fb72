"""Imports what a script needs, and forks to run it. No job runs in this process, so none leaves a trace in another."""

import contextlib
import fcntl
import gc
import importlib
import marshal
import os
import pickle
import re
import runpy
import select
import shutil
import signal
import socket
import sys
import tempfile
import traceback
from pathlib import Path
from typing import NoReturn

from eegsync.jobs.snakemake_internals import SCRIPT_PREAMBLE
from eegsync.warm import FORKED
from eegsync.warm.client import INTERRUPTED, STANDARD_STREAMS

IMPORT_LINE = re.compile(r"^(?:from|import) ([\w.]+)", re.MULTILINE)
KERNELS_MODULE = "eegsync.numerics.compiled"
STDIN = 0


def _preload(imports: list[str], last_run: Path) -> None:
    """Load a script's imports, and the modules and compiled kernels that its last run loaded on the way.

    A failure is passed over: the job will meet it too, and report it.
    """
    late_imports: list[str] = []
    pickled_kernels = pickle.dumps([])
    if last_run.exists():
        late_imports, pickled_kernels = marshal.loads(last_run.read_bytes())
    for name in [*SCRIPT_PREAMBLE, *imports, *late_imports]:
        if name not in sys.modules:
            with contextlib.suppress(Exception):
                importlib.import_module(name)
    if KERNELS_MODULE in sys.modules:
        with contextlib.suppress(Exception):
            sys.modules[KERNELS_MODULE].load(pickle.loads(pickled_kernels))
    # The collector would write to every object, and so copy all of this memory into each job.
    gc.freeze()


def _note_what_was_loaded(last_run: Path, preloaded: set[str]) -> None:
    """Leave for `_preload` the modules and kernels that this job had to load itself."""
    late_imports = [name for name in list(sys.modules) if name not in preloaded]
    kernels = sys.modules[KERNELS_MODULE].loaded() if KERNELS_MODULE in sys.modules else []
    # The kernels are pickled apart, since they can be unpickled only after the imports.
    content = marshal.dumps((late_imports, pickle.dumps(kernels)))
    # The file is renamed into place, so that the server never reads half of one.
    draft = last_run.with_suffix(f".{os.getpid()}")
    draft.write_bytes(content)
    draft.replace(last_run)


def _run_script(script: str) -> int:
    """Run a script, and return the exit code that `python script` would have."""
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as stop:
        if stop.code is None:
            return 0
        if isinstance(stop.code, int):
            return stop.code
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception:
        traceback.print_exc()
        return 1
    return 0


def _end_with_the_client(connection: socket.socket) -> None:
    """Have the system end this process when the client ends, as when Snakemake cancels the job.

    The client sends no more, so the connection's only event is its closing. That raises SIGIO, which is fatal.
    """
    fcntl.fcntl(connection, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(connection, fcntl.F_SETFL, os.O_ASYNC)
    already_closed, _, _ = select.select([connection], [], [], 0)
    if already_closed:
        os._exit(1)


def _run_job(connection: socket.socket, streams: list[int], script: str, last_run: Path) -> NoReturn:
    """In the fork, behave as a new Python would, run the script, and send the client its exit code."""
    try:
        _end_with_the_client(connection)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        gc.enable()
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        sys.argv = [script]
        tempfile.tempdir = None  # to be found anew, from the job's environment

        preloaded = set(sys.modules)
        exit_code = _run_script(script)
        sys.stdout.flush()
        sys.stderr.flush()
        with contextlib.suppress(OSError):
            _note_what_was_loaded(last_run, preloaded)
        signal.signal(signal.SIGIO, signal.SIG_IGN)
        connection.sendall(bytes([exit_code % 256]))
    finally:
        os._exit(0)


def _serve_one_client(listener: socket.socket, folder: Path) -> None:
    connection, _ = listener.accept()
    with connection, connection.makefile("rb") as request, contextlib.ExitStack() as held:
        _, streams, _, _ = socket.recv_fds(connection, bufsize=1, maxfds=len(STANDARD_STREAMS))
        for stream in streams:
            held.callback(os.close, stream)
        script, working_folder, environment = marshal.load(request)
        os.chdir(working_folder)

        imports = IMPORT_LINE.findall(Path(script).read_text(encoding="utf-8"))
        # Snakemake runs a copy under a random name, so a script is recognised by its imports.
        last_run = folder / str(hash(tuple(imports)))
        _preload(imports, last_run)

        if os.fork() == 0:
            listener.close()
            os.environ.clear()
            os.environ.update(environment)
            os.environ[FORKED] = "1"
            _run_job(connection, streams, script, last_run)


def _clear_finished_jobs() -> None:
    with contextlib.suppress(ChildProcessError):  # no job is left
        while True:
            finished_pid, _ = os.waitpid(-1, os.WNOHANG)
            if finished_pid == 0:
                return


def _wait_for_all_jobs() -> None:
    with contextlib.suppress(ChildProcessError):  # no job is left
        while True:
            os.wait()


def main(listener: socket.socket) -> None:
    """Serve clients until the standard input closes, which means that Snakemake has ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()  # imports leave little to collect, and looking for it takes a tenth of their time
    folder = Path(listener.getsockname()).parent
    with listener:
        while True:
            readable, _, _ = select.select([listener.fileno(), STDIN], [], [])
            if STDIN in readable:
                break
            with contextlib.suppress(EOFError, OSError):  # a client that was stopped
                _serve_one_client(listener, folder)
            _clear_finished_jobs()
    shutil.rmtree(folder, ignore_errors=True)
    _wait_for_all_jobs()


if __name__ == "__main__":
    main(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)  # without taking every module apart
