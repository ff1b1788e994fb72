"""Tables, plotted numbers and verdicts of Bezerianos et al."""

from eegsync.group.findings import write_findings
from eegsync.jobs.job import running
from eegsync.papers.bezerianos.settings import Settings
from eegsync.papers.bezerianos.stats import MEASURES_READ, analyse
from eegsync.store.metrics import BRIEF, read_metrics
from eegsync.store.parquet import read_frames

with running(Settings) as job:
    metrics = read_metrics(job.input.metrics, [*BRIEF, "cluster", "f_low", "f_high"], measure=MEASURES_READ)
    nulls = read_metrics(job.input.surrogates, [*BRIEF, "cluster", "null"])
    courses, tests = read_frames(job.input.courses), read_frames(job.input.tests)
    write_findings(job, lambda findings: analyse(findings, metrics, nulls, courses, tests, job.settings))
