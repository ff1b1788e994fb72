"""Frequency bands, and which of them a recording can serve."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from eegsync.errors import listing
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.recordings.recording import Recording


class Band(NamedTuple):
    name: str
    low_hz: float
    high_hz: float


def bands_of(*sets: Mapping[str, Sequence[float]]) -> list[Band]:
    """The bands of a study file's sets, each once, from slow to fast."""
    bands = {Band(name, float(low), float(high)) for edges in sets for name, (low, high) in edges.items()}
    return sorted(bands, key=lambda band: (band.low_hz, band.high_hz, band.name))


def span_text(edges: Sequence[float]) -> str:
    """'8–13', for a methods paragraph."""
    return f"{edges[0]:g}–{edges[1]:g}"


def bands_text(bands: Mapping[str, Sequence[float]]) -> str:
    """'theta 4–8, alpha 8–13 Hz', for a methods paragraph."""
    return ", ".join(f"{name} {span_text(edges)}" for name, edges in bands.items()) + " Hz"


def piecewise(
    transform: Callable[[FloatArray], ComplexArray], recording: Recording, signals: FloatArray
) -> ComplexArray:
    """A band's complex signal, each unbroken piece by itself; zero between them and in pieces under a second."""
    if (pieces := recording.pieces) == [slice(0, recording.n_samples)] and recording.n_samples >= recording.sfreq:
        return transform(signals).astype(np.complex64, copy=False)
    out = np.zeros(signals.shape, np.complex64)
    for piece in pieces:
        if piece.stop - piece.start >= recording.sfreq:
            out[:, piece] = transform(signals[:, piece])
    return out


def _has_bins(band: Band, hz: Sequence[float]) -> bool:
    """Whether stored cross-spectra begin early enough, and have a frequency in the band."""
    return band.low_hz >= 2 * hz[0] - hz[1] - 1e-3 and any(band.low_hz <= own < band.high_hz for own in hz)


def within_reach(bands: Sequence[Band], recording: Recording) -> list[Band]:
    below = [band for band in bands if band.high_hz <= recording.highest_hz]
    return [band for band in below if not recording.stored_hz or _has_bins(band, recording.stored_hz)]


def band_remarks(bands: Sequence[Band], recording: Recording) -> list[str]:
    """For QC: the bands that are left out, and those that hold mains."""
    kept, mains = within_reach(bands, recording), recording.mains_hz
    remarks = []
    if beyond := [band.name for band in bands if band not in kept]:
        where = (
            "outside its cross-spectra" if recording.stored_hz else f"above the recording's {recording.highest_hz:g} Hz"
        )
        remarks.append(f"left out, {where}: {listing(beyond)}")
    if mains and (humming := [b.name for b in kept if b.high_hz // mains * mains >= max(b.low_hz, mains)]):
        remarks.append(f"{mains:g} Hz mains was removed from {listing(humming)}")
    return remarks
