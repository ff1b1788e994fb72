"""Clean one batch of recordings for one paper."""

from typing import Any

from eegsync.job import running
from eegsync.recordings.qc import usable
from eegsync.recordings.receipts import redeemed
from eegsync.store.records import read_json, write_json
from eegsync.store.signals import write_arrays

with running() as job:
    notes: list[dict[str, Any]] = []
    recordings = usable(map(redeemed, read_json(job.input.receipts)), job.settings, notes)
    unit = "µV/cm²" if job.settings["reference"] == "laplacian" else "µV"
    arrays = ((recording, [("signal", signals)]) for recording, signals in recordings)
    write_arrays(job.output.signals, job.settings["sites"], {"signal": unit}, arrays)
    write_json(job.output.notes, notes)
