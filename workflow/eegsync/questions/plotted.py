"""The numbers behind a question's figures. Each shows the measures with the smallest p, as many as fit."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from eegsync.declarations.feature import PAIR, QUANTITY, WHOLE_HEAD, Quantity
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.context import Context
from eegsync.questions.design import occasion_names, size_name
from eegsync.questions.parts import Part, parts_of
from eegsync.stats.model import ALPHA

MOST_PANELS, MOST_MATRICES, MOST_NETWORKS, MOST_LINES = 15, 6, 6, 40
REASONS = {"pairs": "No measure that was asked about has pairs.", "networks": "No network is significant."}


def or_reasons(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """A figure that has nothing to show gets its reason."""
    return {
        name: rows
        if len(rows)
        else pd.DataFrame({"reason": [REASONS.get(name, "No whole-head value could be tested.")]})
        for name, rows in tables.items()
    }


def drawable_pairs(pairs: pd.DataFrame, columns: Sequence[str], context: Context) -> pd.DataFrame:
    """These columns, and what else a figure needs: a net's positions, and the symmetry if some measure lacks it."""
    table = pairs[list(columns)]
    symmetry = [context.names.declared(row).symmetry for row in pairs[["analysis", "measure"]].itertuples()]
    if set(symmetry) - {"symmetric"}:
        table = table.assign(symmetry=symmetry)
    return context.cohort.nodes.with_positions(table)


def _best(tests: pd.DataFrame, n_quantities: int) -> pd.DataFrame:
    order = np.lexsort([tests["p"], np.fmin(tests["p_fwe"], tests["p_network"])])
    return tests[tests["title"].isin(tests["title"].iloc[order].unique()[:n_quantities])]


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


def _values_of(test: pd.Series, context: Context) -> FloatArray:
    """What one test was given, shape (occasions, subjects)."""
    quantity, measure = Quantity.of(test), context.names.declared(test)
    stored = (quantity, quantity._replace(measure=measure.source))
    matrix = context.cohort.asked[quantity.analysis].select(lambda candidate: candidate in stored)
    parts = parts_of(matrix, context.kept, context.design)
    part = next(part for part in parts if (part.quantity, part.level) == (quantity, test.level))
    return part.values[..., part.places.index((test.site_a, test.site_b))]


def _answer(tests: pd.DataFrame, lead: pd.Series, context: Context) -> pd.DataFrame:
    """The subjects' values in the test that leads, and the largest effects among the pairs of its quantity."""
    people = _subjects(context.names.test(lead), lead.p_fwe, _values_of(lead, context), context)
    pairs = tests[(tests["level"] == PAIR) & (tests[QUANTITY] == lead[QUANTITY]).all(axis=1)]
    is_drawn = pairs["effect_size"].abs().rank(method="first", ascending=False) <= MOST_LINES
    # One pair of each channel keeps all of them on the head.
    is_needed = is_drawn | ~pairs["site_a"].duplicated() | ~pairs["site_b"].duplicated()
    pairs = pairs.assign(effect_size=pairs["effect_size"].where(is_drawn))[is_needed]
    pairs = drawable_pairs(pairs, ["site_a", "site_b", "effect_size", "size"], context)
    return pd.concat([people.assign(panel="subjects"), pairs.assign(panel="pairs")], ignore_index=True)


def of_tests(
    tests: pd.DataFrame, lead: pd.DataFrame, whole_head_parts: Sequence[Part], context: Context
) -> dict[str, pd.DataFrame]:
    """`lead` has the test that leads, or no row."""
    tests = context.names.titled(tests).assign(size=size_name(context.design))
    whole_head, pairs = tests[tests["level"] == WHOLE_HEAD], tests[tests["level"] == PAIR]
    values = {part.quantity: part.values[..., 0] for part in whole_head_parts}
    panels = [
        _subjects(test.title, test.p_fwe, values[Quantity.of(test)], context)
        for test in _best(whole_head, MOST_PANELS).itertuples()
    ]
    rows = list(whole_head.itertuples())
    effects = whole_head.assign(
        measure=list(map(context.names.measure, rows)), band=list(map(context.names.bands, rows))
    )
    networks = pairs[pairs["p_network"] <= ALPHA]
    networks = networks[networks["network"].isin(sorted(networks["network"].unique())[:MOST_NETWORKS])]
    of_pairs = ["title", "site_a", "site_b", "size", "effect_size", "p_fwe", "network", "p_network"]
    return or_reasons(
        {
            "subjects": pd.concat(panels) if panels else pd.DataFrame(),
            "effects": effects[["measure", "band", "size", "effect_size", "p_fwe"]],
            "pairs": drawable_pairs(_best(pairs, MOST_MATRICES), of_pairs, context),
            "networks": drawable_pairs(networks, of_pairs, context),
            "answer": _answer(tests, lead.iloc[0], context) if len(lead) else lead,
        }
    )
