"""Where the sites lie on a spherical head."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from eegsync.errors import InputError
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.sites import no_site, site_named

NASION_TO_INION_CM = 36.0
AXES = ("position_x", "position_y", "position_z")

Positions = Mapping[str, Sequence[float]] | None
"""A net's own unit vectors by site. They take the place of the standard ones."""


@cache
def _directions() -> dict[str, FloatArray]:
    """The unit vector of each site of the 10-05 system."""
    import mne

    positions = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    return {site: position / np.linalg.norm(position) for site, position in positions.items()}


def sphere_centre(points: FloatArray) -> FloatArray:
    """Of the sphere that fits the points best."""
    # |p − c|² = r² is linear in c and in r² − |c|²: 2 p·c + (r² − |c|²) = |p|².
    design = np.column_stack([2 * points, np.ones(len(points))])
    solution, *_ = np.linalg.lstsq(design, np.sum(points**2, axis=1))
    return np.asarray(solution[:3])


def projected(points: FloatArray) -> FloatArray:
    """Unit vectors from that centre."""
    from_centre = points - sphere_centre(points)
    return np.asarray(from_centre / np.linalg.norm(from_centre, axis=1, keepdims=True))


def on_sphere(sites: Sequence[str], positions: Positions = None) -> FloatArray:
    """Unit vectors, shape (sites, 3): x to the right ear, y to the nose, z up."""
    directions = []
    for name in sites:
        if positions and name in positions:
            directions.append(np.array(positions[name]))
        elif site := site_named(name):
            directions.append(_directions()[site])
        else:
            raise InputError(no_site(name))
    return np.reshape(directions, (-1, 3))


def from_above(sites: Sequence[str], positions: Positions = None) -> FloatArray:
    """The sites on a flat map, shape (sites, 2): nose up, left on the left, nasion and ears on the unit circle."""
    x, y, z = on_sphere(sites, positions).T
    radius = np.arccos(np.clip(z, -1, 1)) / (np.pi / 2)
    azimuth = np.arctan2(y, x)
    return np.column_stack([radius * np.cos(azimuth), radius * np.sin(azimuth)])


def arcs_cm(sites: Sequence[str], positions: Positions = None) -> FloatArray:
    """Distances along the scalp of an adult head, shape (sites, sites)."""
    directions = on_sphere(sites, positions)
    angles = np.arccos(np.clip(directions @ directions.T, -1, 1))
    return np.asarray(angles / np.pi * NASION_TO_INION_CM)
