"""Where the channels of a net lie that have only numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

import mne
import numpy as np

from eegsync.files.layout import RESOURCES, own_yaml
from eegsync.numerics.arrays import FloatArray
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


def _standard_positions(labels: Sequence[str], names: Mapping[str, str]) -> Mapping[str, Any]:
    """The positions of a standard net, but only if the study names that net: other caps use the same numbers."""
    net = standard_map_for(labels)
    if net not in MONTAGES or names != own_yaml(RESOURCES / "nets.yaml")[net]:
        return {}
    return dict(mne.channels.make_standard_montage(MONTAGES[net]).get_positions()["ch_pos"])


def _usable_points(labels: Sequence[str], positions: Mapping[str, Any]) -> dict[int, FloatArray]:
    """The points by the channel's index, without those that are missing or left at the origin."""
    points = {index: np.array(positions[label], float) for index, label in enumerate(labels) if label in positions}
    return {index: point for index, point in points.items() if np.isfinite(point).all() and point.any()}


def net_positions(
    raw: Any, labels: Sequence[str], in_sidecar: Mapping[str, Sequence[float]], names: Mapping[str, str]
) -> dict[int, list[float]]:
    """Unit vectors by the channel's index: from the sidecar, or else the file, or else the standard net."""
    if not is_net(labels):
        return {}
    in_file = {label: channel["loc"][:3] for label, channel in zip(labels, raw.info["chs"], strict=True)}
    for positions in (in_sidecar, in_file, _standard_positions(labels, names)):
        points = _usable_points(labels, positions)
        xyz = np.array(list(points.values()))
        # Points in one plane are a drawing of the net, not a head.
        if len(points) >= FEWEST_PLACED and np.linalg.matrix_rank(xyz - xyz.mean(axis=0)) == 3:
            return dict(zip(points, projected(xyz).round(5).tolist(), strict=True))
    return {}
