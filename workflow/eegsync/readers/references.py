"""What a file says or shows about its reference, apart from its labels and sidecars."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pymatreader import read_mat

from eegsync.arrays import FloatArray
from eegsync.readers import brainvision
from eegsync.readers.edf import EdfHeader
from eegsync.recordings.labels import counts_through_banks, standard_map_for
from eegsync.recordings.recorded_reference import BIOSEMI, SAYS_NOTHING

FEWEST_FOR_AVERAGE, SHARE_LEFT_BY_AVERAGE = 4, 0.02


def _eeglab(path: Path) -> dict[int, str]:
    """After a change of reference to some channels, EEGLAB names them beside each channel and says "common" above."""
    fields = read_mat(path, variable_names=["EEG", "ref", "chanlocs"])
    fields = fields.get("EEG", fields)
    channels = fields["chanlocs"] if isinstance(fields.get("chanlocs"), dict) else {}
    own = channels.get("ref", [])
    whole, *each = (
        text.strip() if isinstance(text, str) and text.strip().upper() not in SAYS_NOTHING else ""
        for text in [fields.get("ref"), *(own if isinstance(own, list) else [])]
    )
    return dict(enumerate(text or whole for text in each or [""] * len(channels.get("labels", []))))


def in_header(path: Path, channels: Sequence[int]) -> list[str]:
    """The references that the header gives to the channels at these positions."""
    read = {".vhdr": brainvision.references, ".set": _eeglab}.get(path.suffix.lower())
    named = read(path) if read else {}
    return sorted({named.get(index, "") for index in channels} - {""})


def by_make(labels: Sequence[str], names: Mapping[str, str], edf: EdfHeader | None) -> str:
    """An EGI net records against the sensor after its last, and BioSemi against nothing."""
    if (net := standard_map_for(labels) or "").startswith("egi"):
        return names.get(f"E{int(net.removeprefix('egi')) + 1}", "")
    return BIOSEMI if counts_through_banks(labels) or (edf and edf.is_bdf and "Status" in labels) else ""


def of_the_cap(labels: Sequence[str], sites: Sequence[int]) -> list[int]:
    """The positions of all channels on the scalp, also of those that have only a number."""
    numbered = r"[A-H]\d+" if counts_through_banks(labels) else r"E\d+"
    return sorted({*sites, *(index for index, label in enumerate(labels) if re.fullmatch(numbered, label.strip()))})


def sum_to_zero(signals: FloatArray) -> bool:
    """The sign of an average reference, whatever a header still says."""
    changes = np.diff(np.nan_to_num(signals, posinf=0, neginf=0))
    if len(signals) < FEWEST_FOR_AVERAGE or not changes.size:
        return False
    return bool(changes.mean(axis=0).std() < SHARE_LEFT_BY_AVERAGE * np.median(changes.std(axis=1)))


def unapplied_average(raw: Any) -> list[str]:
    from mne.io.constants import FIFF

    waiting = any(own["kind"] == FIFF.FIFFV_PROJ_ITEM_EEG_AVREF and not own["active"] for own in raw.info["projs"])
    return ["its projector for an average reference is not applied; for that, set reference: average"] * waiting
