# What a job asks of a cluster: a few times the use in docs/performance.md, multiplied by the attempt.
# A job of a batch holds one recording at a time, so only its run time grows with its input.

import os

from eegsync.jobs.snakemake_internals import at_least_the_users_default


def memory(mb, per_mb=0, of=None):
    """So many MB, and `per_mb` more for each MB of the input named `of`, or of all data."""
    return growing("mem_mb", mb, per_mb, of)


def minutes(count, per_mb=0, of=None):
    """So many minutes, and `per_mb` more for each MB of the input named `of`, or of all data."""
    return growing("runtime", count, per_mb, of)


def megabytes(input, name):
    """Snakemake's input.size_mb would also visit every file of the code, for each job of the plan."""
    parts = [input[name]] if name else [files for key, files in input.items() if key not in ("code", "texts")]
    return sum(os.path.getsize(file) for part in parts for file in ([part] if isinstance(part, str) else part)) / 2**20


def growing(resource, base, per_mb, of):
    def amount(input, attempt):
        for_the_input = per_mb * megabytes(input, of) if per_mb else 0
        return attempt * int(base + for_the_input)

    return at_least_the_users_default(workflow, resource, amount)
