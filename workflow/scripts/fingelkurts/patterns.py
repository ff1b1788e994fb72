"""Choose and save the study's standard patterns."""

from eegsync.jobs.job import running
from eegsync.papers.fingelkurts.pattern_set import write_patterns
from eegsync.papers.fingelkurts.settings import Settings

with running(Settings) as job:
    write_patterns(job.output.patterns, job.input.signatures, job.settings)
