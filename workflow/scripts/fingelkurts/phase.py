"""Short-term spectra of one batch."""

from eegsync.jobs.job import running
from eegsync.papers.fingelkurts.phase import UNITS, records
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.store.signals import read_signals, write_arrays

with running(Settings) as job:
    recordings = read_signals(job.input.signals)
    spectra = ((recording, records(recording, signals, job.settings)) for recording, signals in recordings)
    write_arrays(job.output.spectra, job.settings["sites"], UNITS, spectra)
