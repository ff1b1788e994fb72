"""Heads seen from above, nose up and left on the left. Many share one Axes, which is far quicker to draw."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Circle
from matplotlib.path import Path
from scipy.interpolate import RBFInterpolator

from eegsync.errors import InputError
from eegsync.numerics.arrays import FloatArray
from eegsync.plots.style import GREY, INK, SEQUENTIAL
from eegsync.recordings.positions import Positions, from_above

SPACING = 2.4
"""The distance between the centres of neighbouring heads. A head's radius is 1."""
PIXELS = 56
"""The width and height of one head's map."""
ARROWHEAD = 0.15
"""Its length, on a head of radius 1."""
Place = tuple[int, int]
"""A head's row and column in a grid of heads."""


def _centre(place: Place) -> FloatArray:
    row, column = place
    return np.array([SPACING * column, -SPACING * row])


def _sites_in(pairs: Sequence[tuple[str, str]]) -> list[str]:
    return list(dict.fromkeys(site for pair in pairs for site in pair))


def _checked_values(values: FloatArray, count: int, counted: str) -> FloatArray:
    """Return the values as an array, if there is one for each of the sites or pairs."""
    array = np.asarray(values, float)
    if array.shape != (count,):
        raise InputError(
            f"values must have one number for each of the {count} {counted}, but has the shape {array.shape}."
        )
    return array


def head_grid(ax: Any, rows: Sequence[str] = ("",), columns: Sequence[str] = ("",)) -> None:
    """Make room for a labelled grid of heads; each is then drawn at its (row, column)."""
    half = SPACING / 2
    ax.set(aspect="equal", xlim=(-half, SPACING * len(columns) - half), ylim=(half - SPACING * len(rows), half))
    ax.set_xticks(SPACING * np.arange(len(columns)), columns)
    ax.set_yticks(-SPACING * np.arange(len(rows)), rows)
    ax.tick_params(length=0, left=False, bottom=False, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)


def make_room(ax: Any, place: Place) -> FloatArray:
    """Set up new Axes for heads, and widen them if the head at `place` would lie outside. Returns its centre."""
    centre = _centre(place)
    if ax.get_autoscale_on():
        head_grid(ax)
    left, right, bottom, top = ax.axis()
    head_right = centre[0] + SPACING / 2
    head_bottom = centre[1] - SPACING / 2
    if head_right > right or head_bottom < bottom:
        ax.set(xlim=(left, max(right, head_right)), ylim=(min(bottom, head_bottom), top))
    return centre


def _draw_outlines(ax: Any, centres: Sequence[FloatArray], electrodes: FloatArray, dot_size: float) -> None:
    angle = np.linspace(0, 2 * np.pi, 80)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    nose = np.array([[-0.14, 0.99], [0, 1.14], [0.14, 0.99]])
    right_half_circle = np.vstack([circle[60:], circle[:21]])
    right_ear = right_half_circle * [0.08, 0.18] + [0.985, 0]
    left_ear = right_ear * [-1, 1]
    lines = [line + centre for centre in centres for line in (circle, nose, right_ear, left_ear)]
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.7), autolim=False)
    ax.plot(*electrodes.T, ".", ms=dot_size, color=INK, zorder=4)


def head(
    ax: Any, sites: Sequence[str], place: Place = (0, 0), *, names: bool = False, positions: Positions = None
) -> None:
    """Draw a head's outline, nose, ears and electrodes, and with `names` the electrodes' names."""
    centre = make_room(ax, place)
    points = from_above(sites, positions) + centre
    _draw_outlines(ax, [centre], points, dot_size=4 if names else 1.5)
    if names:
        backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.3}
        for site, (x, y) in zip(sites, points, strict=True):
            ax.text(x, y + 0.04, site, ha="center", va="bottom", size=7, zorder=5, bbox=backing)


@cache
def _interpolation_weights(points: tuple[tuple[float, float], ...], half_width: float) -> FloatArray:
    """Return each site's weight in each pixel of a map, with the shape (PIXELS, PIXELS, sites)."""
    pixel_centres = np.linspace(-half_width, half_width, PIXELS)
    pixels = np.stack(np.meshgrid(pixel_centres, pixel_centres), axis=-1).reshape(-1, 2)
    weights = RBFInterpolator(points, np.eye(len(points)), kernel="linear")(pixels)
    return np.asarray(weights.reshape(PIXELS, PIXELS, -1))


def _interpolated(points: FloatArray, values: FloatArray, half_width: float) -> FloatArray:
    """Return a square image around the head's centre. Sites whose value is NaN are left out."""
    has_value = np.isfinite(values)
    if has_value.sum() < 2:
        return np.full((PIXELS, PIXELS), np.nan)
    hashable_points = tuple((x, y) for x, y in points[has_value].tolist())
    return np.asarray(_interpolation_weights(hashable_points, half_width) @ values[has_value])


