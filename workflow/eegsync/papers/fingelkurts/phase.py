"""Short-term power spectra of one recording, a minute at a time."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.signal import get_window

from eegsync.numerics.arrays import FloatArray
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.papers.numerals import CARDINALS
from eegsync.phase.short_time import short_time_spectra, window_starts
from eegsync.recordings.recording import Recording

UNITS = {"record": "µV²; NaN in a window that touches a mark"}
RECORD_S = 60
WINDOW_S = 2
STEP_S = 50 / 128
TAPER = "hann"
STEPS_A_MINUTE = int((RECORD_S - WINDOW_S) / STEP_S)
FEWEST_STEPS = 25
"""A record with fewer steps between clean windows, about ten seconds' worth, is left out."""


def methods_text(settings: Settings) -> str:
    return (
        f"Following Fingelkurts and Fingelkurts (2010), the signals at {', '.join(settings['sites'])} were cut into "
        f"{CARDINALS[RECORD_S // 60]}-minute records. A record with marked stretches was kept if it had at least "
        f"{FEWEST_STEPS} steps between clean windows, and its counts were scaled to a minute."
    )


def spectra_text() -> str:
    """Name the spectra, as the subject of the sentence that says how they were classified."""
    return f"Power spectra of {WINDOW_S:g} s {TAPER.capitalize()} windows, {STEP_S:.2g} s apart"


def frequencies(band_hz: Sequence[float]) -> FloatArray:
    """The frequencies of the bins within the band, in Hz. They lie 1 / WINDOW_S apart, and 0 Hz is never one."""
    first_bin = max(np.ceil(band_hz[0] * WINDOW_S), 1)
    last_bin = np.floor(band_hz[1] * WINDOW_S)
    return np.arange(first_bin, last_bin + 1) / WINDOW_S


def records(recording: Recording, signals: FloatArray, settings: Settings) -> Iterator[tuple[str, FloatArray]]:
    """Yield each minute's name and spectra, shape (sites, windows, bins); the last minute may be partial."""
    if settings["band_hz"][1] > recording.highest_hz or recording.is_emptied_below(*settings["band_hz"]):
        return
    record_samples = round(RECORD_S * recording.sfreq)
    window_samples = round(WINDOW_S * recording.sfreq)
    step_samples = round(STEP_S * recording.sfreq)
    taper = get_window(TAPER, window_samples)
    bins = np.rint(frequencies(settings["band_hz"]) * WINDOW_S).astype(int)
    for number, start in enumerate(range(0, recording.n_samples, record_samples), 1):
        record = signals[:, start : start + record_samples]
        starts = start + window_starts(record.shape[1], window_samples, step_samples)
        clean = recording.clear(starts, window_samples)
        n_clean_steps = np.sum(clean[1:] & clean[:-1])
        if n_clean_steps >= FEWEST_STEPS:
            power = np.abs(short_time_spectra(record, taper, step_samples)[..., bins]) ** 2
            power[:, ~clean] = np.nan
            yield f"record {number}", power


def seconds_in(power: FloatArray) -> float:
    """The time that a record's clean windows cover. Each adds what the next one does not overlap."""
    starts_s = STEP_S * np.flatnonzero(~np.isnan(power[0, :, 0]))
    return float(np.minimum(np.diff(starts_s, append=np.inf), WINDOW_S).sum())
