"""Tables, plotted numbers and verdicts of Kaiser (2008)."""

from functools import partial

from eegsync.job import running
from eegsync.papers.findings import write_findings
from eegsync.papers.kaiser.stats import analyse
from eegsync.store.metrics import read_metrics
from eegsync.store.signals import first_recording

COLUMNS = ["subject", "condition", "montage", "band", "band_b", "measure", "site_a", "site_b", "value"]

with running() as job:
    read = partial(read_metrics, job.input.metrics, COLUMNS)
    nulls, example = read_metrics(job.input.surrogates, site_a=None), partial(first_recording, job.input.signals)
    write_findings(job, lambda findings: analyse(findings, read, nulls, example, job.settings))
