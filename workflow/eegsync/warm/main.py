"""`python -m snakemake`, without the garbage collector's searches through its imports, at the start and at the end."""

import atexit
import gc
import runpy

NEW_OBJECTS_BETWEEN_SEARCHES = 200_000

if __name__ == "__main__":
    gc.set_threshold(NEW_OBJECTS_BETWEEN_SEARCHES)
    atexit.register(gc.freeze)
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
