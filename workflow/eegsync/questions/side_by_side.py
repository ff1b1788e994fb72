"""All of a question's values side by side, as a prediction and a norm take them: a row for each person."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked
from eegsync.declarations.feature import PLANNED, QUANTITY
from eegsync.declarations.measure import Scale
from eegsync.errors import listing
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.questions.names import Names
from eegsync.questions.parts import Part
from eegsync.questions.people_values import column_name
from eegsync.questions.reading import Cohort
from eegsync.stats.scales import IN_WORDS, on_scale

LABELS = [*QUANTITY, "level", "site_a", "site_b"]
"""The columns that name a value."""


@dataclass(frozen=True)
class SideBySide:
    labels: pd.DataFrame
    """A row for each value, with LABELS, its `scale`, and `time_ms`, which is empty."""
    values: FloatArray
    """Shape (subjects, values), in the measures' own units."""

    def where(self, keep: BoolArray) -> "SideBySide":
        return SideBySide(self.labels[keep].reset_index(drop=True), self.values[:, keep])

    @property
    def on_their_scales(self) -> FloatArray:
        scaled = np.empty(self.values.shape)
        for scale, columns in self.labels.groupby("scale").indices.items():
            scaled[:, columns] = on_scale(self.values[:, columns].astype(float), scale)
        return scaled

    def as_columns(self, asked: Asked) -> Mapping[str, FloatArray]:
        """For values.tsv."""
        return {column_name(row, asked): self.values[:, row.Index] for row in self.labels.itertuples()}


def _scales(part: Part, cohort: Cohort, names: Names) -> list[Scale]:
    """A difference of two sets has no bounds, and is left as it is."""
    scale = names.declared(part.quantity).scale
    if part.level != PLANNED:
        return [scale] * len(part.places)
    return [scale if len(cohort.members_of(part.quantity, name).sets) == 1 else "linear" for name, _ in part.places]


def side_by_side(parts: Iterable[Part], cohort: Cohort, names: Names) -> SideBySide:
    """The parts have one occasion. They stand by measure, and then in the order of the analyses' bands."""
    parts = sorted(parts, key=lambda part: names.rank(part.quantity))
    labels = [part.labels.assign(level=part.level, scale=_scales(part, cohort, names)) for part in parts]
    return SideBySide(pd.concat(labels, ignore_index=True), np.hstack([part.values[0] for part in parts]))


def values_text(labels: pd.DataFrame, names: Names) -> str:
    """'684 values of coherence in the bands delta, theta', with the scales in brackets."""
    measures = []
    for row in labels.drop_duplicates(["analysis", "measure", "cluster"]).itertuples():
        scale = f" (as {IN_WORDS[row.scale]})" if row.scale in IN_WORDS else ""
        measures.append(names.measure(row) + scale)
    bands = [band for band in labels["band"].unique() if band]
    in_bands = f" in the {'bands' if len(bands) > 1 else 'band'} {listing(bands, 30)}" if bands else ""
    count = "one value" if len(labels) == 1 else f"{len(labels):,} values"
    return f"{count} of {listing(measures, 30)}{in_bands}"
