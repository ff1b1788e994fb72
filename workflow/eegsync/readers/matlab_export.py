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
from eegsync.readers.clocks import CLOCK
from eegsync.readers.cross_spectra import NoTimeSeries, Stored, from_pairs, hermitian_stack
from eegsync.readers.exports import Columns
from eegsync.readers.opened import check_size

RATES = {"fs", "srate", "sfreq", "fsample", "sr", "samplerate", "samplingrate", "sampling_rate", "samplingfrequency"}
LABELS = {"label", "labels", "channels", "channel_names", "ch_names", "channames", "chan_names", "clab"}
FREQUENCIES = {"f", "freq", "freqs", "frequencies", "frequency", "frange", "foi", "hz"}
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


def _own_name(name: str) -> str:
    return name.rpartition(".")[2].casefold()


def _as_matrix(value: Any) -> Any:
    """FieldTrip keeps a list of trials, which are put end to end."""
    if isinstance(value, list) and value and all(isinstance(trial, np.ndarray) and trial.ndim == 2 for trial in value):
        return np.hstack(value) if len({len(trial) for trial in value}) == 1 else None
    return value


def _chosen(found: dict[str, Any], variable: str | None) -> str:
    arrays = {
        name: value
        for name, own in found.items()
        if isinstance(value := _as_matrix(own), np.ndarray) and value.dtype.kind in "fiu"
        if max(value.shape, default=0) >= FEWEST_SAMPLES and not CLOCK.fullmatch(_own_name(name))
    }
    largest = max((value.size for value in arrays.values()), default=0)
    names = [name for name, value in arrays.items() if (name == variable if variable else 4 * value.size > largest)]
    if len(names) != 1:
        shapes = listing(f"{name} ({' × '.join(map(str, value.shape))})" for name, value in arrays.items())
        absent = f'it has no matrix "{variable}".{did_you_mean(variable, arrays)} ' if variable else ""
        choose = f"Choose among its matrices with exports.variable: {shapes}."
        raise UnusableRecording(absent + choose if arrays else "it holds no matrix of samples.")
    return names[0]


def _markers(found: dict[str, Any], name: str) -> list[tuple[int, int, str]]:
    """The joints of FieldTrip's trials, and EEGLAB's events."""
    trials = found[name] if isinstance(found[name], list) else []
    joints = [(int(at), 0, "boundary") for at in np.cumsum([trial.shape[1] for trial in trials])]
    texts, samples = (
        np.atleast_1d(found.get(f"{name.removesuffix('data')}event.{key}", [])) for key in ("type", "latency")
    )
    return joints + [(int(at - 0.5), 0, str(text)) for text, at in zip(texts, samples, strict=False)]


def _beside(found: dict[str, Any], name: str) -> list[str]:
    """The matrix's own struct counts first: one that lies deeper, such as FieldTrip's hdr, tells how it once was."""
    struct = name[: name.rfind(".") + 1]
    return sorted(found, key=lambda other: (not other.startswith(struct), other.count(".")))


def _lists(found: dict[str, Any], name: str, called: Collection[str], length: int) -> Iterator[Any]:
    for other in _beside(found, name):
        if _own_name(other) in called and isinstance(own := found[other], list | np.ndarray) and len(own) == length:
            yield own


def _labels(found: dict[str, Any], name: str, length: int) -> list[str]:
    names: Any = next((own for own in _lists(found, name, LABELS, length) if isinstance(own[0], str)), [])
    return [str(label).strip() for label in names]


def _stack(found: dict[str, Any], name: str) -> Any:
    struct, value = name[: name.rfind(".") + 1], found[name]
    if _own_name(name) == "crsspctrm" and np.ndim(value) == 2 and f"{struct}labelcmb" in found:
        power, labels, pairs = (found[struct + field] for field in ("powspctrm", "label", "labelcmb"))
        limits.check(len(labels), limits.CHANNELS, "channels", UnusableRecording)
        value = from_pairs(power, value, labels, pairs)
    return hermitian_stack(value)


def _refuse_cross_spectra(found: dict[str, Any], variable: str | None) -> None:
    """If they are asked for, or if no signals lie beside them. A matrix with a column for each bin is a spectrum."""
    stacks = {name: own for name in found if variable in (None, name) and (own := _stack(found, name)) is not None}
    lengths = {
        max(own.shape) for own in map(_as_matrix, found.values()) if isinstance(own, np.ndarray) and own.ndim == 2
    }
    of_spectra = {size for own in stacks.values() for size in (len(own), comb(own.shape[1], 2))}
    if not stacks or (not variable and max(lengths - of_spectra, default=0) >= FEWEST_SAMPLES):
        return
    if len(stacks) > 1:
        raise UnusableRecording(f"Choose among its cross-spectra with exports.variable: {listing(stacks)}.")
    ((name, stack),) = stacks.items()
    limits.check(stack.shape[1], limits.CHANNELS, "channels", UnusableRecording)
    hz = next(_lists(found, name, FREQUENCIES, len(stack)), None)
    raise NoTimeSeries(Stored(stack, hz, _labels(found, name, stack.shape[1])))


def read_matlab(path: Path, variable: str | None) -> Columns:
    limits.check(_stored_values(path), limits.SAMPLES, "samples", UnusableRecording)
    _refuse_cross_spectra(found := dict(_variables(read_mat(path))), variable)
    if (matrix := np.atleast_2d(_as_matrix(found[name := _chosen(found, variable)]))).ndim > 2:
        raise UnusableRecording(f"{name} has {matrix.ndim} dimensions. Save epochs as .set or -epo.fif.")
    matrix = matrix.T if len(matrix) > matrix.shape[1] else matrix
    check_size(*matrix.shape)
    near = _beside(found, name)
    rates = [found[other] for other in near if _own_name(other) in RATES and isinstance(found[other], int | float)]
    clocks = [found[other] for other in near if CLOCK.fullmatch(_own_name(other))]
    clocks = [own for own in clocks if isinstance(own, np.ndarray) and own.shape == matrix.shape[1:]][:1]
    labels = ["time"] * len(clocks) + (_labels(found, name, len(matrix)) or [""] * len(matrix))
    return Columns(
        np.vstack([*clocks, matrix], dtype=float), labels, rates[0] if rates else None, _markers(found, name)
    )
