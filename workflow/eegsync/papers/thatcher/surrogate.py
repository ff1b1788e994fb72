"""The durations under the nulls, and with other settings of the detector."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from eegsync.arrays import FloatArray
from eegsync.measures.resets import phase_reset
from eegsync.papers.thatcher.chains import SIDES
from eegsync.papers.thatcher.metric import DURATIONS, usable
from eegsync.papers.thatcher.phase import demodulated
from eegsync.recordings.bands import Band, bands_of, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.stats.surrogates import NULLS, surrogates_of
from eegsync.store.metrics import Metrics

THRESHOLD_FACTORS = (0.5, 1.0, 2.0, 4.0)
WIDTH_FACTORS = (0.5, 0.75, 1.0, 1.5)


def _durations(recording: Recording, phases: FloatArray, band: Band, threshold: float) -> FloatArray:
    """Shift and lock duration, shape (2, pairs)."""
    found = phase_reset(phases, recording.sfreq, threshold, usable(recording, band))
    return np.array([found.shift_duration_ms, found.lock_duration_ms])


def _mean(values: FloatArray, axis: int) -> FloatArray:
    return np.asarray(np.ma.masked_invalid(values).mean(axis=axis).filled(np.nan))


def measure_nulls(recording: Recording, signals: FloatArray, settings: Mapping[str, Any]) -> Metrics:
    metrics, bands = Metrics(recording), within_reach(bands_of(settings["bands"]), recording)
    for null in NULLS if bands else ():
        draws = [
            [
                _durations(recording, np.angle(demodulated(recording, surrogate, band)), band, settings["threshold"])
                for band in bands
            ]
            for surrogate in surrogates_of(recording, signals, null, settings["surrogates"], settings["seed"])
        ]
        for band, durations in zip(bands, _mean(np.array(draws), axis=0), strict=True):
            for name, values in zip(DURATIONS, durations, strict=True):
                metrics.add(name, values, band, pairs_of(recording.sites), null=null)
    return metrics


def measure_variants(recording: Recording, signals: FloatArray, settings: Mapping[str, Any]) -> Metrics:
    """The mean durations among the sites of the paper's chains, as threshold and filter width are scaled."""
    metrics = Metrics(recording)
    chained = [site in SIDES[0] + SIDES[1] for site in recording.sites]
    signals = signals[chained] if sum(chained) > 1 else signals
    for band in within_reach(bands_of(settings["bands"]), recording):
        centre, half = (band.low_hz + band.high_hz) / 2, (band.high_hz - band.low_hz) / 2
        for width in WIDTH_FACTORS:
            scaled = Band(band.name, centre - width * half, centre + width * half)
            if scaled.low_hz < 0 or scaled.high_hz > recording.sfreq / 2:
                continue
            phases = np.angle(demodulated(recording, signals, scaled))
            for factor in THRESHOLD_FACTORS if width == 1 else (1.0,):
                durations = _mean(_durations(recording, phases, scaled, factor * settings["threshold"]), axis=1)
                for name, value in zip(DURATIONS, durations, strict=True):
                    metrics.add(name, value, band, threshold_factor=f"{factor:g}", width_factor=f"{width:g}")
    return metrics
