"""Values of regions on fsaverage's pial surface: each hemisphere from the side, and below that from the midline."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from PIL import Image, ImageDraw

from eegsync.cortex.anatomy import N_VERTICES, surface
from eegsync.cortex.atlas import Atlas
from eegsync.numerics.arrays import FloatArray, IntArray

WIDTH, HEIGHT, PIXELS_A_MM = 280, 210, 1.5
"""Of one view."""
MIDDLE_MM = (-18, 15)
"""The y and z that lie in its middle."""
VIEWS = [[("lh", -1), ("rh", 1)], [("lh", 1), ("rh", -1)]]
"""Each is a hemisphere, and the side that it is seen from: −1 is the left."""
WITHOUT_VALUE = 0.8


def _view(hemisphere: str, seen_from: int) -> tuple[IntArray, FloatArray]:
    """The vertex that each pixel shows, or −1; and how bright its triangle is."""
    vertices, triangles = surface("pial", hemisphere)
    corners = vertices[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = seen_from * normals[:, 0] / np.linalg.norm(normals, axis=1)
    # Seen from the left, the nose points left.
    on_screen = (corners[..., 1:] - MIDDLE_MM) * [seen_from, -1] * PIXELS_A_MM + [WIDTH / 2, HEIGHT / 2]
    image = Image.new("I", (WIDTH, HEIGHT), -1)
    pen, farthest_first = ImageDraw.Draw(image), np.argsort(seen_from * corners[..., 0].mean(axis=1))
    for triangle in farthest_first[facing[farthest_first] > 0].tolist():
        pen.polygon(on_screen[triangle].ravel().tolist(), fill=triangle)
    shown = np.asarray(image)
    first_vertex = N_VERTICES if hemisphere == "rh" else 0
    return np.where(shown < 0, -1, first_vertex + triangles[shown, 0]), 0.65 + 0.35 * facing[shown]


@cache
def _all_views() -> tuple[IntArray, FloatArray]:
    views = [[_view(*view) for view in row] for row in VIEWS]
    vertices, brightness = (np.block([[view[part] for view in row] for row in views]) for part in (0, 1))
    return vertices, brightness


def cortex_map(ax: Any, atlas: Atlas, values: Mapping[str, float], *, cmap: str, vmin: float, vmax: float) -> Any:
    """A region without a value is grey, like the medial wall. Returns something for a colour bar."""
    vertices, brightness = _all_views()
    scale = ScalarMappable(Normalize(vmin, vmax), cmap)
    of_vertices = np.array([values.get(label, np.nan) for label in atlas.labels])
    colours = np.where(np.isfinite(of_vertices)[:, None], scale.to_rgba(of_vertices)[:, :3], WITHOUT_VALUE)
    pixels = np.where(vertices[..., None] < 0, 1, colours[vertices] * brightness[..., None])
    ax.imshow(pixels.clip(0, 1))
    for letter, x in (("L", 0.03), ("R", 0.97)):
        ax.text(x, 0.96, letter, transform=ax.transAxes, ha="center", va="center", size=8, weight="bold")
    ax.set(xticks=[], yticks=[], frame_on=False)
    return scale
