"""What the make of a cap and the signals show of the reference."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eegsync.numerics.arrays import FloatArray, finite
from eegsync.recordings.labels import counts_through_banks, standard_map_for
from eegsync.recordings.recorded_reference import BIOSEMI

FEWEST_FOR_AVERAGE = 4
SHARE_LEFT_BY_AVERAGE = 0.02
"""Under an average reference, the mean over the channels varies by less than this share of a typical channel."""


def by_make(labels: Sequence[str], names: Mapping[str, str], is_bdf_with_status: bool) -> str:
    """The reference that the make of the cap implies, or "" if there is none.

    An EGI net records against the sensor after its last, and BioSemi against nothing.
    """
    net = standard_map_for(labels) or ""
    if net.startswith("egi"):
        n_sensors = int(net.removeprefix("egi"))
        return names.get(f"E{n_sensors + 1}", "Cz")
    if counts_through_banks(labels) or is_bdf_with_status:
        return BIOSEMI
    return ""


def cap_channels(labels: Mapping[int, str], site_indices: Sequence[int]) -> list[int]:
    """The indices of all channels on the scalp, also of those that have only a number."""
    pattern = r"[A-H]\d+" if counts_through_banks(list(labels.values())) else r"E\d+"
    numbered = [index for index, label in labels.items() if re.fullmatch(pattern, label.strip())]
    return sorted({*site_indices, *numbered})


def sum_to_zero(signals: FloatArray) -> bool:
    """Whether the channels cancel, which shows an average reference whatever a header still says."""
    changes = np.diff(finite(signals))
    if len(signals) < FEWEST_FOR_AVERAGE or not changes.size:
        return False
    sd_of_mean = changes.mean(axis=0).std()
    typical_sd = np.median(changes.std(axis=1))
    return bool(sd_of_mean < SHARE_LEFT_BY_AVERAGE * typical_sd)


def unapplied_average(raw: Any) -> list[str]:
    """A warning if MNE stored an average reference as a projector, and has not applied it."""
    from mne.io.constants import FIFF

    for projector in raw.info["projs"]:
        if projector["kind"] == FIFF.FIFFV_PROJ_ITEM_EEG_AVREF and not projector["active"]:
            return ["its projector for an average reference is not applied; for that, set reference: average"]
    return []
