"""Subjects in batches, because starting a job costs more than measuring a recording."""

from collections.abc import Iterable
from itertools import islice

SMALLEST, LARGEST = 8, 256
BATCHES_OF_A_SIZE = 3


def _growing_size(position: int) -> int:
    """Give three batches 8 subjects, three 16, and so on: a small study fills its cores, and a large one has few jobs.

    A size depends on the batch's position alone, so appending a subject never moves an earlier one.
    """
    doublings = position // BATCHES_OF_A_SIZE
    size: int = SMALLEST * 2**doublings
    return min(size, LARGEST)


def in_batches(subjects: Iterable[str], size: int | str) -> dict[str, list[str]]:
    """Deal the subjects into named batches, in their order. Unless `size` is a number, the batches grow."""
    remaining = iter(dict.fromkeys(subjects))
    batches: dict[str, list[str]] = {}
    while True:
        position = len(batches)
        batch_size = size if isinstance(size, int) else _growing_size(position)
        batch = list(islice(remaining, batch_size))
        if not batch:
            return batches
        batches[f"batch{position + 1:03}"] = batch
