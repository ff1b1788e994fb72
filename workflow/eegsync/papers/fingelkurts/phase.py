"""Short-term power spectra of one recording, a minute at a time."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.signal import get_window

from eegsync.numerics.arrays import FloatArray
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.phase.short_time import short_time_spectra, window_starts
from eegsync.recordings.recording import Recording

UNITS = {"record": "µV²; NaN in a window that touches a mark"}
RECORD_S, WINDOW_S, STEP_S = 60, 2, 50 / 128
STEPS_A_MINUTE = int((RECORD_S - WINDOW_S) / STEP_S)
FEWEST_STEPS = 25
"""A record with fewer steps between clean windows, about ten seconds' worth, is left out."""


def frequencies(band_hz: Sequence[float]) -> FloatArray:
    return np.arange(max(np.ceil(band_hz[0] * WINDOW_S), 1), np.floor(band_hz[1] * WINDOW_S) + 1) / WINDOW_S


def records(recording: Recording, signals: FloatArray, settings: Settings) -> Iterator[tuple[str, FloatArray]]:
    """Each minute's spectra, shape (sites, windows, bins); the last minute may be partial."""
    minute, length, step = (round(seconds * recording.sfreq) for seconds in (RECORD_S, WINDOW_S, STEP_S))
    if settings["band_hz"][1] > recording.highest_hz:
        return
    bins = np.rint(frequencies(settings["band_hz"]) * WINDOW_S).astype(int)
    for first in range(0, recording.n_samples, minute):
        part = signals[:, first : first + minute]
        clean = recording.clear(first + window_starts(part.shape[1], length, step), length)
        if np.sum(clean[1:] & clean[:-1]) >= FEWEST_STEPS:
            power = np.abs(short_time_spectra(part, get_window("hann", length), step)[..., bins]) ** 2
            power[:, ~clean] = np.nan
            yield f"record {first // minute + 1}", power
