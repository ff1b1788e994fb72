"""A question's values less their baseline, at the times that it tests, or as the mean of those."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eegsync.declarations.asked import Asked, AskedTimes
from eegsync.declarations.feature import KEY
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.questions.reading import Cohort
from eegsync.store.features import FeatureMatrix

COURSE = [name for name in KEY if name != "time_ms"]
"""The columns that name one value at all of its times."""


def _courses(matrix: FeatureMatrix) -> IntArray:
    """For each feature, the number of its course."""
    return np.asarray(matrix.features.groupby(COURSE, sort=False, dropna=False).ngroup())


def _mean_over(matrix: FeatureMatrix, times_ms: Sequence[float]) -> FloatArray:
    """Shape (occasions, subjects, courses); NaN where one of the times is missing."""
    courses = _courses(matrix)
    total = np.zeros((*matrix.values.shape[:2], courses.max(initial=-1) + 1), matrix.values.dtype)
    for time_ms in times_ms:
        columns = np.flatnonzero(matrix.features["time_ms"] == time_ms)
        at_time = np.full_like(total, np.nan)
        at_time[..., courses[columns]] = matrix.values[..., columns]
        total += at_time
    return total / len(times_ms)


def less_baseline(matrix: FeatureMatrix, times: AskedTimes) -> FeatureMatrix:
    if not times["baseline"]:
        return matrix
    baselines = _mean_over(matrix, times["baseline"]).take(_courses(matrix), axis=2)
    return replace(matrix, values=np.subtract(matrix.values, baselines, out=baselines))


def at_tested_times(matrix: FeatureMatrix, times: AskedTimes) -> FeatureMatrix:
    if not times["are_averaged"]:
        return matrix.where(matrix.features["time_ms"].isin(times["tested"]).to_numpy())
    features = matrix.features.drop_duplicates(COURSE).assign(time_ms=np.nan).reset_index(drop=True)
    return replace(matrix, values=_mean_over(matrix, times["tested"]), features=features)


def with_times_chosen(cohort: Cohort, asked: Asked) -> Cohort:
    """The cohort with only what is tested under `asked`, and all times under `courses`."""
    courses, tested = {}, dict(cohort.asked)
    for name, matrix in cohort.asked.items():
        if times := asked["analyses"][name]["times"]:
            courses[name] = less_baseline(matrix, times)
            tested[name] = at_tested_times(courses[name], times)
    return replace(cohort, asked=tested, courses=courses)
