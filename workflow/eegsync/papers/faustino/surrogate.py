"""ρ of one recording under the nulls."""

from collections import defaultdict

import numpy as np

from eegsync.measures.kuramoto import mean_pair_rho, mean_rho, unit_phasors
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.faustino.metric import usable
from eegsync.papers.faustino.phase import all_bands, sparse_analytic, spectra_of
from eegsync.papers.faustino.settings import Settings
from eegsync.recordings.bands import Band, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.stats.surrogates import NULLS, surrogates_of
from eegsync.store.metrics import Metrics


def measure_nulls(recording: Recording, signals: FloatArray, settings: Settings) -> Metrics:
    """ρ under both nulls, as a mean over the draws: of the whole head, and in the clinical bands of every pair."""
    metrics, pairs = Metrics(recording), pairs_of(recording.sites)
    masks = {
        band: good
        for band in within_reach(all_bands(settings), recording)
        if (good := usable(recording, band)) is not None
    }
    for null in NULLS:
        of_head: dict[Band, list[FloatArray]] = defaultdict(list)
        of_pairs: dict[Band, list[FloatArray]] = defaultdict(list)
        for surrogate in surrogates_of(recording, signals, null, settings["surrogates"], settings["seed"]):
            spectra = spectra_of(recording, surrogate)
            for band, good in masks.items():
                cos, sin = unit_phasors(sparse_analytic(recording, spectra, band, good))
                if recording.sites == settings["sites"]:
                    of_head[band].append(mean_rho(cos, sin))
                if band.name in settings["bands"]:
                    of_pairs[band].append(mean_pair_rho(cos, sin))
        for at, draws in ((None, of_head), (pairs, of_pairs)):
            for band, values in draws.items():
                metrics.add("rho", np.mean(values, axis=0), band, at, null=null)
    return metrics
