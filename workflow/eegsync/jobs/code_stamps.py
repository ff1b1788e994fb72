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
RESOURCES_READ = {"readers/nets.py": "nets.yaml", "papers/fingelkurts/sets.py": "fingelkurts/*.tsv"}
"""By module, beside each method's measures.yaml. The report's texts are inputs of its rules."""


@cache
def _modules() -> dict[str, Path]:
    return {".".join(file.relative_to(LIBRARY).with_suffix("").parts): file for file in LIBRARY.rglob("*.py")}


@cache
def _is_lazy(package: str) -> bool:
    """Its `__init__.pyi` names modules that are imported only when they are used."""
    return LIBRARY.joinpath(*package.split("."), "__init__.pyi").is_file()


def _all_of(package: str) -> set[Path]:
    """Any module of a package that is imported whole may be used. Empty for a name that is no package."""
    if f"{package}.__init__" not in _modules():
        return set()
    return {file for name, file in _modules().items() if name.startswith(f"{package}.")}


@cache
def imported_by(file: Path) -> frozenset[Path]:
    """The library modules that `file` itself imports."""
    imported = set()
    for package, names, module in IMPORT.findall("\n" + file.read_text(encoding="utf-8")):
        base = (package or module).removeprefix(".")
        members = [f"{base}.{name}".removeprefix(".") for name in re.findall(r"\w+", names)]
        if base in _modules():
            imported.add(_modules()[base])
        elif _is_lazy(base) and not (members and all(name in _modules() or _is_lazy(name) for name in members)):
            imported |= _all_of(base)
        for name in members:
            imported |= {_modules()[name]} if name in _modules() else _all_of(name)
    return frozenset(imported)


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
    modules = needed_by(script)
    patterns = [pattern for module, pattern in RESOURCES_READ.items() if LIBRARY / module in modules]
    patterns.append(f"{script.parent.name}/measures.yaml")
    resources = {file for pattern in patterns for file in RESOURCES.glob(pattern)}
    text = "".join(sorted(map(_line_for, modules | resources)))
    stamp = STAMPS / script.relative_to(SCRIPTS).with_suffix(".txt")
    if not stamp.is_file() or stamp.read_text(encoding="utf-8") != text:
        stamp.parent.mkdir(parents=True, exist_ok=True)
        draft = stamp.with_suffix(f".{uuid4().hex}")
        draft.write_text(text, encoding="utf-8")
        draft.replace(stamp)
    return stamp
