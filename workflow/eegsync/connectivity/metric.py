"""The rows of connectivity's metrics.parquet, and what QC should say of each recording."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import groupby

from eegsync.connectivity.notes import NotesOf, RecordingNotes
from eegsync.connectivity.over_time import estimated_over_time
from eegsync.connectivity.planning import planned
from eegsync.connectivity.rows import rows_of
from eegsync.connectivity.samples import Run, Sample, is_pooled
from eegsync.connectivity.settings import Settings
from eegsync.connectivity.sources import Cortex
from eegsync.declarations.measure import Measures
from eegsync.errors import UnusableRecording
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.positions import AXES
from eegsync.recordings.recording import Recording
from eegsync.store.metrics import Metrics
from eegsync.store.signals import Stored

POWER_UNITS = {"referential": "µV²", "laplacian": "(µV/cm²)²"}


def _add_positions(rows: Metrics, recording: Recording) -> None:
    """Only a net's channels have positions of their own."""
    if recording.positions:
        placed = [site for site in recording.sites if site in recording.positions]
        for axis, name in enumerate(AXES):
            rows.add(name, [recording.positions[site][axis] for site in placed], at=placed)


def _samples(runs: Sequence[Run], settings: Settings, notes_of: NotesOf, cortex: Cortex | None) -> list[Sample]:
    if cortex is None:
        return planned(runs, settings, notes_of)
    samples = planned(list(cortex.fitting(runs, notes_of)), settings, notes_of)
    try:
        return cortex.in_regions(samples, settings) if samples else []
    except UnusableRecording as error:
        for part in (part for sample in samples for part in sample.parts):
            notes_of[part.run.recording.identity].fails_altogether(str(error))
        return []


def _measure_person(runs: Sequence[Run], settings: Settings, cortex: Cortex | None) -> Iterator[Metrics]:
    notes_of = {run.recording.identity: RecordingNotes(run.recording, settings) for run in runs}
    for sample in _samples(runs, settings, notes_of, cortex):
        at_times = list(estimated_over_time(sample, settings))
        for part in sample.parts:
            notes_of[part.run.recording.identity].is_measured(sample, part, at_times[0])
        recording = replace(sample.recording, condition=sample.condition)
        rows = rows_of(at_times, recording, settings["regions"], pooled=is_pooled(recording, settings))
        if cortex is None:
            _add_positions(rows, recording)
        yield rows
    yield from (notes.for_qc() for notes in notes_of.values())


def measure_batch(batch: Iterable[Stored], settings: Settings, cortex: Cortex | None = None) -> Iterator[Metrics]:
    """For each person, the rows of each sample, and then what QC should say of each recording.

    An analysis in sources needs its `cortex`.
    """
    stored = sorted(batch, key=lambda entry: entry[0].identity)

    @lru_cache(maxsize=1)
    def signals_of(position: int) -> FloatArray:
        return stored[position][1]["signal"]

    runs = [Run(recording, partial(signals_of, position)) for position, (recording, _) in enumerate(stored)]
    for _, of_person in groupby(runs, lambda run: run.recording.subject):
        yield from _measure_person(list(of_person), settings, cortex)


def with_unit_of_power(measures: Measures, recordings: Iterable[Recording]) -> Measures:
    """Power declares the unit that it has in these recordings. That of stored cross-spectra is not known."""
    units = ["arbitrary units" if each.stored_hz else POWER_UNITS[each.montage] for each in recordings]
    if not units or "power" not in measures:
        return measures
    return {**measures, "power": measures["power"].in_units(units)}


def measure(recording: Recording, signals: FloatArray, settings: Settings) -> Iterator[Metrics]:
    """The same for one recording by itself."""
    return measure_batch([(recording, {"signal": signals})], settings)
