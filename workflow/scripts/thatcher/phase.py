"""Phases of one batch in every band."""

from eegsync.jobs.job import running
from eegsync.papers.thatcher.phase import UNITS, band_phases
from eegsync.papers.thatcher.settings import Settings
from eegsync.store.signals import read_signals, write_arrays

with running(Settings) as job:
    recordings = read_signals(job.input.signals)
    phases = ((recording, band_phases(recording, signals, job.settings)) for recording, signals in recordings)
    write_arrays(job.output.phases, job.settings["sites"], UNITS, phases)
