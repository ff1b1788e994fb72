"""Write qc.tsv, and a picture for each of its rows."""

from eegsync.job import running
from eegsync.layout import paper_names
from eegsync.qc.table import qc_table
from eegsync.report.pictures import svg
from eegsync.store.metrics import notes_of_batches
from eegsync.store.records import write_json
from eegsync.store.tsv import write_tsv

with running(object) as job:
    table = qc_table(notes_of_batches(job.input.preprocessed, job.input.measured), paper_names())
    write_tsv(job.output.table, table.drop(columns="picture"))
    write_json(job.output.pictures, [svg(picture) if isinstance(picture, dict) else "" for picture in table["picture"]])
