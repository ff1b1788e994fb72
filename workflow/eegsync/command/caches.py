"""Where the libraries keep their caches, if not in the home folder."""

import os
import tempfile
from pathlib import Path

from eegsync.jobs.liveness import STATE


def _can_write_in(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def cache_folders(folder: Path, *, on_a_cluster: bool) -> dict[str, str]:
    """The environment for a run in `folder`. Snakemake stops if it cannot write its cache, and numba can.

    A cluster's nodes may have a read-only home folder even where this host has not.
    """
    chosen = os.environ.get("XDG_CACHE_HOME")
    usual = Path(chosen or "~/.cache").expanduser()
    if _can_write_in(usual / "snakemake" / "source-cache") and (chosen or not on_a_cluster):
        return {}
    cache = folder.resolve() / STATE / "cache"
    return {"XDG_CACHE_HOME": str(cache), "MPLCONFIGDIR": os.environ.get("MPLCONFIGDIR", str(cache / "matplotlib"))}
