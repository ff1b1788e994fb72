"""Write provenance.json."""

from pathlib import Path
from typing import TypedDict

from eegsync.acquire.downloads import sha256_of
from eegsync.acquire.receipts import checksums_in, copies_in
from eegsync.declarations.settings import StudyKeys
from eegsync.jobs.job import running
from eegsync.report.provenance import provenance
from eegsync.store.records import read_json, write_json


class Settings(TypedDict):
    config: StudyKeys
    warnings: list[str]


with running(Settings) as job:
    checksums = {table: sha256_of(Path(table)) for table in job.input.tables}
    receipts = [receipt for file in job.input.receipts for receipt in read_json(file)]
    checksums |= checksums_in(receipts)
    warnings = job.settings["warnings"] + copies_in(receipts)
    record = provenance(job.settings["config"], checksums, job.input.workflow, warnings)
    write_json(job.output.record, record)
