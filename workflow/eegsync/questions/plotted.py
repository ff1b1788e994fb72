"""The numbers behind a question's figures. Each shows the measures with the smallest p, as many as fit."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from eegsync.group.values import with_places
from eegsync.questions.cautions import Context
from eegsync.questions.cohort import KIND, PAIR, WHOLE_HEAD, Measured, Part
from eegsync.questions.design import side_name, size_name
from eegsync.questions.tests import in_words
from eegsync.questions.wording import what_of
from eegsync.recordings.positions import Positions
from eegsync.stats.model import ALPHA

MOST_PANELS, MOST_MATRICES, MOST_NETWORKS, MOST_LINES = 15, 6, 6, 40


def titled(rows: pd.DataFrame) -> pd.DataFrame:
    kinds = rows.drop_duplicates(KIND)
    return rows.merge(kinds[KIND].assign(title=list(map(what_of, kinds.itertuples()))), on=KIND)


def _best(rows: pd.DataFrame, count: int) -> pd.DataFrame:
    order = np.lexsort([rows["p"], np.fmin(rows["p_fwe"], rows["p_network"])])
    return rows[rows["title"].isin(rows["title"].iloc[order].unique()[:count])]


def _subjects(whole: pd.DataFrame, parts: Sequence[Part], context: Context) -> pd.DataFrame:
    """`x` is a number for a slope; `level` is the group, or the condition or session."""
    asked, values = context.asked, {part.kind: part.values[..., 0] for part in parts}
    x, rows = np.array(asked["x"])[context.kept], []
    for row, (index, side) in product(_best(whole, MOST_PANELS).itertuples(), enumerate(asked["sides"])):
        own = pd.DataFrame({"title": row.title, "p_fwe": row.p_fwe, "subject": context.subjects})
        if asked["groups"]:
            own["group"] = pd.Categorical.from_codes(x.astype(int), asked["groups"])
        elif asked["column"]:
            own["column"], own["x"] = asked["column"] + " (years)" * (asked["unit"] == "year"), x
        if len(asked["sides"]) == 2:
            own["level"] = side_name(side, asked)
        own["value"] = values[tuple(getattr(row, name) for name in KIND)][index]
        rows.append(own.sort_values("group", kind="stable") if "group" in own else own)
    return pd.concat(rows).dropna(subset="value").astype({"group": str} if asked["groups"] else {})


def numbers(
    tests: pd.DataFrame, parts: Sequence[Part], context: Context, positions: Positions
) -> dict[str, pd.DataFrame]:
    """`parts` are those of the whole head. A figure that has nothing to show gets its reason."""
    tests = titled(tests).assign(size=size_name(context.design))
    whole, pairs = tests[tests["level"] == WHOLE_HEAD], tests[tests["level"] == PAIR]
    networks = pairs[pairs["p_network"] <= ALPHA]
    networks = networks[networks["network"].isin(sorted(networks["network"].unique())[:MOST_NETWORKS])]
    of_pairs = ["title", "site_a", "site_b", "size", "effect_size", "p_fwe", "network", "p_network"]
    measures = map(what_of, whole.assign(band="").itertuples())
    found = {
        "subjects": _subjects(whole, parts, context) if len(whole) else whole,
        "effects": whole.assign(measure=list(measures))[["measure", "band", "size", "effect_size", "p_fwe"]],
        "pairs": with_places(_best(pairs, MOST_MATRICES)[of_pairs], positions),
        "networks": with_places(networks[of_pairs], positions),
    }
    return or_reasons(found)


def of_answer(
    tests: pd.DataFrame, lead: pd.DataFrame, measured: Sequence[Measured], context: Context, positions: Positions
) -> dict[str, pd.DataFrame]:
    """The subjects' values in the test that leads, and the largest effects among the pairs of its measure and band."""
    if lead.empty:
        return or_reasons({"answer": lead})
    test = next(lead.itertuples())
    analysis = next(own for own in measured if own.analysis == test.analysis)
    kind = tuple(getattr(test, name) for name in KIND)
    part = next(own for own in analysis.parts(context.kept, context.design, kind) if own.level == test.level)
    there = part._replace(values=part.values[..., [part.places.index((test.site_a, test.site_b))]])
    people = _subjects(lead.assign(title=in_words(test)), [there], context)
    pairs = tests[(tests["level"] == PAIR) & (tests[KIND] == lead[KIND].iloc[0]).all(axis=1)]
    drawn = pairs["effect_size"].abs().rank(method="first", ascending=False) <= MOST_LINES
    pairs = pairs[["site_a", "site_b", "effect_size"]].assign(size=size_name(context.design))
    # One pair of each channel keeps all of them on the head.
    placed = drawn | ~pairs["site_a"].duplicated() | ~pairs["site_b"].duplicated()
    pairs = with_places(pairs.assign(effect_size=pairs["effect_size"].where(drawn))[placed], positions)
    return {"answer": pd.concat([people.assign(panel="subjects"), pairs.assign(panel="pairs")], ignore_index=True)}


def or_reasons(found: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    reasons = {"pairs": "No measure that was asked about has pairs.", "networks": "No network is significant."}
    return {
        name: rows
        if len(rows)
        else pd.DataFrame({"reason": [reasons.get(name, "No whole-head value could be tested.")]})
        for name, rows in found.items()
    }
