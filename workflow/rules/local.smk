# What makes a run on one machine quicker. Neither changes a result.

from eegsync.warm.start import start


onstart:
    # As a module of another workflow, or with --use-conda, the commands are not ours to change.
    if not IS_MODULE and workflow.local_exec and not workflow.deployment_settings.deployment_method:
        shell.prefix(f"set -euo pipefail; {start()}".replace("{", "{{").replace("}", "}}"))
        # Each finished job starts one more endless timer that wakes the scheduler, and no option turns that off.
        if (limiter := getattr(workflow.scheduler, "job_rate_limiter", None)) and limiter.max_jobs >= 100:
            workflow.scheduler.job_rate_limiter = None
