"""Write answers.tsv."""

from pathlib import Path

import pandas as pd

from eegsync.jobs.job import running
from eegsync.store.records import read_json
from eegsync.store.tsv import write_tsv

with running(object) as job:
    answers = [{"question": Path(file).parent.name} | read_json(file) for file in job.input.answers]
    rows = [answer | {"cautions": " ".join(answer["cautions"])} for answer in answers]
    write_tsv(job.output.table, pd.DataFrame(rows, columns=["question", "n", "answer", "summary", "cautions", "p"]))
