"""Read and judge one batch of one condition's recordings, for all analyses."""

from pathlib import Path

from eegsync.acquire.receipts import redeemed
from eegsync.cleaning.clean import clean
from eegsync.cleaning.ica import missing_packages
from eegsync.declarations.settings import Cleaning
from eegsync.errors import Problems
from eegsync.jobs.job import running
from eegsync.qc.notes import Notes
from eegsync.store.cleaned import writing_cleaned
from eegsync.store.records import read_json

with running(Cleaning) as job, writing_cleaned(job.output.channels) as store:
    Problems(missing_packages() if job.settings["artifacts"]["ica"] else []).raise_any()
    unit_guesses = [guess for file in job.input.units for guess in read_json(file)]
    for source in map(redeemed, read_json(job.input.receipts)):
        identity = [source["subject"], source["condition"], source["recording"]]
        notes, cleaned = Notes(identity, {"file": Path(source["file"]).name, "session": source["session"]}), None
        with notes.excluding():
            cleaned = clean(source, job.settings, notes, store.keep, unit_guesses)
        store.finish(notes, cleaned)
