"""Between masks of samples and their runs of True."""

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import BoolArray, IntArray


def runs(mask: BoolArray) -> IntArray:
    """Start and stop of every run of True, shape (runs, 2). The stop is exclusive."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    return edges.reshape(-1, 2)


def longest_run(mask: BoolArray) -> tuple[int, int]:
    """Start and stop of the first of the longest runs of True; (0, 0) if there is none."""
    start, stop = max(runs(mask).tolist(), key=lambda run: run[1] - run[0], default=(0, 0))
    return start, stop


def covered(spans: ArrayLike, length: int, margin: int = 0) -> BoolArray:
    """The mask that is True inside the (start, stop) spans, each widened by `margin` samples."""
    mask = np.zeros(length, bool)
    for start, stop in np.asarray(spans, int).reshape(-1, 2).tolist():
        mask[max(start - margin, 0) : max(stop + margin, 0)] = True
    return mask
