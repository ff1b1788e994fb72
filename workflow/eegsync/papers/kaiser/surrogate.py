"""Coherence and comodulation of one recording under the nulls."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from eegsync.arrays import FloatArray
from eegsync.measures.periodicity.spectra import kept_spectra, transform
from eegsync.papers.kaiser.metric import CONNECTIVITY, SYNCHRONY, cell_values, enough_windows
from eegsync.papers.kaiser.phase import clear_windows
from eegsync.recordings.recording import Recording
from eegsync.stats.surrogates import NULLS, surrogates_of
from eegsync.store.metrics import Metrics


def measure_nulls(recording: Recording, signals: FloatArray, settings: Mapping[str, Any]) -> Metrics:
    """Coherence and comodulation over the recording's own windows, as a mean over the draws."""
    metrics, kept = Metrics(recording), clear_windows(recording)
    for null in NULLS if enough_windows(kept) else ():
        draws = []
        for surrogate in surrogates_of(recording, signals, null, settings["surrogates"], settings["seed"]):
            spectra = kept_spectra(surrogate, transform(surrogate, recording.sfreq), recording.sfreq, kept)
            draws.append(list(cell_values(recording, spectra, CONNECTIVITY, settings)))
        for alike in zip(*draws, strict=True):
            if (name := alike[0][0]) in SYNCHRONY:
                metrics.add(name, np.mean([values for _, values, _ in alike], axis=0), null=null, **alike[0][2])
        metrics.add("clean_time", recording.clean_seconds, null=null)
    return metrics
