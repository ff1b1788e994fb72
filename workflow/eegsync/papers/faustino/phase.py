"""Phases of one recording in every band."""

from collections.abc import Iterator

import numpy as np

from eegsync.arrays import ComplexArray, FloatArray
from eegsync.cleaning.filters import butterworth, filtered
from eegsync.papers.faustino.settings import Settings
from eegsync.phase.gaussian import gaussian_analytic
from eegsync.recordings.bands import Band, bands_of, piecewise, within_reach
from eegsync.recordings.recording import Recording

UNITS = {"phase": "radians", "amplitude": "µV"}
DRIFT_HZ = 1.0


def holds_drift(band: Band) -> bool:
    """How much lies below 1 Hz depends on the electrodes and on the amplifier's high-pass, more than on the brain."""
    return band.low_hz < DRIFT_HZ < band.high_hz


def all_bands(settings: Settings) -> list[Band]:
    return bands_of(settings["bands"], settings["fine_bands"])


def analytic_signal(recording: Recording, signals: FloatArray, band: Band) -> ComplexArray:
    return piecewise(lambda part: gaussian_analytic(part, recording.sfreq, *band[1:]), recording, signals)


def band_phases(recording: Recording, signals: FloatArray, settings: Settings) -> Iterator[tuple[str, FloatArray]]:
    """The phase in each band, and in the clinical bands the amplitude, which the lagged measures weight by."""
    for band in within_reach(all_bands(settings), recording):
        analytic = analytic_signal(recording, signals, band)
        yield f"phase {band.name}", np.angle(analytic)
        if band.name in settings["bands"]:
            yield f"amplitude {band.name}", np.abs(analytic)
        if holds_drift(band):
            sos = butterworth(DRIFT_HZ, None, recording.sfreq)
            steady = np.array([filtered(signal, sos, recording.sfreq, recording.pieces) for signal in signals])
            yield f"phase without drift {band.name}", np.angle(analytic_signal(recording, steady, band))
