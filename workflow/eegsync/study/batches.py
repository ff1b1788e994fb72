"""Subjects in batches, because starting a job costs more than measuring a recording."""

from collections.abc import Iterable, Iterator
from itertools import count, islice, repeat

FIRST, LARGEST = 8, 256


def _growing_sizes() -> Iterator[int]:
    """Three of 8, three of 16, and so on: a small study still fills its cores, and a large one has few jobs.

    A size depends on the batch's position alone, so appending a subject never moves an earlier one.
    """
    return (min(FIRST * 2 ** (index // 3), LARGEST) for index in count())


def in_batches(subjects: Iterable[str], size: int | str) -> dict[str, list[str]]:
    remaining = iter(dict.fromkeys(subjects))
    batches: dict[str, list[str]] = {}
    for n in repeat(size) if isinstance(size, int) else _growing_sizes():
        if not (batch := list(islice(remaining, n))):
            break
        batches[f"batch{len(batches) + 1:03}"] = batch
    return batches
