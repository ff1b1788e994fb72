# The study, checked before any job.

import os
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

# The workflow runs the library that lies beside it, installed or not.
HERE = Path(str(workflow.current_basedir)).resolve()
PACKAGES = HERE.parent
if (PACKAGES / "eegsync").is_dir():
    sys.path.insert(0, str(PACKAGES))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(PACKAGES), os.getenv("PYTHONPATH")])))

from eegsync.errors import InputError
from eegsync.jobs.liveness import announce_run
from eegsync.study.resolve import resolve_study
from eegsync.warm.start import KEEPING_MEMORY

os.environ.update(KEEPING_MEMORY | os.environ)

try:
    study = resolve_study(config, [Path(file) for file in workflow.configfiles], Path(workflow.workdir_init))
except InputError as error:
    raise WorkflowError(f"The study cannot run:\n{error}") from None
if workflow.is_main_process:
    announce_run()
    for warning in study.warnings:
        logger.warning(f"Warning: {warning}")

# See rerun.smk.
RERUN = ""
