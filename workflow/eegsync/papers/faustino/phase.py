"""Phases of one recording in every band."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from eegsync.arrays import ComplexArray, FloatArray
from eegsync.phase.gaussian import gaussian_analytic
from eegsync.recordings.bands import Band, bands_of, within_reach
from eegsync.recordings.recording import Recording

UNITS = {"phase": "radians", "amplitude": "µV"}


def all_bands(settings: Mapping[str, Any]) -> list[Band]:
    return bands_of(settings["bands"], settings["fine_bands"])


def bridged(recording: Recording, signals: FloatArray) -> FloatArray:
    """The signals with a straight line across each marked stretch, which is left out afterwards anyway.

    Delta's gain is still one half at 0 Hz, so its Hilbert kernel fades only as 1/t. A blink, which all sites
    share, would otherwise pull their phases together for seconds, far beyond any affordable margin.
    """
    out, good = signals.copy(), recording.good()
    for piece in recording.pieces:
        kept, marked = np.flatnonzero(good[piece]), np.flatnonzero(~good[piece])
        for signal in out[:, piece] if len(kept) and len(marked) else []:
            signal[marked] = np.interp(marked, kept, signal[kept])
    return out


def analytic_signal(recording: Recording, signals: FloatArray, band: Band) -> ComplexArray:
    analytic = np.zeros(signals.shape, np.complex64)
    for piece in recording.pieces:
        if piece.stop - piece.start > len(signals):
            analytic[:, piece] = gaussian_analytic(signals[:, piece], recording.sfreq, band.low_hz, band.high_hz)
    return analytic


def band_phases(
    recording: Recording, signals: FloatArray, settings: Mapping[str, Any]
) -> Iterator[tuple[str, FloatArray]]:
    """The phase in each band, and in the clinical bands the amplitude, which the lagged measures weight by."""
    signals = bridged(recording, signals)
    for band in within_reach(all_bands(settings), recording):
        analytic = analytic_signal(recording, signals, band)
        yield f"phase {band.name}", np.angle(analytic)
        if band.name in settings["bands"]:
            yield f"amplitude {band.name}", np.abs(analytic)
