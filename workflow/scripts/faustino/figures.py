"""Draw the figures of Faustino et al. (2012)."""

from eegsync.job import running
from eegsync.papers.drawing import write_figures
from eegsync.papers.faustino.figures import DRAWINGS

with running() as job:
    write_figures(job, DRAWINGS)
