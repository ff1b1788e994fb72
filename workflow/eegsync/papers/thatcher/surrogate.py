"""The durations of one recording under the nulls."""

import numpy as np

from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.thatcher.metric import DURATIONS, mean_durations
from eegsync.papers.thatcher.phase import demodulated
from eegsync.papers.thatcher.settings import Settings
from eegsync.phase.angles import phase_of
from eegsync.recordings.bands import Band, bands_of, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.stats.surrogates import NULLS, surrogates_of
from eegsync.store.metrics import Metrics


def methods_text(settings: Settings) -> str:
    n_surrogates = settings["surrogates"]
    noun = "surrogates" if n_surrogates > 1 else "surrogate"
    return (
        f"The durations were also measured on {n_surrogates} phase-randomised {noun} of each recording, with "
        "independent and with shared phases (Prichard and Theiler 1994)."
    )


def measure_nulls(recording: Recording, signals: FloatArray, settings: Settings) -> Metrics:
    """Measure each pair's durations and peak rate, as means over each null's surrogates."""
    metrics = Metrics(recording)
    bands = within_reach(bands_of(settings["bands"]), recording)
    if not bands:
        return metrics
    pairs = pairs_of(recording.sites)
    for null in NULLS:
        surrogates = surrogates_of(recording, signals, null, settings["surrogates"], settings["seed"])
        by_surrogate = [_by_band(recording, surrogate, bands, settings["threshold"]) for surrogate in surrogates]
        means = nanmean(np.array(by_surrogate), axis=0)  # (bands, measures, pairs)
        for band, band_means in zip(bands, means, strict=True):
            for name, values in zip((*DURATIONS, "peak_rate"), band_means, strict=True):
                metrics.add(name, values, band, pairs, null=null)
    return metrics


def _by_band(recording: Recording, surrogate: FloatArray, bands: list[Band], threshold: float) -> list[FloatArray]:
    """Take a surrogate through the recording's own steps, with the recording's own marks."""
    return [
        mean_durations(recording, phase_of(demodulated(recording, surrogate, band)), band, threshold) for band in bands
    ]
