"""Small records as JSON."""

import json
from pathlib import Path
from typing import Any


def write_json(path: str | Path, content: Any) -> None:
    """Write a record. NumPy's numbers become plain floats."""
    Path(path).write_text(json.dumps(content, indent=1, default=float) + "\n", encoding="utf-8")


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_bytes())
