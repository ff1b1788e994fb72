"""ρ of one batch under the nulls."""

from eegsync.declarations.measure import measures_of
from eegsync.jobs.job import running
from eegsync.papers.faustino.settings import Settings
from eegsync.papers.faustino.surrogate import measure_nulls
from eegsync.store.batches import write_metrics
from eegsync.store.signals import read_signals

with running(Settings) as job:
    recordings = read_signals(job.input.signals)
    results = (measure_nulls(recording, signals, job.settings) for recording, signals in recordings)
    write_metrics(job.output.metrics, measures_of("faustino"), results, extra=["null"])
