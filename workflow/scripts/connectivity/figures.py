"""Draw the figures of `connectivity`."""

from eegsync.connectivity.figures import DRAWINGS
from eegsync.connectivity.settings import Settings
from eegsync.group.drawing import write_figures
from eegsync.jobs.job import running

with running(Settings) as job:
    write_figures(job, DRAWINGS)
