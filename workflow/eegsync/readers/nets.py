"""Where a recording's electrodes lie. The channels of a net that have only numbers need that."""

from collections.abc import Mapping, Sequence
from typing import Any

import mne
import numpy as np

from eegsync.files.layout import RESOURCES, own_yaml
from eegsync.numerics.arrays import FloatArray
from eegsync.readers.axes import orientation, to_ras
from eegsync.readers.opened import Opened
from eegsync.readers.sidecars import Sidecars
from eegsync.recordings.labels import counts_through_banks, is_net, standard_map_for
from eegsync.recordings.positions import projected
from eegsync.recordings.sites import site_named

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


def points_on_a_head(labels: Mapping[int, str], positions: Mapping[str, Any]) -> dict[int, FloatArray]:
    """The points by the channel's index, without those that are missing or left at the origin; or none, if too few."""
    points = {index: np.array(positions[label], float) for index, label in labels.items() if label in positions}
    points = {index: point for index, point in points.items() if np.isfinite(point).all() and point.any()}
    xyz = np.array(list(points.values()))
    # Points in one plane are a drawing of the net, not a head.
    if len(points) >= FEWEST_PLACED and np.linalg.matrix_rank(xyz - xyz.mean(axis=0)) == 3:
        return points
    return {}


def _sites_by_label(labels: Sequence[str], names: Mapping[str, str]) -> dict[str, str]:
    """The site of each label that has one, by the study's map or by its own name."""
    texts = {} if counts_through_banks(labels) else {label: label for label in labels}
    sites = {label: site_named(text) for label, text in (texts | dict(names)).items()}
    return {label: site for label, site in sites.items() if site}


def _in_ras(points: Mapping[int, FloatArray], axes: str) -> dict[int, FloatArray]:
    return {index: to_ras(point, axes) for index, point in points.items()}


def electrode_points(
    opened: Opened, labels: Mapping[int, str], sidecars: Sidecars, names: Mapping[str, str]
) -> tuple[dict[int, FloatArray], list[str]]:
    """Points by the channel's index, in the unit that they came in; and a remark if their axes are in doubt.

    They come from the sidecar, or else the file, or else the standard net. `labels` are those of the EEG channels.
    """
    all_labels = list(labels.values())
    in_sidecar = points_on_a_head(labels, sidecars.positions)
    if in_sidecar:
        placed = {name: point for name, point in sidecars.positions.items() if any(point)}
        axes, remark = orientation(sidecars.coordsystem, placed, _sites_by_label(all_labels, names))
        return _in_ras(in_sidecar, axes), [remark] if remark else []
    channels = opened.raw.info["chs"]
    in_file = points_on_a_head(labels, {label: channels[index]["loc"][:3] for index, label in labels.items()})
    if in_file or not is_net(all_labels):
        return _in_ras(in_file, opened.axes), []
    return points_on_a_head(labels, _standard_positions(all_labels, names)), []


def net_positions(points: Mapping[int, FloatArray], labels: Sequence[str]) -> dict[int, list[float]]:
    """Those points as unit vectors, if the cap is a net. Any other cap lies where the 10-05 system puts it."""
    if not points or not is_net(labels):
        return {}
    return dict(zip(points, projected(np.array(list(points.values()))).round(5).tolist(), strict=True))
