"""One person's measures, what QC says about each run, and the time courses behind the figures."""

from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from eegsync.measures.kuramoto import order_parameter
from eegsync.measures.mvar import Mvar
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.pairs import off_diagonal
from eegsync.papers.bezerianos.epochs import CLUSTERS, missing_event, onsets, times_ms
from eegsync.papers.bezerianos.person import FEWEST_TRIALS, METHODS, Trials, pooled_trials, serves
from eegsync.papers.bezerianos.phase import N_MODES, mean_power, mode_peaks_hz, power_change, sifted
from eegsync.papers.bezerianos.settings import Settings
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import Metrics
from eegsync.store.signals import Stored

UNITS = dict.fromkeys((*METHODS, "pdc", "dtf", "rho", "trials", "mvar_order", "emd_mode"), "1")
COURSE_COLUMNS = ["subject", "condition", "cluster", "kind", "series", "time_ms", "value"]
MAP_HZ = np.arange(8.0, 41.0)
STEP_MS = 25


def rho_over_time(trials: Trials) -> FloatArray:
    """Kuramoto's ρ(t) of the cluster at the reactive frequency, as a mean over trials."""
    return np.asarray(np.mean([order_parameter(trial) for trial in trials.wavelet], axis=0))


def _add_measures(metrics: Metrics, trials: Trials) -> None:
    sites, labels = trials.recording.sites, {"cluster": trials.cluster}
    for method, values in zip(METHODS, trials.patterns()[0], strict=True):
        metrics.add(method, values, trials.band, pairs_of(sites), **labels)
    whole = {
        "rho": rho_over_time(trials)[trials.part("window_ms")].mean(),
        "trials": len(trials.epochs),
        "emd_mode": trials.mode,
    }
    if isinstance(model := trials.fit, Mvar):
        whole["mvar_order"] = model.order
        for name, directed in (("pdc", model.pdc), ("dtf", model.dtf)):
            flow = directed(trials.freqs_hz, trials.recording.sfreq).mean(axis=0)
            metrics.add(name, off_diagonal(flow), trials.band, list(permutations(sites, 2)), **labels)
    for name, value in whole.items():
        metrics.add(name, value, trials.band, **labels)


def _model_facts(trials: Trials) -> dict[str, Any]:
    if not isinstance(model := trials.fit, Mvar):
        return {}
    facts = {"order": model.order, "largest_root": model.largest_root()}
    facts["residual_percent"] = model.residual_correlations(trials.epochs[..., trials.part("epoch_ms")])
    return {f"mvar_{name}_{trials.cluster}": value for name, value in facts.items()}


def _why_unused(run: Stored, settings: Settings) -> str:
    if settings["beta_hz"][1] >= run[0].highest_hz:
        return f"it ends at {run[0].highest_hz:g} Hz, within beta_hz"
    return (
        missing_event(run[0], settings)
        or run[0].pieces_under((settings["epoch_ms"][1] - settings["epoch_ms"][0]) / 1000, "epoch_ms asks for")
        or "every trial touches a mark or a discontinuity, or its sampling rate differs from the person's other runs"
    )


def _notes(run: Stored, own: Mapping[str, Trials], facts: Mapping[str, Any], settings: Settings) -> Metrics:
    (recording, arrays), notes = run, Metrics(run[0])
    if "choice" not in arrays:
        return notes.exclude(_why_unused(run, settings))
    kept = arrays["epochs cue"].shape[1]
    notes.facts = {"trials": kept, "trials_rejected": len(onsets(recording, "cue", settings)) - kept, **facts}
    notes.facts |= zip(("reactive_hz", "emd_mode", "emd_mode_hz"), arrays["choice"][0].tolist(), strict=True)
    if not (served := [cluster for cluster in own if serves(recording, cluster, settings)]):
        return notes.exclude(f"no cluster has all its channels and {FEWEST_TRIALS} clean trials in this condition")
    notes.remarks += [f"not used for the {cluster} cluster" for cluster in CLUSTERS if cluster not in served]
    notes.remarks += [f"no {cluster} MVAR model: {t.fit}" for cluster, t in own.items() if not isinstance(t.fit, Mvar)]
    if not settings["beta_hz"][0] <= notes.facts["emd_mode_hz"] <= settings["beta_hz"][1]:
        notes.remarks.append("the nearest EMD mode peaks outside beta_hz")
    if settings["rest_event"] and not len(onsets(recording, "rest", settings)):
        notes.remarks.append(f'it has no rest_event "{settings["rest_event"]}"')
    return notes


def _courses(trials: Trials) -> Iterator[pd.DataFrame]:
    """On one grid of times, so that people with different sampling rates can be averaged."""
    sfreq, settings = trials.recording.sfreq, trials.settings
    times, grid = times_ms(sfreq, settings), np.arange(settings["epoch_ms"][0], settings["epoch_ms"][1] + 1, STEP_MS)

    def frame(kind: str, series: Any, rows: Any, at: FloatArray = grid) -> pd.DataFrame:
        values = {
            "series": np.repeat(series, len(at)),
            "time_ms": np.tile(at, len(rows)),
            "value": np.ravel([np.interp(at, times, row) for row in rows]),
        }
        about = {
            "subject": trials.recording.subject,
            "condition": trials.recording.condition,
            "cluster": trials.cluster,
        }
        return pd.DataFrame(about | {"kind": kind} | values).astype({"series": float, "time_ms": float})

    yield frame("rho", [trials.reactive_hz], [rho_over_time(trials)])
    freqs = MAP_HZ[trials.recording.highest_hz > MAP_HZ]
    yield frame(
        "power", freqs, 100 * power_change(mean_power(trials.epochs, sfreq, freqs, settings["cycles"]), sfreq, settings)
    )
    if trials.cluster == CLUSTERS[0]:
        signal = trials.epochs[0, :1]
        modes = sifted(signal, sfreq, N_MODES)
        yield frame("modes", np.arange(N_MODES + 2), [signal[0], *modes[0]], times[trials.part("epoch_ms")])
        yield frame(
            "mode_peaks",
            np.arange(1, N_MODES + 2),
            np.outer(mode_peaks_hz(modes, sfreq), np.ones(len(times))),
            grid[:1],
        )


def measure(runs: list[Stored], settings: Settings) -> tuple[list[Metrics], list[pd.DataFrame]]:
    found = pooled_trials(runs, settings)
    results = []
    for condition in sorted({condition for condition, _ in found} | {recording.condition for recording, _ in runs}):
        own = {cluster: trials for (name, cluster), trials in found.items() if name == condition}
        if own:
            results.append(pooled := Metrics(next(iter(own.values())).recording, pooled=True))
            for trials in own.values():
                _add_measures(pooled, trials)
        if chosen := [run for run in runs if run[0].condition == condition]:
            facts = {name: value for trials in own.values() for name, value in _model_facts(trials).items()}
            results += [_notes(run, own, facts, settings) for run in chosen]
    return results, [course for trials in found.values() for course in _courses(trials)]
