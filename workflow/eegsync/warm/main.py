"""`python -m snakemake` for the command's local runs. It forks the server after the imports that both need."""

import atexit
import gc
import importlib
import os
import runpy
import socket
import traceback

from eegsync.jobs.snakemake_internals import SCRIPT_PREAMBLE
from eegsync.warm import server
from eegsync.warm.start import ONE_THREAD, start

SHARED_IMPORTS = ("pandas", "requests", *SCRIPT_PREAMBLE)
NEW_OBJECTS_BETWEEN_COLLECTIONS = 200_000
"""With Python's default, a quarter of Snakemake's time goes to searching the modules as they load and unload."""


def _launch_as_a_fork(listener: socket.socket) -> None:
    """Fork the server from this process. That is safe only while no thread has started."""
    environment = dict(os.environ)
    # The numerical libraries read their number of threads when they are imported.
    os.environ.update(ONE_THREAD)
    for name in SHARED_IMPORTS:
        importlib.import_module(name)

    # The server ends when this pipe closes, which a killed Snakemake brings about too.
    read_end, write_end = os.pipe()
    server_pid = os.fork()
    if server_pid == 0:
        try:
            os.close(write_end)
            os.dup2(read_end, server.STDIN)
            server.main(listener)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)

    os.environ.clear()
    os.environ.update(environment)
    os.close(read_end)
    # These run in reverse order: close the pipe, then wait for the server.
    atexit.register(os.waitpid, server_pid, 0)
    atexit.register(os.close, write_end)


if __name__ == "__main__":
    gc.disable()
    start(_launch_as_a_fork)
    gc.set_threshold(NEW_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()
    atexit.register(gc.freeze)  # spares the last collection, at exit
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
