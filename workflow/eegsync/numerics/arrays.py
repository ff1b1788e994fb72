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
SIDE_BY_SIDE, SIDE_BY_SIDE_VALUES = 16, 2**22


def blocks(n_rows: int, row_length: int, fewest: int = 1, at_once: int = 2**16) -> Iterator[slice]:
    """Slices of as many rows as keep their temporaries in the processor's cache, and take no fresh memory."""
    step = max(at_once // max(row_length, 1), fewest)
    return (slice(first, first + step) for first in range(0, n_rows, step))


def side_by_side(n_signals: int, n_samples: int) -> Iterator[slice]:
    """As many signals as a filter or a transform takes at once in the processor's vectors; fewer if they are long."""
    return blocks(n_signals, max(n_samples, SIDE_BY_SIDE_VALUES // SIDE_BY_SIDE), at_once=SIDE_BY_SIDE_VALUES)


def finite(values: FloatArray) -> FloatArray:
    """With 0 for NaN and infinity; no copy if there is none."""
    return values if (known := np.isfinite(values)).all() else np.where(known, values, 0)


def median(values: FloatArray, axis: int = -1) -> FloatArray:
    """Of values without NaN. `numpy.median` takes eight times as long: looking for NaN costs it the vectorised sort."""
    own, middle = np.moveaxis(values, axis, -1).copy(), values.shape[axis] // 2
    if own.shape[-1] <= SORTED_UP_TO:
        own.sort()
        below = own[..., (own.shape[-1] - 1) // 2]
    else:
        own.partition(middle)
        below = own[..., : (own.shape[-1] + 1) // 2].max(axis=-1)
    return np.asarray((below + own[..., middle]) / 2)


def phasors(phases: FloatArray) -> ComplexArray:
    """e^{iφ}. NumPy vectorises sine and cosine, but not the complex exponential."""
    unit = np.empty(phases.shape, np.result_type(phases, np.complex64))
    unit.real, unit.imag = np.cos(phases), np.sin(phases)
    return unit
