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
from eegsync.jobs import snakemake_internals
from eegsync.jobs.liveness import announce_run
from eegsync.study.resolve import resolve_study
from eegsync.warm.start import KEEPING_MEMORY

os.environ.update(KEEPING_MEMORY | os.environ)

try:
    snakemake_internals.require(workflow)
    START = snakemake_internals.start_of(workflow)
    study = resolve_study(config, START.config_files, START.typed_in)
except InputError as error:
    raise WorkflowError(f"The study cannot run:\n{error}") from None
if START.is_main_process:
    announce_run()
    for warning in study.warnings:
        logger.warning(f"Warning: {warning}")

# See rerun.smk.
RERUN = ""
