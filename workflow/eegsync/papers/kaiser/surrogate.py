"""The Periodicity Table of one recording under the nulls."""

from typing import Any

import numpy as np
from scipy import special

from eegsync.measures.periodicity.spectra import kept_spectra, transform
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.papers.kaiser.cells import CELLS
from eegsync.papers.kaiser.metric import CONNECTIVITY, SYNCHRONY, cell_values, enough_windows
from eegsync.papers.kaiser.phase import StoredSpectra, clear_windows
from eegsync.papers.kaiser.settings import Settings
from eegsync.recordings.recording import Recording
from eegsync.stats.surrogates import NULLS, surrogates_of
from eegsync.store.metrics import Metrics


def methods_text(settings: Settings, *, stored: bool) -> str:
    """The text is empty for stored cross-spectra, of which no surrogate is made."""
    if stored:
        return ""
    return (
        f"Chance levels came from {settings['surrogates']} phase-randomised surrogates of each recording, with "
        "independent and with shared phases (Prichard and Theiler 1994)."
    )


def _of_cross_spectra(recording: Recording, factor: ComplexArray, settings: Settings) -> Metrics:
    """The linear null keeps coherence as it is, and chance follows from the number of windows."""
    metrics, n = Metrics(recording), recording.stored_windows or np.nan
    for name, values, labels in cell_values(recording, StoredSpectra.holding(factor, recording), CELLS, settings):
        metrics.add(name, values, null="linear", **labels)
        metrics.add(name, np.full_like(values, (n - 1) * special.beta(1.5, n - 1)), null="independent", **labels)
    for null in NULLS:
        metrics.add("clean_time", recording.clean_seconds, null=null)
    return metrics


def measure_nulls(recording: Recording, signals: FloatArray, settings: Settings) -> Metrics:
    """Over the recording's own windows: coherence and comodulation as a mean over the draws, and every other cell.

    Those come from the first draw alone, since a mean over draws would cancel their angles and even out their shares.
    """
    if recording.stored_hz:
        return _of_cross_spectra(recording, signals, settings)
    metrics, kept = Metrics(recording), clear_windows(recording)
    others = [name for name in CELLS if name not in SYNCHRONY]
    for null in NULLS if enough_windows(kept) else ():
        draws: list[list[tuple[str, FloatArray, dict[str, Any]]]] = []
        for surrogate in surrogates_of(recording, signals, null, settings["surrogates"], settings["seed"]):
            spectra = kept_spectra(surrogate, transform(surrogate, recording.sfreq), recording.sfreq, kept)
            for name, values, labels in () if draws else cell_values(recording, spectra, others, settings):
                if name not in SYNCHRONY:
                    metrics.add(name, values, null=null, **labels)
            draws.append(list(cell_values(recording, spectra, CONNECTIVITY, settings)))
        for alike in zip(*draws, strict=True):
            if (name := alike[0][0]) in SYNCHRONY:
                metrics.add(name, np.mean([values for _, values, _ in alike], axis=0), null=null, **alike[0][2])
        metrics.add("clean_time", recording.clean_seconds, null=null)
    return metrics
