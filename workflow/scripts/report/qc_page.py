"""Write qc.html."""

from pathlib import Path
from typing import TypedDict

from eegsync.declarations.settings import StudyKeys
from eegsync.jobs.job import running
from eegsync.qc.cohort import views
from eegsync.report.quality import quality_page
from eegsync.store.batches import notes_of_batches
from eegsync.store.tsv import read_tsv


class Settings(TypedDict):
    config: StudyKeys
    """Only the keys that the page shows."""


with running(Settings) as job:
    seen = views(notes_of_batches(job.input.preprocessed, []))
    page = quality_page(job.settings["config"], read_tsv(job.input.table), seen)
    Path(job.output.page).write_text(page, encoding="utf-8")
