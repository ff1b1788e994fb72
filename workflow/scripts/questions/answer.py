"""Answer one question that is a test or a prediction."""

from pathlib import Path

from eegsync.declarations.asked import Asked
from eegsync.jobs.job import running
from eegsync.questions.answer import answer
from eegsync.questions.files import metrics_files, qc_rows, write_answer

with running(Asked) as job:
    other_files = {Path(file).parent.name: [file] for file in job.input.get("other_inverses", [])}
    result = answer(job.wildcards.question, job.settings, metrics_files(job), qc_rows(job), job.threads, other_files)
    write_answer(job, result)
