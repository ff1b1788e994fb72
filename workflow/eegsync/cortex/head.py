"""The template head as a boundary element model of three layers, and the lead fields that MNE computes in it.

All lengths are in metres, in the frame of `anatomy`.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import mne
import numpy as np
from mne.io.constants import FIFF
from scipy.spatial import ConvexHull

from eegsync.cortex import anatomy
from eegsync.numerics.arrays import FloatArray, IntArray, blocks

IN_MNE = Path(mne.__file__).parent / "data" / "fsaverage"
CENTRE = np.array([0, -0.02, 0.005])
"""Near the middle of the brain. A ray from here leaves each layer once."""
N_LAYER_VERTICES = 642
THICKEST_SKULL = 0.007
CONDUCTIVITIES = (0.3, 0.006, 0.3)
"""In S/m, of the scalp, the skull and the brain."""

METHODS_TEXT = (
    "Lead fields came from MNE's boundary element model of the template head fsaverage (Fischl et al. 1999), with "
    f"three layers of {N_LAYER_VERTICES} vertices ({', '.join(f'{value:g}' for value in CONDUCTIVITIES)} S/m). The "
    f"outer skull was laid halfway from the inner skull to the scalp, at most {1000 * THICKEST_SKULL:g} mm out. "
    f"Sources of free orientation lay at {anatomy.N_SOURCES:,} vertices of each white surface, less the medial wall."
)


class Layer(NamedTuple):
    vertices: FloatArray
    triangles: IntArray

    def radii(self, directions: FloatArray) -> FloatArray:
        """How far it lies from CENTRE along each unit vector.

        A direction d passes through the triangle with the corners V if d = V c with no c below zero, and meets it
        at d / Σ c. The nearest meeting counts, which leaves out the ears.
        """
        inverses = np.linalg.inv((self.vertices - CENTRE)[self.triangles].swapaxes(1, 2))
        radii = np.empty(len(directions))
        for block in blocks(len(directions), inverses.size):
            weights = (inverses.reshape(-1, 3) @ directions[block].T).reshape(len(inverses), 3, -1)
            radii[block] = 1 / np.where((weights >= -1e-9).all(axis=1), weights.sum(axis=1), 0).max(axis=0)
        return radii


@cache
def _layer_in_mne(file: str) -> Layer:
    (surface,) = mne.read_bem_surfaces(IN_MNE / file, verbose="error")
    return Layer(surface["rr"].astype(float), surface["tris"])


def scalp() -> Layer:
    return _layer_in_mne("fsaverage-head.fif")


def _even_directions() -> Layer:
    """A subdivided icosahedron of radius 1, whose triangles face outward."""
    points = anatomy.surface("sphere", "lh")[0][:N_LAYER_VERTICES]
    points = points / np.linalg.norm(points, axis=1, keepdims=True)
    triangles = ConvexHull(points).simplices
    faces_inward = np.linalg.det(points[triangles]) < 0
    return Layer(points, np.where(faces_inward[:, None], triangles[:, ::-1], triangles))


def layers() -> list[Layer]:
    """The scalp, the outer skull and the inner skull. No package has the outer skull, so it is laid between."""
    directions, triangles = _even_directions()
    outside = scalp().radii(directions)
    inside = _layer_in_mne("fsaverage-inner_skull-bem.fif").radii(directions)
    between = inside + np.minimum((outside - inside) / 2, THICKEST_SKULL)
    return [Layer(CENTRE + radii[:, None] * directions, triangles) for radii in (outside, between, inside)]


def conductor(of_layers: Sequence[Layer], conductivities: Sequence[float] = CONDUCTIVITIES) -> Any:
    """MNE's solved model."""
    kinds = (FIFF.FIFFV_BEM_SURF_ID_HEAD, FIFF.FIFFV_BEM_SURF_ID_SKULL, FIFF.FIFFV_BEM_SURF_ID_BRAIN)
    surfaces = []
    for (vertices, triangles), kind, sigma in zip(of_layers, kinds, conductivities, strict=True):
        geometry = {"rr": vertices, "tris": triangles, "np": len(vertices), "ntri": len(triangles)}
        described = geometry | {"id": kind, "sigma": sigma, "coord_frame": FIFF.FIFFV_COORD_MRI}
        surfaces.append(mne.surface.complete_surface_info(described, verbose="error"))
    return mne.make_bem_solution(surfaces, verbose="error")


def forward(model: Any, electrodes: FloatArray, sources: FloatArray | None = None) -> Any:
    """MNE's forward solution, by default of the template's sources. Its channels are named by their rows."""
    if sources is None:
        sources = anatomy.vertices_mm()[anatomy.source_vertices()] / 1000
    names = [str(row) for row in range(len(electrodes))]
    montage = mne.channels.make_dig_montage(dict(zip(names, electrodes, strict=True)), coord_frame="head")
    with mne.use_log_level("error"):
        info = mne.create_info(names, 1, "eeg").set_montage(montage)
        space = mne.setup_volume_source_space(pos={"rr": sources, "nn": np.tile([0.0, 0, 1], (len(sources), 1))})
        return mne.make_forward_solution(info, None, space, model, meg=False, on_inside="raise")


def lead_field(model: Any, electrodes: FloatArray, sources: FloatArray | None = None) -> FloatArray:
    """The potential of a dipole along x, y and z at each source, shape (electrodes, sources, 3)."""
    return np.asarray(forward(model, electrodes, sources)["sol"]["data"].reshape(len(electrodes), -1, 3))
