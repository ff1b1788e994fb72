"""The values of all pairs as a labelled square, which reads from row to column."""

from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from eegsync.declarations.measure import Symmetry
from eegsync.declarations.nodes import Nodes
from eegsync.numerics.pairs import matrix_of_pairs
from eegsync.plots.style import INK

MOST_NAMED = 24


def _matrix(names: list[str], pairs: pd.DataFrame, values: ArrayLike, symmetry: Symmetry) -> Any:
    first, second = (pd.Index(names).get_indexer(pairs[end]) for end in ("site_a", "site_b"))
    return matrix_of_pairs(len(names), first, second, np.asarray(values, float), symmetry)


def pair_matrix(ax: Any, pairs: pd.DataFrame, values: ArrayLike, **colours: Any) -> Any:
    """Symmetric `values` of the `site_a` and `site_b` in `pairs`, in that table's order. Returns the image."""
    sites = list(dict.fromkeys([*pairs["site_a"], *pairs["site_b"]]))
    named = range(0, len(sites), len(sites) // MOST_NAMED + 1)
    ax.set_xticks(named, sites[:: named.step], rotation=90, size=7)
    ax.set_yticks(named, sites[:: named.step], size=7)
    return ax.imshow(_matrix(sites, pairs, values, "symmetric"), **colours)


def grouped_matrix(
    ax: Any,
    pairs: pd.DataFrame,
    values: ArrayLike,
    nodes: Nodes,
    symmetry: Symmetry,
    *,
    labels: bool,
    left: float = 0,
    **colours: Any,
) -> Any:
    """The same in the order of the nodes' groups, with lines between those. Its cells are 1 wide, from `left` on."""
    names = list(nodes.groups)
    matrix = _matrix(names, pairs, values, symmetry)
    image = ax.imshow(matrix, extent=(left, left + len(names), len(names), 0), interpolation="nearest", **colours)
    group_sizes = {group: len(list(members)) for group, members in groupby(nodes.groups.values())}
    group_ends = np.cumsum(list(group_sizes.values()))
    across = np.array([[(0, end), (len(names), end)] for end in group_ends[:-1]]).reshape(-1, 2, 2)
    borders = np.concatenate([across, across[..., ::-1]]) + np.array([left, 0])
    ax.add_collection(LineCollection(list(borders), colors="w", linewidths=0.6), autolim=False)
    if not left:
        ax.set(xticks=[], yticks=[], frame_on=False)
        ax.tick_params(length=0, pad=1, left=False)
    if labels and len(names) <= MOST_NAMED:
        ax.set_yticks(np.arange(len(names)) + 0.5, names, size=6, color=INK)
    elif labels:
        # The name of a group of one or two moves down, clear of the name above it.
        middles, least_gaps = (
            group_ends - np.array(list(group_sizes.values())) / 2,
            np.arange(len(group_ends)) * len(names) / 16,
        )
        ax.set_yticks(np.maximum.accumulate(middles - least_gaps) + least_gaps, group_sizes, size=7, color=INK)
    return image
