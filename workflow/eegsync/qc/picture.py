"""The numbers from which QC draws a recording: what `clean` read and found, and what an analysis was left with."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray, IntArray
from eegsync.numerics.runs import covered, runs
from eegsync.qc.packed import packed, unpacked
from eegsync.qc.spectra import coefficients, decibels, summary
from eegsync.qc.traces import MOST_BAD_ROWS, telling_stretch, thinned, traces
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.positions import from_above
from eegsync.recordings.recording import Recording, spans_by_kind

COLUMNS, MOST_COMPONENTS = 240, 8


def twin_faults(twins: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The fault of each channel of these pairs."""
    faults = {}
    for first, second in twins:
        faults[first] = f"identical or bridged with {second}"
        faults[second] = f"identical or bridged with {first}"
    return faults


def with_dropped(head: Mapping[str, Any], dropped: Mapping[str, str]) -> dict[str, Any]:
    """A `head_picture` in which further channels are dropped."""
    doubted = {name: fault for name, fault in head["doubted"].items() if name not in dropped}
    return {**head, "dropped": {**head["dropped"], **dropped}, "doubted": doubted}


def head_picture(cleaned: Cleaned, scalp: Sequence[str]) -> dict[str, Any]:
    """Where the scalp channels lie, and the fault of each channel that has one, the dropped first."""
    faults = cleaned.doubted | twin_faults(cleaned.twins)
    kept = {name: fault for name, fault in faults.items() if name not in cleaned.dropped}
    return {
        "names": list(scalp),
        "places": packed(from_above(scalp, cleaned.recording.positions)),
        "dropped": dict(cleaned.dropped),
        "doubted": kept,
    }


def as_read(
    raw: Mapping[str, FloatArray], sound: Sequence[FloatArray], sfreq: float, sample_numbers: IntArray
) -> dict[str, Any]:
    """A stretch and the spectrum of every scalp channel, for each analysis to choose from.

    `raw` and `sound` hold the recording's samples with `sample_numbers`. The `sound` channels decide on the stretch.
    """
    stretch = telling_stretch(sound, sfreq, sample_numbers)
    starts = np.arange(0, len(sample_numbers) - round(sfreq) + 1, round(sfreq))
    return {
        "stretch": [int(sample_numbers[stretch.start]), int(sample_numbers[stretch.stop - 1]) + 1],
        "traces": packed(thinned(np.array([signal[stretch] for signal in raw.values()]))),
        "spectra": packed(decibels(coefficients(list(raw.values()), starts, sfreq))) if len(starts) and raw else None,
    }


def _spectra_before(spectra: FloatArray, names: list[str], sound: list[str], bad: list[str]) -> dict[str, Any]:
    """The median spectrum of the sound channels, and then those of the first bad ones. `names` are the rows'."""
    typical = np.median(spectra[np.isin(names, sound)], axis=0)
    rows = np.vstack([typical, *(spectra[names.index(name)] for name in bad[:MOST_BAD_ROWS])])
    hz = np.arange(1.0, len(typical) + 1)
    return {"spectra_before": packed(rows), "hz": packed(hz[None])}


def before_and_after(
    cleaned: Cleaned, head: Mapping[str, Any], signals: Mapping[str, FloatArray], unit: str = "µV"
) -> dict[str, Any]:
    """The traces, and the spectra as they were read. `signals` are an analysis's, or none."""
    names, sfreq = head["names"], cleaned.recording.sfreq
    start, stop = cleaned.as_read["stretch"]
    bad = [name for name in (*head["dropped"], *head["doubted"]) if name in names]
    analysed = [name for name in names if name in signals]
    positions = dict(zip(names, unpacked(head["places"]), strict=True))
    before = dict(zip(names, unpacked(cleaned.as_read["traces"]), strict=True))
    after = {}
    if analysed:
        stretches = thinned(np.array([signals[name][start:stop] for name in analysed]))
        after = dict(zip(analysed, stretches, strict=True))
    panels = {"stretch_s": [start / sfreq, stop / sfreq], "traces": traces(before, after, positions, bad, unit)}
    if cleaned.as_read["spectra"]:
        panels |= _spectra_before(unpacked(cleaned.as_read["spectra"]), names, analysed or cleaned.recording.sites, bad)
    return panels


