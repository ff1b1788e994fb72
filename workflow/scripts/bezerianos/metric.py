"""The four methods and the time courses of one batch."""

import pandas as pd

from eegsync.jobs.job import running
from eegsync.papers.bezerianos.metric import COURSE_COLUMNS, UNITS, measure
from eegsync.papers.bezerianos.person import by_person
from eegsync.papers.bezerianos.settings import Settings
from eegsync.store.metrics import write_metrics
from eegsync.store.parquet import write_frame
from eegsync.store.signals import read_arrays

with running(Settings) as job:
    people = [measure(runs, job.settings) for runs in by_person(read_arrays(job.input.phases))]
    write_metrics(job.output.metrics, UNITS, (metrics for results, _ in people for metrics in results))
    courses = [course for _, own in people for course in own] or [pd.DataFrame(columns=COURSE_COLUMNS)]
    write_frame(job.output.courses, pd.concat(courses), {"rho": "1", "power": "%", "modes": "µV", "mode_peaks": "Hz"})
