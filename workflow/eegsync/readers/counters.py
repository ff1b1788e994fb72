"""Where a column that numbers the samples or the packets shows that some were lost."""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray

LARGEST_PACKET = 32
"""A number that stands for more samples than this is no packet's."""


class Counter(NamedTuple):
    """A column as runs of one number. A Ganglion's runs are 2 samples long, and a Daisy's step is 2."""

    starts: IntArray
    lengths: IntArray
    numbers: FloatArray
    step: int
    packet_length: int

    @property
    def starts_over(self) -> bool:
        return bool(np.any(np.diff(self.numbers) < 0))


def commonest(counts: IntArray | FloatArray) -> int:
    values, frequencies = np.unique(counts, return_counts=True)
    return int(values[frequencies.argmax()])


def as_counter(column: FloatArray) -> Counter | None:
    """The column as a counter, if it holds whole numbers that mostly rise by one and the same step."""
    if np.any(column % 1 > 0):
        return None
    starts = np.flatnonzero(np.diff(column, prepend=np.nan) != 0)
    numbers = column[starts]
    steps = np.diff(numbers)
    if len(steps) < 10 or np.mean(steps > 0) < 0.8:
        return None
    step = commonest(steps[steps > 0])
    lengths = np.diff(starts, append=len(column))
    packet_length = commonest(lengths)
    is_regular = np.mean(steps == step) > 0.5 and np.mean(lengths == packet_length) > 0.5
    if not is_regular or packet_length > LARGEST_PACKET:
        return None
    return Counter(starts, lengths, numbers, step, packet_length)


def _skipped_numbers(counter: Counter) -> FloatArray:
    """How many numbers are left out after each run but the last. A number may follow the highest by starting over."""
    numbers = counter.numbers
    lowest = np.nanmin(numbers)
    second_lowest = np.nanmin(numbers[numbers > lowest])
    # Without its accelerometer, a Ganglion counts 0, 101, 102, … 200.
    if np.sum((numbers[:-1] == lowest) & (numbers[1:] == second_lowest)) > 1:
        numbers = np.where(numbers == lowest, second_lowest - counter.step, numbers)
    cycle = np.nanmax(numbers) - np.nanmin(numbers) + counter.step
    return np.asarray(np.diff(numbers) % cycle / counter.step - 1)


def losses(counter: Counter) -> tuple[list[int], FloatArray]:
    """The samples that do not follow the one before, and how many samples were lost just before each sample."""
    is_lowest = counter.numbers == np.nanmin(counter.numbers)
    due_lengths = np.full(len(counter.lengths), counter.packet_length)
    # A Ganglion's packet 0 holds one sample where the others hold two.
    if np.all(counter.lengths[is_lowest] == 1):
        due_lengths[is_lowest] = 1
    shortfalls = due_lengths - counter.lengths
    # A recording may begin and end within a packet.
    shortfalls[[0, -1]] = 0
    skipped = _skipped_numbers(counter)
    if counter.packet_length == 1:
        # Each row that repeats a number is a joint.
        repeats = np.setdiff1d(np.arange(counter.lengths.sum()), counter.starts)
        joints = np.union1d(counter.starts[1:][skipped != 0], repeats)
    else:
        # Nothing tells at which of its ends a packet lacks a sample.
        joints = counter.starts[1:][(skipped != 0) | (shortfalls[:-1] != 0) | (shortfalls[1:] != 0)]
    n_lost = np.zeros(counter.lengths.sum())
    n_lost[counter.starts[1:]] = np.nan_to_num(skipped) * counter.packet_length + shortfalls[:-1]
    return joints.tolist(), n_lost
