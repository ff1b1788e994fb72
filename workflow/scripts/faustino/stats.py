"""Tables, plotted numbers and verdicts of Faustino et al. (2012)."""

from eegsync.group.findings import write_findings
from eegsync.jobs.job import running
from eegsync.papers.faustino.settings import Settings
from eegsync.papers.faustino.stats import analyse
from eegsync.store.reader import MetricsFile

with running(Settings) as job:
    metrics = MetricsFile(job.input.metrics).rows(pairs_in=list(job.settings["bands"]))
    nulls = MetricsFile(job.input.surrogates).rows(measure=["rho"])
    write_findings(job, lambda findings: analyse(findings, metrics, nulls, job.settings))
