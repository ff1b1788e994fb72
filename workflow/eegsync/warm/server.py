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

IMPORT = re.compile(r"^(?:from|import) ([\w.]+)", re.MULTILINE)
PREAMBLE = ("snakemake.iocontainers", "snakemake.logging")
COMPILED = "eegsync.numerics.compiled"
STDIN = 0


def _preload(names: list[str], late: Path) -> None:
    """A script's imports, and what its last run loaded `late`, on the way. A failure is the job's to report."""
    modules, kernels = marshal.loads(late.read_bytes()) if late.exists() else ([], pickle.dumps([]))
    for name in [*PREAMBLE, *names, *modules]:
        if name not in sys.modules:
            with contextlib.suppress(Exception):
                importlib.import_module(name)
    if compiled := sys.modules.get(COMPILED):
        with contextlib.suppress(Exception):
            compiled.load(pickle.loads(kernels))
    # The collector would write to every object, and so copy all of this memory into each job.
    gc.freeze()


def _tell(late: Path, modules_before: set[str]) -> None:
    modules = [name for name in list(sys.modules) if name not in modules_before]
    kernels = sys.modules[COMPILED].loaded() if COMPILED in sys.modules else []
    (draft := late.with_suffix(f".{os.getpid()}")).write_bytes(marshal.dumps((modules, pickle.dumps(kernels))))
    draft.replace(late)


def _exit_code(script: str) -> int:
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as stop:
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except KeyboardInterrupt:
        return 130
    except Exception:
        traceback.print_exc()
        return 1
    return 0


def _job(connection: socket.socket, streams: list[int], script: str, late: Path) -> NoReturn:
    try:
        # The client says no more, so the only event is its end. SIGIO then ends the job too.
        fcntl.fcntl(connection, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(connection, fcntl.F_SETFL, os.O_ASYNC)
        if select.select([connection], [], [], 0)[0]:
            os._exit(1)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        gc.enable()
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        sys.argv, tempfile.tempdir, before = [script], None, set(sys.modules)
        code = _exit_code(script)
        sys.stdout.flush()
        sys.stderr.flush()
        with contextlib.suppress(OSError):
            _tell(late, before)
        signal.signal(signal.SIGIO, signal.SIG_IGN)
        connection.sendall(bytes([code % 256]))
    finally:
        os._exit(0)


def _serve(listener: socket.socket, folder: Path) -> None:
    with listener.accept()[0] as connection, connection.makefile("rb") as request, contextlib.ExitStack() as held:
        streams = socket.recv_fds(connection, 1, 3)[1]
        for stream in streams:
            held.callback(os.close, stream)
        script, working_folder, environment = marshal.load(request)
        os.chdir(working_folder)
        # Snakemake runs a copy under a random name, so a script is known by its imports.
        names = IMPORT.findall(Path(script).read_text(encoding="utf-8"))
        _preload(names, late := folder / str(hash(tuple(names))))
        if not os.fork():
            listener.close()
            os.environ.clear()
            os.environ.update(environment)
            _job(connection, streams, script, late)


def main(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()  # imports leave little to collect, and looking for it takes a tenth of their time
    folder = Path(listener.getsockname()).parent
    with listener:
        while STDIN not in select.select([listener.fileno(), STDIN], [], [])[0]:
            with contextlib.suppress(EOFError, OSError):  # a client that was stopped
                _serve(listener, folder)
            with contextlib.suppress(ChildProcessError):
                while os.waitpid(-1, os.WNOHANG)[0]:
                    pass
    shutil.rmtree(folder, ignore_errors=True)
    with contextlib.suppress(ChildProcessError):
        while os.wait():
            pass


if __name__ == "__main__":
    main(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)  # without taking every module apart
