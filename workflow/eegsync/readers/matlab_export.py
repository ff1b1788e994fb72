"""The matrix of a recording in a MAT file, with the rate and the labels if they lie beside it."""

from collections.abc import Collection, Iterator
from math import comb
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from pymatreader import read_mat
from scipy.io import whosmat

from eegsync.errors import UnusableRecording, did_you_mean, listing
from eegsync.files import limits
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.readers.clocks import CLOCK
from eegsync.readers.cross_spectra import NoTimeSeries, Stored, from_pairs, hermitian_stack
from eegsync.readers.exports import Columns, Marker
from eegsync.readers.opened import check_size

RATES = {"fs", "srate", "sfreq", "fsample", "sr", "samplerate", "samplingrate", "sampling_rate", "samplingfrequency"}
LABELS = {"label", "labels", "channels", "channel_names", "ch_names", "channames", "chan_names", "clab"}
FREQUENCIES = {"f", "freq", "freqs", "frequencies", "frequency", "frange", "foi", "hz"}
FEWEST_SAMPLES = 100

Variables = dict[str, Any]
"""A file's values by their full names. A struct's fields count too, as `EEG.data`."""


def _flattened(fields: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in fields.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield f"{prefix}{name}", value


def _count_values(path: Path) -> int:
    """How many values the file holds, counted without unpacking them."""
    if not h5py.is_hdf5(path):
        return int(sum(np.prod(shape, dtype=float) for _, shape, _ in whosmat(path)))
    sizes: list[int] = []
    with h5py.File(path) as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "size", 0) or 0))
    return sum(sizes)


def _field_of(name: str) -> str:
    """The last part of a full name, in lower case: "srate" of "EEG.Srate"."""
    return name.rpartition(".")[2].casefold()


def _struct_of(name: str) -> str:
    """What stands before the last part of a full name: "EEG." of "EEG.srate"."""
    return name[: name.rfind(".") + 1]


def _as_matrix(value: Any) -> Any:
    """FieldTrip's list of trials put end to end, or None if their channels differ. Other values stay as they are."""
    if isinstance(value, list) and value and all(isinstance(trial, np.ndarray) and trial.ndim == 2 for trial in value):
        channel_counts = {len(trial) for trial in value}
        return np.hstack(value) if len(channel_counts) == 1 else None
    return value


def _candidates(variables: Variables) -> dict[str, Any]:
    """The arrays of numbers that are long enough to be a recording, and are no clock."""
    arrays = {}
    for name, value in variables.items():
        array = _as_matrix(value)
        is_numeric = isinstance(array, np.ndarray) and array.dtype.kind in "fiu"
        if is_numeric and max(array.shape, default=0) >= FEWEST_SAMPLES and not CLOCK.fullmatch(_field_of(name)):
            arrays[name] = array
    return arrays


def _name_of_signals(variables: Variables, wanted: str | None) -> str:
    """The name of the matrix that is `wanted`, or else of one that is at least four times as large as any other."""
    arrays = _candidates(variables)
    if not arrays:
        raise UnusableRecording("it holds no matrix of samples.")
    if wanted:
        names = [name for name in arrays if name == wanted]
    else:
        largest = max(array.size for array in arrays.values())
        names = [name for name, array in arrays.items() if 4 * array.size > largest]
    if len(names) == 1:
        return names[0]
    shapes = listing(f"{name} ({' × '.join(map(str, array.shape))})" for name, array in arrays.items())
    absent = f'it has no matrix "{wanted}".{did_you_mean(wanted, arrays)} ' if wanted else ""
    raise UnusableRecording(f"{absent}Choose among its matrices with exports.variable: {shapes}.")


def _markers(variables: Variables, name: str) -> list[Marker]:
    """The joints of FieldTrip's trials, and EEGLAB's events."""
    markers = []
    if isinstance(variables[name], list):
        trial_stops = np.cumsum([trial.shape[1] for trial in variables[name]])
        markers += [Marker(int(stop), 0, "boundary") for stop in trial_stops]
    event_struct = f"{name.removesuffix('data')}event"
    texts = np.atleast_1d(variables.get(f"{event_struct}.type", []))
    latencies = np.atleast_1d(variables.get(f"{event_struct}.latency", []))
    # EEGLAB counts from 1, and puts a boundary half way between two samples.
    markers += [Marker(int(latency - 0.5), 0, str(text)) for text, latency in zip(texts, latencies, strict=False)]
    return markers


def _nearest_first(variables: Variables, name: str) -> list[tuple[str, Any]]:
    """Each variable's field name and value, beginning with those in the struct of `name`.

    A struct that lies deeper, such as FieldTrip's hdr, comes later: it tells how the recording once was.
    """
    struct = _struct_of(name)
    names = sorted(variables, key=lambda other: (not other.startswith(struct), other.count(".")))
    return [(_field_of(other), variables[other]) for other in names]


