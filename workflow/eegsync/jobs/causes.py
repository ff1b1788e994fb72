"""What the system refused, in plain words and with the remedy."""

import errno
import re
from pathlib import Path

OUT_OF_MEMORY = re.compile(r"MemoryError|bad_alloc|Cannot allocate memory|failed to map segment|[Oo]ut of memory")
"""How Python, Arrow, C++ and the loader say it."""
FULL_DISK = re.compile(r"No space left on device|Disk quota exceeded")
MORE_MEMORY = (
    "Run fewer jobs at once (--cores 1) or on a machine with more memory; on a cluster, ask for more with "
    "--default-resources mem_mb=32000."
)
MORE_DISK = "Free some space there, or put the results on another disk with -d DIR."


def refusal(error: OSError, folder: Path) -> str:
    """`folder` is where the work was being done, for an error that names no file or a relative one."""
    place = folder / (error.filename or "")
    cause = error.strerror or str(error)
    if error.errno in (errno.ENOSPC, errno.EDQUOT) or FULL_DISK.search(cause):
        return f"{place}: {cause}. {MORE_DISK}"
    if error.errno == errno.ENOMEM:
        return f"{place}: {cause}. {MORE_MEMORY}"
    return f"{place}: {cause}."
