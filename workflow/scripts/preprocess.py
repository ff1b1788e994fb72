"""Prepare one batch of clean recordings for one analysis."""

from collections.abc import Iterator
from dataclasses import asdict

from eegsync.cleaning.preprocess import preprocess, scalp_sites, unit_of
from eegsync.declarations.settings import Preparation
from eegsync.jobs.job import running
from eegsync.recordings.recording import Recording
from eegsync.store.cleaned import Entry, read_cleaned
from eegsync.store.records import write_json
from eegsync.store.signals import NamedArrays, write_arrays


def usable(entries: list[Entry], settings: Preparation) -> Iterator[tuple[Recording, NamedArrays]]:
    for notes, cleaned, channel in entries:
        with notes.excluding():
            if cleaned:
                recording, signals = preprocess(cleaned, channel, settings, notes)
                yield recording, [("signal", signals)]


with running(Preparation) as job:
    entries = read_cleaned(*job.input.channels)
    recordings = [cleaned for _, cleaned, _ in entries if cleaned]
    montages = {cleaned.recording.montage for cleaned in recordings} or {"referential"}
    unit = " or ".join(sorted({unit_of(job.settings["reference"], montage) for montage in montages}))
    channels = [name for cleaned in recordings for name in (*cleaned.recording.sites, *cleaned.online)]
    sites = job.settings["sites"] or scalp_sites(channels, "as_recorded")
    write_arrays(job.output.signals, sites, {"signal": unit}, usable(entries, job.settings))
    write_json(job.output.notes, [asdict(entry.notes) for entry in entries])
