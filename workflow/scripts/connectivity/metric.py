"""The standard measures of one batch."""

from eegsync.connectivity.metric import measure
from eegsync.connectivity.settings import MEASURES, Settings
from eegsync.jobs.job import running
from eegsync.store.batches import write_metrics
from eegsync.store.signals import read_signals

with running(Settings) as job:
    results = (rows for entry in read_signals(job.input.signals) for rows in measure(*entry, job.settings))
    write_metrics(job.output.metrics, MEASURES, results)
