"""The rows of one recording in connectivity's metrics.parquet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from eegsync.connectivity.estimate import estimate, from_cross_spectra
from eegsync.connectivity.result import Estimates, rows_of
from eegsync.connectivity.settings import Settings
from eegsync.connectivity.windows import end_to_end, evenly, trials
from eegsync.declarations.settings import conditions_made
from eegsync.errors import UnusableRecording, listing
from eegsync.measure_names import IN_CROSS_SPECTRA
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.bands import band_remarks, bands_of, within_reach
from eegsync.recordings.positions import AXES
from eegsync.recordings.recording import Recording
from eegsync.store.metrics import Metrics

UNITS = {
    "*": "1",
    "power": "µV², or (µV/cm²)² for a Laplacian",
    "power_by_frequency": "the same per Hz",
    "alpha_peak": "Hz",
}


def estimated(recording: Recording, signals: FloatArray, events: Sequence[str], settings: Settings) -> Estimates:
    if not (bands := within_reach(bands_of(settings["bands"]), recording)):
        raise UnusableRecording(f"it ends at {recording.highest_hz:g} Hz, below the top of every band")
    if recording.stored_hz:
        if not set(settings["measures"]) & set(IN_CROSS_SPECTRA["connectivity"]):
            raise UnusableRecording("it holds only cross-spectra, and these measures need a time series")
        return from_cross_spectra(recording, signals, bands, settings["measures"])
    if events:
        first, last = (round(ms / 1000 * recording.sfreq) for ms in settings["window_ms"])
        starts = trials(recording, events, first, length := last - first)
    else:
        starts = end_to_end(recording, length := round(settings["window_s"] * recording.sfreq))
    chosen = evenly(starts, settings["windows"])
    only_windows = bool(events) or settings["windows"] != "all"
    found = estimate(recording, signals, chosen, length, bands, settings["measures"], only_windows=only_windows)
    if not found.bands:
        raise UnusableRecording("its windows are too short to hold a frequency of any band")
    return found


def _remarks(found: Estimates, recording: Recording, settings: Settings) -> Iterator[str]:
    if recording.stored_hz:
        if lacking := [name for name in settings["measures"] if name not in IN_CROSS_SPECTRA["connectivity"]]:
            yield f"left out, because they need a time series: {listing(lacking, 12)}"
        if settings["windows"] not in ("all", recording.stored_windows):
            yield "connectivity.windows cannot choose among the windows of stored cross-spectra"
    if narrow := [
        band.name for band in within_reach(bands_of(settings["bands"]), recording) if band not in found.bands
    ]:
        yield f"left out, because a window holds no frequency of theirs: {listing(narrow)}"
    if short := [
        band.name for at, band in enumerate(found.bands) if any(np.isnan(own[at]).all() for own in found.pairs.values())
    ]:
        yield f"no envelope correlation, because the filter's margins leave too little: {listing(short)}"
    if lost_regions := [name for name, sites in settings["regions"].items() if not set(sites) & set(found.sites)]:
        yield f"it has no channel of the region {listing(lost_regions)}"


def measure(recording: Recording, signals: FloatArray, settings: Settings) -> Iterator[Metrics]:
    """The rows of each condition that it gives, and then what QC should say."""
    notes, counts, causes = Metrics(recording), {}, []
    made = conditions_made(recording.condition, settings["conditions"], settings["events"])
    for condition, events in made.items():
        try:
            found = estimated(recording, signals, events, settings)
        except UnusableRecording as error:
            causes.append(f"{condition}: {error}" if len(made) > 1 else str(error))
            continue
        counts[condition] = found.windows
        notes.remarks += [text for text in _remarks(found, recording, settings) if text not in notes.remarks]
        rows = rows_of(found, replace(recording, condition=condition), settings["regions"])
        for index, axis in enumerate(AXES if recording.positions else ()):
            placed = [site for site in found.sites if site in recording.positions]
            rows.add(axis, [recording.positions[site][index] for site in placed], at=placed)
        yield rows
    if not counts:
        yield notes.exclude("; ".join(causes))
        return
    notes.facts["windows"] = min(counts.values()) or None
    notes.remarks += [f"windows: {listing(f'{name} {count}' for name, count in counts.items())}"] * (len(made) > 1)
    notes.remarks += causes + band_remarks(bands_of(settings["bands"]), recording)
    yield notes