def _spectra_after(fourier: ComplexArray, hz: FloatArray) -> dict[str, Any]:
    """The lowest, median and highest power among the sites, and the numbers that sum the spectra up."""
    rows = np.quantile(decibels(fourier), [0, 0.5, 1], axis=0)
    return {"spectra_after": packed(rows), "hz": packed(hz[None]), "summary": summary(fourier, hz)}


def stored_picture(recording: Recording, factor: ComplexArray) -> dict[str, Any]:
    """The picture of stored cross-spectra. They have no time course, and their unit is whatever their maker chose."""
    about = {"channels": len(factor), "montage": recording.montage, "unit": ""}
    return about | _spectra_after(factor, np.array(recording.stored_hz))


def _timeline(recording: Recording, signals: FloatArray) -> dict[str, Any]:
    """The largest swing in each of COLUMNS parts of the recording, and the parts that each kind of mark touches."""
    starts = np.linspace(0, recording.n_samples, COLUMNS, endpoint=False).astype(int)
    swings = np.maximum.reduceat(signals, starts, axis=1) - np.minimum.reduceat(signals, starts, axis=1)
    marks = {}
    for kind, spans in spans_by_kind(recording.marks).items():
        columns = np.array(spans) * COLUMNS // recording.n_samples
        columns[:, 1] += 1  # so that even a gap, which has no length, shows
        marks[kind] = runs(covered(columns, COLUMNS)).tolist()
    return {"swings": packed(swings.max(axis=0)[None]), "marks": marks}


def _marks_in_stretch(recording: Recording, first: int, last: int) -> list[list[float | str]]:
    """Each mark's start and stop as shares of the stretch, and its kind."""
    return [
        [max(start - first, 0) / (last - first), min((stop - first) / (last - first), 1), kind]
        for start, stop, kind in recording.marks
        if start < last and stop > first
    ]


def picture(
    cleaned: Cleaned, head: Mapping[str, Any], recording: Recording, signals: FloatArray, unit: str
) -> dict[str, Any]:
    """The picture of an analysis's signals: traces, the timeline with the marks, and the spectra of clean seconds."""
    seconds = recording.n_samples / recording.sfreq
    panels = {
        **before_and_after(cleaned, head, dict(zip(recording.sites, signals, strict=True)), unit),
        "channels": len(signals),
        "montage": recording.montage,
        "unit": unit,
        "seconds": seconds,
        "marked": 1 - recording.clean_seconds / seconds,
        **_timeline(recording, signals),
        "stretch_marks": _marks_in_stretch(recording, *cleaned.as_read["stretch"]),
    }
    one_second = round(recording.sfreq)
    starts = np.arange(0, recording.n_samples, one_second)
    clear_starts = starts[recording.clear(starts, one_second)]
    if len(clear_starts):
        fourier = coefficients(list(signals), clear_starts, recording.sfreq)
        panels |= _spectra_after(fourier, np.arange(1.0, fourier.shape[2] + 1))
    return panels


def component_picture(
    positions: FloatArray, labels: Sequence[str], microvolts: FloatArray, probabilities: FloatArray
) -> dict[str, Any]:
    """The removed components, the largest first, from their size at each site. Each map's weights peak at 100.

    `probabilities` has the shape (components, the classes that are removed).
    """
    peaks = np.array([row[np.abs(row).argmax()] for row in microvolts])
    order = np.argsort(-np.abs(peaks))
    largest = order[:MOST_COMPONENTS]
    return {
        "removed": len(labels),
        "places": packed(positions),
        "kinds": [labels[index] for index in order],
        "microvolts": np.abs(peaks[order]).round(1).tolist(),
        "of_kind": probabilities[order].max(axis=1).astype(float).round(2).tolist(),
        "of_any_kind": probabilities[order].sum(axis=1).astype(float).round(2).tolist(),
        "weights": packed(100 * microvolts[largest] / peaks[largest, None], "i1"),
    }
