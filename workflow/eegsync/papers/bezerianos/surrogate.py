"""One person's nulls, and the claims tested on that person's own trials."""

from typing import Any

import numpy as np
from scipy import fft

from eegsync.cleaning.references import NEIGHBOURS, reference_matrix
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.seeds import generator
from eegsync.papers.bezerianos.change import person_tests
from eegsync.papers.bezerianos.courses import rho_over_time
from eegsync.papers.bezerianos.decoding import decode
from eegsync.papers.bezerianos.person import METHODS, Trials, matched_with_rest, pooled_trials
from eegsync.papers.bezerianos.phase import phases_of
from eegsync.papers.bezerianos.settings import Settings
from eegsync.recordings.sites import grid_neighbours, in_order, pairs_of
from eegsync.store.metrics import Metrics
from eegsync.store.signals import Stored

TEST_COLUMNS = ["subject", "test", "condition", "value", "ci_low", "ci_high", "null", "p", "note"]


def shuffled_trials(trials: Trials, rng: np.random.Generator) -> Trials:
    """Take each site from another trial: what is locked to the cue stays, and what the sites share in a trial goes."""
    n_trials, n_sites = trials.epochs.shape[:2]
    trial_order = rng.permutation(n_trials)
    # Each site goes round that order from a different start, so two sites meet only if trials are fewer than sites.
    site_shifts = rng.permutation(max(n_trials, n_sites))[:n_sites]
    source_trials = trial_order[(np.arange(n_trials)[:, None] + site_shifts) % n_trials]
    return trials.standing_in({name: array[source_trials, np.arange(n_sites)] for name, array in trials.arrays.items()})


def laplacian_noise(trials: Trials, rng: np.random.Generator) -> Trials:
    """Take the Laplacian of independent noise that has the trials' spectrum at every electrode.

    Laplacians that share electrodes correlate, so this gives the pattern that the montage makes by itself.
    """
    sites = trials.recording.sites
    n_trials, _, n_samples = trials.epochs.shape
    neighbours = {neighbour for site in sites for neighbour in grid_neighbours(site)}
    electrodes = in_order({*sites, *neighbours})

    centred = trials.epochs - trials.epochs.mean(axis=2, keepdims=True)
    mean_power = (np.abs(fft.rfft(centred * np.hanning(n_samples))) ** 2).mean(axis=(0, 1))
    white_noise = rng.standard_normal((n_trials, len(electrodes), n_samples))
    noise = fft.irfft(fft.rfft(white_noise) * np.sqrt(mean_power), n_samples)

    epochs = reference_matrix(NEIGHBOURS, sites, electrodes) @ noise
    phases = phases_of(epochs, trials.recording.sfreq, trials.reactive_hz, trials.mode, trials.settings["cycles"])
    return trials.standing_in({"epochs": epochs, **phases})


NULLS = {"shuffled_trials": shuffled_trials, "laplacian": laplacian_noise}


def _add_pattern(metrics: Metrics, pattern: FloatArray, trials: Trials, null: str) -> None:
    """Add a null's pattern, of shape (METHODS, pairs), for the cluster of `trials`."""
    pairs = pairs_of(trials.recording.sites)
    for method, values in zip(METHODS, pattern, strict=True):
        metrics.add(method, values, trials.band, pairs, cluster=trials.cluster, null=null)


def _add_surrogates(metrics: Metrics, trials: Trials, rng: np.random.Generator, n_surrogates: int) -> None:
    """Add each null's pattern and ρ, as means over its surrogates."""
    window = trials.part("window_ms")
    for null, make_surrogate in NULLS.items():
        surrogates = [make_surrogate(trials, rng) for _ in range(n_surrogates)]
        mean_pattern = nanmean([surrogate.patterns()[0] for surrogate in surrogates], axis=0)
        _add_pattern(metrics, mean_pattern, trials, null)
        mean_rho = np.mean([rho_over_time(surrogate)[window] for surrogate in surrogates])
        metrics.add("rho", mean_rho, trials.band, cluster=trials.cluster, null=null)


def measure_nulls(runs: list[Stored], settings: Settings) -> tuple[list[Metrics], list[dict[str, Any]]]:
    """Return one person's nulls for each condition, and that person's tests as rows of TEST_COLUMNS."""
    first_recording, _ = runs[0]
    subject = first_recording.subject
    pooled = pooled_trials(runs, settings)
    metrics_by_condition: dict[str, Metrics] = {}
    for (condition, cluster), trials in pooled.items():
        metrics = metrics_by_condition.setdefault(condition, Metrics(trials.recording, pooled=True))
        rng = generator(settings["seed"], subject, condition, cluster)
        _add_surrogates(metrics, trials, rng, settings["surrogates"])

    matched = matched_with_rest(pooled, runs, settings)
    for moving, resting in matched.values():
        _add_pattern(metrics_by_condition[moving.recording.condition], resting.patterns()[0], resting, "rest")
    tests = decode(runs, settings) + person_tests(subject, matched, settings)
    return list(metrics_by_condition.values()), [{"subject": subject, **test} for test in tests]
