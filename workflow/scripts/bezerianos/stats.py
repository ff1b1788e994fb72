"""Tables, plotted numbers and verdicts of Bezerianos et al."""

from eegsync.group.findings import write_findings
from eegsync.jobs.job import running
from eegsync.papers.bezerianos.settings import Settings
from eegsync.papers.bezerianos.stats import MEASURES_READ, analyse
from eegsync.store.parquet import read_frames
from eegsync.store.reader import MetricsFile

with running(Settings) as job:
    metrics = MetricsFile(job.input.metrics).rows(band_edges=True, measure=MEASURES_READ)
    nulls = MetricsFile(job.input.surrogates).rows()
    courses, tests = read_frames(job.input.courses), read_frames(job.input.tests)
    write_findings(job, lambda findings: analyse(findings, metrics, nulls, courses, tests, job.settings))
