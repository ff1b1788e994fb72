"""From a question's parts to the blocks of its family of tests."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from eegsync.declarations.feature import PAIR, QUANTITY, Quantity
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.questions.parts import HEADLINE_LEVELS, Part, Places, graph_of
from eegsync.stats.family import Block
from eegsync.stats.networks import Neighbours

VALUES_AT_ONCE = 2**22


class _Layout(NamedTuple):
    """What the quantities of one block share."""

    level: str
    places_by_time: tuple[tuple[float | None, Places], ...]
    is_antisymmetric: bool

    @property
    def locations(self) -> pd.DataFrame:
        rows = [(time_ms, *place) for time_ms, places in self.places_by_time for place in places]
        return pd.DataFrame(rows, columns=["time_ms", "site_a", "site_b"]).astype({"time_ms": float})


def _edges(layout: _Layout) -> IntArray:
    edges, n_nodes = [], 0
    for _, places in layout.places_by_time:
        nodes, ends = graph_of(places)
        edges.append(ends + n_nodes)
        n_nodes += len(nodes)
    return np.hstack(edges)


def _later(locations: pd.DataFrame) -> IntArray:
    """The times on either side of a baseline are more than a step apart, and so no neighbours."""
    times, positions = np.unique(locations["time_ms"], return_inverse=True)
    steps = np.diff(times)
    has_next = np.append(np.isclose(steps, steps.min(initial=np.inf)), False)
    ends = [locations["site_a"], locations["site_b"]]
    wanted = pd.MultiIndex.from_arrays([np.where(has_next[positions], positions + 1, -1), *ends])
    return np.asarray(pd.MultiIndex.from_arrays([positions, *ends]).get_indexer(wanted))


def _over_time(parts: Iterable[Part]) -> Iterator[list[Part]]:
    """The parts of each quantity and level. Without times, that is one."""
    for _, of_quantity in groupby(parts, lambda part: part.quantity):
        by_level: dict[str, list[Part]] = {}
        for part in of_quantity:
            by_level.setdefault(part.level, []).append(part)
        yield from by_level.values()


class Blocks:
    """Joins the parts that have the same places into the blocks of a family of tests, and keeps what they were."""

    def __init__(self, parts: Iterable[Part]) -> None:
        self._parts = parts
        self._labels: list[pd.DataFrame] = []
        self.headline: list[Part] = []
        """The planned values, or those of the whole head: the few that a figure shows for every person."""

    @property
    def labels(self) -> pd.DataFrame:
        """A row for each value of the blocks that have been given out."""
        return pd.concat(self._labels, ignore_index=True)

    def _block(self, layout: _Layout, members: dict[Quantity, FloatArray]) -> Block:
        locations = layout.locations
        self._labels.append(pd.DataFrame(list(members), columns=QUANTITY).merge(locations, "cross"))
        neighbours = Neighbours(
            edges=_edges(layout) if layout.level == PAIR else None,
            later=_later(locations) if locations["time_ms"].notna().all() else None,
            have_direction=layout.is_antisymmetric,
        )
        return Block(layout.level, np.stack(list(members.values()), axis=2), neighbours)

    def __iter__(self) -> Iterator[Block]:
        waiting: dict[_Layout, dict[Quantity, FloatArray]] = {}
        for parts in _over_time(self._parts):
            first = parts[0]
            if first.level in HEADLINE_LEVELS:
                self.headline += parts
            layout = _Layout(first.level, tuple((part.time_ms, part.places) for part in parts), first.is_antisymmetric)
            members = waiting.setdefault(layout, {})
            members[first.quantity] = np.concatenate([part.values for part in parts], axis=2)
            if len(members) * members[first.quantity].size > VALUES_AT_ONCE:
                yield self._block(layout, waiting.pop(layout))
        for layout, members in waiting.items():
            yield self._block(layout, members)
