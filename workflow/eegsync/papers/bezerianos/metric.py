"""One person's measures, and what QC says about each run."""

from collections.abc import Mapping
from itertools import permutations
from typing import Any

import pandas as pd

from eegsync.measures.mvar import Mvar
from eegsync.numerics.pairs import off_diagonal
from eegsync.papers.bezerianos.courses import rho_over_time, time_courses
from eegsync.papers.bezerianos.epochs import CLUSTERS, missing_event, onsets, seconds_in_trials
from eegsync.papers.bezerianos.person import FEWEST_TRIALS, METHODS, Trials, pooled_trials, serves
from eegsync.papers.bezerianos.settings import Settings
from eegsync.recordings.bands import Band, step_remarks
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import Metrics
from eegsync.store.signals import Stored

COURSE_COLUMNS = ["subject", "condition", "cluster", "kind", "series", "time_ms", "value"]


def _add_measures(metrics: Metrics, trials: Trials) -> None:
    """Add a cluster's measures: the four methods for each pair, PDC and DTF for each direction, and single values."""
    sites = trials.recording.sites
    for method, values in zip(METHODS, trials.patterns()[0], strict=True):
        metrics.add(method, values, trials.band, pairs_of(sites), cluster=trials.cluster)
    cluster_values = {
        "rho": rho_over_time(trials)[trials.part("window_ms")].mean(),
        "trials": len(trials.epochs),
        "emd_mode": trials.mode,
    }
    model = trials.fit
    if isinstance(model, Mvar):
        cluster_values["mvar_order"] = model.order
        directed_pairs = list(permutations(sites, 2))
        for name, spectrum_of in (("pdc", model.pdc), ("dtf", model.dtf)):
            flow = spectrum_of(trials.freqs_hz, trials.recording.sfreq).mean(axis=0)
            metrics.add(name, off_diagonal(flow), trials.band, directed_pairs, cluster=trials.cluster)
    for name, value in cluster_values.items():
        metrics.add(name, value, trials.band, cluster=trials.cluster)


def _model_facts(trials_by_cluster: Mapping[str, Trials]) -> dict[str, Any]:
    """Return for QC each model's order, its stability, and how far its residuals are from white."""
    facts: dict[str, Any] = {}
    for cluster, trials in trials_by_cluster.items():
        model = trials.fit
        if isinstance(model, Mvar):
            epochs = trials.epochs[..., trials.part("epoch_ms")]
            facts[f"mvar_order_{cluster}"] = model.order
            facts[f"mvar_largest_root_{cluster}"] = model.largest_root()
            facts[f"mvar_residual_percent_{cluster}"] = model.residual_correlations(epochs)
    return facts


def _why_unused(recording: Recording, settings: Settings) -> str:
    if settings["beta_hz"][1] >= recording.highest_hz:
        return f"it ends at {recording.highest_hz:g} Hz, within beta_hz"
    if recording.is_emptied_below(*settings["beta_hz"]):
        return f"its high-pass of {recording.highpass_hz:.3g} Hz has emptied most of beta_hz"
    first_ms, last_ms = settings["epoch_ms"]
    return (
        missing_event(recording, settings)
        or recording.pieces_under((last_ms - first_ms) / 1000, "epoch_ms asks for")
        or "every trial touches a mark or a discontinuity, or its sampling rate differs from the person's other runs"
    )


def _notes(
    run: Stored, trials_by_cluster: Mapping[str, Trials], model_facts: Mapping[str, Any], settings: Settings
) -> Metrics:
    """Return what QC says about one run, given the pooled trials and the models of the run's condition."""
    recording, arrays = run
    notes = Metrics(recording)
    if "choice" not in arrays:
        return notes.exclude(_why_unused(recording, settings))

    n_kept = arrays["epochs cue"].shape[1]
    reactive_hz, mode, mode_hz = arrays["choice"][0].tolist()
    notes.facts = {
        "trials": n_kept,
        "trials_rejected": len(onsets(recording, "cue", settings)) - n_kept,
        **model_facts,
        "reactive_hz": reactive_hz,
        "emd_mode": mode,
        "emd_mode_hz": mode_hz,
    }
    served_clusters = [cluster for cluster in trials_by_cluster if serves(recording, cluster, settings)]
    if not served_clusters:
        return notes.exclude(f"no cluster has all its channels and {FEWEST_TRIALS} clean trials in this condition")

    notes.note_measured(seconds_in_trials(recording, settings))
    for cluster in CLUSTERS:
        if cluster not in served_clusters:
            notes.remarks.append(f"not used for the {cluster} cluster")
    for cluster, trials in trials_by_cluster.items():
        if not isinstance(trials.fit, Mvar):
            notes.remarks.append(f"no {cluster} MVAR model: {trials.fit}")
    low_hz, high_hz = settings["beta_hz"]
    notes.remarks += step_remarks([Band("beta_hz", low_hz, high_hz)], recording)
    if not low_hz <= mode_hz <= high_hz:
        notes.remarks.append("the nearest EMD mode peaks outside beta_hz")
    if settings["rest_event"] and not len(onsets(recording, "rest", settings)):
        notes.remarks.append(f'it has no rest_event "{settings["rest_event"]}"')
    return notes


def _pooled_metrics(clusters_trials: list[Trials]) -> Metrics:
    metrics = Metrics(clusters_trials[0].recording, pooled=True)
    for trials in clusters_trials:
        _add_measures(metrics, trials)
    return metrics


def measure(runs: list[Stored], settings: Settings) -> tuple[list[Metrics], list[pd.DataFrame]]:
    """Measure one person.

    The first list has, for each condition, the measures of its pooled trials and then the QC notes of each run.
    The second has the time courses, as tables of COURSE_COLUMNS.
    """
    pooled = pooled_trials(runs, settings)
    conditions = {condition for condition, _ in pooled} | {recording.condition for recording, _ in runs}
    results = []
    for condition in sorted(conditions):
        trials_by_cluster = {
            cluster: pooled[condition, cluster] for cluster in CLUSTERS if (condition, cluster) in pooled
        }
        if trials_by_cluster:
            results.append(_pooled_metrics(list(trials_by_cluster.values())))
        condition_runs = [(recording, arrays) for recording, arrays in runs if recording.condition == condition]
        if condition_runs:
            model_facts = _model_facts(trials_by_cluster)
            results += [_notes(run, trials_by_cluster, model_facts, settings) for run in condition_runs]
    courses = []
    for trials in pooled.values():
        courses += time_courses(trials)
    return results, courses
