"""Write qc.tsv."""

from pathlib import Path

from eegsync.job import running
from eegsync.report.qc import qc_table
from eegsync.store.metrics import notes_in
from eegsync.store.records import read_json
from eegsync.store.tsv import write_tsv

with running() as job:
    batches = [(file, read_json(file)) for file in job.input.preprocessed]
    batches += [(file, notes_in(file)) for file in job.input.measured]
    notes = ((Path(file).parents[1].name, entry) for file, entries in batches for entry in entries)
    write_tsv(job.output.table, qc_table(notes))
