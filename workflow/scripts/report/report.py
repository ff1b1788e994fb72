"""Write report.html."""

from pathlib import Path

from eegsync.job import running
from eegsync.report.page import report

with running() as job:
    page = Path(job.output.page)
    page.write_text(report(page.parent), encoding="utf-8")
