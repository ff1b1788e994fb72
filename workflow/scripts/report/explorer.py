"""Write the numbers of the report's explorer."""

import json
from pathlib import Path

from eegsync.jobs.job import running
from eegsync.report.explorer import Explored, Explorer

with running(Explored) as job:
    content = Explorer(job.settings, job.input.tests, job.input.answers).content(job.input.metrics)
    Path(job.output.content).write_text(json.dumps(content), encoding="utf-8")
