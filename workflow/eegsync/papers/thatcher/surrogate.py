"""The durations of one recording under the nulls."""

import numpy as np

from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.thatcher.metric import DURATIONS, mean_durations
from eegsync.papers.thatcher.phase import demodulated
from eegsync.papers.thatcher.settings import Settings
from eegsync.phase.angles import phase_of
from eegsync.recordings.bands import bands_of, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.stats.surrogates import NULLS, surrogates_of
from eegsync.store.metrics import Metrics


def measure_nulls(recording: Recording, signals: FloatArray, settings: Settings) -> Metrics:
    metrics, bands = Metrics(recording), within_reach(bands_of(settings["bands"]), recording)
    for null in NULLS if bands else ():
        draws = [
            [
                mean_durations(
                    recording, phase_of(demodulated(recording, surrogate, band)), band, settings["threshold"]
                )
                for band in bands
            ]
            for surrogate in surrogates_of(recording, signals, null, settings["surrogates"], settings["seed"])
        ]
        for band, durations in zip(bands, nanmean(np.array(draws), axis=0), strict=True):
            for name, values in zip((*DURATIONS, "peak_rate"), durations, strict=True):
                metrics.add(name, values, band, pairs_of(recording.sites), null=null)
    return metrics
