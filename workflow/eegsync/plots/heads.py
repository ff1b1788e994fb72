"""Heads seen from above, nose up and left on the left. Many share one Axes, which is far quicker to draw."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle
from matplotlib.path import Path
from scipy.interpolate import RBFInterpolator

from eegsync.errors import InputError
from eegsync.numerics.arrays import FloatArray
from eegsync.plots.style import GREY, INK, SEQUENTIAL
from eegsync.recordings.positions import Positions, from_above

SPACING = 2.4
PIXELS = 56
Place = tuple[int, int]


def _centre(place: Place) -> FloatArray:
    return np.array([SPACING * place[1], -SPACING * place[0]])


def _one_each(values: FloatArray, count: int, of: str) -> FloatArray:
    if (values := np.asarray(values, float)).shape != (count,):
        raise InputError(f"values must have one number for each of the {count} {of}, but has the shape {values.shape}.")
    return values


def head_grid(ax: Any, rows: Sequence[str] = ("",), columns: Sequence[str] = ("",)) -> None:
    """Make room for a labelled grid of heads; each is then drawn at its (row, column)."""
    half = SPACING / 2
    ax.set(aspect="equal", xlim=(-half, SPACING * len(columns) - half), ylim=(half - SPACING * len(rows), half))
    ax.set_xticks(SPACING * np.arange(len(columns)), columns)
    ax.set_yticks(-SPACING * np.arange(len(rows)), rows)
    ax.tick_params(length=0, left=False, bottom=False, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)


def _outlines(ax: Any, centres: Sequence[FloatArray], electrodes: FloatArray, dot_size: float) -> None:
    angle = np.linspace(0, 2 * np.pi, 80)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    ear = circle[np.r_[60:80, 0:21]] * [0.08, 0.18] + [0.985, 0]
    lines = [circle, np.array([[-0.14, 0.99], [0, 1.14], [0.14, 0.99]]), ear, ear * [-1, 1]]
    placed = [line + centre for centre in centres for line in lines]
    ax.add_collection(LineCollection(placed, colors=GREY, linewidths=0.7), autolim=False)
    ax.plot(*electrodes.T, ".", ms=dot_size, color=INK, zorder=4)


def head(
    ax: Any, sites: Sequence[str], place: Place = (0, 0), *, names: bool = False, positions: Positions = None
) -> None:
    """Outline, nose, ears and electrodes."""
    if ax.get_autoscale_on():
        head_grid(ax)
    left, right, bottom, top = ax.axis()
    x, y = centre = _centre(place)
    if x + SPACING / 2 > right or y - SPACING / 2 < bottom:
        ax.set(xlim=(left, max(right, x + SPACING / 2)), ylim=(min(bottom, y - SPACING / 2), top))
    points = from_above(sites, positions) + centre
    _outlines(ax, [centre], points, 4 if names else 1.5)
    for site, (x, y) in zip(sites, points, strict=True) if names else ():
        ax.text(
            x,
            y + 0.04,
            site,
            ha="center",
            va="bottom",
            size=7,
            zorder=5,
            bbox={"fc": "w", "ec": "none", "alpha": 0.7, "pad": 0.3},
        )


@cache
def _interpolation(points: tuple[tuple[float, float], ...], half_width: float) -> FloatArray:
    """Shape (PIXELS, PIXELS, sites)."""
    grid = np.stack(np.meshgrid(*2 * [np.linspace(-half_width, half_width, PIXELS)]), axis=-1)
    weights = RBFInterpolator(points, np.eye(len(points)), kernel="linear")(grid.reshape(-1, 2))
    return np.asarray(weights.reshape(PIXELS, PIXELS, -1))


def _interpolated(points: FloatArray, values: FloatArray, half_width: float) -> FloatArray:
    """A square image around the head's centre; NaN is left out."""
    if (known := np.isfinite(values)).sum() < 2:
        return np.full((PIXELS, PIXELS), np.nan)
    return np.asarray(_interpolation(tuple(map(tuple, points[known].tolist())), half_width) @ values[known])


