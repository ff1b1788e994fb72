"""Write qc.tsv."""

from eegsync.declarations.analysis import paper_names
from eegsync.jobs.job import running
from eegsync.qc.cohort import outliers, views
from eegsync.qc.table import qc_table
from eegsync.store.batches import notes_of_batches
from eegsync.store.tsv import write_tsv

with running(object) as job:
    table = qc_table(notes_of_batches(job.input.preprocessed, job.input.measured), paper_names())
    reasons = outliers(views(notes_of_batches(job.input.preprocessed, [])))
    identities = zip(table.subject, table.condition, table.recording, strict=True)
    table["outlier"] = [reasons.get(identity, "") for identity in identities]
    write_tsv(job.output.table, table)
