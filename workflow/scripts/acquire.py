"""Find or download one batch of recordings."""

from eegsync.job import running
from eegsync.recordings.receipts import receipt
from eegsync.store.records import write_json

with running() as job:
    write_json(job.output.receipts, [receipt(source, job.settings["mirror"]) for source in job.settings["sources"]])
