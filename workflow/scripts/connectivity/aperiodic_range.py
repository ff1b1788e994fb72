"""The range of the aperiodic fit that all of an analysis's recordings reach."""

from eegsync.connectivity.aperiodic import common_range, reach_of
from eegsync.jobs.job import running
from eegsync.store.records import write_json
from eegsync.store.signals import read_arrays

with running(object) as job:
    write_json(job.output.range_hz, common_range(reach_of(entry) for entry, _ in read_arrays(*job.input.signals)))