def _reach(points: FloatArray) -> float:
    """Beyond the outermost electrode a map would be guesswork."""
    return float(min(np.linalg.norm(points, axis=1).max() + 0.1, 1))


def head_map(
    ax: Any,
    sites: Sequence[str],
    values: FloatArray,
    *,
    cmap: str = SEQUENTIAL,
    vmin: float | None = None,
    vmax: float | None = None,
    place: Place = (0, 0),
    positions: Positions = None,
) -> Any:
    """One value a site as a map; NaN is left out. Returns the image, for a colour bar.

    `cmap`, `vmin` and `vmax` are Matplotlib's. Several heads can share the Axes, each at its (row, column) `place`.
    `positions` gives unit vectors for sites that have no standard name: x to the right, y to the nose, z up.
    """
    values = _one_each(values, len(sites), "sites")
    known = tuple(site for site, value in zip(sites, values, strict=True) if np.isfinite(value))
    head(ax, known, place, positions=positions)
    points, (x, y) = from_above(sites, positions), _centre(place)
    image = _interpolated(points, values, 1)
    shown = ax.imshow(image, origin="lower", extent=(x - 1, x + 1, y - 1, y + 1), cmap=cmap, vmin=vmin, vmax=vmax)
    shown.set_clip_path(Circle((x, y), _reach(points), transform=ax.transData))
    return shown


def head_maps(ax: Any, sites: Sequence[str], values: FloatArray, **colours: Any) -> Any:
    """A whole `head_grid` of maps as one image, which is returned. `values` is (rows, columns, sites)."""
    points, half, places = from_above(sites), SPACING / 2, list(np.ndindex(*values.shape[:2]))
    centres = [_centre((row, column)) for row, column in places]
    known = [points[np.isfinite(values[place])] + centre for place, centre in zip(places, centres, strict=True)]
    _outlines(ax, centres, np.vstack(known), 1.5)
    image = np.block([[_interpolated(points, own, half - half / PIXELS) for own in row] for row in values[::-1]])
    shown = ax.imshow(image, origin="lower", extent=ax.axis(), **colours)
    discs = [Path.circle(tuple(centre), _reach(points)) for centre in centres]
    shown.set_clip_path(Path.make_compound_path(*discs), ax.transData)
    return shown


def connections(
    ax: Any,
    pairs: Sequence[tuple[str, str]],
    values: FloatArray,
    *,
    cmap: str = SEQUENTIAL,
    vmin: float | None = None,
    vmax: float | None = None,
    place: Place = (0, 0),
    positions: Positions = None,
) -> Any:
    """One line a pair, the largest values thickest and on top. Returns the lines, for a colour bar.

    The options are those of `head_map`.
    """
    values = _one_each(values, len(pairs), "pairs")
    head(ax, list(dict.fromkeys(site for pair in pairs for site in pair)), place, positions=positions)
    return pair_lines(ax, pairs, values, place, positions, cmap=cmap, vmin=vmin, vmax=vmax)


def pair_lines(
    ax: Any, pairs: Sequence[tuple[str, str]], values: FloatArray, place: Place, positions: Positions, **colours: Any
) -> Any:
    """`connections` on a head that is already there."""
    sites = list(dict.fromkeys(site for pair in pairs for site in pair))
    order = [index for index in np.argsort(np.abs(values)) if np.isfinite(values[index])]
    points = dict(zip(sites, from_above(sites, positions) + _centre(place), strict=True))
    lines = LineCollection([[points[site] for site in pairs[index]] for index in order], array=values[order])
    lines.set_cmap(colours["cmap"])
    lines.set_clim(colours["vmin"], colours["vmax"])
    lines.set_linewidth(list(0.3 + 1.9 * np.linspace(0, 1, len(order)) ** 3))
    return ax.add_collection(lines, autolim=False)
