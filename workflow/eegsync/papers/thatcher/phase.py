"""Phases and amplitudes of one recording in every band."""

from collections.abc import Iterator

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.papers.thatcher.settings import Settings
from eegsync.phase.angles import phase_of
from eegsync.phase.demodulation import demodulate
from eegsync.recordings.bands import Band, bands_of, piecewise, within_reach
from eegsync.recordings.recording import Recording

UNITS = {"phase": "radians", "amplitude": "µV"}


def demodulated(recording: Recording, signals: FloatArray, band: Band) -> ComplexArray:
    return piecewise(lambda part: demodulate(part, recording.sfreq, *band[1:]), recording, signals)


def band_phases(recording: Recording, signals: FloatArray, settings: Settings) -> Iterator[tuple[str, FloatArray]]:
    for band in within_reach(bands_of(settings["bands"], settings["extra_bands"]), recording):
        series = demodulated(recording, signals, band)
        yield f"phase {band.name}", phase_of(series)
        yield f"amplitude {band.name}", np.abs(series)
