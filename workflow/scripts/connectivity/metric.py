"""The standard measures of one batch."""

from eegsync.connectivity.metric import UNITS, measure
from eegsync.connectivity.settings import Settings
from eegsync.jobs.job import running
from eegsync.store.metrics import write_metrics
from eegsync.store.signals import read_signals

with running(Settings) as job:
    results = (rows for entry in read_signals(job.input.signals) for rows in measure(*entry, job.settings))
    write_metrics(job.output.metrics, UNITS, results)
