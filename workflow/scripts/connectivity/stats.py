"""The tables and plotted numbers of `connectivity`."""

from eegsync.connectivity.settings import WithGroups
from eegsync.connectivity.stats import analyse
from eegsync.group.findings import write_tables
from eegsync.jobs.job import running
from eegsync.store.reader import MetricsFile

with running(WithGroups) as job:
    write_tables(job, lambda findings: analyse(findings, MetricsFile(job.input.metrics), job.settings))
