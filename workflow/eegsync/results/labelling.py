"""From a measure's matrix of subjects by features to an array with an axis for everything in which they differ."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.feature import KEY, REGION
from eegsync.declarations.measure import Measure
from eegsync.numerics.arrays import FloatArray
from eegsync.results.array import ENDS, MeasureArray
from eegsync.results.tested import DIRECTION
from eegsync.store.features import FeatureMatrix
from eegsync.store.reader import Contents

AXES = [*(name for name in KEY if name not in ("analysis", "measure", "level", *ENDS)), DIRECTION]
"""Those that can lie between the occasions and the nodes."""


def outermost(edges: Collection[tuple[float, float]]) -> tuple[float, float]:
    return min(low_hz for low_hz, _ in edges), max(high_hz for _, high_hz in edges)


def _further_axes(features: pd.DataFrame) -> dict[str, list[Any]]:
    """Those that the measure has. Every value has a montage, which is an axis only where there are several."""
    axes = {}
    for name in AXES:
        labels = features[name].drop_duplicates()
        has_labels = len(labels) > 1 if name == "montage" else (labels.notna() & (labels != "")).any()
        if has_labels:
            axes[name] = labels.tolist()
    return axes


def _node_axes(features: pd.DataFrame, level: str, nodes: Sequence[str]) -> dict[str, list[Any]]:
    """No axis for the whole head, one for nodes, and two alike for pairs."""
    ends = [end for end in ENDS if (features[end] != "").any()]
    named = {name for end in ends for name in features[end].unique()}
    names = sorted(named) if level == REGION else [name for name in nodes if name in named]
    if level == REGION and ends == list(ENDS):
        # Where a pair stands once, the region that is first in most pairs leads, so that all lie above the diagonal.
        times_first = features.drop_duplicates(ends)["site_a"].value_counts()
        names.sort(key=lambda name: -times_first.get(name, 0))
    return {end: list(names) for end in ends}


def _mirrored(values: FloatArray, measure: Measure) -> FloatArray:
    """With each pair, of the last two axes, also in the order in which the file does not have it."""
    if measure.symmetry == "directed":
        return values
    sign = -1 if measure.symmetry == "antisymmetric" else 1
    return np.where(np.isnan(values), sign * values.swapaxes(-1, -2), values)


def labelled(matrix: FeatureMatrix, contents: Contents) -> MeasureArray:
    """`matrix` has one measure at one level, for all the subjects and occasions of its file's `contents`."""
    features = matrix.features
    measure, level = matrix.measures[features["measure"].iloc[0]], features["level"].iloc[0]
    occasions = pd.DataFrame(contents.occasions)
    of_occasions = {name: sorted(set(occasions[name])) for name in occasions if (occasions[name] != "").any()}
    of_features = _further_axes(features) | _node_axes(features, level, matrix.nodes.names)
    coords = {"subject": list(contents.subjects), **of_occasions, **of_features}

    values = np.full([len(labels) for labels in coords.values()], np.nan, np.float32)
    rows = [pd.Index(labels).get_indexer(occasions[name])[:, None] for name, labels in of_occasions.items()]
    columns = [pd.Index(labels).get_indexer(features[name]) for name, labels in of_features.items()]
    values[:, *rows, *columns] = matrix.values.swapaxes(0, 1)

    if "site_b" in coords:
        values = _mirrored(values, measure)
    elif "site_a" in coords:
        coords["site"] = coords.pop("site_a")
    band_edges = {band: outermost(edges) for band, edges in contents.band_edges[measure.name].items()}
    return MeasureArray(values, coords, measure, matrix.analysis, level, band_edges)
