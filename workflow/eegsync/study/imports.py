"""Which library files a script depends on. Snakemake cannot see a change in an imported module."""

import re
from functools import cache
from pathlib import Path

from eegsync.layout import LIBRARY

# Parsing every module would slow each start of Snakemake; a test holds this pattern to Python's parser.
IMPORT = re.compile(r"\n *(?:from eegsync([\w.]*) import (\([^)]*\)|.*)|import eegsync([\w.]*))")


@cache
def imported_by(file: Path) -> frozenset[Path]:
    """The library modules that `file` itself imports."""
    found = set()
    for package, names, module in IMPORT.findall("\n" + file.read_text(encoding="utf-8")):
        base = LIBRARY.joinpath(*(package or module).split("."))
        candidates = [base, *(base / name for name in re.findall(r"\w+", names))]
        found |= {path.with_suffix(".py") for path in candidates if path.with_suffix(".py").is_file()}
    return frozenset(found)


@cache
def needed_by(script: Path) -> tuple[str, ...]:
    """The script and every library module that it imports, directly or not."""
    needed, waiting = {script}, [script]
    while waiting:
        new = imported_by(waiting.pop()) - needed
        needed |= new
        waiting += new
    return tuple(sorted(map(str, needed)))
