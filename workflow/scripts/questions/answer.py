"""Test one question."""

from itertools import groupby
from pathlib import Path

import pandas as pd

from eegsync.declarations.settings import Asked
from eegsync.jobs.job import running
from eegsync.qc.table import qc_table
from eegsync.questions.answer import answer
from eegsync.store.batches import notes_of_batches
from eegsync.store.parquet import write_frame
from eegsync.store.records import write_json
from eegsync.store.tsv import write_tsv

with running(Asked) as job:
    qc = qc_table(notes_of_batches(job.input.preprocessed, job.input.measured), [])
    files = {name: list(paths) for name, paths in groupby(job.input.metrics, lambda file: Path(file).parent.name)}
    other_files = {Path(file).parent.name: [file] for file in job.input.other_inverses}
    result = answer(job.wildcards.question, job.settings, files, qc, job.threads, other_files)
    write_tsv(job.output.tests, result.tests)
    write_tsv(job.output.people, result.values)
    write_tsv(job.output.pairwise, result.pairwise)
    write_tsv(job.output.best, result.best)
    for path in map(Path, job.output.plotted):
        write_frame(path, result.plotted.get(path.stem, pd.DataFrame({"reason": [result.summary]})))
    write_json(job.output.answer, result.record)
