"""One person's nulls, and the claims tested on that person's own trials."""

from typing import Any

import numpy as np
from scipy import fft

from eegsync.cleaning.references import NEIGHBOURS, reference_matrix
from eegsync.measures.moments import nanmean
from eegsync.numerics.seeds import generator
from eegsync.papers.bezerianos.change import person_tests
from eegsync.papers.bezerianos.decoding import decode
from eegsync.papers.bezerianos.metric import rho_over_time
from eegsync.papers.bezerianos.person import ARRAYS, METHODS, Trials, matched_with_rest, pooled_trials
from eegsync.papers.bezerianos.phase import phases_of
from eegsync.papers.bezerianos.settings import Settings
from eegsync.recordings.sites import grid_neighbours, in_order, pairs_of
from eegsync.store.metrics import Metrics
from eegsync.store.signals import Stored

TEST_COLUMNS = ["subject", "test", "condition", "value", "ci_low", "ci_high", "null", "p", "note"]


def shuffled_trials(trials: Trials, rng: np.random.Generator) -> Trials:
    """Each site from another trial: what is locked to the cue stays, and what the sites share in a trial goes."""
    n, sites = trials.epochs.shape[:2]
    order = rng.permutation(n)[(np.arange(n)[:, None] + rng.permutation(max(n, sites))[:sites]) % n]
    return trials.standing_in({name: getattr(trials, name)[order, np.arange(sites)] for name in ARRAYS})


def laplacian_noise(trials: Trials, rng: np.random.Generator) -> Trials:
    """Independent noise of the trials' spectrum at every electrode. Laplacians that share electrodes correlate."""
    sites, (n, _, samples) = trials.recording.sites, trials.epochs.shape
    electrodes = in_order({*sites, *(name for site in sites for name in grid_neighbours(site))})
    centred = trials.epochs - trials.epochs.mean(axis=2, keepdims=True)
    amplitude = np.sqrt((np.abs(fft.rfft(centred * np.hanning(samples))) ** 2).mean(axis=(0, 1)))
    noise = fft.irfft(fft.rfft(rng.standard_normal((n, len(electrodes), samples))) * amplitude, samples)
    epochs = reference_matrix(NEIGHBOURS, sites, electrodes) @ noise
    phases = phases_of(epochs, trials.recording.sfreq, trials.reactive_hz, trials.mode, trials.settings["cycles"])
    return trials.standing_in({"epochs": epochs} | phases)


NULLS = {"shuffled_trials": shuffled_trials, "laplacian": laplacian_noise}


def measure_nulls(runs: list[Stored], settings: Settings) -> tuple[list[Metrics], list[dict[str, Any]]]:
    """The nulls' patterns as means over the draws, and the person's tests as rows of TEST_COLUMNS."""
    subject, found = runs[0][0].subject, pooled_trials(runs, settings)
    results: dict[str, Metrics] = {}
    for (condition, cluster), trials in found.items():
        rng = generator(settings["seed"], subject, condition, cluster)
        metrics = results.setdefault(condition, Metrics(trials.recording, pooled=True))
        for null, make in NULLS.items():
            draws = [make(trials, rng) for _ in range(settings["surrogates"])]
            for method, values in zip(METHODS, nanmean([draw.patterns()[0] for draw in draws], axis=0), strict=True):
                metrics.add(method, values, trials.band, pairs_of(trials.recording.sites), cluster=cluster, null=null)
            rho = np.mean([rho_over_time(draw)[trials.part("window_ms")] for draw in draws])
            metrics.add("rho", rho, trials.band, cluster=cluster, null=null)
    matched = matched_with_rest(found, runs, settings)
    for _, resting in matched.values():
        metrics, pairs = results[resting.recording.condition], pairs_of(resting.recording.sites)
        for method, values in zip(METHODS, resting.patterns()[0], strict=True):
            metrics.add(method, values, resting.band, pairs, cluster=resting.cluster, null="rest")
    tests = decode(runs, settings) + person_tests(subject, matched, settings)
    return list(results.values()), [{"subject": subject} | test for test in tests]
