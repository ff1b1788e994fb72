"""Draw the figures of Kaiser (2008), and the pages of single people."""

from eegsync.group.drawing import write_figures
from eegsync.jobs.job import running
from eegsync.papers.kaiser.figures import DRAWINGS
from eegsync.papers.kaiser.settings import Settings

with running(Settings) as job:
    write_figures(job, DRAWINGS)
