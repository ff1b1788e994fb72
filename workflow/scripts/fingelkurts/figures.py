"""Draw the figures of Fingelkurts and Fingelkurts (2010)."""

from eegsync.group.drawing import write_figures
from eegsync.jobs.job import running
from eegsync.papers.fingelkurts.figures import DRAWINGS
from eegsync.papers.fingelkurts.settings import Settings

with running(Settings) as job:
    write_figures(job, DRAWINGS)
