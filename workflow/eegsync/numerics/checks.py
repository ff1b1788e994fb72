"""The checks of arguments that the public functions share."""

import numpy as np
from numpy.typing import ArrayLike

from eegsync.errors import InputError
from eegsync.numerics.arrays import BoolArray, FloatArray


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
    """As `checked`, for radians. They never leap by a hundred from one sample to the next; wrapped degrees do."""
    phases = checked(values, name, axes)
    if phases.max() - phases.min() > 100 and np.abs(np.diff(phases)).max(initial=0) > 100:
        raise InputError(
            f"{name} must be in radians, but looks like degrees (use numpy.radians), or like a signal whose phase "
            "has not been taken (see eegsync.phase)."
        )
    return phases


def checked_mask(good: ArrayLike | None, n_samples: int) -> BoolArray:
    """A measure's argument `good` as a mask of the samples. None stands for all samples."""
    mask = np.ones(n_samples, bool) if good is None else np.asarray(good, bool)
    if mask.shape != (n_samples,):
        raise InputError(f"good must have one value a sample, ({n_samples},), but has the shape {mask.shape}.")
    return mask


def check_band(low_hz: float, high_hz: float, sfreq: float) -> None:
    """Refuse a band whose edges are swapped, negative or beyond the Nyquist frequency."""
    if not 0 <= low_hz < high_hz <= sfreq / 2:
        raise InputError(
            f"The band {low_hz:g}-{high_hz:g} Hz must run from low to high and lie between 0 and "
            f"{sfreq / 2:g} Hz, half the sampling rate."
        )
