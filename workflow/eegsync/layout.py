"""Where the workflow's own files are, and how its YAML files are read."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

LIBRARY = Path(__file__).resolve().parent
# A checkout has the Snakefile and its folders above the package; a wheel carries them inside it.
ROOT = LIBRARY.parents[1] if (LIBRARY.parent / "rules").is_dir() else LIBRARY / "bundle"
SCHEMAS = ROOT / "workflow" / "schemas"
SCRIPTS = ROOT / "workflow" / "scripts"
RESOURCES = ROOT / "resources"
PRESETS = ROOT / "config"


@cache
def own_yaml(path: Path) -> Any:
    """One of the workflow's own YAML files. The result is shared: do not change it."""
    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def paper_names() -> list[str]:
    """The papers that have a schema, in the order of the Snakefile's includes."""
    snakefile = (ROOT / "Snakefile").read_text(encoding="utf-8")
    return sorted(
        (path.stem for path in (SCHEMAS / "papers").glob("*.yaml")), key=lambda name: snakefile.find(f"/{name}.smk")
    )


def catalogue(paper: str) -> dict[str, Any]:
    """A paper's citation, tables, figures and captions."""
    return dict(own_yaml(RESOURCES / paper / "paper.yaml"))
