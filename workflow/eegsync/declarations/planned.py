"""Which of a measure's values an entry under a question's `at` stands for."""

from eegsync.declarations.asked import Planned
from eegsync.declarations.feature import PAIR, SITE, WHOLE_HEAD
from eegsync.declarations.measure import Measure


def level_of(planned: Planned, measure: Measure) -> str | None:
    """The level whose values are averaged, or None if the measure has no such value.

    `sites` stands for the pairs among them. It stands for the nodes themselves where a set has only one, or where the
    measure is of nodes; and for an antisymmetric measure, whose pairs within a set have no direction.
    """
    is_antisymmetric = measure.symmetry == "antisymmetric"
    if planned["kind"] == "whole_head":
        return None if is_antisymmetric else WHOLE_HEAD
    if planned["kind"] != "sites":
        return PAIR if measure.of == "pair" else None
    if measure.of == "whole":
        return None
    has_a_lone_node = 1 in (len(planned["sites"]), len(planned["minus"]))
    return SITE if measure.of == "node" or is_antisymmetric or has_a_lone_node else PAIR


def nodes_named(planned: Planned) -> list[str]:
    """Each once. The whole head and the homologous pairs name none."""
    in_pairs = [node for pair in planned["pairs"] for node in pair]
    return list(dict.fromkeys([*in_pairs, *planned["sites"], *planned["minus"]]))
