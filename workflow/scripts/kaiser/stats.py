"""Tables, plotted numbers and verdicts of Kaiser (2008)."""

from functools import partial

from eegsync.group.findings import write_findings
from eegsync.jobs.job import running
from eegsync.papers.kaiser.settings import Settings
from eegsync.papers.kaiser.stats import analyse
from eegsync.store.reader import MetricsFile
from eegsync.store.signals import first_recording

with running(Settings) as job:
    read, nulls = MetricsFile(job.input.metrics).rows, MetricsFile(job.input.surrogates).rows
    example = partial(first_recording, job.input.signals)
    write_findings(job, lambda findings: analyse(findings, read, nulls, example, job.settings))
