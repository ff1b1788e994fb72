"""Transitions and synchrocomplexes of one recording under the nulls."""

from collections.abc import Iterator

import numpy as np

from eegsync.measures.complexes import independent_orders, transitions
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.numerics.seeds import generator
from eegsync.papers.fingelkurts.metric import add_summary, labels_of, mean_summary, of_orders
from eegsync.papers.fingelkurts.phase import records
from eegsync.papers.fingelkurts.sets import of_sets
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.recordings.recording import Recording
from eegsync.stats.surrogates import surrogates_of
from eegsync.store.metrics import Metrics

SHIFTS_FOR_EACH_SURROGATE = 10


def shifted(changes: BoolArray, rng: np.random.Generator) -> BoolArray:
    """Each site's transitions turned round the record by its own random amount."""
    n_sites, n_steps = changes.shape
    return np.take_along_axis(
        changes, (np.arange(n_steps) + rng.integers(n_steps, size=(n_sites, 1))) % n_steps, axis=1
    )


def measure_nulls(recording: Recording, signals: FloatArray, patterns: FloatArray, settings: Settings) -> Metrics:
    def classified(values: FloatArray) -> Iterator[IntArray]:
        for _, power in records(recording, values, settings):
            yield labels_of(power, patterns, settings["min_r"], smoothing=settings["smoothing"])

    metrics = Metrics(recording)
    if not len(patterns) or not (real := [transitions(labels) for labels in classified(signals)]):
        return metrics
    draws, rng = settings["surrogates"], generator(settings["seed"], *recording.identity, "shifted")
    surrogates = surrogates_of(recording, signals, "linear", draws, settings["seed"])
    linear = [[transitions(labels) for labels in classified(surrogate)] for surrogate in surrogates]

    def turned(own: list[list[BoolArray]]) -> list[list[BoolArray]]:
        return [[shifted(record, rng) for record in draw] for draw in own * SHIFTS_FOR_EACH_SURROGATE]

    for null, own in (("linear", linear), ("shifted", turned([real] * draws)), ("linear_shifted", turned(linear))):
        joined = [np.concatenate(draw, axis=1) for draw in own]
        # Ranks spread with the number of steps, so each draw is ranked by itself.
        draws_sets = [of_sets(draw, recording.sites) for draw in joined]
        means = {name: np.mean([draw[name] for draw in draws_sets]) for name in draws_sets[0]}
        add_summary(metrics, mean_summary(joined) | means, settings, null=null)
    exact = np.average(
        [independent_orders(record.mean(axis=1)) for record in real], 0, [record.shape[1] for record in real]
    )
    add_summary(metrics, of_orders(exact), settings, null="exact")
    return metrics
