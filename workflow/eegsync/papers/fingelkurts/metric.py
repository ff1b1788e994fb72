"""Labels, transitions and synchrocomplexes of one recording."""

from collections.abc import Iterable, Mapping
from itertools import compress
from typing import Any

import numpy as np

from eegsync.errors import listing
from eegsync.measures.complexes import synchrocomplexes, transitions
from eegsync.measures.patterns import classify, smoothed
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.papers.fingelkurts.phase import STEP_S, STEPS_A_MINUTE, WINDOW_S, seconds_in
from eegsync.papers.fingelkurts.sets import of_sets
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.recordings.bands import Band, step_remarks
from eegsync.recordings.recording import Recording
from eegsync.store.metrics import Metrics

A_MINUTE = ("transitions", "synchrocomplexes", "complex", "transitions_smoothed", "transitions_unsmoothed")
TOO_BROKEN = (
    f"its marks lie too close together to leave enough spectra of {WINDOW_S} s in any minute. See qc.html; a higher "
    "artifacts.tolerance marks less"
)
OF_SITES = ("transitions", "participation", "intensity")


def share_names(n_sites: int) -> list[str]:
    return [f"share_order_{order}" for order in range(2, n_sites + 1)]


def methods_text(settings: Settings) -> str:
    return (
        f"Within each channel and record, the spectra that matched a pattern (r ≥ {settings['min_r']:g}, the best of "
        "shifts by one bin) were moved by that shift and averaged, and each spectrum was then assigned, unshifted, to "
        "the best-matching of these averages, or to a polyrhythmic class. A transition was a change of class between "
        "two clean windows, and a synchrocomplex the exact set of channels that changed in one step."
    )


def labels_of(power: FloatArray, patterns: FloatArray, min_r: float, *, smoothing: bool) -> IntArray:
    """One record's classes, shape (sites, windows); −1 where a window is not clean."""
    clean = np.isfinite(power[0, :, 0])
    spectra = power[:, clean]
    if smoothing:
        spectra = smoothed(spectra)
    labels = np.full(power.shape[:2], -1)
    labels[:, clean] = classify(spectra, patterns, min_r)
    return labels


def _joined_transitions(labels: Mapping[str, IntArray]) -> BoolArray:
    """The transitions of all records, one record after another, shape (sites, steps)."""
    return np.concatenate([transitions(record) for record in labels.values()], axis=1)


def of_orders(chances: FloatArray) -> dict[str, Any]:
    """Give the complexes a minute and each order's percentage of them.

    `chances` are the shares of the steps in which 0, 1, 2, ... sites change. A complex needs at least two.
    """
    chance_of_complex = chances[2:].sum()
    with np.errstate(invalid="ignore"):
        percentages = 100 * chances[2:] / chance_of_complex
    shares = dict(zip(share_names(len(chances) - 1), percentages, strict=True))
    return {"synchrocomplexes": STEPS_A_MINUTE * chance_of_complex} | shares


def summary(changes: BoolArray) -> dict[str, Any]:
    """The paper's numbers for transitions of shape (sites, steps), scaled to a minute.

    A site's participation is 100 × its transitions in complexes / all complexes, and its intensity is
    100 × its transitions in complexes / all its transitions (Fingelkurts and Fingelkurts 2010, Figure 4).
    """
    orders = changes.sum(axis=0)
    is_complex = orders >= 2
    in_complexes = (changes & is_complex).sum(axis=1)
    with np.errstate(invalid="ignore"):
        by_site = {
            "transitions": STEPS_A_MINUTE * changes.mean(axis=1),
            "participation": 100 * in_complexes / np.sum(is_complex),
            "intensity": 100 * in_complexes / changes.sum(axis=1),
        }
    chances = np.bincount(orders, minlength=len(changes) + 1) / len(orders)
    return by_site | of_orders(chances)


def mean_summary(surrogates: Iterable[BoolArray]) -> dict[str, Any]:
    """Summarise the surrogates' transitions pooled, so that one without any complex still counts."""
    return summary(np.concatenate(list(surrogates), axis=1))


def add_summary(metrics: Metrics, values: Mapping[str, Any], settings: Settings, **labels: str) -> None:
    """Add the values. A recording that lacks a site keeps only its transitions: all else depends on the sites."""
    sites = metrics.recording.sites
    has_all_sites = sites == settings["sites"]
    for name, value in values.items():
        if has_all_sites or name == "transitions":
            metrics.add(name, value, None, sites if name in OF_SITES else None, **labels)


def measure(
    recording: Recording,
    spectra: Mapping[str, FloatArray],
    sets: Mapping[bool, FloatArray],
    settings: Settings,
) -> tuple[Metrics, dict[str, IntArray]]:
    """Return the measures, and each record's labels. `sets` are the patterns without and with smoothing."""
    metrics = Metrics(recording)
    patterns = sets[settings["smoothing"]]
    if settings["band_hz"][1] > recording.highest_hz:
        return metrics.exclude(f"it ends at {recording.highest_hz:g} Hz, below the top of band_hz"), {}
    if recording.is_emptied_below(*settings["band_hz"]):
        return metrics.exclude(f"its high-pass of {recording.highpass_hz:.3g} Hz has emptied most of band_hz"), {}
    metrics.remarks += step_remarks([Band("band_hz", *settings["band_hz"])], recording)
    if not spectra or not len(patterns):
        return metrics.exclude(recording.pieces_under(WINDOW_S + STEP_S, "a transition needs") or TOO_BROKEN), {}

    min_r = settings["min_r"]
    unsmoothed_labels = {name: labels_of(power, sets[False], min_r, smoothing=False) for name, power in spectra.items()}
    smoothed_labels = {name: labels_of(power, sets[True], min_r, smoothing=True) for name, power in spectra.items()}
    labels = smoothed_labels if settings["smoothing"] else unsmoothed_labels
    changes = _joined_transitions(labels)
    metrics.facts["records"] = len(labels)
    metrics.note_measured(sum(seconds_in(power) for power in spectra.values()))

    values = summary(changes)
    values["polyrhythmic"] = _percent_polyrhythmic(labels, len(patterns))
    values |= of_sets(changes, recording.sites)
    values["transitions_unsmoothed"] = STEPS_A_MINUTE * _joined_transitions(unsmoothed_labels).mean()
    values["transitions_smoothed"] = STEPS_A_MINUTE * _joined_transitions(smoothed_labels).mean()
    add_summary(metrics, values, settings)

    missing = [site for site in settings["sites"] if site not in recording.sites]
    if missing:
        metrics.remarks.append(f"no synchrocomplexes without {listing(missing)}")
        return metrics, labels
    for members, count in zip(*synchrocomplexes(changes), strict=True):
        cluster = "+".join(compress(recording.sites, members))
        metrics.add("complex", STEPS_A_MINUTE * count / changes.shape[1], cluster=cluster)
    return metrics, labels


def _percent_polyrhythmic(labels: Mapping[str, IntArray], n_patterns: int) -> float:
    """The percentage of clean spectra that fit no pattern. Their class is the one after the last pattern's."""
    classes = np.concatenate(list(labels.values()), axis=1)
    return float(100 * np.mean(classes[classes >= 0] == n_patterns))
