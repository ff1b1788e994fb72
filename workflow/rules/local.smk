# What makes a run on one machine quicker. Neither changes a result.

from eegsync.jobs.snakemake_internals import runs_jobs_in_its_own_environment, stop_idle_rate_limiter
from eegsync.warm.start import start


onstart:
    # As a module of another workflow, or with --use-conda, the commands are not ours to change.
    if not IS_MODULE and runs_jobs_in_its_own_environment(workflow):
        shell.prefix(f"set -euo pipefail; {start()}".replace("{", "{{").replace("}", "}}"))
        stop_idle_rate_limiter(workflow)
