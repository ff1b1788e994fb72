"""Recordings that are copies of each other, and would count twice."""

import hashlib
import re
import string
import zlib
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from eegsync.errors import listing
from eegsync.readers.companions import files_of

HASHED_BYTES = 2**16
TEXT_BYTES = 2**20
"""So much of a text's end is read. A quarter as many digits are hashed, which it has under any separators."""
CONTROL_BYTE = re.compile(rb"[\x01-\x08]")
NOT_DIGITS = bytes(set(range(256)) - set(string.digits.encode()))
NOT_LETTERS = bytes(set(range(256)) - set(string.ascii_letters.encode()))


def _digits_of_samples(text: bytes) -> bytes:
    """The last digits of the lines that are mostly numbers: the same under any header, separators and encoding."""
    digits = []
    for line in text.splitlines():
        line_digits = line.translate(None, NOT_DIGITS)
        if len(line_digits) > len(line.translate(None, NOT_LETTERS)):
            digits.append(line_digits)
    return b"".join(digits)[-TEXT_BYTES // 4 :]


def fingerprint(path: Path) -> str:
    """A hash of some of a recording's samples, so that a changed header hides no copy; empty if it cannot be read."""
    try:
        largest = max(files_of(path), key=lambda file: file.stat().st_size)
        size = largest.stat().st_size
        with largest.open("rb") as file:
            file.seek(size // 2)
            samples = file.read(HASHED_BYTES)
            # Flat signals and pointers to files are alike without being copies.
            is_varied = len(set(samples)) > 128
            if not is_varied and not CONTROL_BYTE.search(samples):
                file.seek(max(size - TEXT_BYTES, 0))
                samples = _digits_of_samples(file.read())
                is_varied = len(zlib.compress(samples, 1)) > 1000 + len(samples) / 20
    except (OSError, ValueError):
        return ""
    return hashlib.sha256(samples).hexdigest() if is_varied else ""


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
