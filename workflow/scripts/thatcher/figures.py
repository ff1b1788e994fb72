"""Draw the figures of Thatcher et al. (2008)."""

from eegsync.group.drawing import write_figures
from eegsync.jobs.job import running
from eegsync.papers.thatcher.figures import DRAWINGS
from eegsync.papers.thatcher.settings import Settings

with running(Settings) as job:
    write_figures(job, DRAWINGS)
