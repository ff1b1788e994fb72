"""Count one batch's spectra by their peaks."""

from eegsync.jobs.job import running
from eegsync.papers.fingelkurts.pattern_set import write_signatures
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.store.signals import read_arrays

with running(Settings) as job:
    records = (power for _, spectra in read_arrays(job.input.spectra) for power in spectra.values())
    write_signatures(job.output.signatures, records, job.settings)
