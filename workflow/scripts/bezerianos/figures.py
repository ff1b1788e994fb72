"""Draw the figures of Bezerianos et al., for the group and for single people."""

from eegsync.job import running
from eegsync.papers.bezerianos.figures import DRAWINGS
from eegsync.papers.bezerianos.settings import Settings
from eegsync.papers.drawing import write_figures

with running(Settings) as job:
    write_figures(job, DRAWINGS)
