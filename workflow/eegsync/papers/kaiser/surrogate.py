"""The Periodicity Table of one recording under the nulls."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from eegsync.measures.periodicity.spectra import kept_spectra, transform
from eegsync.numerics.arrays import BoolArray, ComplexArray, FloatArray
from eegsync.papers.kaiser.cells import CELLS
from eegsync.papers.kaiser.metric import CONNECTIVITY, SYNCHRONY, CellValues, cell_values, enough_windows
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


def _chance_coherence(n_windows: float) -> float:
    """The mean coherence of two independent Gaussian signals over n independent windows.

        E[coherence] = (n − 1) B(3/2, n − 1), where B is the beta function

    Their squared coherence has the distribution Beta(1, n − 1), and this is the mean of its square root.
    """
    return float((n_windows - 1) * special.beta(1.5, n_windows - 1))


def _nulls_of_cross_spectra(recording: Recording, factor: ComplexArray, settings: Settings) -> Metrics:
    """The linear null keeps coherence as it is, and chance follows from the number of windows."""
    metrics = Metrics(recording)
    spectra = StoredSpectra.holding(factor, recording)
    chance = _chance_coherence(recording.stored_windows or np.nan)
    for name, values, labels in cell_values(recording, spectra, CELLS, settings):
        metrics.add(name, values, null="linear", **labels)
        metrics.add(name, np.full_like(values, chance), null="independent", **labels)
    for null in NULLS:
        metrics.add("clean_time", recording.clean_seconds, null=null)
    return metrics


def _cells_under_null(
    recording: Recording, signals: FloatArray, kept: BoolArray, null: str, settings: Settings
) -> Iterator[CellValues]:
    """Coherence and comodulation are means over the surrogates, and every other cell is that of the first surrogate.

    A mean over surrogates would cancel the other cells' angles and even out their shares.
    """
    other_cells = [name for name in CELLS if name not in SYNCHRONY]
    synchrony_by_surrogate = []
    surrogates = surrogates_of(recording, signals, null, settings["surrogates"], settings["seed"])
    for number, surrogate in enumerate(surrogates):
        spectra = kept_spectra(surrogate, transform(surrogate, recording.sfreq), recording.sfreq, kept)
        if number == 0:
            for cell in cell_values(recording, spectra, other_cells, settings):
                if cell.measure not in SYNCHRONY:
                    yield cell
        connectivity = cell_values(recording, spectra, CONNECTIVITY, settings)
        synchrony_by_surrogate.append([cell for cell in connectivity if cell.measure in SYNCHRONY])
    for repeats in zip(*synchrony_by_surrogate, strict=True):
        mean = np.mean([cell.values for cell in repeats], axis=0)
        yield CellValues(repeats[0].measure, mean, repeats[0].labels)


def measure_nulls(recording: Recording, signals: FloatArray, settings: Settings) -> Metrics:
    """Compute the table under each null, over the same windows as for the recording itself."""
    if recording.stored_hz:
        return _nulls_of_cross_spectra(recording, signals, settings)
    metrics = Metrics(recording)
    kept = clear_windows(recording)
    if not enough_windows(kept):
        return metrics
    for null in NULLS:
        for name, values, labels in _cells_under_null(recording, signals, kept, null, settings):
            metrics.add(name, values, null=null, **labels)
        metrics.add("clean_time", recording.clean_seconds, null=null)
    return metrics