def _lists_beside(variables: Variables, name: str, field_names: Collection[str], length: int) -> Iterator[Any]:
    """The lists of this length that have one of the `field_names`, the nearest to `name` first."""
    for field, value in _nearest_first(variables, name):
        if field in field_names and isinstance(value, list | np.ndarray) and len(value) == length:
            yield value


def _labels_beside(variables: Variables, name: str, n_channels: int) -> list[str]:
    for labels in _lists_beside(variables, name, LABELS, n_channels):
        if isinstance(labels[0], str):
            return [str(label).strip() for label in labels]
    return []


def _rate_beside(variables: Variables, name: str) -> float | None:
    for field, value in _nearest_first(variables, name):
        if field in RATES and isinstance(value, int | float):
            return value
    return None


def _clock_beside(variables: Variables, name: str, n_samples: int) -> FloatArray | None:
    for field, value in _nearest_first(variables, name):
        if CLOCK.fullmatch(field) and isinstance(value, np.ndarray) and value.shape == (n_samples,):
            return value
    return None


def _as_cross_spectra(variables: Variables, name: str) -> ComplexArray | None:
    """The variable as (bins, channels, channels), if it holds cross-spectra as a stack or as FieldTrip's pairs."""
    struct = _struct_of(name)
    value = variables[name]
    if _field_of(name) == "crsspctrm" and np.ndim(value) == 2 and f"{struct}labelcmb" in variables:
        power = variables[f"{struct}powspctrm"]
        labels = variables[f"{struct}label"]
        limits.check(len(labels), limits.CHANNELS, "channels", UnusableRecording)
        value = from_pairs(power, value, labels, variables[f"{struct}labelcmb"])
    return hermitian_stack(value)


def _has_signals_too(variables: Variables, stacks: Collection[ComplexArray]) -> bool:
    """Whether a long matrix lies beside the cross-spectra. One as long as their bins or pairs is a spectrum."""
    matrices = map(_as_matrix, variables.values())
    lengths = {max(matrix.shape) for matrix in matrices if isinstance(matrix, np.ndarray) and matrix.ndim == 2}
    bin_counts = {len(stack) for stack in stacks}
    pair_counts = {comb(stack.shape[1], 2) for stack in stacks}
    return any(length >= FEWEST_SAMPLES for length in lengths - bin_counts - pair_counts)


def _stored_cross_spectra(variables: Variables, wanted: str | None) -> Stored | None:
    """The file's cross-spectra, if they are the variable that is `wanted`, or if no signals lie beside them."""
    stacks = {}
    for name in variables:
        stack = _as_cross_spectra(variables, name) if wanted in (None, name) else None
        if stack is not None:
            stacks[name] = stack
    if not stacks or (not wanted and _has_signals_too(variables, stacks.values())):
        return None
    if len(stacks) > 1:
        raise UnusableRecording(f"Choose among its cross-spectra with exports.variable: {listing(stacks)}.")
    name, stack = stacks.popitem()
    n_bins, n_channels, _ = stack.shape
    limits.check(n_channels, limits.CHANNELS, "channels", UnusableRecording)
    hz = next(_lists_beside(variables, name, FREQUENCIES, n_bins), None)
    return Stored(stack, hz, _labels_beside(variables, name, n_channels))


def read_matlab(path: Path, variable: str | None) -> Columns:
    """The signals of a MAT file. Raises `NoTimeSeries`, which carries them, for a file of cross-spectra."""
    limits.check(_count_values(path), limits.SAMPLES, "samples", UnusableRecording)
    variables = dict(_flattened(read_mat(path)))
    cross_spectra = _stored_cross_spectra(variables, variable)
    if cross_spectra is not None:
        raise NoTimeSeries(cross_spectra)

    name = _name_of_signals(variables, variable)
    matrix = np.atleast_2d(_as_matrix(variables[name]))
    if matrix.ndim > 2:
        raise UnusableRecording(f"{name} has {matrix.ndim} dimensions. Save epochs as .set or -epo.fif.")
    if matrix.shape[0] > matrix.shape[1]:
        matrix = matrix.T
    n_channels, n_samples = matrix.shape
    check_size(n_channels, n_samples)

    rows = [matrix]
    labels = _labels_beside(variables, name, n_channels) or [""] * n_channels
    clock = _clock_beside(variables, name, n_samples)
    if clock is not None:
        rows.insert(0, clock)
        labels.insert(0, "time")
    return Columns(np.vstack(rows, dtype=float), labels, _rate_beside(variables, name), _markers(variables, name))
