"""Nodes, their pairs and their values, wherever they lie: channels on a head, or regions on a circle."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eegsync.declarations.feature import from_leader
from eegsync.declarations.measure import Symmetry
from eegsync.declarations.nodes import Nodes
from eegsync.declarations.regions import Regions
from eegsync.numerics.arrays import FloatArray
from eegsync.plots import circles, heads
from eegsync.plots.heads import Place
from eegsync.plots.matrices import MOST_NAMED
from eegsync.plots.style import GREY


def outline(ax: Any, nodes: Nodes, place: Place = (0, 0), *, names: bool = False) -> None:
    """With `names`, the lobes are named, or the channels if they are few."""
    if isinstance(nodes, Regions):
        circles.circle(ax, nodes, place, names=names)
    else:
        names = names and len(nodes.names) <= MOST_NAMED
        heads.head(ax, list(nodes.groups), place, names=names, positions=nodes.measured_positions)


def paths(ax: Any, nodes: Nodes, pairs: pd.DataFrame, place: Place = (0, 0)) -> FloatArray:
    """The points of each row's line from `site_a` to `site_b`, shape (pairs, points, 2)."""
    links = list(zip(pairs["site_a"], pairs["site_b"], strict=True))
    if isinstance(nodes, Regions):
        return circles.chords(ax, nodes, links, place)
    return heads.straight_lines(links, place, nodes.measured_positions)


def table_lines(
    ax: Any, nodes: Nodes, pairs: pd.DataFrame, column: str, symmetry: Symmetry, place: Place = (0, 0), **colours: Any
) -> Any:
    """A line for each row that has a value, with an arrow if its measure has a direction."""
    if symmetry == "antisymmetric":
        pairs = from_leader(pairs, column)
    values = pairs[column].to_numpy(float)
    return heads.weighted_lines(ax, paths(ax, nodes, pairs, place), values, arrows=symmetry != "symmetric", **colours)


def node_values(ax: Any, nodes: Nodes, names: list[str], values: ArrayLike, place: Place, **colours: Any) -> Any:
    """A map on the head, or a coloured dot for each region. Returns something for a colour bar."""
    values = np.asarray(values, float)
    if not isinstance(nodes, Regions):
        return heads.head_map(ax, names, values, place=place, positions=nodes.measured_positions, **colours)
    outline(ax, nodes, place)
    dots = {"s": 14, "edgecolors": GREY, "linewidths": 0.2, "zorder": 5}
    return ax.scatter(*circles.points(ax, nodes, names, place).T, c=values, **dots, **colours)
