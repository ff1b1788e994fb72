"""What the make of a cap and the signals show of the reference."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eegsync.numerics.arrays import FloatArray, finite
from eegsync.readers.edf import EdfHeader
from eegsync.recordings.labels import counts_through_banks, standard_map_for
from eegsync.recordings.recorded_reference import BIOSEMI

FEWEST_FOR_AVERAGE, SHARE_LEFT_BY_AVERAGE = 4, 0.02


def by_make(labels: Sequence[str], names: Mapping[str, str], edf: EdfHeader | None) -> str:
    """An EGI net records against the sensor after its last, and BioSemi against nothing."""
    if (net := standard_map_for(labels) or "").startswith("egi"):
        return names.get(f"E{int(net.removeprefix('egi')) + 1}", "Cz")
    return BIOSEMI if counts_through_banks(labels) or (edf and edf.is_bdf and "Status" in labels) else ""


def of_the_cap(labels: Sequence[str], sites: Sequence[int]) -> list[int]:
    """The positions of all channels on the scalp, also of those that have only a number."""
    numbered = r"[A-H]\d+" if counts_through_banks(labels) else r"E\d+"
    return sorted({*sites, *(index for index, label in enumerate(labels) if re.fullmatch(numbered, label.strip()))})


def sum_to_zero(signals: FloatArray) -> bool:
    """The sign of an average reference, whatever a header still says."""
    changes = np.diff(finite(signals))
    if len(signals) < FEWEST_FOR_AVERAGE or not changes.size:
        return False
    return bool(changes.mean(axis=0).std() < SHARE_LEFT_BY_AVERAGE * np.median(changes.std(axis=1)))


def unapplied_average(raw: Any) -> list[str]:
    from mne.io.constants import FIFF

    waiting = any(own["kind"] == FIFF.FIFFV_PROJ_ITEM_EEG_AVREF and not own["active"] for own in raw.info["projs"])
    return ["its projector for an average reference is not applied; for that, set reference: average"] * waiting
