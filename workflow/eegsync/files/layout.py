"""Where the workflow's own files are, and how its YAML files are read."""

from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from eegsync.measure_names import PAIR_MEASURES

LIBRARY = Path(__file__).resolve().parents[1]
# A checkout has the Snakefile and its folders above the package; a wheel carries them inside it.
ROOT = LIBRARY.parents[1] if (LIBRARY.parent / "rules").is_dir() else LIBRARY / "bundle"
SCHEMAS = ROOT / "workflow" / "schemas"
SCRIPTS = ROOT / "workflow" / "scripts"
RESOURCES = ROOT / "resources"
PRESETS = ROOT / "config"
ICA_PACKAGES = {
    "mne_icalabel": "mne-icalabel",
    "onnxruntime": "onnxruntime",
    "picard": "python-picard",
    "sklearn": "scikit-learn",
}
"""The optional ones, by the name under which they are imported."""


@cache
def own_yaml(path: Path) -> Any:
    """One of the workflow's own YAML files. The result is shared: do not change it."""
    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@cache
def paper_names() -> list[str]:
    """The papers that have a schema, in the order of the Snakefile's includes."""
    snakefile = (ROOT / "Snakefile").read_text(encoding="utf-8")
    return sorted(
        (path.stem for path in (SCHEMAS / "papers").glob("*.yaml")), key=lambda name: snakefile.find(f"/{name}.smk")
    )


def catalogue(analysis: str, measures: Collection[str] | None = None) -> dict[str, Any]:
    """An analysis's tables, figures and captions, and a paper's claims. A measure's figure comes with the measure."""
    entry = dict(own_yaml(RESOURCES / analysis / ("paper.yaml" if analysis in paper_names() else "analysis.yaml")))
    unwanted = set() if measures is None else {*PAIR_MEASURES, "power"} - set(measures)
    return entry | {"figures": {name: text for name, text in entry["figures"].items() if name not in unwanted}}
