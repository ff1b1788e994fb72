"""What the scripts of all kinds of question read and write."""

from itertools import groupby
from pathlib import Path

import pandas as pd

from eegsync.declarations.asked import Asked
from eegsync.jobs.job import Job
from eegsync.qc.table import qc_table
from eegsync.questions.reading import Files
from eegsync.questions.result import Answer
from eegsync.store.batches import notes_of_batches
from eegsync.store.parquet import write_frame
from eegsync.store.records import write_json
from eegsync.store.tsv import write_tsv


def metrics_files(job: Job[Asked]) -> Files:
    return {name: list(paths) for name, paths in groupby(job.input.metrics, lambda file: Path(file).parent.name)}


def qc_rows(job: Job[Asked]) -> pd.DataFrame:
    """Those of qc.tsv, for the question's analyses."""
    return qc_table(notes_of_batches(job.input.preprocessed, job.input.measured), [])


def write_answer(job: Job[Asked], answer: Answer) -> None:
    for path in map(Path, job.output.tables):
        write_tsv(path, answer.table(path.stem))
    write_tsv(job.output.best, answer.best)
    for path in map(Path, job.output.plotted):
        write_frame(path, answer.plotted.get(path.stem, pd.DataFrame({"reason": [answer.summary]})))
    write_json(job.output.answer, answer.record)
