"""Where a finding lies, in words; for a measure with a direction, from where to where."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from eegsync.declarations.asked import has_baseline
from eegsync.declarations.feature import PAIR, PLANNED, REGION, Quantity, from_leader
from eegsync.declarations.nodes import Nodes
from eegsync.declarations.regions import SIDES, Regions
from eegsync.errors import listing
from eegsync.questions.context import Context

MOST_HUBS, MOST_NAMED = 3, 6


def has_a_way(test: Any, context: Context) -> bool:
    """Whether the sign of its effect tells which way round its pair is to be read."""
    is_of_two = test.level in (PAIR, REGION)
    return is_of_two and context.names.declared(test).symmetry == "antisymmetric" and not context.design.is_omnibus


def read_forwards(tests: pd.DataFrame) -> pd.DataFrame:
    """Antisymmetric pairs, each from the end at which its effect is positive."""
    sign = 1 - 2 * (tests["effect"] < 0)
    low, high = tests["ci_low_fwe"] * sign, tests["ci_high_fwe"] * sign
    turned = from_leader(tests, "effect").assign(effect_size=tests["effect_size"] * sign)
    return turned.assign(ci_low_fwe=low.where(sign > 0, high), ci_high_fwe=high.where(sign > 0, low))


def _hubs(nodes: pd.Series) -> str:
    return listing(nodes.value_counts().index[:MOST_HUBS])


def network_text(tests: pd.DataFrame, context: Context) -> str:
    """Of the rows of one network or cluster: 'in a network of 12 pairs around Fz, F3, Cz'."""
    pairs, first = tests.drop_duplicates(["site_a", "site_b"]), tests.iloc[0]
    network = f"in a network of {len(pairs)} {'pairs' if len(pairs) > 1 else 'pair'}"
    if has_a_way(first, context):
        pairs = read_forwards(pairs)
    elif context.names.declared(first).symmetry != "directed":
        return f"{network} around {_hubs(pd.concat([pairs['site_a'], pairs['site_b']]))}"
    mostly = "mostly " if max(pairs["site_a"].nunique(), pairs["site_b"].nunique()) > MOST_HUBS else ""
    return f"{network}, {mostly}from {_hubs(pairs['site_a'])} to {_hubs(pairs['site_b'])}"


def _set_text(names: Sequence[str], nodes: Nodes) -> str:
    """A whole lobe or hemisphere goes by its name."""
    if isinstance(nodes, Regions):
        labels = [label for label, members in nodes.named_sets.items() if set(members) == set(names)]
        if labels:
            label = max(sorted(labels), key=len)
            return f"the {label} hemisphere" if label in SIDES.values() else label
    return listing(dict.fromkeys(names), MOST_NAMED)


def planned_ends(test: Any, context: Context) -> tuple[str, str] | None:
    """The senders and the receivers of a planned value of pairs that have a direction."""
    if test.level != PLANNED or context.names.declared(test).symmetry == "symmetric":
        return None
    members = context.cohort.members_of(Quantity.of(test), test.site_a)
    if members.level != PAIR or len(members.sets) > 1:
        return None
    nodes = context.cohort.asked[test.analysis].nodes
    senders, receivers = (_set_text(ends, nodes) for ends in zip(*members.sets[0], strict=True))
    return senders, receivers


def where(test: Any, context: Context) -> str:
    """'at O1–O2', 'from Fz to Pz', or 'at "front_back" (from F3, F4 to P3, P4)'"""
    ends = planned_ends(test, context)
    return context.names.where(test) + (f" (from {ends[0]} to {ends[1]})" if ends else "")


def net_flow(test: Any, context: Context) -> str:
    """The sentence on which way a significant flow runs; empty unless one was tested against zero."""
    asked = context.asked
    if asked["design"] != "zero" or has_baseline(asked) or context.names.declared(test).symmetry != "antisymmetric":
        return ""
    if test.level == PLANNED:
        members = context.cohort.members_of(Quantity.of(test), test.site_a)
        if len(members.sets) > 1:
            return ""
        ends = planned_ends(test, context) or (listing((node for node, _ in members.sets[0]), MOST_NAMED), "")
    else:
        ends = test.site_a, test.site_b
    ends = ends[0], ends[1] or f"the other {'regions' if test.in_sources else 'channels'}"
    senders, receivers = ends if test.effect > 0 else ends[::-1]
    return f"The net flow runs from {senders} to {receivers}."
