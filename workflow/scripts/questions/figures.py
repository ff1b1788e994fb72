"""Draw one question's figures."""

from eegsync.group.drawing import write_figures
from eegsync.job import running
from eegsync.questions.figures import DRAWINGS
from eegsync.settings import Drawn

with running(Drawn) as job:
    write_figures(job, DRAWINGS)
