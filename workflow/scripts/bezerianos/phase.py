"""Epochs and phases of one batch."""

from eegsync.jobs.job import running
from eegsync.papers.bezerianos.epochs import all_sites
from eegsync.papers.bezerianos.phase import UNITS, trial_phases
from eegsync.papers.bezerianos.settings import Settings
from eegsync.store.signals import read_signals, write_arrays

with running(Settings) as job:
    phases = trial_phases(read_signals(job.input.signals), job.settings)
    write_arrays(job.output.phases, all_sites(job.settings), UNITS, phases)
