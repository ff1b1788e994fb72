# Each result is held to the record of what made it, so that it belongs to the study file beside it.

from functools import partial

from eegsync.jobs.snakemake_internals import job_that_makes, watch
from eegsync.upkeep import ENQUIRY
from eegsync.upkeep.keeper import Keeper

if START.is_main_process:
    REPORT = str(rules.report.output.page)
    try:
        keeper = Keeper(REPORT, study.reruns, partial(job_that_makes, workflow), logger.warning)
    except InputError as error:
        raise WorkflowError(str(error)) from None
    if ENQUIRY in os.environ:
        keeper.answer(Path(os.environ[ENQUIRY]))
    watch(workflow, str(Path(REPORT).parent), keeper)
