"""Regions on a circle by lobe, with the front on top and left on the left. A circle takes the room of a head."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from eegsync.declarations.regions import LOBES, SIDES, Regions, arc_of
from eegsync.numerics.arrays import FloatArray
from eegsync.plots.heads import Place, make_room
from eegsync.plots.style import GREY, INK

RADIUS, RIM, LABELS = 0.9, 0.97, 1.07
SHORT = {"cingulate": "cing.", "insula": "ins.", "occipital": "occip.", "parietal": "pariet."}


def _on_a_circle(angles: Any, radius: float) -> FloatArray:
    return np.asarray(radius * np.stack([np.sin(angles), np.cos(angles)], axis=-1))


def points(ax: Any, regions: Regions, names: Sequence[str], place: Place) -> FloatArray:
    return np.asarray(RADIUS * regions.from_above(names) + make_room(ax, place))


def circle(ax: Any, regions: Regions, place: Place, *, names: bool) -> None:
    """An arc for each lobe, a dot for each region, and L and R; with `names`, the lobes' names too."""
    centre = make_room(ax, place)
    arcs = {(lobe, side): np.linspace(*arc_of(f"{lobe}-{side}"), 21) for lobe in LOBES for side in SIDES}
    lines = [centre + _on_a_circle(angles, RIM) for angles in arcs.values()]
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=1.5), autolim=False)
    ax.plot(*points(ax, regions, regions.names, place).T, ".", ms=2, color=INK, zorder=4)
    for letter, x in (("L", -1), ("R", 1)):
        ax.text(*centre + np.array([x, 0.95]), letter, ha="center", va="center", size=8, weight="bold")
    if not names:
        return
    for (lobe, _), angles in arcs.items():
        middle = angles[len(angles) // 2]
        upright = (90 - np.degrees(middle)) % 180 - 90
        along = {"rotation": upright, "rotation_mode": "anchor", "ha": "center", "va": "center", "size": 5.5}
        ax.text(*centre + _on_a_circle(middle, LABELS), SHORT.get(lobe, lobe), color=INK, **along)


def chords(ax: Any, regions: Regions, pairs: Sequence[tuple[str, str]], place: Place) -> FloatArray:
    """A curve for each pair, shape (pairs, steps, 2). It bends inward, so that one between neighbours shows too."""
    starts, stops = (points(ax, regions, [pair[end] for pair in pairs], place)[:, None] for end in (0, 1))
    centre, share = make_room(ax, place), np.linspace(0, 1, 17)[:, None]
    control = centre + 0.45 * ((starts + stops) / 2 - centre)
    return np.asarray((1 - share) ** 2 * starts + 2 * share * (1 - share) * control + share**2 * stops)
