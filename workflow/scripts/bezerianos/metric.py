"""The four methods and the time courses of one batch."""

import pandas as pd

from eegsync.declarations.measure import measures_of
from eegsync.jobs.job import running
from eegsync.papers.bezerianos.metric import COURSE_COLUMNS, measure
from eegsync.papers.bezerianos.person import by_person
from eegsync.papers.bezerianos.settings import Settings
from eegsync.store.batches import write_metrics
from eegsync.store.parquet import write_frame
from eegsync.store.signals import read_arrays

with running(Settings) as job:
    people = [measure(runs, job.settings) for runs in by_person(read_arrays(job.input.phases))]
    write_metrics(
        job.output.metrics, measures_of("bezerianos"), (metrics for results, _ in people for metrics in results)
    )
    courses = [course for _, of_person in people for course in of_person] or [pd.DataFrame(columns=COURSE_COLUMNS)]
    write_frame(job.output.courses, pd.concat(courses), {"rho": "1", "power": "%", "modes": "µV", "mode_peaks": "Hz"})
