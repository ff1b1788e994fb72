"""Find or download one batch of recordings."""

from typing import TypedDict

from eegsync.acquire.receipts import receipt
from eegsync.declarations.settings import Listed
from eegsync.jobs.job import running
from eegsync.store.records import write_json


class Settings(TypedDict):
    sources: list[Listed]
    mirror: str | None


with running(Settings) as job:
    write_json(job.output.receipts, [receipt(source, job.settings["mirror"]) for source in job.settings["sources"]])
