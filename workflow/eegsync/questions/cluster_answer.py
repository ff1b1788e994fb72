"""The answer in words of a question over time, which its clusters decide."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from eegsync.declarations.feature import PAIR
from eegsync.declarations.times import span_ms_text
from eegsync.errors import listing
from eegsync.questions.context import Context
from eegsync.questions.design import size_name, smallest_p
from eegsync.questions.in_sources import ghosts_text
from eegsync.questions.outcome import Outcome
from eegsync.questions.places import has_a_way, net_flow, network_text, read_forwards, where
from eegsync.questions.result import clusters_in, findings_in
from eegsync.questions.wording import asking, claim, number, pairwise_text, setting
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import p_text

MOST_OTHERS = 4
NO_ONSET = (
    "A cluster's p is for the cluster as a whole: it does not establish when the effect begins or ends, and does not "
    "show an effect at any one of its times or places."
)


def _span(cluster: Any) -> str:
    return f"at {span_ms_text([cluster.first_ms, cluster.last_ms])}"


def _where(cluster: Any, tests: pd.DataFrame, context: Context) -> str:
    if cluster.level == PAIR:
        return network_text(tests[tests["network"] == cluster.network], context)
    return where(cluster, context)


def _other_clusters(clusters: pd.DataFrame, tests: pd.DataFrame, context: Context) -> Iterator[str]:
    """The best in each direction, of each planned value, or of each quantity and level."""
    clusters = clusters.assign(is_higher=context.design.is_omnibus | (clusters["effect"] > 0))
    told_apart_by = ["analysis", "measure", "band", "level", "is_higher", *(["site_a"] if context.is_planned else [])]
    for cluster in clusters.drop_duplicates(told_apart_by).iloc[1:].itertuples():
        is_turned = cluster.level == PAIR and has_a_way(cluster, context)
        way = "" if context.design.is_omnibus else "higher, " if cluster.is_higher or is_turned else "lower, "
        place = _where(cluster, tests, context)
        yield f"{context.names.quantity(cluster)} {place} ({way}{_span(cluster)}, {p_text(cluster.p_network)})"


def _effect(outcome: Outcome, context: Context) -> Iterator[str]:
    names, tests = context.names, outcome.tests
    clusters = clusters_in(tests).set_index("network", drop=False).loc[findings_in(tests)["network"].unique()]
    first = clusters.head(1)
    lead = next((read_forwards(first) if has_a_way(first.iloc[0], context) else first).itertuples())
    statement = f"{claim(names.quantity(lead), lead.effect, context.asked)} {_where(lead, tests, context)}"
    yield (
        f"In {context.people}, {statement}, in a cluster {_span(lead)} ({p_text(lead.p_network)}); "
        f"{p_text(outcome.p)} for the question as a whole."
    )
    if lead.level != PAIR and (flow := net_flow(lead, context)):
        yield flow
    yield NO_ONSET
    size = f"{size_name(context.design)} = {number(lead.effect_size)}"
    if not context.design.is_omnibus:
        size = f"effect {number(lead.effect)}{names.unit(lead)}, {size}"
    place = f"{names.where(lead)} and " if lead.level == PAIR else ""
    yield (
        f"It is strongest {place}at {span_ms_text([lead.time_ms])} ({size}); as a peak value, this overestimates the "
        "effect."
    )
    if ghosts := ghosts_text(outcome, context):
        yield ghosts
    if context.design.is_omnibus:
        yield pairwise_text(lead, outcome.pairwise)
    if narrowed := setting(context.asked):
        yield f"The effect was tested{narrowed.removeprefix(',')}."
    if others := list(_other_clusters(clusters.reset_index(drop=True), tests, context)):
        yield f"Also significant after correction: {listing(others, MOST_OTHERS)}."


def _no_effect(outcome: Outcome, context: Context) -> Iterator[str]:
    names, tests = context.names, outcome.tests
    yield (
        f"In {context.people}, no cluster over time shows an effect for {asking(context.asked)}; "
        f"{p_text(outcome.p)} for the question as a whole."
    )
    if smallest_p(context.design) > ALPHA:
        yield f"With so few people no p can be under {smallest_p(context.design):.2g}."
    for best in clusters_in(tests[tests["p_network"] <= ALPHA]).head(1).itertuples():
        yield (
            f"Corrected within its own level alone, {names.quantity(best)} {_where(best, tests, context)} has a "
            f"cluster {_span(best)} with {p_text(best.p_network)}; but the question also looked at other levels, and "
            f"so had more than one chance. {NO_ONSET}"
        )
    for best in tests[tests["p_fwe"] <= ALPHA].nsmallest(1, "p").itertuples():
        yield (
            f"One value by itself has a corrected {p_text(best.p_fwe)} ({names.test(best)}), but the answer is based "
            "on clusters only."
        )
    yield "For the size of an effect that can be ruled out, ask about planned times with average_ms."


def summary(outcome: Outcome, context: Context) -> str:
    sentences = list(_effect(outcome, context) if outcome.is_effect else _no_effect(outcome, context))
    if not context.is_planned:
        sentences.append(f"This answer is exploratory: it looked at {len(outcome.tests):,} values.")
    return " ".join(sentences)
