"""Labels, transitions and synchrocomplexes of one batch."""

from eegsync.declarations.measure import measures_of
from eegsync.jobs.job import running
from eegsync.papers.fingelkurts.metric import measure
from eegsync.papers.fingelkurts.pattern_set import read_patterns
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.store.batches import write_metrics
from eegsync.store.signals import read_arrays, write_arrays

with running(Settings) as job:
    patterns = read_patterns(job.input.patterns, job.settings)
    results = [measure(*stored, patterns, job.settings) for stored in read_arrays(job.input.spectra)]
    write_metrics(
        job.output.metrics, measures_of("fingelkurts", len(job.settings["sites"])), (metrics for metrics, _ in results)
    )
    labels = ((metrics.recording, records.items()) for metrics, records in results)
    write_arrays(job.output.labels, job.settings["sites"], {"record": "class, from 0; -1 where not clean"}, labels)
