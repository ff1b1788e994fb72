"""The values that a norm judges. A person gets the same ones in the norm's own study and in a later one."""

from dataclasses import replace

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked, planned_names
from eegsync.declarations.feature import KEY
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import BoolArray
from eegsync.questions.names import Names
from eegsync.questions.parts import parts_of
from eegsync.questions.planned import with_planned_values
from eegsync.questions.reading import Cohort
from eegsync.questions.side_by_side import LABELS, SideBySide, side_by_side
from eegsync.stats.design import Design
from eegsync.stats.model import FEWEST_SUBJECTS
from eegsync.stats.verdicts import Untestable
from eegsync.store.features import FeatureMatrix


def members_of(cohort: Cohort, in_norm: BoolArray) -> pd.DataFrame:
    """The stored features that at least half of the norm's people have, each with its `mean` among them."""
    tables = []
    for matrix in cohort.asked.values():
        values = matrix.values[0, in_norm]
        is_usual = np.isfinite(values).mean(axis=0) >= 0.5
        tables.append(matrix.features.assign(mean=nanmean(values, axis=0))[is_usual])
    return pd.concat(tables, ignore_index=True)


def _columns_at(labels: pd.DataFrame, wanted: pd.DataFrame, key: list[str], values: np.ndarray) -> np.ndarray:
    """The columns of `values` in the order of `wanted`, with NaN for those that `labels` lack."""
    columns = wanted[key].merge(labels[key].assign(column=np.arange(len(labels))), "left", key)["column"]
    with_one_empty = np.hstack([values, np.full((len(values), 1), np.nan, values.dtype)])
    return with_one_empty[:, columns.fillna(-1).to_numpy(int)]


def _below_the_means(matrix: FeatureMatrix, members: pd.DataFrame) -> FeatureMatrix:
    """With only the `members`, and with their means as the first FEWEST_SUBJECTS subjects."""
    means = np.tile(members["mean"].to_numpy(np.float32), (FEWEST_SUBJECTS, 1))
    values = np.vstack([means, _columns_at(matrix.features, members, KEY, matrix.values[0])])
    return replace(matrix, values=values[None], features=members[KEY].reset_index(drop=True))


def values_from(cohort: Cohort, asked: Asked, members: pd.DataFrame, names: Names) -> SideBySide:
    """Everyone's values at every level, or the planned ones.

    Where a person lacks a member of a mean, it is made comparable by the norm's means, whoever else the study has.
    """
    if members.empty:
        raise Untestable("No value is known for half of the norm's people.")
    matrices = {name: _below_the_means(cohort.asked[name], rows) for name, rows in members.groupby("analysis")}
    cohort = replace(cohort, asked=matrices)

    def against_the_means(n_subjects: int) -> Design:
        return Design("mean", np.where(np.arange(n_subjects) < FEWEST_SUBJECTS, 0, -1), np.zeros((n_subjects, 0)))

    if planned_names(asked):
        cohort = with_planned_values(cohort, asked, against_the_means(int(cohort.has_values.sum())))
        if not cohort.has_values.any():
            raise Untestable("Too few of the norm's people have any of the planned values.")
    everyone = np.ones(FEWEST_SUBJECTS + len(asked["subjects"]), bool)
    design = against_the_means(len(everyone))
    parts = (part for matrix in cohort.asked.values() for part in parts_of(matrix, everyone, design))
    table = side_by_side(parts, cohort, names)
    return SideBySide(table.labels, table.values[FEWEST_SUBJECTS:])


def in_the_order_of(wanted: pd.DataFrame, table: SideBySide) -> SideBySide:
    return SideBySide(wanted.assign(time_ms=np.nan), _columns_at(table.labels, wanted, LABELS, table.values))
