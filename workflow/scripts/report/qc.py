"""Write qc.tsv, and a picture for each of its rows."""

from pathlib import Path

from eegsync.job import running
from eegsync.layout import paper_names
from eegsync.report.pictures import svg
from eegsync.report.qc import qc_table
from eegsync.store.metrics import notes_in
from eegsync.store.records import read_json, write_json
from eegsync.store.tsv import write_tsv

with running(object) as job:
    batches = [(file, read_json(file)) for file in job.input.preprocessed]
    batches += [(file, notes_in(file)) for file in job.input.measured]
    notes = ((Path(file).parents[1].name, entry) for file, entries in batches for entry in entries)
    table = qc_table(notes, paper_names())
    write_tsv(job.output.table, table.drop(columns="picture"))
    write_json(job.output.pictures, [svg(picture) if isinstance(picture, dict) else "" for picture in table["picture"]])
