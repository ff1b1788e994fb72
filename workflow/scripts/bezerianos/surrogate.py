"""The nulls and each person's tests, for one batch."""

import pandas as pd

from eegsync.declarations.measure import measures_of
from eegsync.jobs.job import running
from eegsync.papers.bezerianos.person import by_person
from eegsync.papers.bezerianos.settings import Settings
from eegsync.papers.bezerianos.surrogate import TEST_COLUMNS, measure_nulls
from eegsync.store.batches import write_metrics
from eegsync.store.parquet import write_frame
from eegsync.store.signals import read_arrays

with running(Settings) as job:
    people = [measure_nulls(runs, job.settings) for runs in by_person(read_arrays(job.input.phases))]
    write_metrics(
        job.output.metrics,
        measures_of("bezerianos"),
        (metrics for results, _ in people for metrics in results),
        extra=["null"],
    )
    tests = pd.DataFrame([test for _, of_person in people for test in of_person], columns=TEST_COLUMNS)
    write_frame(job.output.tests, tests.astype({"condition": "str", "test": "str"}), {"value": "1"})
