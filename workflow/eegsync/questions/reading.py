"""What a question reads: its features of every analysis, and what the cautions look at beside them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegsync.declarations.asked import Asked, analyses_read
from eegsync.declarations.feature import PAIR, SITE, Quantity
from eegsync.declarations.measure import Measures
from eegsync.numerics.arrays import BoolArray
from eegsync.questions.parts import Places
from eegsync.store.features import FeatureMatrix, stacked
from eegsync.store.reader import MetricsFile

Files = Mapping[str, Sequence[str | Path]]
"""Each analysis's metrics.parquet: one for all occasions, or one for each half."""


class Members(NamedTuple):
    """What one planned value of one quantity is the mean of."""

    quantity: Quantity
    name: str
    level: str
    sets: list[Places]
    """The places that are averaged; and for a `minus`, those whose average is subtracted."""
    lacking: Places
    """Those that were asked for, and that too few people have."""


@dataclass
class Cohort:
    """Each matrix is kept under the name of its analysis."""

    asked: dict[str, FeatureMatrix] = field(default_factory=dict)
    windows: dict[str, FeatureMatrix] = field(default_factory=dict)
    """Of the analyses that count their windows."""
    power: dict[str, FeatureMatrix] = field(default_factory=dict)
    evoked: dict[str, FeatureMatrix] = field(default_factory=dict)
    """The evoked share of the power, of the analyses with times."""
    courses: dict[str, FeatureMatrix] = field(default_factory=dict)
    """What is asked of those analyses at all their times, once `asked` has only the tested ones."""
    members: list[Members] = field(default_factory=list)
    """Of the planned values, once those have taken the place of all others in `asked`."""

    def members_of(self, quantity: Quantity, name: str) -> Members:
        return next(each for each in self.members if (each.quantity, each.name) == (quantity, name))

    @property
    def planned_nodes(self) -> set[str]:
        """The nodes that the planned values rest on. Empty if that is all of them, as for a node's mean of pairs."""
        nodes: set[str] = set()
        for members in self.members:
            measure = self.asked[members.quantity.analysis].measures.get(members.quantity.measure)
            if members.level != PAIR and (members.level != SITE or measure is None or measure.of != "node"):
                return set()
            nodes.update(node for places in members.sets for place in places for node in place)
        return nodes - {""}

    @property
    def has_values(self) -> BoolArray:
        """Which subjects have something to test."""
        return np.asarray(np.any([matrix.has_values for matrix in self.asked.values()], axis=0))


def _is_asked(quantity: Quantity, asked: Asked, measures: Measures) -> bool:
    analysis = asked["analyses"].get(quantity.analysis)
    if analysis is None or quantity.measure not in analysis["measures"]:
        return False
    bands = asked["bands"] or analysis["default_bands"]
    if measures[quantity.measure].bands == "span" and not asked["bands"]:
        return True
    if quantity.band:
        return not bands or quantity.band in bands
    # A measure without bands is left out only by a question that chooses bands and does not name it.
    return asked["names_measures"] or not asked["bands"]


def _read_into(cohort: Cohort, analysis: str, paths: Sequence[str | Path], asked: Asked) -> None:
    files = [MetricsFile(path, analysis) for path in paths]
    measures = files[0].measures.values()
    is_asked_about = analysis in asked["analyses"]
    gives_power = any(entry["power_from"] == analysis for entry in asked["analyses"].values())
    windows = {measure.name for measure in measures if is_asked_about and measure.role == "windows"}
    evoked = {measure.name for measure in measures if is_asked_about and measure.role == "evoked"}
    power = {measure.name for measure in measures if gives_power and measure.is_absolute_power}

    def is_needed(quantity: Quantity) -> bool:
        return _is_asked(quantity, asked, files[0].measures) or quantity.measure in windows | evoked | power

    if len(files) == 1:
        matrix = files[0].matrix(asked["subjects"], asked["occasions"], is_needed)
    else:
        halves = zip(files, asked["occasions"], strict=True)
        matrix = stacked([file.matrix(asked["subjects"], [occasion], is_needed) for file, occasion in halves])
    if is_asked_about:
        cohort.asked[analysis] = matrix.select(lambda quantity: _is_asked(quantity, asked, files[0].measures))
    if windows:
        cohort.windows[analysis] = matrix.select(lambda quantity: quantity.measure in windows)
    if evoked:
        cohort.evoked[analysis] = matrix.select(lambda quantity: quantity.measure in evoked)
    if power:
        cohort.power[analysis] = matrix.select(lambda quantity: quantity.measure in power)


def read_cohort(asked: Asked, files: Files) -> Cohort:
    cohort = Cohort()
    for analysis in analyses_read(asked):
        _read_into(cohort, analysis, files[analysis], asked)
    return cohort
