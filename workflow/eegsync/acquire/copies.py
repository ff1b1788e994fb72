"""Recordings that are copies of each other, and would count twice."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from eegsync.errors import listing
from eegsync.readers.companions import files_of

HASHED_BYTES = 2**16


def fingerprint(path: Path) -> str:
    """A hash of the middle of a recording, so that a changed header hides no copy; empty if it cannot be read."""
    try:
        largest = max(files_of(path), key=lambda file: file.stat().st_size)
        with largest.open("rb") as file:
            file.seek(largest.stat().st_size // 2)
            middle = file.read(HASHED_BYTES)
    except (OSError, ValueError):
        return ""
    # Flat signals and pointers to files are alike without being copies.
    return hashlib.sha256(middle).hexdigest() if len(set(middle)) > 128 else ""


def copy_warnings(fingerprints: Mapping[str, str]) -> list[str]:
    """A warning for each set of copies. `fingerprints` maps each recording's path to its `fingerprint`."""
    names_by_digest = defaultdict(list)
    for path, digest in sorted(fingerprints.items()):
        names_by_digest[digest].append("/".join(Path(path).parts[-2:]))
    return [
        f"{listing(names, 4)} hold the same samples, which count more than once. List only one."
        for digest, names in names_by_digest.items()
        if digest and len(names) > 1
    ]