def _map_radius(points: FloatArray) -> float:
    """A map ends just beyond the outermost electrode, since further out it would be guesswork."""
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
    """Draw one value for each site as a map on the head, nose up and left on the left.

    Parameters
    ----------
    ax : Matplotlib Axes
    sites : names of electrodes
    values : shape (sites,)
        A site whose value is NaN is left out.
    cmap, vmin, vmax
        Matplotlib's colour map, and the values at its two ends.
    place : (row, column)
        Where the head stands, if several share the Axes.
    positions
        Unit vectors for sites that have no standard name: x to the right, y to the nose, z up.

    Returns
    -------
    Matplotlib's AxesImage, for a colour bar.

    Examples
    --------
    With larger values on the left, the left half of the map has the larger mean.

    >>> from matplotlib.figure import Figure
    >>> from eegsync import plots
    >>> figure = Figure()
    >>> image = plots.head_map(figure.subplots(), ["F3", "F4", "P3", "P4"], [0.8, 0.2, 0.8, 0.2], vmin=0, vmax=1)
    >>> colour_bar = figure.colorbar(image, label="Alpha coherence")
    >>> pixels = image.get_array()
    >>> middle = pixels.shape[1] // 2
    >>> print(pixels[:, :middle].mean() > pixels[:, middle:].mean())
    True
    """
    values = _checked_values(values, len(sites), "sites")
    sites_with_value = tuple(site for site, value in zip(sites, values, strict=True) if np.isfinite(value))
    head(ax, sites_with_value, place, positions=positions)
    points = from_above(sites, positions)
    pixels = _interpolated(points, values, half_width=1)
    x, y = _centre(place)
    image = ax.imshow(pixels, origin="lower", extent=(x - 1, x + 1, y - 1, y + 1), cmap=cmap, vmin=vmin, vmax=vmax)
    image.set_clip_path(Circle((x, y), _map_radius(points), transform=ax.transData))
    return image


def head_maps(ax: Any, sites: Sequence[str], values: FloatArray, **colours: Any) -> Any:
    """Fill a `head_grid` with maps as one image, which is returned. `values` has the shape (rows, columns, sites)."""
    points = from_above(sites)
    centres = []
    electrodes = []
    for row, column in np.ndindex(*values.shape[:2]):
        centre = _centre((row, column))
        centres.append(centre)
        electrodes.append(points[np.isfinite(values[row, column])] + centre)
    _draw_outlines(ax, centres, np.vstack(electrodes), dot_size=1.5)

    # The tiles touch, so the centres of their outermost pixels lie half a pixel inside. The image starts at the bottom.
    half_width = SPACING / 2 - SPACING / 2 / PIXELS
    tiles = []
    for row_values in values[::-1]:
        tiles.append([_interpolated(points, head_values, half_width) for head_values in row_values])
    image = ax.imshow(np.block(tiles), origin="lower", extent=ax.axis(), **colours)
    discs = [Path.circle(tuple(centre), _map_radius(points)) for centre in centres]
    image.set_clip_path(Path.make_compound_path(*discs), ax.transData)
    return image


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
    arrows: bool = False,
) -> Any:
    """Draw one line for each pair on the head. The values furthest from zero are thickest and lie on top.

    Parameters
    ----------
    ax : Matplotlib Axes
    pairs : the names of two electrodes for each line
    values : shape (pairs,)
        A pair whose value is NaN is left out.
    cmap, vmin, vmax, place, positions
        As in `head_map`.
    arrows
        Whether each line ends in an arrowhead at the pair's second electrode.

    Returns
    -------
    Matplotlib's LineCollection, for a colour bar.

    Examples
    --------
    The lines are drawn from the weakest to the strongest.

    >>> from matplotlib.figure import Figure
    >>> from eegsync import plots
    >>> figure = Figure()
    >>> pairs = [("F3", "F4"), ("F3", "P3"), ("P3", "P4")]
    >>> lines = plots.connections(figure.subplots(), pairs, [0.5, -0.9, 0.1], cmap="RdBu_r", vmin=-1, vmax=1)
    >>> colour_bar = figure.colorbar(lines, label="Envelope correlation")
    >>> lines.get_array().tolist()
    [0.1, 0.5, -0.9]
    """
    values = _checked_values(values, len(pairs), "pairs")
    head(ax, _sites_in(pairs), place, positions=positions)
    paths = straight_lines(pairs, place, positions)
    return weighted_lines(ax, paths, values, arrows=arrows, cmap=cmap, vmin=vmin, vmax=vmax)


def _arrowheads(paths: FloatArray) -> FloatArray:
    """A triangle that ends just short of each path's end, so that those at one electrode do not hide each other."""
    starts, stops = paths[:, 2 * (paths.shape[1] - 1) // 3], paths[:, -1]
    lengths = np.linalg.norm(stops - starts, axis=1, keepdims=True)
    along = (stops - starts) / lengths * np.minimum(ARROWHEAD, lengths / 2)
    across = 0.3 * along[:, ::-1] * [1, -1]
    tips = stops - 0.25 * along
    return np.stack([tips, tips - along + across, tips - along - across], axis=1)


def straight_lines(pairs: Sequence[tuple[str, str]], place: Place, positions: Positions) -> FloatArray:
    """The two ends of each pair on the head at `place`, shape (pairs, 2, 2)."""
    sites = _sites_in(pairs)
    point_of = dict(zip(sites, from_above(sites, positions) + _centre(place), strict=True))
    return np.reshape([[point_of[first], point_of[second]] for first, second in pairs], (-1, 2, 2))


def weighted_lines(ax: Any, paths: FloatArray, values: FloatArray, *, arrows: bool, **colours: Any) -> Any:
    """The lines of `connections`, along `paths` of the shape (lines, points, 2). `colours` are cmap, vmin and vmax."""
    weakest_first = [index for index in np.argsort(np.abs(values)) if np.isfinite(values[index])]
    paths, values = paths[weakest_first], values[weakest_first]
    lines = LineCollection(list(paths), array=values)
    lines.set_cmap(colours["cmap"])
    lines.set_clim(colours["vmin"], colours["vmax"])
    ranks = np.linspace(0, 1, len(paths))
    lines.set_linewidth(list(np.maximum(0.3 + 1.9 * ranks**3, 0.8 if arrows else 0)))
    if arrows:
        tips = PolyCollection(list(_arrowheads(paths)), edgecolors=INK, linewidths=0.4, zorder=3)
        tips.set(array=values, cmap=lines.get_cmap(), norm=lines.norm)
        ax.add_collection(tips, autolim=False)
    return ax.add_collection(lines, autolim=False)
