"""A recording of which only the cross-spectra were stored, as normative databases share it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from eegsync.declarations.settings import Exports
from eegsync.errors import UnusableRecording
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.readers.channel_names import NamedChannels
from eegsync.readers.exports import MissingKeys
from eegsync.recordings.labels import electrodes, read_labels

ROUNDING = 1e-3
"""How far rounding may take a matrix from being Hermitian and positive, against its largest value."""


class Stored(NamedTuple):
    """What the file itself says."""

    matrices: ComplexArray
    """Shape (bins, channels, channels)."""
    hz: FloatArray | None
    labels: list[str]


class NoTimeSeries(UnusableRecording):
    """The file holds cross-spectra. Whoever can use those goes on with `CrossSpectra`."""

    def __init__(self, stored: Stored) -> None:
        super().__init__("it holds cross-spectra, and no time series.")
        self.stored = stored


def hermitian_stack(value: Any) -> ComplexArray | None:
    """With the bins in front, if `value` is a stack of cross-spectral matrices along any of its three axes."""
    if not isinstance(value, np.ndarray) or value.ndim != 3 or value.dtype.kind not in "fc":
        return None
    for axis in (2, 0, 1):
        stack = np.moveaxis(value, axis, 0)
        if stack.shape[1] == stack.shape[2] > 1:
            known = np.nan_to_num(stack)
            if np.abs(known - known.conj().swapaxes(1, 2)).max() < ROUNDING * np.abs(known).max():
                return np.asarray(stack, complex)
    return None


def from_pairs(power: FloatArray, cross: ComplexArray, labels: list[str], pairs: list[list[str]]) -> ComplexArray:
    """FieldTrip's `powandcsd`, with a row for each channel and for each pair, as (channels, channels, bins)."""
    first, second = np.array([[labels.index(label) for label in pair] for pair in pairs]).T
    stack = np.full((len(power), *power.shape), np.nan, complex)
    stack[first, second], stack[second, first] = cross, cross.conj()
    stack[np.diag_indices(len(power))] = power
    return stack


def _frequencies(stored: Stored, keys: Exports) -> FloatArray:
    if stored.hz is None and not keys["span_hz"]:
        raise MissingKeys("it holds cross-spectra, but not their frequencies. Set exports.span_hz.")
    first, last = keys["span_hz"] or (0, 0)
    hz = np.linspace(first, last, len(stored.matrices)) if stored.hz is None else np.asarray(stored.hz, float)
    if not (hz[0] >= 0 and (np.diff(hz) > 0).all()):
        raise UnusableRecording("the frequencies of its cross-spectra must rise, from 0 Hz or above.")
    return hz.round(4)


def _labels(stored: Stored, keys: Exports) -> list[str]:
    """The file's own if they name sites, as in any export."""
    if sum(bool(electrodes(label)[0]) for label in stored.labels) > 1 or (stored.labels and not keys["channels"]):
        return stored.labels
    if not keys["channels"]:
        raise MissingKeys("its cross-spectra do not name their channels. List them in order under exports.channels.")
    if (n := stored.matrices.shape[1]) != len(keys["channels"]):
        raise UnusableRecording(f"it has {n} channels, and exports.channels names {len(keys['channels'])}.")
    return keys["channels"]


class CrossSpectra(NamedChannels):
    def __init__(self, stored: Stored, names: Mapping[str, str], keys: Exports) -> None:
        reading = read_labels(labels := _labels(stored, keys), names)
        self._positions = {label.strip().casefold(): index for index, label in enumerate(labels)}
        self.channels, self.sites, self.warnings = reading.channels, reading.sites, reading.warnings
        self.marked_bad, self.references = [], reading.references
        hz, power = _frequencies(stored, keys), np.einsum("fii->fi", stored.matrices).real
        # A filter or a blanked mains line leaves bins in which no channel has any power.
        filled = (power > 0).any(axis=1) & (hz > 0)
        if filled.sum() < 2:
            raise UnusableRecording("its cross-spectra have power at fewer than two frequencies.")
        if np.allclose(np.nanmax(power[filled], axis=1), 1) or not np.nan_to_num(stored.matrices.imag).any():
            raise UnusableRecording(
                "its matrices are coherences or magnitudes, which no reference can be applied to. Store the complex "
                "cross-spectra."
            )
        self.hz, self.windows, self._matrices = hz[filled], keys["windows"], stored.matrices[filled]
        self.flat = [name for name, index in self.channels.items() if not (power[filled, index] > 0).all()]

    def factor(self, names: list[str]) -> ComplexArray:
        """Shape (names, terms, bins): coefficients whose mean product over the terms is the cross-spectrum.

        They stand in for the windows' own, so a change of reference is the same matrix as for signals.
        """
        if not set(names) & set(self.sites):
            raise UnusableRecording("none of its channels is in working order.")
        chosen = [self.channels[name] for name in names]
        matrices = self._matrices[:, chosen][:, :, chosen]
        if not np.isfinite(matrices).all():
            raise UnusableRecording("some of its cross-spectra are missing.")
        values, vectors = np.linalg.eigh(matrices)
        if (values[:, 0] < -ROUNDING * values[:, -1]).any():
            raise UnusableRecording("its matrices are no cross-spectra: they would give some montage a negative power.")
        return np.asarray((vectors * np.sqrt(len(names) * np.maximum(values, 0))[:, None]).transpose(1, 2, 0))
