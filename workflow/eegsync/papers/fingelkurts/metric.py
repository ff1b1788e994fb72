"""Labels, transitions and synchrocomplexes of one recording."""

from collections.abc import Iterable, Mapping
from itertools import compress
from typing import Any

import numpy as np

from eegsync.errors import listing
from eegsync.measures.complexes import synchrocomplexes, transitions
from eegsync.measures.patterns import classify, smoothed
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.papers.fingelkurts.phase import STEP_S, STEPS_A_MINUTE, WINDOW_S
from eegsync.papers.fingelkurts.sets import RANKS, of_sets
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.recordings.recording import Recording
from eegsync.store.metrics import Metrics

A_MINUTE = ("transitions", "synchrocomplexes", "complex", "transitions_smoothed", "transitions_unsmoothed")
TOO_BROKEN = (
    "its marks lie too close together to leave enough spectra of 2 s in any minute. See qc.html; a higher "
    "artifacts.tolerance marks less"
)
OF_SITES = ("transitions", "participation", "intensity")


def units(settings: Settings) -> dict[str, str]:
    shares = ["participation", "intensity", "polyrhythmic", "variety", *RANKS, *share_names(len(settings["sites"]))]
    return dict.fromkeys(A_MINUTE, "1/min") | dict.fromkeys(shares, "%")


def share_names(n_sites: int) -> list[str]:
    return [f"share_order_{order}" for order in range(2, n_sites + 1)]


def labels_of(power: FloatArray, patterns: FloatArray, min_r: float, *, smoothing: bool) -> IntArray:
    """One record's classes, shape (sites, windows); −1 where a window is not clean."""
    clean, labels = np.isfinite(power[0, :, 0]), np.full(power.shape[:2], -1)
    labels[:, clean] = classify(smoothed(power[:, clean]) if smoothing else power[:, clean], patterns, min_r)
    return labels


def _steps(labels: Iterable[IntArray]) -> BoolArray:
    return np.concatenate([transitions(record) for record in labels], axis=1)


def of_orders(chances: FloatArray) -> dict[str, Any]:
    """From the share of steps in which 0, 1, 2, ... sites change."""
    with np.errstate(invalid="ignore"):
        shares = dict(zip(share_names(len(chances) - 1), 100 * chances[2:] / chances[2:].sum(), strict=True))
    return {"synchrocomplexes": STEPS_A_MINUTE * chances[2:].sum()} | shares


def summary(changes: BoolArray) -> dict[str, Any]:
    """The paper's numbers for transitions of shape (sites, steps), scaled to a minute."""
    orders = changes.sum(axis=0)
    joined = (changes & (orders >= 2)).sum(axis=1)
    with np.errstate(invalid="ignore"):
        by_site = (
            STEPS_A_MINUTE * changes.mean(axis=1),
            100 * joined / np.sum(orders >= 2),
            100 * joined / changes.sum(axis=1),
        )
    return dict(zip(OF_SITES, by_site, strict=True)) | of_orders(
        np.bincount(orders, minlength=len(changes) + 1) / len(orders)
    )


def add_summary(metrics: Metrics, values: Mapping[str, Any], settings: Settings, **labels: str) -> None:
    """All but a site's own transitions depend on which sites there are."""
    sites = metrics.recording.sites
    for name in values if sites == settings["sites"] else values.keys() & {"transitions"}:
        metrics.add(name, values[name], None, sites if name in OF_SITES else None, **labels)


def measure(
    recording: Recording,
    spectra: Mapping[str, FloatArray],
    sets: Mapping[bool, FloatArray],
    settings: Settings,
) -> tuple[Metrics, dict[str, IntArray]]:
    """The measures, and each record's labels. `sets` are the patterns without and with smoothing."""
    metrics, patterns = Metrics(recording), sets[settings["smoothing"]]
    if settings["band_hz"][1] > recording.highest_hz:
        return metrics.exclude(f"it ends at {recording.highest_hz:g} Hz, below the top of band_hz"), {}
    if not spectra or not len(patterns):
        return metrics.exclude(recording.pieces_under(WINDOW_S + STEP_S, "a transition needs") or TOO_BROKEN), {}
    both = {
        smoothing: {
            name: labels_of(power, sets[smoothing], settings["min_r"], smoothing=smoothing)
            for name, power in spectra.items()
        }
        for smoothing in (False, True)
    }
    labels = both[settings["smoothing"]]
    changes, everything = _steps(labels.values()), np.concatenate(list(labels.values()), axis=1)
    metrics.facts["records"] = len(labels)
    values = summary(changes) | {"polyrhythmic": 100 * np.mean(everything[everything >= 0] == len(patterns))}
    values |= of_sets(changes, recording.sites)
    for smoothing, name in ((False, "transitions_unsmoothed"), (True, "transitions_smoothed")):
        values[name] = STEPS_A_MINUTE * _steps(both[smoothing].values()).mean()
    add_summary(metrics, values, settings)
    if missing := [site for site in settings["sites"] if site not in recording.sites]:
        metrics.remarks.append(f"no synchrocomplexes without {listing(missing)}")
        return metrics, labels
    for members, count in zip(*synchrocomplexes(changes), strict=True):
        metrics.add(
            "complex", STEPS_A_MINUTE * count / changes.shape[1], cluster="+".join(compress(recording.sites, members))
        )
    return metrics, labels


def mean_summary(draws: Iterable[BoolArray]) -> dict[str, Any]:
    """The draws are pooled, so that one without any complex still counts."""
    return summary(np.concatenate(list(draws), axis=1))
