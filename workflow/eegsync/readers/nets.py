"""Where the channels of a net lie that have only numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

import mne
import numpy as np

from eegsync.files.layout import RESOURCES, own_yaml
from eegsync.recordings.labels import is_net, standard_map_for
from eegsync.recordings.positions import projected

FEWEST_PLACED = 8
MONTAGES = {
    "biosemi128": "biosemi128",
    "egi32": "GSN-HydroCel-32",
    "egi64": "GSN-HydroCel-64_1.0",
    "egi128": "GSN-HydroCel-128",
    "egi256": "GSN-HydroCel-256",
}


def _standard(labels: Sequence[str], names: Mapping[str, str]) -> Mapping[str, Any]:
    """Only if the study names that net: other caps have the same numbers elsewhere."""
    if (net := standard_map_for(labels)) not in MONTAGES or names != own_yaml(RESOURCES / "nets.yaml")[net]:
        return {}
    return dict(mne.channels.make_standard_montage(MONTAGES[net]).get_positions()["ch_pos"])


def net_positions(
    raw: Any, labels: Sequence[str], listed: Mapping[str, Sequence[float]], names: Mapping[str, str]
) -> dict[int, list[float]]:
    """Unit vectors by the channel's position: from a sidecar's `listed`, else the file, else the standard net."""
    if not is_net(labels):
        return {}
    in_file = {label: channel["loc"][:3] for label, channel in zip(labels, raw.info["chs"], strict=True)}
    for known in (listed, in_file, _standard(labels, names)):
        points = {index: np.array(known[label], float) for index, label in enumerate(labels) if label in known}
        points = {index: point for index, point in points.items() if np.isfinite(point).all() and point.any()}
        places = np.array(list(points.values()))
        if len(points) >= FEWEST_PLACED and np.linalg.matrix_rank(places - places.mean(axis=0)) == 3:
            return dict(zip(points, projected(places).round(5).tolist(), strict=True))
    return {}
