"""The values that a question's key `at` names: each is one number a person, the mean of its members."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked, Planned
from eegsync.declarations.feature import KEY, PAIR, PLANNED, SITE, WHOLE_HEAD
from eegsync.declarations.measure import Measure
from eegsync.declarations.nodes import Nodes
from eegsync.declarations.planned import level_of
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.questions.parts import NOWHERE, Part, Places, comparable_means, is_usable, parts_of
from eegsync.questions.reading import Cohort, Members
from eegsync.stats.design import Design
from eegsync.store.features import FeatureMatrix


class _Value(NamedTuple):
    members: Members
    time_ms: float | None
    of_subjects: FloatArray | None


def _sets(planned: Planned, measure: Measure, nodes: Nodes) -> list[Places]:
    """The places that are averaged; and for a `minus`, those whose average is subtracted."""
    level = level_of(planned, measure)
    if level == WHOLE_HEAD:
        return [NOWHERE]
    if planned["kind"] == "homologous":
        return [tuple(nodes.partners.items())]
    if planned["kind"] == "pairs":
        return [tuple((first, second) for first, second in planned["pairs"])]
    sets = filter(None, [planned["sites"], planned["minus"]])
    if level == SITE:
        return [tuple((site, "") for site in sites) for sites in sets]
    return [tuple((first, second) for first in sites for second in sites if first != second) for sites in sets]


def _each_once(places: Places, measure: Measure) -> Places:
    """A symmetric pair is the same from either end."""
    first_of: dict[object, tuple[str, str]] = {}
    for place in places:
        first_of.setdefault(frozenset(place) if measure.symmetry == "symmetric" else place, place)
    return tuple(first_of.values())


def _readings(part: Part, measure: Measure, design: Design) -> dict[tuple[str, str], tuple[int, int]]:
    """Each place that enough people have, in each order in which it can be read: its position, and its sign."""
    readings = {}
    for position in np.flatnonzero(is_usable(part, design)).tolist():
        first, second = part.places[position]
        readings[first, second] = (position, 1)
        if part.level == PAIR and measure.symmetry != "directed":
            readings[second, first] = (position, -1 if measure.symmetry == "antisymmetric" else 1)
    return readings


def _mean(part: Part, readings: Sequence[tuple[int, int]], design: Design) -> FloatArray:
    """Shape (occasions, subjects)."""
    positions, signs = np.array(readings).T
    members = part._replace(values=part.values[..., positions].astype(float))
    return comparable_means(members, signs[:, None].astype(float), design)[..., 0]


def _planned_values(
    matrix: FeatureMatrix, plan: Sequence[Planned], kept: BoolArray, design: Design
) -> Iterator[_Value]:
    """Each planned value of each quantity and time, or None where too few people have any member of it."""
    measures = dict(matrix.measures)
    for measure in matrix.measures.values():
        if measure.symmetry == "directed":
            measures |= {measure.at_end(end).name: measure for end in measure.ends}
    for part in parts_of(matrix, kept, design):
        measure = measures[part.quantity.measure]
        of_this_level = [planned for planned in plan if level_of(planned, measure) == part.level]
        readings = _readings(part, measure, design) if of_this_level else {}
        for planned in of_this_level:
            wanted = [_each_once(places, measure) for places in _sets(planned, measure, matrix.nodes)]
            present = [tuple(place for place in places if place in readings) for places in wanted]
            lacking = tuple(place for places in wanted for place in places if place not in readings)
            members = Members(part.quantity, planned["name"], part.level, present, lacking)
            if not all(present):
                yield _Value(members, part.time_ms, None)
                continue
            added, *subtracted = (_mean(part, [readings[place] for place in places], design) for places in present)
            yield _Value(members, part.time_ms, added - sum(subtracted))


def _as_matrix(matrix: FeatureMatrix, made: Sequence[_Value], kept: BoolArray) -> FeatureMatrix:
    values = np.full((*matrix.values.shape[:2], len(made)), np.nan)
    for column, value in enumerate(made):
        values[:, kept, column] = value.of_subjects
    rows = [(*members.quantity, time_ms, np.nan, PLANNED, members.name, "") for members, time_ms, _ in made]
    return replace(matrix, values=values, features=pd.DataFrame(rows, columns=KEY).astype({"time_ms": float}))


def with_planned_values(cohort: Cohort, asked: Asked, design: Design) -> Cohort:
    """The cohort with only the planned values. `design` is that of the subjects who have any value."""
    kept = cohort.has_values
    matrices: dict[str, FeatureMatrix] = {}
    all_members: list[Members] = []
    for name, matrix in cohort.asked.items():
        results = list(_planned_values(matrix, asked["analyses"][name]["planned"], kept, design))
        all_members += {(members.quantity, members.name): members for members, _, _ in results}.values()
        matrices[name] = _as_matrix(matrix, [value for value in results if value.of_subjects is not None], kept)
    return replace(cohort, asked=matrices, members=all_members)
