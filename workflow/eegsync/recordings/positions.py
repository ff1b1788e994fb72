"""Where the sites lie on a spherical head."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from eegsync.arrays import FloatArray
from eegsync.errors import InputError
from eegsync.recordings.sites import no_site, site_named

NASION_TO_INION_CM = 36.0


@cache
def _directions() -> dict[str, FloatArray]:
    import mne

    positions = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    return {site: position / np.linalg.norm(position) for site, position in positions.items()}


def on_sphere(sites: Sequence[str]) -> FloatArray:
    """Unit vectors, shape (sites, 3): x to the right ear, y to the nose, z up."""
    directions = []
    for name in sites:
        if (site := site_named(name)) is None:
            raise InputError(no_site(name))
        directions.append(_directions()[site])
    return np.reshape(directions, (-1, 3))


def from_above(sites: Sequence[str]) -> FloatArray:
    """Shape (sites, 2), nose up and left on the left; the level of nasion and ears is the unit circle."""
    x, y, z = on_sphere(sites).T
    radius, azimuth = np.arccos(np.clip(z, -1, 1)) / (np.pi / 2), np.arctan2(y, x)
    return np.column_stack([radius * np.cos(azimuth), radius * np.sin(azimuth)])


def arcs_cm(sites: Sequence[str]) -> FloatArray:
    """Distances along the scalp of an adult head, shape (sites, sites)."""
    directions = on_sphere(sites)
    return np.asarray(np.arccos(np.clip(directions @ directions.T, -1, 1)) / np.pi * NASION_TO_INION_CM)
