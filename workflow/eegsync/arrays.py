"""Array types, and the checks that the public functions share."""

from collections.abc import Iterator
from functools import lru_cache
from math import isqrt
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eegsync.errors import InputError

# Precision follows the input, float32 in the workflow and float64 from MNE, so the types leave it open.
FloatArray: TypeAlias = NDArray[Any]
ComplexArray: TypeAlias = NDArray[Any]
IntArray: TypeAlias = NDArray[Any]
BoolArray: TypeAlias = NDArray[Any]

SORTED_UP_TO = 128
SIDE_BY_SIDE, SIDE_BY_SIDE_VALUES = 16, 2**22


def checked(values: ArrayLike, name: str, axes: tuple[str, ...], *, complex_valued: bool = False) -> FloatArray:
    """`values` as a finite array with the named axes, or an error that says what is wrong."""
    if hasattr(values, "ch_names"):
        raise InputError(f"{name} must be an array. `eegsync.recordings.signals_of` takes one from an MNE object.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must be an array, but its rows differ in length.") from None
    shape = f"({', '.join(axes)})"
    if array.ndim != len(axes) or array.size == 0:
        raise InputError(f"{name} must have the shape {shape}, but has {array.shape}.")
    if axes[-2:] == ("sites", "samples") and array.shape[-2] > max(array.shape[-1], 512):
        raise InputError(f"{name} must have the shape {shape}, but has {array.shape}. Transpose it.")
    if np.iscomplexobj(array) != complex_valued:
        raise InputError(f"{name} must be {'complex' if complex_valued else 'real'}, but is {array.dtype}.")
    # Real and imaginary parts side by side are tested several times as fast as complex numbers.
    parts = array.view(array.real.dtype) if complex_valued and array.strides[-1] == array.itemsize else array
    if not np.isfinite(parts).all():
        raise InputError(f"{name} holds NaN or infinity. Give each unbroken piece by itself.")
    return array if array.dtype.kind in "fc" else array.astype(float)


def checked_phases(values: ArrayLike, name: str, axes: tuple[str, ...]) -> FloatArray:
    """As `checked`. Radians never leap by a hundred from one sample to the next; wrapped degrees do."""
    phases = checked(values, name, axes)
    if phases.max() - phases.min() > 100 and np.abs(np.diff(phases)).max(initial=0) > 100:
        raise InputError(
            f"{name} must be in radians, but looks like degrees (use numpy.radians), or like a signal whose phase "
            "has not been taken (see eegsync.phase)."
        )
    return phases


def checked_mask(good: ArrayLike | None, n_samples: int) -> BoolArray:
    """The argument `good` of a measure; None stands for all samples."""
    mask = np.ones(n_samples, bool) if good is None else np.asarray(good, bool)
    if mask.shape != (n_samples,):
        raise InputError(f"good must have one value a sample, ({n_samples},), but has the shape {mask.shape}.")
    return mask


def check_band(low_hz: float, high_hz: float, sfreq: float) -> None:
    if not 0 <= low_hz < high_hz <= sfreq / 2:
        raise InputError(
            f"The band {low_hz:g}-{high_hz:g} Hz must run from low to high and lie between 0 and "
            f"{sfreq / 2:g} Hz, half the sampling rate."
        )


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


def runs(mask: BoolArray) -> IntArray:
    """Start and stop of every run of True, shape (runs, 2). The stop is exclusive."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    return np.asarray((padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2))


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


@lru_cache(16)
def _pair_places(n_sites: int) -> tuple[IntArray, IntArray]:
    """Where each pair lies in a flat matrix; and each cell's pair, which on the diagonal is one past the last."""
    first, second = np.triu_indices(n_sites, 1)
    pairs = np.full((n_sites, n_sites), len(first))
    pairs[first, second] = pairs[second, first] = np.arange(len(first))
    return first * n_sites + second, pairs


def upper_pairs(matrices: FloatArray) -> FloatArray:
    """(..., sites, sites) to (..., pairs), in the order of `itertools.combinations`."""
    n = matrices.shape[-1]
    return matrices.reshape(*matrices.shape[:-2], n * n).take(_pair_places(n)[0], axis=-1)


def square(pairs: FloatArray, diagonal: float = np.nan) -> FloatArray:
    """(..., pairs) to symmetric (..., sites, sites); the inverse of `upper_pairs`."""
    n = (1 + isqrt(1 + 8 * pairs.shape[-1])) // 2
    cells = np.concatenate([pairs, np.full((*pairs.shape[:-1], 1), diagonal)], axis=-1, dtype=float)
    return cells.take(_pair_places(n)[1], axis=-1)


def off_diagonal(matrix: FloatArray) -> FloatArray:
    """Directed pairs a → b, in the order of `itertools.permutations`."""
    return matrix[~np.eye(len(matrix), dtype=bool)]
