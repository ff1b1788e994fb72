"""The numbers behind a question's figures. Each shows the measures with the smallest p, as many as fit."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.feature import PAIR, SITE, WHOLE_HEAD, Quantity
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.context import Context
from eegsync.questions.design import occasion_names, size_name
from eegsync.questions.outcome import Outcome
from eegsync.questions.parts import HEADLINE_LEVELS, Part
from eegsync.questions.people_values import values_of
from eegsync.questions.result import of_the_quantity
from eegsync.stats.model import ALPHA

MOST_PANELS, MOST_MATRICES, MOST_NETWORKS, MOST_LINES, MOST_INTERVALS = 15, 6, 6, 40, 40
REASONS = {"pairs": "No measure that was asked about has pairs.", "networks": "No network is significant."}
ONLY_PLANNED = "Only the planned values were tested, and no single pair or network."


def or_reasons(tables: Mapping[str, pd.DataFrame], context: Context) -> dict[str, pd.DataFrame]:
    """A figure that has nothing to show gets its reason."""

    def reason(name: str) -> str:
        return ONLY_PLANNED if context.is_planned else REASONS.get(name, "No whole-head value could be tested.")

    return {name: rows if len(rows) else pd.DataFrame({"reason": [reason(name)]}) for name, rows in tables.items()}


def drawable_pairs(pairs: pd.DataFrame, columns: Sequence[str], context: Context) -> pd.DataFrame:
    """These columns, and what else a figure needs: a net's positions, and the symmetry if some measure lacks it."""
    table = pairs[list(columns)]
    of_pairs = pairs[["analysis", "measure"]]
    measures = of_pairs.drop_duplicates()
    measures = measures.assign(symmetry=[context.names.declared(row).symmetry for row in measures.itertuples()])
    if (measures["symmetry"] != "symmetric").any():
        table = table.assign(symmetry=of_pairs.merge(measures, "left")["symmetry"].to_numpy())
    # Each analysis has nodes of its own.
    by_analysis = table.reset_index(drop=True).groupby(pairs["analysis"].to_numpy())
    placed = [context.cohort.asked[name].nodes.with_positions(rows) for name, rows in by_analysis]
    return pd.concat(placed).sort_index() if placed else table


def titled_tests(tests: pd.DataFrame, context: Context) -> pd.DataFrame:
    """With a `title`: a planned value's quantity and name, or else the quantity, which many rows share."""
    if context.is_planned:
        return tests.assign(title=list(map(context.names.test, tests.itertuples())))
    return context.names.titled(tests)


def headline_values(parts: Sequence[Part], test: Any) -> FloatArray:
    """Of a planned value or the whole head, shape (occasions, subjects)."""
    return next(part for part in parts if part.has(test)).values_at(test)


def _best(tests: pd.DataFrame, n_titles: int) -> pd.DataFrame:
    order = np.lexsort([tests["p"], np.fmin(tests["p_fwe"], tests["p_network"])])
    return tests[tests["title"].isin(tests["title"].iloc[order].unique()[:n_titles])]


def _subjects(title: str, p_fwe: float, values: FloatArray, context: Context) -> pd.DataFrame:
    """A row for each of `values` (occasions, subjects). `x` is a slope's number, and `level` the occasion."""
    asked = context.asked
    people = pd.DataFrame({"title": title, "p_fwe": p_fwe, "subject": context.subjects})
    order = people.index
    if asked["design"] == "groups":
        people["group"] = np.array(asked["groups"])[context.predictor.astype(int)]
        order = np.argsort(context.predictor, kind="stable")
    elif asked["design"] == "slope":
        people["column"] = f"{asked['column']} (years)" if asked["unit"] == "year" else asked["column"]
        people["x"] = context.predictor
    if asked["within"]:
        occasions = [
            people.assign(level=name, value=row) for name, row in zip(occasion_names(asked), values, strict=True)
        ]
    else:
        occasions = [people.assign(value=values[0])]
    return pd.concat([rows.iloc[order] for rows in occasions]).dropna(subset="value")


def _largest_effects(tests: pd.DataFrame, lead: pd.Series, context: Context) -> pd.DataFrame:
    """Among the pairs of the leading quantity; or those of all regions of the cortex, for a measure of nodes."""
    tests = of_the_quantity(tests, lead)
    if lead["in_sources"] and context.names.declared(lead).of == "node":
        return tests.loc[tests["level"] == SITE, ["site_a", "effect_size", "size"]].assign(panel="cortex")
    pairs = tests[tests["level"] == PAIR]
    is_drawn = pairs["effect_size"].abs().rank(method="first", ascending=False) <= MOST_LINES
    # One pair of each channel keeps all of them on the head.
    is_needed = is_drawn | ~pairs["site_a"].duplicated() | ~pairs["site_b"].duplicated()
    pairs = pairs.assign(effect_size=pairs["effect_size"].where(is_drawn))[is_needed]
    return drawable_pairs(pairs, ["site_a", "site_b", "effect_size", "size"], context).assign(panel="pairs")


