"""Draw the figures of Fingelkurts and Fingelkurts (2010)."""

from eegsync.job import running
from eegsync.papers.drawing import write_figures
from eegsync.papers.fingelkurts.figures import DRAWINGS

with running() as job:
    write_figures(job, DRAWINGS)
