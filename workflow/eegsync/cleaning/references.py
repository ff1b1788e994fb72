"""A change of reference, as a matrix from the recorded channels to the sites."""

from collections.abc import Collection, Sequence
from functools import cache

import numpy as np

from eegsync.arrays import FloatArray
from eegsync.errors import UnusableRecording, listing
from eegsync.recordings.positions import on_sphere
from eegsync.recordings.sites import EARS, grid_neighbours

NEIGHBOURS = "neighbours"
"""The discrete Laplacian: a site minus the mean of its four neighbours on the grid."""
HEAD_RADIUS_M = 0.095
FEWEST_FOR_LAPLACIAN = 12


@cache
def spline_laplacian(sites: tuple[str, ...]) -> FloatArray:
    """The spherical-spline Laplacian (Perrin et al. 1989) as a matrix from µV to µV/cm², by MNE."""
    import mne

    if len(sites) < FEWEST_FOR_LAPLACIAN:
        raise UnusableRecording(f"a spline Laplacian needs {FEWEST_FOR_LAPLACIAN} sites, and it has {len(sites)}.")
    with mne.use_log_level("error"):
        positions = dict(zip(sites, HEAD_RADIUS_M * on_sphere(sites), strict=True))
        unit_inputs = mne.EvokedArray(np.eye(len(sites)), mne.create_info(list(sites), 1.0, "eeg"))
        unit_inputs.set_montage(mne.channels.make_dig_montage(positions, coord_frame="head"))
        laplacian = mne.preprocessing.compute_current_source_density(unit_inputs, (0, 0, 0, HEAD_RADIUS_M))
    return np.asarray(laplacian.data * 1e-4)


def channels_needed(reference: str | list[str], sites: Sequence[str], available: Sequence[str]) -> list[str]:
    """The channels to read, so that `sites` can be given the reference."""
    if reference in ("average", "laplacian"):
        return [name for name in available if name not in EARS]
    extra = reference if isinstance(reference, list) else []
    if reference == NEIGHBOURS:
        extra = [name for site in sites for name in grid_neighbours(site)]
    return [name for name in available if name in sites or name in extra]


def can_be_given(reference: str | list[str], site: str, channels: Collection[str]) -> bool:
    if reference == NEIGHBOURS and not (grid_neighbours(site) and set(grid_neighbours(site)) <= set(channels)):
        return False
    return site in channels and [site] != reference


def reference_matrix(reference: str | list[str], sites: Sequence[str], channels: Sequence[str]) -> FloatArray:
    """Shape (sites, channels). `channels` are those that are read and alive."""
    matrix = np.eye(len(channels))
    if reference == "average":
        matrix -= 1 / len(channels)
    elif reference == "laplacian":
        matrix = spline_laplacian(tuple(channels))
    elif reference == NEIGHBOURS:
        for site in sites:
            matrix[channels.index(site), [channels.index(name) for name in grid_neighbours(site)]] = -1 / 4
    elif isinstance(reference, list):
        if absent := [name for name in reference if name not in channels]:
            raise UnusableRecording(f"the reference {listing(absent)} is missing or dead.")
        matrix[:, [channels.index(name) for name in reference]] -= 1 / len(reference)
    return matrix[[channels.index(site) for site in sites]]
