"""Nodes that are regions of the cortex."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from eegsync.declarations.nodes import Nodes
from eegsync.declarations.settings import Space
from eegsync.numerics.arrays import FloatArray

if TYPE_CHECKING:
    from pandas import DataFrame

LOBES = {"frontal": 11, "cingulate": 4, "insula": 2, "temporal": 9, "parietal": 6, "occipital": 5}
"""From front to back, each with its share of a half of the circle that regions are drawn on."""
SIDES = {"lh": "left", "rh": "right"}
BETWEEN_LOBES = 0.04
"""On that circle, in radians."""
PARTNER_WITHIN_MM = 20
GHOSTS_WITHIN_MM = 30
"""A true link also shows between the regions near its ends (Palva et al. 2018)."""


def side_of(name: str) -> str:
    """Of a region or a lobe: lh or rh."""
    return name[-2:]


def arc_of(lobe: str) -> tuple[float, float]:
    """Where a lobe such as frontal-lh starts and stops on the circle, in radians clockwise from the nose."""
    ends = np.pi * np.cumsum([0, *LOBES.values()]) / sum(LOBES.values())
    position, sign = list(LOBES).index(lobe[:-3]), 1 if side_of(lobe) == "rh" else -1
    return sign * (ends[position] + BETWEEN_LOBES), sign * (ends[position + 1] - BETWEEN_LOBES)


@dataclass(frozen=True)
class Regions(Nodes):
    """Their `measured_positions` are their centres in mm. They stand by hemisphere and lobe, and from front to back."""

    space: Space = "sources"
    lobes: Mapping[str, str] = field(default_factory=dict)
    """Of each region, without its hemisphere."""

    @classmethod
    def of(cls, centres_mm: Mapping[str, Sequence[float]], lobes: Mapping[str, str]) -> "Regions":
        def rank(name: str) -> tuple[str, int, float, str]:
            return side_of(name), list(LOBES).index(lobes[name]), -centres_mm[name][1], name

        return cls(sorted(centres_mm, key=rank), centres_mm, lobes=lobes)

    def among(self, names: Iterable[str]) -> "Regions":
        return replace(self, names=super().among(names).names)

    def joined(self, other: Nodes) -> "Regions":
        """Two files of one analysis declare the same regions."""
        return self

    @cached_property
    def positions(self) -> FloatArray:
        """In mm, shape (nodes, 3)."""
        return np.array([self.measured_positions[name] for name in self.names])

    def from_above(self, names: Sequence[str]) -> FloatArray:
        """On the unit circle, each within its lobe's arc."""
        angles: dict[str, float] = {}
        for lobe, members in self.members_of_lobes.items():
            edges = np.linspace(*arc_of(lobe), len(members) + 1)
            angles |= zip(members, (edges[:-1] + edges[1:]) / 2, strict=True)
        return np.array([[np.sin(angles[name]), np.cos(angles[name])] for name in names]).reshape(-1, 2)

    @property
    def distances_cm(self) -> FloatArray:
        """In a straight line, shape (nodes, nodes)."""
        return np.asarray(np.linalg.norm(self.positions[:, None] - self.positions, axis=-1) / 10)

    def offsets_mm(self, pair: tuple[str, str], firsts: Iterable[str], seconds: Iterable[str]) -> FloatArray:
        """How far the two ends of other pairs lie from those of `pair`, on average, whichever way round is nearer."""
        ends = np.array([self.measured_positions[name] for name in pair])
        others = np.array(
            [[self.measured_positions[name] for name in each] for each in zip(firsts, seconds, strict=True)]
        )
        offsets = [np.linalg.norm(others.reshape(-1, 2, 3) - way, axis=-1).mean(axis=1) for way in (ends, ends[::-1])]
        return np.asarray(np.minimum(*offsets))

    @cached_property
    def groups(self) -> dict[str, str]:
        """Each region's lobe in its hemisphere, such as frontal-lh."""
        return {name: f"{self.lobes[name]}-{side_of(name)}" for name in self.names}

    @property
    def members_of_lobes(self) -> dict[str, list[str]]:
        members: dict[str, list[str]] = {}
        for name, lobe in self.groups.items():
            members.setdefault(lobe, []).append(name)
        return members

    @property
    def named_sets(self) -> dict[str, list[str]]:
        """What a study can name beside a region: a lobe, a hemisphere, and a lobe or a region in both hemispheres."""
        sets: dict[str, list[str]] = {}
        for name in self.names:
            for label in {self.groups[name], self.lobes[name], name[:-3], side_of(name), SIDES[side_of(name)]}:
                sets.setdefault(label, []).append(name)
        return {label: members for label, members in sets.items() if label not in self.names}

    @cached_property
    def partners(self) -> dict[str, str]:
        """By name; and of the regions that no name pairs, each the nearest to the other's mirror image."""
        by_name = {name: f"{name[:-3]}-rh" for name in self.names if side_of(name) == "lh"}
        by_name = {left: right for left, right in by_name.items() if right in self.names}
        others = self.among(set(self.names) - {*by_name, *by_name.values()})
        mirrored = others.mirror_images(PARTNER_WITHIN_MM) if others.names else {}
        return by_name | {left: right for left, right in mirrored.items() if side_of(left) != side_of(right)}

    def with_positions(self, pairs: "DataFrame") -> "DataFrame":
        """With the columns x_a to z_b, lobe_a and lobe_b."""
        lobes = {f"lobe_{end}": pairs[f"site_{end}"].map(self.lobes) for end in "ab"}
        return super().with_positions(pairs).assign(**lobes)


def nodes_from(fields: Mapping[str, Any]) -> Nodes:
    """As a file's footer declares them."""
    return (Regions if fields["space"] == "sources" else Nodes)(**fields)


def nodes_of_table(pairs: "DataFrame") -> Nodes:
    """The nodes of a figure's table of pairs, as `with_positions` wrote it."""
    positions: dict[str, list[float]] = {}
    lobes: dict[str, str] = {}
    for end in "ab":
        nodes = pairs.drop_duplicates(f"site_{end}").set_index(f"site_{end}")
        if f"x_{end}" in nodes:
            positions |= nodes[[f"{axis}_{end}" for axis in "xyz"]].dropna().T.to_dict("list")
        if f"lobe_{end}" in nodes:
            lobes |= nodes[f"lobe_{end}"].dropna().to_dict()
    if lobes:
        return Regions.of(positions, lobes)
    return Nodes.of_scalp([*pairs["site_a"].unique(), *pairs["site_b"].unique()], positions)
