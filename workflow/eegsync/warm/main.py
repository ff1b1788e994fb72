"""`python -m snakemake` for the command's local runs. It forks the server after the imports that both need."""

import atexit
import gc
import importlib
import os
import runpy
import socket
import traceback

from eegsync.warm import server
from eegsync.warm.start import ONE_THREAD, start

SHARED = ("pandas", *server.PREAMBLE)
NEW_OBJECTS_BETWEEN_COLLECTIONS = 200_000
"""With Python's own number, a quarter of Snakemake's time goes to searching the modules as they load and unload."""


def _as_a_fork(listener: socket.socket) -> None:
    """Before any thread has started."""
    environment = dict(os.environ)
    os.environ.update(ONE_THREAD)
    for name in SHARED:
        importlib.import_module(name)
    its_input, ours = os.pipe()
    if not (child := os.fork()):
        try:
            os.close(ours)
            os.dup2(its_input, 0)
            server.main(listener)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.environ.clear()
    os.environ.update(environment)
    os.close(its_input)
    atexit.register(os.waitpid, child, 0)
    atexit.register(os.close, ours)


if __name__ == "__main__":
    gc.disable()
    start(_as_a_fork)
    gc.set_threshold(NEW_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()
    atexit.register(gc.freeze)
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
