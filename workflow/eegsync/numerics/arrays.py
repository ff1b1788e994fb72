"""Array types, and small steps on whole arrays."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Precision follows the input, float32 in the workflow and float64 from MNE, so the types leave it open.
FloatArray: TypeAlias = NDArray[Any]
ComplexArray: TypeAlias = NDArray[Any]
IntArray: TypeAlias = NDArray[Any]
BoolArray: TypeAlias = NDArray[Any]

SORTED_UP_TO = 128
"""Up to this many values, sorting them all finds the median sooner than partitioning does."""
SIDE_BY_SIDE = 16
SIDE_BY_SIDE_VALUES = 2**22
"""At most SIDE_BY_SIDE signals are filtered at once, and at most this many values."""


def blocks(n_rows: int, row_length: int, fewest: int = 1, at_once: int = 2**16) -> Iterator[slice]:
    """Slices of rows with about `at_once` values each, so that temporary arrays stay in the processor's cache."""
    step = max(at_once // max(row_length, 1), fewest)
    return (slice(first, first + step) for first in range(0, n_rows, step))


def side_by_side(n_signals: int, n_samples: int) -> Iterator[slice]:
    """Slices of as many signals as a filter or a transform takes at once; fewer if they are long."""
    return blocks(n_signals, max(n_samples, SIDE_BY_SIDE_VALUES // SIDE_BY_SIDE), at_once=SIDE_BY_SIDE_VALUES)


def finite(values: FloatArray) -> FloatArray:
    """The values with 0 in place of NaN and infinity. They are not copied if all are finite."""
    is_finite = np.isfinite(values)
    return values if is_finite.all() else np.where(is_finite, values, 0)


def median(values: FloatArray, axis: int = -1) -> FloatArray:
    """The median of values without NaN. `numpy.median` looks for NaN, and so takes eight times as long."""
    ordered = np.moveaxis(values, axis, -1).copy()
    n = ordered.shape[-1]
    if n <= SORTED_UP_TO:
        ordered.sort()
        lower_middle = ordered[..., (n - 1) // 2]
    else:
        ordered.partition(n // 2)
        lower_middle = ordered[..., : (n + 1) // 2].max(axis=-1)
    upper_middle = ordered[..., n // 2]
    return np.asarray((lower_middle + upper_middle) / 2)


def phasors(phases: FloatArray) -> ComplexArray:
    """e^{iφ}. NumPy vectorises sine and cosine, but not the complex exponential."""
    unit = np.empty(phases.shape, np.result_type(phases, np.complex64))
    unit.real, unit.imag = np.cos(phases), np.sin(phases)
    return unit
