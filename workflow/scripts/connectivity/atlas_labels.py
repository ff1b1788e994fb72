"""Write the region of each vertex of the cortex."""

from eegsync.cortex.anatomy import HEMISPHERES
from eegsync.cortex.atlas import DESIKAN, read_atlas
from eegsync.jobs.job import running
from eegsync.store.records import write_json

with running(object) as job:
    key = dict(zip(HEMISPHERES, job.input.files, strict=True)) if job.input.files else DESIKAN
    write_json(job.output.labels, read_atlas(key).labels)
