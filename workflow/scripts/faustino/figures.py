"""Draw the figures of Faustino et al. (2012)."""

from eegsync.group.drawing import write_figures
from eegsync.jobs.job import running
from eegsync.papers.faustino.figures import DRAWINGS
from eegsync.papers.faustino.settings import Settings

with running(Settings) as job:
    write_figures(job, DRAWINGS)
