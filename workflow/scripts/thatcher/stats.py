"""Tables, plotted numbers and verdicts of Thatcher et al. (2008)."""

from functools import partial

from eegsync.group.findings import write_findings
from eegsync.jobs.job import running
from eegsync.papers.thatcher.settings import Settings
from eegsync.papers.thatcher.stats import MEASURES_READ, analyse
from eegsync.store.reader import MetricsFile
from eegsync.store.signals import first_recording

with running(Settings) as job:
    metrics = MetricsFile(job.input.metrics).rows(measure=MEASURES_READ)
    nulls = MetricsFile(job.input.surrogates).rows()
    variants = MetricsFile(job.input.variants).rows()
    example = partial(first_recording, job.input.signals)
    write_findings(job, lambda findings: analyse(findings, metrics, nulls, variants, example, job.settings))
