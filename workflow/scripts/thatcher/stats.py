"""Tables, plotted numbers and verdicts of Thatcher et al. (2008)."""

from functools import partial

from eegsync.job import running
from eegsync.papers.findings import write_findings
from eegsync.papers.thatcher.stats import MEASURES_READ, analyse
from eegsync.store.metrics import read_metrics
from eegsync.store.signals import first_recording

COLUMNS = ["subject", "condition", "band", "measure", "site_a", "site_b", "value"]

with running() as job:
    metrics = read_metrics(job.input.metrics, COLUMNS, measure=MEASURES_READ)
    nulls, variants = read_metrics(job.input.surrogates, [*COLUMNS, "null"]), read_metrics(job.input.variants)
    example = partial(first_recording, job.input.signals)
    write_findings(job, lambda findings: analyse(findings, metrics, nulls, variants, example, job.settings))
