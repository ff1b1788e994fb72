"""The features of a metrics file: how they get their numbers, and the matrix of subjects by features."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.feature import KEY, PAIR, QUANTITY, REGION, SITE, WHOLE_HEAD, Quantity
from eegsync.declarations.measure import Measures
from eegsync.declarations.nodes import Nodes
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.store.coded import Coded, runs_of_equal_rows
from eegsync.store.metrics import REGIONS

Wanted = Callable[[Quantity], bool]
SIZES = (2**30, 2**16, 2**16)
"""Room for the series and for the names at each end of a pair, so that the three numbers fit into one."""


def everything(quantity: Quantity) -> bool:
    return True


class FeatureIndex:
    """Gives each wanted feature a number, in the order in which a file's rows first have a value of it.

    A series is a quantity at one time and frequency, where it has such. A feature is a series at a pair, a node or
    the whole head.
    """

    def __init__(self, analysis: str, wanted: Wanted = everything) -> None:
        self._analysis, self._wanted = analysis, wanted
        self._series: dict[tuple[Quantity, float | None, float | None], int] = {}
        self._series_of_cells: dict[tuple[Any, ...], int] = {}
        self._names: dict[str, int] = {}
        self._keys = pd.Index([], dtype=np.int64)

    def __len__(self) -> int:
        return len(self._keys)

    def _series_number(self, cells: tuple[Any, ...]) -> int:
        """−1 for one that is not wanted."""
        if cells not in self._series_of_cells:
            *labels, time_ms, f_low = cells
            quantity = Quantity(self._analysis, *labels)
            # A band is known by its name, since Bezerianos's has other edges for each person.
            frequency = None if quantity.band or f_low == "" else f_low
            series = (quantity, None if time_ms == "" else time_ms, frequency)
            number = self._series.setdefault(series, len(self._series)) if self._wanted(quantity) else -1
            self._series_of_cells[cells] = number
        return self._series_of_cells[cells]

    def _name_numbers(self, column: Coded) -> IntArray:
        return np.array([self._names.setdefault(name, len(self._names)) for name in column.words])[column.codes]

    def numbers(self, table: Any) -> IntArray:
        """Each row's feature; −1 for a row that is not wanted or has no value."""
        cells, edges = runs_of_equal_rows(table, [*QUANTITY[1:], "time_ms", "f_low"])
        series = np.repeat([self._series_number(run) for run in cells], np.diff(edges))
        first, second = (self._name_numbers(Coded.of(table, end)) for end in ("site_a", "site_b"))
        rows = np.flatnonzero((series >= 0) & np.isfinite(table["value"].to_numpy()))
        keys = np.ravel_multi_index([series[rows], first[rows], second[rows]], SIZES)
        numbers = np.full(table.num_rows, -1)
        numbers[rows] = self._keys.get_indexer(keys)
        if (is_new := numbers[rows] < 0).any():
            self._keys = self._keys.append(pd.Index(pd.unique(keys[is_new])))
            numbers[rows] = self._keys.get_indexer(keys)
        return numbers

    def table(self) -> pd.DataFrame:
        """A row for each number so far, with the columns of KEY. An axis or a node that it lacks is empty text."""
        series, first, second = np.unravel_index(self._keys.to_numpy(), SIZES)
        rows = [(*quantity, time_ms, frequency) for quantity, time_ms, frequency in self._series]
        numbers = {"time_ms": float, "frequency_hz": float}
        features = pd.DataFrame(rows, columns=[*QUANTITY, *numbers]).astype(numbers)
        features = features.iloc[series].reset_index(drop=True)
        names = pd.Series(list(self._names), dtype=str).array
        features = features.assign(site_a=names.take(first), site_b=names.take(second))
        is_region = features["cluster"] == REGIONS
        level = pd.Series(WHOLE_HEAD, features.index).mask(features["site_a"] != "", SITE)
        level = level.mask(features["site_b"] != "", PAIR).mask(is_region, REGION)
        return features.assign(level=level, cluster=features["cluster"].mask(is_region, ""))[KEY]


def in_preferred_montage(features: pd.DataFrame) -> BoolArray:
    """Kaiser's measures have a Laplacian form beside the referential one. Where both exist, the latter is tested."""
    is_referential = features["montage"] == "referential"
    other_axes = [features[name] for name in QUANTITY if name != "montage"]
    has_referential = is_referential.groupby(other_axes).transform("any")
    return np.asarray(is_referential | ~has_referential)


def widened(values: FloatArray, n_features: int, fill: float = np.nan) -> FloatArray:
    """With `fill` for the features that were met only after these values had been read."""
    if values.shape[-1] == n_features:
        return values
    return np.pad(values, [(0, 0)] * (values.ndim - 1) + [(0, n_features - values.shape[-1])], constant_values=fill)


@dataclass(frozen=True)
class FeatureMatrix:
    """One analysis's values of some subjects, with all that is known of them."""

    analysis: str
    values: FloatArray
    """Shape (occasions, subjects, features), in single precision; NaN where a subject has none."""
    features: pd.DataFrame
    """A row for each feature, with the columns of KEY."""
    measures: Measures
    nodes: Nodes

    def where(self, keep: BoolArray) -> "FeatureMatrix":
        features = self.features[keep].reset_index(drop=True)
        return replace(self, values=self.values.compress(keep, axis=2), features=features)

    def select(self, wanted: Wanted) -> "FeatureMatrix":
        keep = np.zeros(len(self.features), bool)
        for quantity, columns in self.features.groupby(QUANTITY).indices.items():
            keep[columns] = wanted(Quantity(*quantity))
        return self.where(keep)

    @property
    def has_values(self) -> BoolArray:
        """Which subjects have some feature on every occasion."""
        return np.array([np.isfinite(values).all(axis=0).any() for values in self.values.swapaxes(0, 1)], bool)


def stacked(matrices: Sequence[FeatureMatrix]) -> FeatureMatrix:
    """The occasions of several matrices of the same subjects in one, such as those of the two halves."""
    features = pd.concat([matrix.features for matrix in matrices]).drop_duplicates().reset_index(drop=True)
    parts = []
    for matrix in matrices:
        columns = matrix.features.merge(features.reset_index(), "left", KEY)["index"].to_numpy()
        values = np.full((*matrix.values.shape[:2], len(features)), np.nan, np.float32)
        values[..., columns] = matrix.values
        parts.append(values)
    nodes = reduce(Nodes.joined, (matrix.nodes for matrix in matrices))
    return replace(matrices[0], values=np.concatenate(parts), features=features, nodes=nodes)
