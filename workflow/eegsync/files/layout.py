"""Where the workflow's own files are, and how its YAML files are read."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

LIBRARY = Path(__file__).resolve().parents[1]
# A checkout has the Snakefile and its folders above the package; a wheel carries them inside it.
ROOT = LIBRARY.parents[1] if (LIBRARY.parent / "rules").is_dir() else LIBRARY / "bundle"
SCHEMAS = ROOT / "workflow" / "schemas"
RULES = ROOT / "workflow" / "rules"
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


def catalogue(name: str) -> dict[str, Any]:
    """The tables, figures and captions of a method or of the questions, and a paper's claims."""
    return dict(own_yaml(RESOURCES / name / "analysis.yaml"))
