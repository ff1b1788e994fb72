"""The standard measures of one batch."""

from eegsync.connectivity.metric import measure_batch, with_unit_of_power
from eegsync.connectivity.settings import Settings, measures_written
from eegsync.connectivity.sources import Cortex
from eegsync.cortex.atlas import Atlas
from eegsync.cortex.lead_fields import TemplateHead
from eegsync.declarations.measure import Measures
from eegsync.jobs.job import running
from eegsync.store.batches import write_metrics
from eegsync.store.records import read_json
from eegsync.store.signals import read_arrays

with running(Settings) as job:
    settings = job.settings
    if job.input.aperiodic_range:
        settings = settings | {"aperiodic_hz": read_json(job.input.aperiodic_range[0])}
    batch = list(read_arrays(job.input.signals))
    measures: Measures = measures_written(settings)
    cortex = None
    if job.input.head:
        cortex = Cortex(TemplateHead.read(*job.input.head), Atlas(read_json(job.input.atlas[0])))
    else:
        measures = with_unit_of_power(measures, [recording for recording, _ in batch])
    regions = cortex.atlas.regions if cortex else None
    write_metrics(job.output.metrics, measures, measure_batch(batch, settings, cortex), regions=regions)
