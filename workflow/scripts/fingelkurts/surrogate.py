"""Transitions and synchrocomplexes of one batch under the nulls."""

from eegsync.declarations.measure import measures_of
from eegsync.jobs.job import running
from eegsync.papers.fingelkurts.pattern_set import read_patterns
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.papers.fingelkurts.surrogate import measure_nulls
from eegsync.store.batches import write_metrics
from eegsync.store.signals import read_signals

with running(Settings) as job:
    patterns = read_patterns(job.input.patterns, job.settings)[job.settings["smoothing"]]
    results = (measure_nulls(*stored, patterns, job.settings) for stored in read_signals(job.input.signals))
    write_metrics(job.output.metrics, measures_of("fingelkurts", len(job.settings["sites"])), results, extra=["null"])
