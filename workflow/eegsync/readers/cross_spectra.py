"""A recording of which only the cross-spectra were stored, as normative databases share it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from eegsync.declarations.settings import Exports
from eegsync.errors import UnusableRecording
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.readers.channel_names import NamedChannels
from eegsync.readers.exports import MissingKeys, count_electrodes
from eegsync.recordings.labels import read_labels

ROUNDING = 1e-3
"""How far rounding may take a matrix from being Hermitian and positive, against its largest value."""


class Stored(NamedTuple):
    """The cross-spectra of a file, with their frequencies and labels if the file gives them."""

    matrices: ComplexArray
    """Shape (bins, channels, channels)."""
    hz: FloatArray | None
    labels: list[str]


class NoTimeSeries(UnusableRecording):
    """The file holds cross-spectra. Whoever can use those goes on with `CrossSpectra`."""

    def __init__(self, stored: Stored) -> None:
        super().__init__("it holds cross-spectra, and no time series.")
        self.stored = stored


def _is_hermitian(stack: ComplexArray) -> bool:
    """Whether S = Sᴴ in every bin, within rounding. Missing values count as 0."""
    matrices = np.nan_to_num(stack)
    asymmetry = np.abs(matrices - matrices.conj().swapaxes(1, 2)).max()
    return bool(asymmetry < ROUNDING * np.abs(matrices).max())


def hermitian_stack(value: Any) -> ComplexArray | None:
    """`value` as (bins, channels, channels), if it is a stack of cross-spectral matrices along any of its axes."""
    if not isinstance(value, np.ndarray) or value.ndim != 3 or value.dtype.kind not in "fc":
        return None
    for bin_axis in (2, 0, 1):
        stack = np.moveaxis(value, bin_axis, 0)
        if stack.shape[1] == stack.shape[2] > 1 and _is_hermitian(stack):
            return np.asarray(stack, complex)
    return None


def from_pairs(power: FloatArray, cross: ComplexArray, labels: list[str], pairs: list[list[str]]) -> ComplexArray:
    """FieldTrip's `powandcsd`, with a row for each channel and for each pair, as (channels, channels, bins)."""
    rows, columns = np.array([[labels.index(label) for label in pair] for pair in pairs]).T
    stack = np.full((len(power), *power.shape), np.nan, complex)
    stack[rows, columns] = cross
    stack[columns, rows] = cross.conj()
    stack[np.diag_indices(len(power))] = power
    return stack


def _frequencies(stored: Stored, exports: Exports) -> FloatArray:
    """The file's own frequencies, or else even steps over `exports.span_hz`."""
    if stored.hz is not None:
        hz = np.asarray(stored.hz, float)
    elif exports["span_hz"]:
        low_hz, high_hz = exports["span_hz"]
        hz = np.linspace(low_hz, high_hz, len(stored.matrices))
    else:
        raise MissingKeys("it holds cross-spectra, but not their frequencies. Set exports.span_hz.")
    if not (hz[0] >= 0 and (np.diff(hz) > 0).all()):
        raise UnusableRecording("the frequencies of its cross-spectra must rise, from 0 Hz or above.")
    return hz.round(4)


def _labels(stored: Stored, exports: Exports) -> list[str]:
    """The file's own labels if they name sites, and else `exports.channels`, as in any export."""
    listed = exports["channels"]
    if count_electrodes(stored.labels) > 1 or (stored.labels and not listed):
        return stored.labels
    if not listed:
        raise MissingKeys("its cross-spectra do not name their channels. List them in order under exports.channels.")
    n_channels = stored.matrices.shape[1]
    if n_channels != len(listed):
        raise UnusableRecording(f"it has {n_channels} channels, and exports.channels names {len(listed)}.")
    return listed


class CrossSpectra(NamedChannels):
    """A file's cross-spectra, for the sites and ears that it has and in the bins that hold power."""

    def __init__(self, stored: Stored, names: Mapping[str, str], keys: Exports) -> None:
        labels = _labels(stored, keys)
        reading = read_labels(labels, names)
        self._index_by_label = {label.strip().casefold(): index for index, label in enumerate(labels)}
        self.channels = reading.channels
        self.sites = reading.sites
        self.references = reading.references
        self.warnings = reading.warnings
        self.marked_bad = []
        self.windows = keys["windows"]

        hz = _frequencies(stored, keys)
        power = np.diagonal(stored.matrices, axis1=1, axis2=2).real
        # A filter or a blanked mains line leaves bins in which no channel has any power.
        has_power = (power > 0).any(axis=1) & (hz > 0)
        if has_power.sum() < 2:
            raise UnusableRecording("its cross-spectra have power at fewer than two frequencies.")
        is_normalised = np.allclose(np.nanmax(power[has_power], axis=1), 1)
        if is_normalised or not np.nan_to_num(stored.matrices.imag).any():
            raise UnusableRecording(
                "its matrices are coherences or magnitudes, which no reference can be applied to. Store the complex "
                "cross-spectra."
            )
        self.hz = hz[has_power]
        self._matrices = stored.matrices[has_power]
        self.flat = [name for name, index in self.channels.items() if not (power[has_power, index] > 0).all()]

    def factor(self, names: list[str]) -> ComplexArray:
        """Coefficients of shape (names, terms, bins), whose mean product over the terms is the cross-spectrum.

        With S = V Λ Vᴴ for n channels, the coefficients are X = V √(n Λ), so that X Xᴴ / n = S. They stand in for the
        Fourier coefficients of the windows, so a change of reference is the same matrix as for signals.
        """
        if not set(names) & set(self.sites):
            raise UnusableRecording("none of its channels is in working order.")
        indices = [self.channels[name] for name in names]
        matrices = self._matrices[:, indices][:, :, indices]
        if not np.isfinite(matrices).all():
            raise UnusableRecording("some of its cross-spectra are missing.")
        eigenvalues, eigenvectors = np.linalg.eigh(matrices)
        if (eigenvalues[:, 0] < -ROUNDING * eigenvalues[:, -1]).any():
            raise UnusableRecording("its matrices are no cross-spectra: they would give some montage a negative power.")
        amplitudes = np.sqrt(len(names) * np.maximum(eigenvalues, 0))
        coefficients = eigenvectors * amplitudes[:, None]
        return np.asarray(coefficients.transpose(1, 2, 0))
