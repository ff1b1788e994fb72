"""Tables, plotted numbers and verdicts of Faustino et al. (2012)."""

from eegsync.group.findings import write_findings
from eegsync.jobs.job import running
from eegsync.papers.faustino.settings import Settings
from eegsync.papers.faustino.stats import analyse
from eegsync.store.metrics import BRIEF, read_metrics

with running(Settings) as job:
    metrics = read_metrics(job.input.metrics, [*BRIEF, "recording"], pairs_in=list(job.settings["bands"]))
    nulls = read_metrics(job.input.surrogates, [*BRIEF, "null"], measure=["rho"])
    write_findings(job, lambda findings: analyse(findings, metrics, nulls, job.settings))
