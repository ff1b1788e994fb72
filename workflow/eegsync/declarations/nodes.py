"""The nodes between which an analysis measures: channels on a scalp, unless they are `Regions` of the cortex."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from eegsync.declarations.settings import Space
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.positions import arcs_cm, from_above, on_sphere
from eegsync.recordings.sites import in_order

if TYPE_CHECKING:
    from pandas import DataFrame

SCALP_GROUPS = ("frontal", "left temporal", "central", "right temporal", "parietal", "occipital")
PARTNER_WITHIN = 0.1
"""How far a partner may lie from a node's mirror image, on a head of radius 1. That is about a centimetre."""


@dataclass(frozen=True)
class Nodes:
    names: list[str]
    """In their one fixed order: front to back, and then left to right."""
    measured_positions: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """The unit vectors of a net's channels. A channel without one lies where the 10-05 system puts it."""
    space: Space = "scalp"

    @classmethod
    def of_scalp(cls, channels: Iterable[str], positions: Mapping[str, Sequence[float]] | None = None) -> "Nodes":
        return cls(in_order(set(channels)), positions or {})

    def among(self, names: Iterable[str]) -> "Nodes":
        wanted = set(names)
        return Nodes([name for name in self.names if name in wanted], self.measured_positions, self.space)

    def joined(self, other: "Nodes") -> "Nodes":
        return Nodes.of_scalp([*self.names, *other.names], {**self.measured_positions, **other.measured_positions})

    @cached_property
    def positions(self) -> FloatArray:
        """Unit vectors, shape (nodes, 3): x to the right ear, y to the nose, z up."""
        return on_sphere(self.names, self.measured_positions)

    def from_above(self, names: Sequence[str]) -> FloatArray:
        """Where the named nodes are drawn, shape (names, 2), with the nose up and left on the left."""
        return from_above(names, self.measured_positions)

    @property
    def distances_cm(self) -> FloatArray:
        """Shape (nodes, nodes)."""
        return arcs_cm(self.names, self.measured_positions)

    @cached_property
    def groups(self) -> dict[str, str]:
        """Each node's group, from its position alone, so that any cap has them.

        The nodes stand in the order of a matrix: by group, then from front to back, then from left to right.
        """
        x, y, z = self.positions.T
        first_that_holds = {
            "frontal": y > 0.45,
            "occipital": y < -0.75,
            "left temporal": (z < 0.5) & (x < 0),
            "right temporal": z < 0.5,
            "parietal": y < -0.25,
        }
        choices = [SCALP_GROUPS.index(name) for name in first_that_holds]
        group = np.select(list(first_that_holds.values()), choices, SCALP_GROUPS.index("central"))
        row_from_front = -np.round(3 * y)
        order = np.lexsort((np.array(self.names), x, row_from_front, group))
        return {self.names[index]: SCALP_GROUPS[group[index]] for index in order}

    @cached_property
    def partners(self) -> dict[str, str]:
        """Each node on the left with its partner on the right."""
        return self.mirror_images(PARTNER_WITHIN)

    def mirror_images(self, within: float) -> dict[str, str]:
        """The nodes that are each the nearest to the other's mirror image, from left to right."""
        mirrored = self.positions * [-1, 1, 1]
        distances = np.linalg.norm(mirrored[:, None] - self.positions[None], axis=-1)
        nearest = distances.argmin(axis=1)
        partners = {}
        for node, other in enumerate(nearest):
            is_mutual = nearest[other] == node and other != node
            if is_mutual and distances[node, other] < within and self.positions[node, 0] < 0:
                partners[self.names[node]] = self.names[other]
        return partners

    def with_positions(self, pairs: "DataFrame") -> "DataFrame":
        """A figure is drawn from its table alone, so a net's pairs get the columns x_a to z_b."""
        if not self.measured_positions:
            return pairs
        for end in "ab":
            for axis, coordinates in zip("xyz", self.positions.round(3).T, strict=True):
                by_name = dict(zip(self.names, coordinates, strict=True))
                pairs = pairs.assign(**{f"{axis}_{end}": pairs[f"site_{end}"].map(by_name).astype(float)})
        return pairs
