"""Recordings that are copies of each other, and would count twice."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from eegsync.errors import listing
from eegsync.readers.companions import files_of

SAMPLE_BYTES = 2**16


def fingerprint(path: Path) -> str:
    """Of some samples from the middle, so that a changed header hides no copy. Empty if there are none to read."""
    try:
        largest = max(files_of(path), key=lambda file: file.stat().st_size)
        with largest.open("rb") as file:
            file.seek(largest.stat().st_size // 2)
            sample = file.read(SAMPLE_BYTES)
    except (OSError, ValueError):
        return ""
    # Flat signals and pointers to files are alike without being copies.
    return hashlib.sha256(sample).hexdigest() if len(set(sample)) > 128 else ""


def copy_warnings(fingerprints: Mapping[str, str]) -> list[str]:
    """`fingerprints` maps each recording's path to its `fingerprint`."""
    alike = defaultdict(list)
    for path, mark in sorted(fingerprints.items()):
        alike[mark].append("/".join(Path(path).parts[-2:]))
    return [
        f"{listing(names, 4)} hold the same samples, which count more than once. List only one."
        for mark, names in alike.items()
        if mark and len(names) > 1
    ]
