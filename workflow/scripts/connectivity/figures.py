"""Draw the figures of `connectivity`."""

from eegsync.connectivity.figures import DRAWINGS
from eegsync.connectivity.figures_in_sources import drawings_with
from eegsync.connectivity.settings import Settings
from eegsync.cortex.atlas import Atlas
from eegsync.group.drawing import write_figures
from eegsync.jobs.job import running
from eegsync.store.records import read_json

with running(Settings) as job:
    in_sources = drawings_with(Atlas(read_json(job.input.atlas[0]))) if job.input.atlas else {}
    write_figures(job, DRAWINGS | in_sources)