def _members(lead: pd.Series, context: Context) -> pd.DataFrame:
    """The pairs or nodes of a planned value, with the `sign` −1 for those of a `minus`. A node is both of its ends."""
    members = context.cohort.members_of(Quantity.of(lead), lead.site_a)
    if members.level == WHOLE_HEAD:
        return pd.DataFrame()
    rows = [
        (first, second or first, sign)
        for places, sign in zip(members.sets, (1, -1), strict=False)
        for first, second in places
    ]
    table = pd.DataFrame(rows, columns=["site_a", "site_b", "sign"]).assign(
        analysis=lead.analysis, measure=lead.measure
    )
    return drawable_pairs(table, ["site_a", "site_b", "sign"], context).assign(panel="members")


def _answer(tests: pd.DataFrame, outcome: Outcome, context: Context) -> pd.DataFrame:
    """The subjects' values in the test that leads, and beside them where it lies on the head.

    The largest of many effects look like a network even in noise, so they are drawn only beside a finding.
    """
    lead = outcome.lead.iloc[0]
    people = _subjects(context.names.test(lead), lead.p_fwe, values_of(lead, context), context)
    people = people.assign(panel="subjects", axis=context.names.axis(lead))
    if context.is_planned:
        return pd.concat([people, _members(lead, context)], ignore_index=True)
    largest = _largest_effects(tests, lead, context).assign(is_drawn="yes" if outcome.p <= ALPHA else "no")
    return pd.concat([people, largest], ignore_index=True)


def _effects(whole_head: pd.DataFrame, context: Context) -> pd.DataFrame:
    rows = list(whole_head.itertuples())
    measures, bands = list(map(context.names.measure, rows)), context.names.distinct_bands(rows)
    return whole_head.assign(measure=measures, band=bands)[["measure", "band", "size", "effect_size", "p_fwe"]]


def _with_intervals(tests: pd.DataFrame, outcome: Outcome, context: Context) -> pd.DataFrame:
    """With their intervals. An omnibus test has none, so its pairwise differences stand for it."""
    effects = outcome.pairwise if context.design.is_omnibus else tests.assign(within="", between="")
    effects = effects.iloc[np.sort(np.argsort(effects["p"].to_numpy(), kind="stable")[:MOST_INTERVALS])]
    names = context.names
    labels = [
        {
            "measure": names.measure(row),
            "axis": context.names.axis(row),
            "value": ", ".join(
                filter(None, [names.place(row) or "whole head", names.bands(row), row.within, row.between])
            ),
        }
        for row in effects.itertuples()
    ]
    return pd.DataFrame(labels).join(effects[["effect", "ci_low", "ci_high", "p_fwe"]].reset_index(drop=True))


def of_tests(outcome: Outcome, context: Context) -> dict[str, pd.DataFrame]:
    tests = titled_tests(outcome.tests, context).assign(size=size_name(context.design))
    headline, pairs = tests[tests["level"].isin(HEADLINE_LEVELS)], tests[tests["level"] == PAIR]
    panels = [
        _subjects(test.title, test.p_fwe, headline_values(outcome.headline, test), context).assign(
            axis=context.names.axis(test)
        )
        for test in _best(headline, MOST_PANELS).itertuples()
    ]
    networks = pairs[pairs["p_network"] <= ALPHA]
    networks = networks[networks["network"].isin(sorted(networks["network"].unique())[:MOST_NETWORKS])]
    of_pairs = ["title", "site_a", "site_b", "size", "effect_size", "p_fwe", "network", "p_network"]
    effects = _with_intervals(headline, outcome, context) if context.is_planned else _effects(headline, context)
    if len(effects) == 1 and not (context.is_planned or context.design.is_omnibus):
        # A single value would make a map of one colour, so it is drawn with its interval.
        effects = effects.merge(_with_intervals(headline, outcome, context))
    return or_reasons(
        {
            "subjects": pd.concat(panels) if panels else pd.DataFrame(),
            "effects": effects,
            "pairs": drawable_pairs(_best(pairs, MOST_MATRICES), of_pairs, context),
            "networks": drawable_pairs(networks, of_pairs, context),
            "answer": _answer(tests, outcome, context),
        },
        context,
    )
