"""Join one analysis's batches of measures."""

from eegsync.jobs.job import running
from eegsync.store.batches import gather

with running(object) as job:
    gather(job.input.batches, job.output.table)
