"""Make a norm or read a saved one, and judge everyone by it."""

from eegsync.declarations.asked import Asked
from eegsync.jobs.job import running
from eegsync.questions.files import metrics_files, qc_rows, write_answer
from eegsync.questions.norms.answer import norm_answer
from eegsync.questions.norms.saved import read_norm, write_norm
from eegsync.questions.reading import read_cohort
from eegsync.store.parquet import write_frame
from eegsync.store.records import write_json

with running(Asked) as job:
    saved = read_norm(job.input.saved[0]) if job.input.saved else None
    result = norm_answer(job.settings, read_cohort(job.settings, metrics_files(job)), qc_rows(job), saved)
    write_answer(job, result.answer)
    write_norm(job.output.norm, result.norm)
    write_frame(job.output.zscores, result.z_scores, {"value": "the measure's own", "z": "1"})
    write_json(job.output.pages, {"people": result.pages, "doubts": result.doubts})
