"""The rows of one recording in connectivity's metrics.parquet, and what QC should say of it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eegsync.connectivity.estimate import estimated
from eegsync.connectivity.estimates import Estimates
from eegsync.connectivity.rows import rows_of
from eegsync.connectivity.settings import MEASURES, Settings
from eegsync.declarations.settings import conditions_made
from eegsync.errors import UnusableRecording, listing
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.bands import band_remarks, bands_of, within_reach
from eegsync.recordings.positions import AXES
from eegsync.recordings.recording import Recording
from eegsync.store.metrics import Metrics


def _remarks(estimates: Estimates, recording: Recording, settings: Settings) -> Iterator[str]:
    if recording.stored_hz:
        if lacking := [name for name in settings["measures"] if not MEASURES[name].in_cross_spectra]:
            yield f"left out, because they need a time series: {listing(lacking, 12)}"
        if settings["windows"] not in ("all", recording.stored_windows):
            yield "the key windows cannot choose among the windows of stored cross-spectra"
    reached = within_reach(bands_of(settings["bands"]), recording)
    if narrow := [band.name for band in reached if band not in estimates.bands]:
        yield f"left out, because a window holds no frequency of theirs: {listing(narrow)}"
    without_values = [
        band.name
        for position, band in enumerate(estimates.bands)
        if any(np.isnan(values[position]).all() for values in estimates.pairs.values())
    ]
    if without_values:
        yield f"no envelope correlation, because the filter's margins leave too little: {listing(without_values)}"
    if estimates.power is not None and not estimates.total_power_hz:
        yield "no relative power, which is a share of all the bands: list only the bands that every recording reaches"
    if lost_regions := [name for name, sites in settings["regions"].items() if not set(sites) & set(estimates.sites)]:
        yield f"it has no channel of the region {listing(lost_regions)}"


def _add_positions(rows: Metrics, recording: Recording) -> None:
    """Only a net's channels have positions of their own."""
    if recording.positions:
        placed = [site for site in recording.sites if site in recording.positions]
        for axis, name in enumerate(AXES):
            rows.add(name, [recording.positions[site][axis] for site in placed], at=placed)


def measure(recording: Recording, signals: FloatArray, settings: Settings) -> Iterator[Metrics]:
    """The rows of each condition that it gives, and then what QC should say."""
    notes = Metrics(recording)
    windows_of: dict[str, int] = {}
    spans: list[list[int]] = []
    failures: list[str] = []
    conditions = conditions_made(recording.condition, settings["conditions"], settings["events"])
    for condition, events in conditions.items():
        try:
            estimates = estimated(recording, signals, events, settings)
        except UnusableRecording as error:
            failures.append(f"{condition}: {error}" if len(conditions) > 1 else str(error))
            continue
        windows_of[condition] = estimates.windows
        spans += estimates.spans
        notes.remarks += [text for text in _remarks(estimates, recording, settings) if text not in notes.remarks]
        rows = rows_of(estimates, replace(recording, condition=condition), settings["regions"])
        _add_positions(rows, recording)
        yield rows
    if not windows_of:
        yield notes.exclude("; ".join(failures))
        return
    notes.facts["windows"] = min(windows_of.values()) or None
    if spans:
        notes.note_measured(recording.seconds_in(spans))
    if len(conditions) > 1:
        notes.remarks.append(f"windows: {listing(f'{name} {count}' for name, count in windows_of.items())}")
    notes.remarks += failures + band_remarks(bands_of(settings["bands"]), recording)
    yield notes
