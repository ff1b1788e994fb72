"""Which samples one person's recordings give, and how many windows each keeps. No signal is read for that."""

from collections.abc import Iterator, Sequence

import numpy as np

from eegsync.connectivity.estimate import bands_reached, laid_out
from eegsync.connectivity.notes import NotesOf, RecordingNotes
from eegsync.connectivity.samples import Part, Run, Sample, made_alike, pools_of
from eegsync.connectivity.settings import Settings
from eegsync.connectivity.windows import clean_windows, need_some
from eegsync.declarations.settings import conditions_made
from eegsync.errors import UnusableRecording


def _parts_of(run: Run, settings: Settings, notes: RecordingNotes) -> dict[str, Part]:
    """The run's windows in each condition that is made of it, and that it has any for."""
    recording, parts = run.recording, {}
    for condition, events in conditions_made(recording.condition, settings["conditions"], settings["events"]).items():
        try:
            bands_reached(recording, settings)
            if recording.stored_hz:
                parts[condition] = Part(run, np.empty(0, int), 0)
            else:
                windows = clean_windows(recording, events, settings)
                if events:
                    notes.has_trials(condition, windows)
                need_some(windows, settings)
                parts[condition] = Part(run, windows.starts, windows.length, windows.moves)
        except UnusableRecording as error:
            notes.fails(condition, str(error))
    return parts


def _samples_of(pool: Sequence[Run], settings: Settings, notes_of: NotesOf) -> Iterator[Sample]:
    """A sample for each condition that the pool has enough windows for."""
    parts_of = {run.recording.identity: _parts_of(run, settings, notes_of[run.recording.identity]) for run in pool}
    # A run without any window must not cost the others their channels or bands.
    usable = [run for run in pool if parts_of[run.recording.identity]]
    for condition in conditions_made(pool[0].recording.condition, settings["conditions"], settings["events"]):
        members = [identity for identity, parts in parts_of.items() if condition in parts]
        if not members:
            continue
        try:
            alike = {run.recording.identity: run for run in made_alike(usable, settings)}
            parts = [parts_of[identity][condition]._replace(run=alike[identity]) for identity in members]
            sample = Sample(condition, parts).thinned(settings["windows"])
            laid_out(sample, settings)
        except UnusableRecording as error:
            pooled = "pooled with its other runs, " if len(pool) > 1 else ""
            for identity in members:
                notes_of[identity].fails(condition, f"{pooled}{error}")
        else:
            yield sample


def _matched(samples: Sequence[Sample], notes_of: NotesOf) -> Iterator[Sample]:
    """Each with as many windows as the smallest has. Stored cross-spectra neither set that number nor follow it."""
    yield from (sample for sample in samples if sample.recording.stored_hz)
    of_signals = [sample for sample in samples if not sample.recording.stored_hz]
    for sample in of_signals:
        smallest = min(of_signals, key=lambda sample: sample.windows)
        for part in sample.parts:
            notes_of[part.run.recording.identity].is_matched(sample, smallest)
        yield sample.thinned(smallest.windows)


def planned(runs: Sequence[Run], settings: Settings, notes_of: NotesOf) -> list[Sample]:
    """The samples that can be measured. Why there are no others goes into the recordings' notes."""
    samples = [sample for pool in pools_of(runs, settings) for sample in _samples_of(pool, settings, notes_of)]
    return list(_matched(samples, notes_of)) if settings["windows"] == "matched" else samples
