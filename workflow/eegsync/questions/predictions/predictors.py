"""What a prediction is made from: the EEG's values, the covariates, and the facts of the recordings."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
import pandas as pd

from eegsync.declarations.feature import LEVELS, PAIR, PLANNED, SITE
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.context import Context
from eegsync.questions.design import as_columns
from eegsync.questions.facts import facts_of
from eegsync.questions.parts import Part, parts_of
from eegsync.questions.recordings import each_once
from eegsync.questions.side_by_side import SideBySide, side_by_side
from eegsync.stats.design import Design
from eegsync.stats.verdicts import Untestable

FINEST_FIRST = list(dict.fromkeys([PLANNED, PAIR, SITE, *reversed(LEVELS)]))
AMOUNTS = {"seconds_recorded": "Seconds recorded", "seconds_used": "Seconds kept", "windows": "Number of windows"}


def _finest_parts(context: Context) -> Iterator[Part]:
    """Of each quantity. Its coarser levels are sums of these, which a linear model can make itself."""
    for matrix in context.cohort.asked.values():
        parts = parts_of(matrix, context.kept, Design.of_mean(context.design.n))
        stored = (part for part in parts if context.is_planned or part.quantity.measure in matrix.measures)
        for _, of_quantity in groupby(stored, lambda part: part.quantity):
            yield min(of_quantity, key=lambda part: FINEST_FIRST.index(part.level))


def eeg_values(context: Context) -> SideBySide:
    """Those that at least half of the people have, and that vary. No label has a say in that."""
    table = side_by_side(_finest_parts(context), context.cohort, context.names)
    varies = np.fmax.reduce(table.values, axis=0) > np.fmin.reduce(table.values, axis=0)
    table = table.where(varies & (np.isfinite(table.values).mean(axis=0) >= 0.5))
    if table.labels.empty:
        raise Untestable("No value both varies and is available for at least half of the people.")
    return table


def covariates_of(context: Context) -> dict[str, FloatArray]:
    columns = {name: as_columns(cells)[context.kept] for name, cells in context.asked["covariates"].items()}
    return {name: values for name, values in columns.items() if np.ptp(values, axis=0).any()}


def recording_facts(context: Context, used: pd.DataFrame) -> dict[str, FloatArray]:
    """By title, each person's mean of all that is not alike in the recordings. `used` has their rows of qc.tsv."""
    recordings = each_once(used).reset_index(drop=True)
    tables: dict[str, list[pd.DataFrame]] = {}
    for fact in facts_of(context.asked, recordings):
        tables.setdefault(fact.title, []).append(fact.properties.groupby(recordings["subject"]).mean())
    for column, title in AMOUNTS.items():
        if column in used:
            tables[title] = [used.astype({column: float}).pivot_table(column, "subject", "analysis")]
    tables["Number of recordings"] = [recordings["subject"].value_counts().to_frame()]
    facts = {title: pd.concat(parts, axis=1).reindex(context.subjects) for title, parts in tables.items()}
    return {title: table.to_numpy(float) for title, table in facts.items() if (table.nunique() > 1).any()}
