"""ρ of one recording under the nulls."""

from collections import defaultdict

import numpy as np

from eegsync.measures.kuramoto import mean_pair_rho, mean_rho, unit_phasors
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.papers.faustino.metric import usable
from eegsync.papers.faustino.phase import all_bands, sparse_analytic, spectra_of
from eegsync.papers.faustino.settings import Settings
from eegsync.recordings.bands import Band, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.stats.surrogates import NULLS, surrogates_of
from eegsync.store.metrics import Metrics


def methods_text(settings: Settings) -> str:
    return (
        f"Chance levels came from {settings['surrogates']} phase-randomised surrogates of each recording, with "
        "independent and with shared phases (Prichard and Theiler 1994)."
    )


def _usable_samples_by_band(recording: Recording, settings: Settings) -> dict[Band, BoolArray]:
    good_by_band = {}
    for band in within_reach(all_bands(settings), recording):
        good = usable(recording, band)
        if good is not None:
            good_by_band[band] = good
    return good_by_band


def measure_nulls(recording: Recording, signals: FloatArray, settings: Settings) -> Metrics:
    """Average ρ over the surrogates of each null: for the whole head, and in the clinical bands for every pair."""
    metrics = Metrics(recording)
    pairs = pairs_of(recording.sites)
    good_by_band = _usable_samples_by_band(recording, settings)
    for null in NULLS:
        head_rhos: dict[Band, list[FloatArray]] = defaultdict(list)
        pair_rhos: dict[Band, list[FloatArray]] = defaultdict(list)
        for surrogate in surrogates_of(recording, signals, null, settings["surrogates"], settings["seed"]):
            spectra = spectra_of(recording, surrogate)
            for band, good in good_by_band.items():
                cos, sin = unit_phasors(sparse_analytic(recording, spectra, band, good))
                if recording.sites == settings["sites"]:
                    head_rhos[band].append(mean_rho(cos, sin))
                if band.name in settings["bands"]:
                    pair_rhos[band].append(mean_pair_rho(cos, sin))
        for band, rhos in head_rhos.items():
            metrics.add("rho", np.mean(rhos, axis=0), band, null=null)
        for band, rhos in pair_rhos.items():
            metrics.add("rho", np.mean(rhos, axis=0), band, pairs, null=null)
    return metrics
