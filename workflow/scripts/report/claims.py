"""Write claims.tsv."""

from pathlib import Path

from eegsync.job import running
from eegsync.report.claims import claims_table
from eegsync.store.records import read_json
from eegsync.store.tsv import write_tsv

with running(object) as job:
    verdicts = {Path(file).parent.name: read_json(file) for file in job.input.verdicts}
    write_tsv(job.output.table, claims_table(verdicts))
