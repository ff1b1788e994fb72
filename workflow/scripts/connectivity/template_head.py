"""Solve the template head."""

from eegsync.cortex.lead_fields import TemplateHead
from eegsync.jobs.job import running

with running(object) as job:
    TemplateHead.built().write(job.output.model, job.output.lead_field)
