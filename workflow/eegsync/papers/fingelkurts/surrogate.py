"""Transitions and synchrocomplexes of one recording under the nulls."""

from typing import Any

import numpy as np

from eegsync.measures.complexes import independent_orders, transitions
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.numerics.seeds import generator
from eegsync.papers.fingelkurts.metric import add_summary, labels_of, mean_summary, of_orders
from eegsync.papers.fingelkurts.phase import records
from eegsync.papers.fingelkurts.sets import of_sets
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.recordings.recording import Recording
from eegsync.stats.surrogates import surrogates_of
from eegsync.store.metrics import Metrics

SHIFTS_FOR_EACH_SURROGATE = 10
Transitions = list[BoolArray]
"""The transitions of a recording or of a surrogate: for each record, an array of the shape (sites, steps)."""


def nulls_text(settings: Settings) -> str:
    """Name the nulls, as the end of the sentence that says what the conditions were compared with."""
    return (
        f"with circularly shifted channels, and with {settings['surrogates']} surrogates that kept every "
        "cross-spectrum (Prichard and Theiler 1994) and passed through the same classification"
    )


def shifted(changes: BoolArray, rng: np.random.Generator) -> BoolArray:
    """Turn each site's transitions round the record by its own random amount."""
    n_sites, n_steps = changes.shape
    offsets = rng.integers(n_steps, size=(n_sites, 1))
    return np.take_along_axis(changes, (np.arange(n_steps) + offsets) % n_steps, axis=1)


def measure_nulls(recording: Recording, signals: FloatArray, patterns: FloatArray, settings: Settings) -> Metrics:
    """Measure linear surrogates, shifted channels, both together, and the exact result for independent channels."""
    metrics = Metrics(recording)
    if not len(patterns):
        return metrics
    real = _transitions_of(recording, signals, patterns, settings)
    if not real:
        return metrics

    n_surrogates = settings["surrogates"]
    surrogates = surrogates_of(recording, signals, "linear", n_surrogates, settings["seed"])
    linear = [_transitions_of(recording, surrogate, patterns, settings) for surrogate in surrogates]
    rng = generator(settings["seed"], *recording.identity, "shifted")
    nulls = {
        "linear": linear,
        "shifted": _shifted_copies([real] * n_surrogates, rng),
        "linear_shifted": _shifted_copies(linear, rng),
    }
    for null, copies in nulls.items():
        add_summary(metrics, _null_summary(copies, recording.sites), settings, null=null)

    chances_by_record = [independent_orders(record.mean(axis=1)) for record in real]
    exact = np.average(chances_by_record, axis=0, weights=[record.shape[1] for record in real])
    add_summary(metrics, of_orders(exact), settings, null="exact")
    return metrics


def _transitions_of(recording: Recording, signals: FloatArray, patterns: FloatArray, settings: Settings) -> Transitions:
    """Take signals through the recording's own steps, with the recording's own marks."""
    return [
        transitions(labels_of(power, patterns, settings["min_r"], smoothing=settings["smoothing"]))
        for _, power in records(recording, signals, settings)
    ]


def _shifted_copies(originals: list[Transitions], rng: np.random.Generator) -> list[Transitions]:
    """Shift every record of each original, SHIFTS_FOR_EACH_SURROGATE times over."""
    copies = []
    for _ in range(SHIFTS_FOR_EACH_SURROGATE):
        for original in originals:
            copies.append([shifted(record, rng) for record in original])
    return copies


def _null_summary(copies: list[Transitions], sites: list[str]) -> dict[str, Any]:
    """Average the paper's numbers over one null's copies of the recording."""
    joined = [np.concatenate(by_record, axis=1) for by_record in copies]
    # Ranks spread with the number of steps, so each copy is ranked by itself.
    by_copy = [of_sets(changes, sites) for changes in joined]
    means = {name: np.mean([values[name] for values in by_copy]) for name in by_copy[0]}
    return mean_summary(joined) | means
