"""From MNE's objects to the arrays that the library takes."""

from collections.abc import Sequence
from typing import Any

from eegsync.errors import InputError, listing
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.labels import read_labels
from eegsync.recordings.sites import in_order, site_named


def signals_of(data: Any, sites: Sequence[str] | None = None) -> tuple[FloatArray, list[str]]:
    """The scalp sites of an MNE Raw or Epochs in µV, without its bad channels, and their names.

    Labels such as "EEG T3-Ref" are understood. The sites come in eegsync's fixed order, front to back.

    Returns
    -------
    Shape (sites, samples) for a Raw and (trials, sites, samples) for Epochs; and the sites.
    """
    if not hasattr(data, "ch_names"):
        raise InputError(f"data must be an MNE Raw or Epochs, but is {type(data).__name__}.")
    reading = read_labels(data.ch_names)
    found = [site for site in reading.sites if data.ch_names[reading.channels[site]] not in data.info["bads"]]
    wanted = found if sites is None else [site_named(name) or name for name in sites]
    if missing := [site for site in wanted if site not in found]:
        raise InputError(
            f"{listing(missing)} is missing or marked bad. The recording has {listing(in_order(found), 30)}."
        )
    wanted = in_order(wanted)
    return 1e6 * data.get_data([reading.channels[site] for site in wanted]), wanted
