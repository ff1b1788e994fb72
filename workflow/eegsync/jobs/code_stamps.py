"""Which library files a script depends on. Snakemake cannot see a change in an imported module."""

import re
from functools import cache
from hashlib import sha256
from pathlib import Path
from uuid import uuid4

from eegsync.files.layout import LIBRARY, RESOURCES, SCRIPTS
from eegsync.jobs.liveness import STATE

STAMPS = STATE / "code"
# Parsing every module would slow each start of Snakemake; a test holds this pattern to Python's parser.
IMPORT = re.compile(r"\n *(?:from eegsync([\w.]*) import (\([^)]*\)|.*)|import eegsync([\w.]*))")


@cache
def _modules() -> dict[str, Path]:
    return {".".join(file.relative_to(LIBRARY).with_suffix("").parts): file for file in LIBRARY.rglob("*.py")}


@cache
def imported_by(file: Path) -> frozenset[Path]:
    """The library modules that `file` itself imports."""
    imported = set()
    for package, names, module in IMPORT.findall("\n" + file.read_text(encoding="utf-8")):
        base = (package or module).removeprefix(".")
        imported |= {base, *(f"{base}.{name}".removeprefix(".") for name in re.findall(r"\w+", names))}
    return frozenset(_modules()[name] for name in imported if name in _modules())


def needed_by(script: Path) -> set[Path]:
    """The script and every library module that it imports, directly or not."""
    needed, waiting = {script}, [script]
    while waiting:
        new = imported_by(waiting.pop()) - needed
        needed |= new
        waiting += new
    return needed


@cache
def _line_for(file: Path) -> str:
    return f"{sha256(file.read_bytes()).hexdigest()} {file.name}\n"


@cache
def stamp_of(script: Path) -> Path:
    """One file whose text changes with all that the script needs.

    As inputs of their own, those files would take Snakemake longer to plan and to check than all else.
    """
    declared_measures = (RESOURCES / script.parent.name).glob("measures.yaml")
    text = "".join(sorted(map(_line_for, {*needed_by(script), *declared_measures})))
    stamp = STAMPS / script.relative_to(SCRIPTS).with_suffix(".txt")
    if not stamp.is_file() or stamp.read_text(encoding="utf-8") != text:
        stamp.parent.mkdir(parents=True, exist_ok=True)
        draft = stamp.with_suffix(f".{uuid4().hex}")
        draft.write_text(text, encoding="utf-8")
        draft.replace(stamp)
    return stamp
