"""ρ of one batch."""

from eegsync.declarations.measure import measures_of
from eegsync.jobs.job import running
from eegsync.papers.faustino.metric import measure
from eegsync.papers.faustino.settings import Settings
from eegsync.store.batches import write_metrics
from eegsync.store.signals import read_arrays

with running(Settings) as job:
    results = (measure(recording, arrays, job.settings) for recording, arrays in read_arrays(job.input.phases))
    write_metrics(job.output.metrics, measures_of("faustino"), results)
