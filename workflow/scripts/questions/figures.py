"""Draw one question's figures."""

from eegsync.cortex.atlas import Atlas
from eegsync.declarations.settings import Drawn
from eegsync.group.drawing import write_figures
from eegsync.jobs.job import running
from eegsync.questions.figures import drawings_with
from eegsync.store.records import read_json

with running(Drawn) as job:
    write_figures(job, drawings_with([Atlas(read_json(file)) for file in job.input.atlases]))
