"""The size of the longest recording in a job's input, which its memory follows. No samples are read for it."""

import json
from collections.abc import Iterator
from math import prod
from pathlib import Path
from typing import Any

from eegsync.errors import InputError

BYTES_A_VALUE = 4
CHANNELS_IN_WORK = 24
"""Filtering or transforming one channel takes up to this many times its size, however few channels there are."""


def _shapes(entry: dict[str, Any]) -> Iterator[tuple[int, int]]:
    """The sites and the values of each, for every array of one recording in a file's footer."""
    if entry.get("cleaned"):
        yield len(entry["places"]), max((stop - start for _, start, stop in entry["places"].values()), default=0)
    for array in entry.get("arrays", []):
        yield len(entry["recording"]["sites"]), prod(array["shape"]) * (2 if array["complex"] else 1)


def megabytes_for_longest(path: str, copies: float) -> float:
    """For so many copies of the largest array in a batch's channels, signals or phases, and for work on one channel."""
    # Snakemake takes Python's own error, and not pyarrow's, to mean that an input is still to be made.
    Path(path).stat()
    from eegsync.store.parquet import footer, opened

    try:
        contents = footer(opened(path), "contents") or []
    except InputError:
        return 0  # the job itself will say what is wrong with the file
    shapes = (shape for entry in contents for shape in _shapes(entry))
    values = max(((copies * n_sites + CHANNELS_IN_WORK) * length for n_sites, length in shapes), default=0)
    return values * BYTES_A_VALUE / 2**20


def _is_there(file: Path) -> bool:
    try:
        return file.is_file()
    except OSError:
        return False


def megabytes_of_largest_file(receipts: str) -> float:
    """The largest recording that these receipts list, with its companion files."""
    largest = 0
    for receipt in json.loads(Path(receipts).read_text(encoding="utf-8")):
        if not receipt["exclude"]:
            files = {Path(name).absolute() for name in (receipt["file"], *receipt["checksums"])}
            largest = max(largest, sum(file.stat().st_size for file in files if _is_there(file)))
    return largest / 2**20
