"""Each person's values in a question's tests: values.tsv, and what the sentences and figures take from them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked
from eegsync.declarations.feature import PLANNED, Quantity
from eegsync.declarations.times import time_as_name
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.questions.context import Context
from eegsync.questions.design import group_names, occasion_names, occasion_weights, occasions_in_words
from eegsync.questions.parts import parts_of, time_of
from eegsync.stats.model import Fit
from eegsync.stats.repeated import model_of

LEFT_OUT_AT_ONCE = 256


class Cell(NamedTuple):
    """The values of one group on one occasion."""

    name: str
    values: FloatArray


def values_of(test: Any, context: Context) -> FloatArray:
    """What one test was given, shape (occasions, subjects)."""
    quantity, measure = Quantity.of(test), context.names.declared(test)
    stored = (quantity, quantity._replace(measure=measure.source))
    matrix = context.cohort.asked[quantity.analysis].select(lambda candidate: candidate in stored)
    if time_of(test) is not None:
        matrix = matrix.where((matrix.features["time_ms"] == test.time_ms).to_numpy())
    return next(part for part in parts_of(matrix, context.kept, context.design) if part.has(test)).values_at(test)


def cells_of(values: FloatArray, context: Context) -> Iterator[Cell]:
    """`values` (occasions, subjects) by group and occasion, without the people who lack them."""
    has_value = np.isfinite(values).all(axis=0)
    groups = group_names(context.asked) or [""]
    for group, members in zip(groups, context.design.members, strict=True):
        for occasion, row in zip(occasions_in_words(context.asked) or [""], values, strict=True):
            yield Cell(" in ".join(filter(None, [group, occasion])), row[has_value & (members > 0)])


def without_each_person(values: FloatArray, context: Context) -> Iterator[Fit]:
    """The test of `values` (occasions, subjects) without the first person, the second, and so on; some at a time."""
    n_subjects = context.design.n
    for first in range(0, n_subjects, LEFT_OUT_AT_ONCE):
        is_left_out = np.eye(n_subjects, min(LEFT_OUT_AT_ONCE, n_subjects - first), -first, dtype=bool)
        yield model_of(context.design, np.where(is_left_out, np.nan, values[..., None])).fit()


def design_table(asked: Asked, kept: BoolArray) -> pd.DataFrame:
    """A row for each subject that is `kept`, with their group or correlated number, and their covariates."""
    columns: dict[str, Any] = {"subject": asked["subjects"]}
    if asked["design"] == "groups":
        columns[asked["column"]] = [asked["groups"][int(group)] for group in asked["predictor"]]
    elif asked["design"] == "slope":
        columns[asked["column"]] = asked["predictor"]
    if asked["hold_out"]:
        columns[asked["hold_out"]] = asked["blocks"]
    return pd.DataFrame(columns | asked["covariates"] | {"subject": asked["subjects"]})[kept]


def column_name(test: Any, asked: Asked) -> str:
    """Such as frontoparietal_coherence_theta, or F3_Pz_dwpli_alpha."""
    analysis = test.analysis if len(asked["analyses"]) > 1 else ""
    place = [test.site_a, test.site_b] if test.site_a or test.level == PLANNED else [test.level]
    time = "" if time_of(test) is None else time_as_name(test.time_ms)
    return "_".join(filter(None, [*place, analysis, test.measure, test.band, test.band_b, test.cluster, time]))


def values_table(tests: pd.DataFrame, context: Context) -> pd.DataFrame:
    """values.tsv: the design's columns, and each test's value on each occasion, with their tested contrast."""
    table = design_table(context.asked, context.kept).reset_index(drop=True)
    weights = occasion_weights(context.asked)
    columns: dict[str, FloatArray] = {}

    def add(name: str, values: FloatArray) -> None:
        while name in columns or name in table:
            name += "_"
        columns[name] = values

    for test in tests.itertuples():
        name, values = column_name(test, context.asked), values_of(test, context).astype(float)
        for occasion, row in zip(occasion_names(context.asked) or [""], values, strict=True):
            add("_".join(filter(None, [name, occasion.replace(" ", "_")])), row)
        if weights:
            add(f"{name}_{'contrast' if context.asked['weights'] else 'difference'}", np.array(weights) @ values)
    return table.join(pd.DataFrame(columns))
