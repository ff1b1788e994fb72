"""Tables, plotted numbers and verdicts of Fingelkurts and Fingelkurts (2010)."""

from functools import partial

from eegsync.group.findings import write_findings
from eegsync.jobs.job import running
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.papers.fingelkurts.stats import analyse
from eegsync.store.parquet import read_frame
from eegsync.store.reader import MetricsFile
from eegsync.store.signals import first_recording, read_arrays

with running(Settings) as job:
    metrics = MetricsFile(job.input.metrics).rows(cluster=None)
    nulls = MetricsFile(job.input.surrogates).rows()
    labels, patterns = read_arrays(*job.input.labels), read_frame(job.input.patterns)
    example = partial(first_recording, job.input.signals)
    write_findings(job, lambda findings: analyse(findings, metrics, nulls, labels, patterns, example, job.settings))
