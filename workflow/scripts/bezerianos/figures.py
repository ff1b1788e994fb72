"""Draw the figures of Bezerianos et al., for the group and for single people."""

from eegsync.group.drawing import write_figures
from eegsync.jobs.job import running
from eegsync.papers.bezerianos.figures import DRAWINGS
from eegsync.papers.bezerianos.settings import Settings

with running(Settings) as job:
    write_figures(job, DRAWINGS)
