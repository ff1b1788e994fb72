"""Short-time spectra of one batch."""

from eegsync.jobs.job import running
from eegsync.papers.kaiser.phase import UNITS, short_time
from eegsync.papers.kaiser.settings import Settings
from eegsync.store.signals import read_signals, write_arrays

with running(Settings) as job:
    spectra = ((recording, short_time(recording, signals)) for recording, signals in read_signals(job.input.signals))
    write_arrays(job.output.spectra, job.settings["sites"], UNITS, spectra)
