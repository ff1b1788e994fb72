"""Tables, plotted numbers and verdicts of Thatcher et al. (2008)."""

from functools import partial

from eegsync.group.findings import write_findings
from eegsync.jobs.job import running
from eegsync.papers.thatcher.settings import Settings
from eegsync.papers.thatcher.stats import MEASURES_READ, analyse
from eegsync.store.metrics import BRIEF, read_metrics
from eegsync.store.signals import first_recording

with running(Settings) as job:
    metrics = read_metrics(job.input.metrics, BRIEF, measure=MEASURES_READ)
    nulls = read_metrics(job.input.surrogates, [*BRIEF, "null"])
    variants = read_metrics(job.input.variants, [*BRIEF, "threshold_factor", "width_factor"])
    example = partial(first_recording, job.input.signals)
    write_findings(job, lambda findings: analyse(findings, metrics, nulls, variants, example, job.settings))
