"""Write report.html."""

from pathlib import Path

from eegsync.declarations.settings import People
from eegsync.jobs.job import running
from eegsync.report.page import page

with running(People) as job:
    path = Path(job.output.page)
    path.write_text(page(path.parent, job.settings, reran=bool(job.input.robustness)), encoding="utf-8")
