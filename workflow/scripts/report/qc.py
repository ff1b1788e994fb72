"""Write qc.tsv."""

from eegsync.files.layout import paper_names
from eegsync.jobs.job import running
from eegsync.qc.cohort import outliers, views
from eegsync.qc.table import qc_table
from eegsync.store.metrics import notes_of_batches
from eegsync.store.tsv import write_tsv

with running(object) as job:
    table = qc_table(notes_of_batches(job.input.preprocessed, job.input.measured), paper_names())
    found = outliers(views(notes_of_batches(job.input.preprocessed, [])))
    table["outlier"] = [found.get(row, "") for row in zip(table.subject, table.condition, table.recording, strict=True)]
    write_tsv(job.output.table, table)
