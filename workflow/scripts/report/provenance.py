"""Write provenance.json."""

from pathlib import Path
from typing import TypedDict

from eegsync.acquire.copies import copy_warnings
from eegsync.acquire.downloads import sha256_of
from eegsync.declarations.settings import StudyKeys
from eegsync.jobs.job import running
from eegsync.report.provenance import provenance
from eegsync.store.records import read_json, write_json


class Settings(TypedDict):
    config: StudyKeys
    warnings: list[str]


with running(Settings) as job:
    checksums = {table: sha256_of(Path(table)) for table in job.input.tables}
    fingerprints = {}
    for receipt in (receipt for file in job.input.receipts for receipt in read_json(file)):
        checksums |= receipt["checksums"]
        fingerprints[receipt["path"]] = receipt["fingerprint"]
    warnings = job.settings["warnings"] + copy_warnings(fingerprints)
    record = provenance(job.settings["config"], checksums, job.input.workflow, warnings)
    write_json(job.output.record, record)
