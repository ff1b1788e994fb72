"""Array types, and the checks that the public functions share."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eegsync.errors import InputError

# Precision follows the input, float32 in the workflow and float64 from MNE, so the types leave it open.
FloatArray: TypeAlias = NDArray[Any]
ComplexArray: TypeAlias = NDArray[Any]
IntArray: TypeAlias = NDArray[Any]
BoolArray: TypeAlias = NDArray[Any]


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


def blocks(values: FloatArray, fewest: int = 1) -> Iterator[slice]:
    """Slices of the first axis whose temporaries stay in the processor's cache, and take no fresh memory."""
    step = max(2**16 * len(values) // values.size, fewest)
    return (slice(first, first + step) for first in range(0, len(values), step))


def phasors(phases: FloatArray) -> ComplexArray:
    """e^{iφ}. NumPy vectorises sine and cosine, but not the complex exponential."""
    unit = np.empty(phases.shape, np.result_type(phases, np.complex64))
    unit.real, unit.imag = np.cos(phases), np.sin(phases)
    return unit


def runs(mask: BoolArray) -> IntArray:
    """Start and stop of every run of True, shape (runs, 2). The stop is exclusive."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def longest_run(mask: BoolArray) -> tuple[int, int]:
    """Start and stop of the first of the longest runs of True; (0, 0) if there is none."""
    start, stop = max(runs(mask).tolist(), key=lambda run: run[1] - run[0], default=(0, 0))
    return start, stop


def covered(spans: ArrayLike, length: int, margin: int = 0) -> BoolArray:
    """The mask that is True inside the (start, stop) spans, each widened by `margin` samples."""
    mask = np.zeros(length, bool)
    for start, stop in np.asarray(spans, int).reshape(-1, 2):
        mask[max(start - margin, 0) : max(stop + margin, 0)] = True
    return mask


@lru_cache(16)
def _pair_indices(n_sites: int) -> tuple[IntArray, ...]:
    return np.triu_indices(n_sites, 1)


def upper_pairs(matrices: FloatArray) -> FloatArray:
    """(..., sites, sites) to (..., pairs), in the order of `itertools.combinations`."""
    first, second = _pair_indices(matrices.shape[-1])
    return matrices[..., first, second]


def square(pairs: FloatArray, diagonal: float = np.nan) -> FloatArray:
    """(..., pairs) to symmetric (..., sites, sites); the inverse of `upper_pairs`."""
    n = round((1 + np.sqrt(1 + 8 * pairs.shape[-1])) / 2)
    matrices = np.full((*pairs.shape[:-1], n, n), diagonal, float)
    first, second = _pair_indices(n)
    matrices[..., first, second] = matrices[..., second, first] = pairs
    return matrices


def off_diagonal(matrix: FloatArray) -> FloatArray:
    """Directed pairs a → b, in the order of `itertools.permutations`."""
    return matrix[~np.eye(len(matrix), dtype=bool)]
