"""Write arithmetic.tsv."""

from typing import TypedDict

from eegsync.jobs.job import running
from eegsync.report.arithmetic import arithmetic_table
from eegsync.store.tsv import write_tsv


class Settings(TypedDict):
    papers: list[str]


with running(Settings) as job:
    write_tsv(job.output.table, arithmetic_table(job.settings["papers"]))
