"""Write arithmetic.tsv."""

from eegsync.job import running
from eegsync.report.arithmetic import arithmetic_table
from eegsync.store.tsv import write_tsv

with running() as job:
    write_tsv(job.output.table, arithmetic_table(job.settings["papers"]))
