"""The answer in words of a question that names no values, and so leads with the best of many."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.feature import PAIR, QUANTITY, REGION, SITE, WHOLE_HEAD
from eegsync.errors import listing
from eegsync.questions.context import Context
from eegsync.questions.design import detectable, is_repeated, size_name, smallest_p
from eegsync.questions.in_sources import ghosts_text
from eegsync.questions.outcome import Outcome
from eegsync.questions.places import has_a_way, net_flow, network_text, read_forwards
from eegsync.questions.sizes import BEYOND_BELIEF, largest_not_ruled_out, ruled_out_text
from eegsync.questions.wording import asking, claim, number, pairwise_text, setting
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import p_text

MOST_OTHERS = 4
AMONG = {WHOLE_HEAD: "the whole-head values", SITE: "the channels", REGION: "the regions", PAIR: "the pairs"}
AMONG_IN_SOURCES = AMONG | {SITE: "the regions", REGION: "the lobes"}


def _size(test: Any, context: Context) -> str:
    asked = context.asked
    standardised = f"{size_name(context.design)} = {number(test.effect_size)}"
    if context.design.is_omnibus:
        return f" ({standardised})"
    per_unit = f" for each {asked['unit']} of {asked['column']}" if asked["design"] == "slope" else ""
    interval = f"simultaneous 95% CI of the effect {number(test.ci_low_fwe)} to {number(test.ci_high_fwe)}"
    return f", by {number(abs(test.effect))}{context.names.unit(test)}{per_unit} ({interval}; {standardised})"


def _network(tests: pd.DataFrame, network: float, context: Context) -> str:
    return network_text(tests[tests["network"] == network], context)


def _other_findings(findings: pd.DataFrame, context: Context) -> Iterator[str]:
    """Each significant quantity and its direction, but for what the leading finding has said."""
    is_higher = context.design.is_omnibus | (findings["effect"] > 0)
    # What is higher from one node to another is lower on the way back.
    has_direction = {
        name for (_, name), measure in context.names.measures.items() if measure.symmetry == "antisymmetric"
    }
    is_higher |= findings["measure"].isin(has_direction)
    distinct = findings[QUANTITY].assign(is_higher=is_higher).drop_duplicates()
    lead = context.names.quantity(distinct.iloc[0])
    for title, rows in context.names.titled(distinct.iloc[1:]).groupby("title", sort=False):
        way = "higher" if rows["is_higher"].all() else "lower"
        if context.design.is_omnibus or rows["measure"].iloc[0] in has_direction:
            yield str(title)
        elif len(rows) > 1:
            yield f"{title} (higher in some places and lower in others)"
        else:
            yield f"{title} ({way}{' elsewhere' if title == lead else ''})"


def _effect(outcome: Outcome, context: Context) -> Iterator[str]:
    names, tests, findings = context.names, outcome.tests, outcome.findings
    first = findings.head(1)
    lead = next((read_forwards(first) if has_a_way(first.iloc[0], context) else first).itertuples())
    as_a_whole = f"{p_text(outcome.p)} for the question as a whole"
    if outcome.network_leads:
        statement = claim(names.quantity(lead), lead.effect, context.asked)
        yield f"In {context.people}, {statement} {_network(tests, lead.network, context)}; {as_a_whole}."
        yield (
            f"The network has {p_text(lead.p_network)}, which applies to the network and not to any single pair; its "
            f"{'largest effect is at' if lead.in_sources else 'strongest pair is'} {names.place(lead)}."
        )
    else:
        statement = f"{claim(names.quantity(lead), lead.effect, context.asked)} {names.where(lead)}"
        yield f"In {context.people}, {statement}{_size(lead, context)}; {as_a_whole}."
    if ghosts := ghosts_text(outcome, context):
        yield ghosts
    if not outcome.network_leads and (flow := net_flow(lead, context)):
        yield flow
    if context.design.is_omnibus:
        yield pairwise_text(lead, outcome.pairwise)
    if len(tests) > 1:
        yield (
            f"This answer is exploratory: it reports the strongest of {len(tests):,} tests, so the effect size is "
            "overestimated."
        )
    if lead.n < context.design.n:
        yield f"That value was available for {lead.n} of the people."
    if narrowed := setting(context.asked | {"averaged": []}):
        yield f"The effect was tested{narrowed.removeprefix(',')}."
    if context.asked["averaged"]:
        yield f"The sessions {listing(context.asked['averaged'], 6)} are averaged."
    if others := list(_other_findings(findings, context)):
        yield f"Also significant after correction: {listing(others, MOST_OTHERS)}."


def _near_miss(outcome: Outcome, context: Context) -> Iterator[str]:
    """A p that is corrected within one level can pass, while that of the question does not."""
    for best in outcome.findings.head(1).itertuples():
        if best.level == PAIR and not best.alone:
            where, among = _network(outcome.tests, best.network, context), "the networks"
        else:
            where, among = context.names.where(best), (AMONG_IN_SOURCES if best.in_sources else AMONG)[best.level]
        yield (
            f"Corrected among {among} alone, {context.names.quantity(best)} {where} has {p_text(best.best_p)}; but the "
            "question also looked at other levels, and so had more than one chance. Treat it as a hypothesis for a "
            "planned test in new data."
        )


def _ruled_out(outcome: Outcome, context: Context) -> Iterator[str]:
    asked, size = context.asked, size_name(context.design)
    whole_head = outcome.tests[outcome.tests["level"] == WHOLE_HEAD]
    if whole_head.empty:
        smallest = detectable(context.design, len(outcome.tests))
        yield f"An effect of {size} = {smallest:.2f} in a single value would probably have been detected."
        return
    bounds = [largest_not_ruled_out(test, size, is_repeated=is_repeated(asked)) for test in whole_head.itertuples()]
    widest = whole_head.iloc[np.argmax(bounds)]
    if abs(widest["effect_size"]) >= BEYOND_BELIEF[size.split()[-1]]:
        # The bound then tells of the estimate, which an outlier can make, and not of the study's size.
        yield f"Large effects are not ruled out, as in {context.names.quantity(widest)} over the whole head."
    else:
        yield ruled_out_text(max(bounds), size, " over the whole head")


def _no_effect(outcome: Outcome, context: Context) -> Iterator[str]:
    yield (
        f"In {context.people}, no effect is shown for {asking(context.asked)}; "
        f"{p_text(outcome.p)} for the question as a whole."
    )
    if len(outcome.tests) > 1:
        yield f"This answer is exploratory: it is corrected for {len(outcome.tests):,} tests."
    if smallest_p(context.design) > ALPHA:
        yield f"With so few people no p can be under {smallest_p(context.design):.2g}."
    yield from _near_miss(outcome, context)
    yield from _ruled_out(outcome, context)


def summary(outcome: Outcome, context: Context) -> str:
    return " ".join(_effect(outcome, context) if outcome.is_effect else _no_effect(outcome, context))
