"""The matrix of a recording in a MAT file, with the rate and the labels if they lie beside it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from pymatreader import read_mat
from scipy.io import whosmat

from eegsync import limits
from eegsync.errors import UnusableRecording, did_you_mean, listing
from eegsync.readers.exports import CLOCK, Columns
from eegsync.readers.opened import check_size

RATES = {"fs", "srate", "sfreq", "fsample", "sr", "samplerate", "samplingrate", "sampling_rate", "samplingfrequency"}
LABELS = {"label", "labels", "channels", "channel_names", "ch_names", "channames", "chan_names", "clab"}
FEWEST_SAMPLES = 100


def _variables(fields: dict[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """A struct's fields count too, as `EEG.data`."""
    for name, value in fields.items():
        if isinstance(value, dict):
            yield from _variables(value, f"{above}{name}.")
        elif not name.startswith("__"):
            yield f"{above}{name}", value


def _stored_values(path: Path) -> int:
    """Without unpacking them."""
    if not h5py.is_hdf5(path):
        return int(sum(np.prod(shape, dtype=float) for _, shape, _ in whosmat(path)))
    sizes: list[int] = []
    with h5py.File(path) as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "size", 0) or 0))
    return sum(sizes)


def read_matlab(path: Path, variable: str | None) -> Columns:
    limits.check(_stored_values(path), limits.SAMPLES, "samples", UnusableRecording)
    found = dict(_variables(read_mat(path)))
    own_name = {name: name.rpartition(".")[2].casefold() for name in found}
    arrays = {
        name: value
        for name, value in found.items()
        if isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and max(value.shape, default=0) >= FEWEST_SAMPLES
        if not CLOCK.fullmatch(own_name[name])
    }
    largest = max((value.size for value in arrays.values()), default=0)
    names = [name for name, value in arrays.items() if (name == variable if variable else 4 * value.size > largest)]
    if len(names) != 1:
        shapes = listing(f"{name} ({' × '.join(map(str, value.shape))})" for name, value in arrays.items())
        absent = f'it has no matrix "{variable}".{did_you_mean(variable, arrays)} ' if variable else ""
        choose = f"Choose among its matrices with exports.variable: {shapes}."
        raise UnusableRecording(absent + choose if arrays else "it holds no matrix of samples.")
    if (matrix := np.atleast_2d(arrays[names[0]])).ndim > 2:
        raise UnusableRecording(f"{names[0]} has {matrix.ndim} dimensions. Save epochs as .set or -epo.fif.")
    matrix = matrix.T if len(matrix) > matrix.shape[1] else matrix
    check_size(*matrix.shape)
    rates = [
        float(value) for name, value in found.items() if own_name[name] in RATES and isinstance(value, int | float)
    ]
    lists = [
        value for name, value in found.items() if own_name[name] in LABELS and isinstance(value, list | np.ndarray)
    ]
    labels = next((own for own in lists if len(own) == len(matrix) and isinstance(own[0], str)), [""] * len(matrix))
    return Columns(matrix.astype(float), [str(label).strip() for label in labels], rates[0] if rates else None)
