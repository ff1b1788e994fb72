"""The numbers from which QC draws a recording: what `clean` read and found, and what an analysis was left with."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray, IntArray
from eegsync.numerics.runs import covered, runs
from eegsync.qc.packed import packed, unpacked
from eegsync.qc.spectra import coefficients, decibels, summary
from eegsync.qc.traces import MOST_BAD_ROWS, telling_stretch, thinned, traces
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.positions import from_above
from eegsync.recordings.recording import Recording

COLUMNS, MOST_COMPONENTS = 240, 8


def head_picture(cleaned: Cleaned, scalp: Sequence[str]) -> dict[str, Any]:
    """Where the scalp channels lie, and the fault of each channel that has one, the dropped first."""
    bridged = {name: f"identical or bridged with {other}" for a, b in cleaned.twins for name, other in ((a, b), (b, a))}
    kept = {name: why for name, why in (cleaned.doubted | bridged).items() if name not in cleaned.dropped}
    return {
        "names": list(scalp),
        "places": packed(from_above(scalp, cleaned.recording.positions)),
        "dropped": dict(cleaned.dropped),
        "doubted": kept,
    }


def as_read(
    raw: Mapping[str, FloatArray], sound: Sequence[FloatArray], sfreq: float, places: IntArray
) -> dict[str, Any]:
    """A stretch and the spectrum of every scalp channel, for each analysis to choose from.

    `raw` and `sound` hold the samples at `places` of the recording. The `sound` channels decide on the stretch.
    """
    stretch = telling_stretch(sound, sfreq, places)
    starts = np.arange(0, len(places) - round(sfreq) + 1, round(sfreq))
    return {
        "stretch": [int(places[stretch.start]), int(places[stretch.stop - 1]) + 1],
        "traces": packed(thinned(np.array([signal[stretch] for signal in raw.values()]))),
        "spectra": packed(decibels(coefficients(list(raw.values()), starts, sfreq))) if len(starts) and raw else None,
    }


def before_and_after(
    cleaned: Cleaned, head: Mapping[str, Any], signals: Mapping[str, FloatArray], unit: str = "µV"
) -> dict[str, Any]:
    """The traces, and the spectra as they were read. `signals` are an analysis's, or none."""
    names, read, (start, stop) = head["names"], cleaned.as_read, cleaned.as_read["stretch"]
    bad = [name for name in (*head["dropped"], *head["doubted"]) if name in names]
    before, places = (dict(zip(names, unpacked(rows), strict=True)) for rows in (read["traces"], head["places"]))
    after = {}
    if shared := [name for name in names if name in signals]:
        after = dict(zip(shared, thinned(np.array([signals[name][start:stop] for name in shared])), strict=True))
    sfreq = cleaned.recording.sfreq
    found = {"stretch_s": [start / sfreq, stop / sfreq], "traces": traces(before, after, places, bad, unit)}
    if read["spectra"]:
        spectra = unpacked(read["spectra"])
        typical = np.median(spectra[np.isin(names, shared or cleaned.recording.sites)], axis=0)
        rows = np.vstack([typical, *(spectra[names.index(name)] for name in bad[:MOST_BAD_ROWS])])
        found |= {"spectra_before": packed(rows), "hz": packed(1 + np.arange(len(typical), dtype=float)[None])}
    return found


def _spectra(terms: ComplexArray, hz: FloatArray) -> dict[str, Any]:
    rows = np.quantile(decibels(terms), [0, 0.5, 1], axis=0)
    return {"spectra_after": packed(rows), "hz": packed(hz[None]), "summary": summary(terms, hz)}


def stored_picture(recording: Recording, factor: ComplexArray) -> dict[str, Any]:
    """Cross-spectra have no time course, and their unit is whatever their maker chose."""
    about = {"channels": len(factor), "montage": recording.montage, "unit": ""}
    return about | _spectra(factor, np.array(recording.stored_hz))


def picture(
    cleaned: Cleaned, head: Mapping[str, Any], recording: Recording, signals: FloatArray, unit: str
) -> dict[str, Any]:
    """An analysis's signals with their marks. The timeline counts in COLUMNS parts of the recording."""
    edges = np.linspace(0, recording.n_samples, COLUMNS, endpoint=False).astype(int)
    swings = (np.maximum.reduceat(signals, edges, axis=1) - np.minimum.reduceat(signals, edges, axis=1)).max(axis=0)
    marks = {}
    for kind in sorted({mark.kind for mark in recording.marks}):
        spans = np.array([mark[:2] for mark in recording.marks if mark.kind == kind]) * COLUMNS // recording.n_samples
        marks[kind] = runs(covered(spans + np.array([0, 1]), COLUMNS)).tolist()
    first, last = cleaned.as_read["stretch"]
    found = before_and_after(cleaned, head, dict(zip(recording.sites, signals, strict=True)), unit) | {
        "channels": len(signals),
        "montage": recording.montage,
        "unit": unit,
        "seconds": (seconds := recording.n_samples / recording.sfreq),
        "marked": 1 - recording.clean_seconds / seconds,
        "swings": packed(swings[None]),
        "marks": marks,
        "stretch_marks": [
            [max(start - first, 0) / (last - first), min((stop - first) / (last - first), 1), kind]
            for start, stop, kind in recording.marks
            if start < last and stop > first
        ],
    }
    starts = np.arange(0, recording.n_samples, length := round(recording.sfreq))
    if len(starts := starts[recording.clear(starts, length)]):
        terms = coefficients(list(signals), starts, recording.sfreq)
        found |= _spectra(terms, np.arange(1.0, terms.shape[2] + 1))
    return found


def component_picture(places: FloatArray, kinds: Sequence[str], microvolts: FloatArray) -> dict[str, Any]:
    """The largest components, from their size at each site. Each one's weights peak at 100."""
    peaks = np.array([row[np.abs(row).argmax()] for row in microvolts])
    largest = np.argsort(-np.abs(peaks))[:MOST_COMPONENTS]
    return {
        "removed": len(kinds),
        "places": packed(places),
        "kinds": [kinds[index] for index in largest],
        "microvolts": np.abs(peaks[largest]).round(1).tolist(),
        "weights": packed(100 * microvolts[largest] / peaks[largest, None], "i1"),
    }
