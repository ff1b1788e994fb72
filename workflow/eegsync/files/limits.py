"""Limits far above real use. Input beyond them is refused before it takes memory."""

from eegsync.errors import InputError

CHANNELS = 1024
HOURS = 48
SAMPLES = 2 * 10**9
"""Samples of one recording, summed over the channels that are read."""
EXPORT_BYTES = 2 * 2**30
TABLE_BYTES = 64 * 2**20
TABLE_ROWS = 200_000
STUDY_BYTES = 2**20
STUDY_DEPTH = 20
STUDY_VALUES = 100_000
"""Keys and values of a study file, with its aliases written out."""
RERUNS = 200
"""Values under `robustness`, summed over its keys."""
HIGHEST_HZ = 1_000_000
FINEST_HZ = 0.001
"""The lowest edge above 0 Hz, and the narrowest band. A filter for less would ring for hours."""


def check(amount: float, limit: float, what: str, error: type[InputError] = InputError) -> None:
    """Raise `error` if the amount is beyond the limit. `what` names what was counted."""
    if amount > limit:
        raise error(f"{what}: {amount:,.0f} is beyond eegsync's limit of {limit:,.0f}.")
