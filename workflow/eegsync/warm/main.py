"""`python -m snakemake`, without the garbage collector's searches through all modules as they load and unload."""

import atexit
import gc
import runpy

NEW_OBJECTS_BETWEEN_COLLECTIONS = 200_000

if __name__ == "__main__":
    gc.set_threshold(NEW_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
