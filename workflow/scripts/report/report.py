"""Write report.html and qc.html."""

from pathlib import Path

from eegsync.job import running
from eegsync.report.page import pages

with running(object) as job:
    page = Path(job.output.page)
    for path, text in zip(
        (page, Path(job.output.quality)), pages(page.parent, reran=bool(job.input.robustness)), strict=True
    ):
        path.write_text(text, encoding="utf-8")
