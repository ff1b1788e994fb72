"""Write claims.tsv."""

from pathlib import Path

from eegsync.jobs.job import running
from eegsync.report.claims import claims_table, common_cause
from eegsync.store.batches import notes_of_batches
from eegsync.store.records import read_json
from eegsync.store.tsv import write_tsv

with running(object) as job:
    verdicts = {Path(file).parent.name: read_json(file) for file in job.input.verdicts}
    notes = list(notes_of_batches(job.input.preprocessed, []))
    causes = {paper: common_cause([entry for analysis, entry in notes if analysis == paper]) for paper in verdicts}
    write_tsv(job.output.table, claims_table(verdicts, causes))
