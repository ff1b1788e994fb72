"""The table of an export: who each row is, the participants' columns, the values, and the key to all their names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from eegsync.declarations.analysis import method_with_instances
from eegsync.declarations.feature import KEY, REGION, WHOLE_HEAD
from eegsync.declarations.measure import Measure
from eegsync.declarations.times import span_ms_text, time_as_name
from eegsync.numerics.arrays import FloatArray
from eegsync.results.column_names import Words, column_names
from eegsync.results.labelling import outermost
from eegsync.results.participants import ParticipantsColumn
from eegsync.results.tested import DIRECTION
from eegsync.store.features import FeatureMatrix
from eegsync.store.reader import Contents

When = tuple[str, str]
"""A condition and a session. The session is empty where there is none, and both where a row has all occasions."""
ALWAYS: When = ("", "")
KEY_COLUMNS = [
    *("column", "description", "analysis", "measure", "title", "unit", "band", "f_low", "f_high"),
    *(name for name in KEY if name not in ("analysis", "measure", "band", "frequency_hz")),
    *(DIRECTION, "condition", "session", "original_name", "note"),
]
ABOUT_ROWS = {
    "subject": "The subject, as the table of recordings names them",
    "condition": "The condition of the row's values",
    "session": "The session of the row's values",
}


class Selection(NamedTuple):
    """What is exported of one analysis."""

    matrix: FeatureMatrix
    occasions: Sequence[When]
    """Those of the matrix."""
    contents: Contents
    notes: Sequence[str]
    """What must be known of all its values."""


@dataclass(frozen=True)
class WideTable:
    people: list[list[float | str | None]]
    """Each row's cells before the values."""
    values: FloatArray
    """Shape (rows, the remaining columns)."""
    key: pd.DataFrame
    """A row for each column, with its name under `column`."""

    @property
    def names(self) -> list[str]:
        return list(self.key["column"])


class _Column(NamedTuple):
    words: Words
    entry: Mapping[str, Any]
    """Its row of the key."""


def _direction(feature: Any, measure: Measure) -> str:
    if feature.site_b and measure.symmetry != "symmetric":
        return f"from {feature.site_a} to {feature.site_b}"
    if feature.site_a and measure.symmetry == "antisymmetric":
        return f"from {feature.site_a} to the others"
    return str(feature.direction)


def _place(feature: Any, measure: Measure) -> str:
    if feature.level == WHOLE_HEAD:
        return feature.cluster or "whole head"
    if feature.level == REGION and feature.site_a == feature.site_b:
        return f"within {feature.site_a}"
    if measure.symmetry != "symmetric" and not feature.direction:
        return _direction(feature, measure)
    return "–".join(filter(None, [feature.site_a, feature.site_b]))


def _column_of(feature: Any, selection: Selection) -> _Column:
    """A feature's column, without its occasion. The standard measures go without the name of their analysis."""
    measure = selection.matrix.measures[feature.measure]
    analysis = "" if feature.analysis == method_with_instances().name else feature.analysis
    link = "to" if feature.site_b and measure.symmetry != "symmetric" else ""
    axes = (feature.band, feature.band_b, feature.cluster)
    has_time = not np.isnan(feature.time_ms)
    time = time_as_name(feature.time_ms) if has_time else ""
    words = (analysis, feature.measure, feature.direction, *axes, feature.site_a, link, feature.site_b, time)

    title = measure.at_end(feature.direction).heading if feature.direction else measure.heading
    bands = " with ".join(filter(None, [feature.band, feature.band_b]))
    when = f"at {span_ms_text([feature.time_ms])}" if has_time else ""
    parts = [title, bands, feature.cluster, _place(feature, measure), when]
    description = ", ".join(dict.fromkeys(filter(None, parts)))
    entry = feature._asdict() | {"title": measure.title, "unit": measure.unit, "description": description}
    entry[DIRECTION] = _direction(feature, measure)
    notes = list(selection.notes)
    if edges := selection.contents.band_edges[feature.measure].get(feature.band):
        entry["f_low"], entry["f_high"] = outermost(edges)
        if len(edges) > 1:
            notes.append("The band's edges differ between people; these are the outermost.")
    return _Column(tuple(filter(None, words)), entry | {"note": " ".join(notes)})


def _on(column: _Column, when: When) -> _Column:
    """The column of one condition and session."""
    labels = tuple(filter(None, when))
    description = ", ".join([column.entry["description"], *labels])
    entry = {**column.entry, "condition": when[0], "session": when[1], "description": description}
    return _Column((*column.words, *labels), entry)


def _rows(selections: Sequence[Selection], *, by_occasion: bool) -> list[tuple[str, When]]:
    """Those that have a value, by subject and then in the order of the occasions."""
    rows: dict[tuple[str, When], None] = {}
    for selection in selections:
        for when, values in zip(selection.occasions, selection.matrix.values, strict=True):
            subjects = np.array(selection.contents.subjects, object)[np.isfinite(values).any(axis=1)]
            rows |= dict.fromkeys((subject, when if by_occasion else ALWAYS) for subject in subjects)
    order = list(dict.fromkeys(when for _, when in rows))
    return sorted(rows, key=lambda row: (row[0], order.index(row[1])))


def _values(
    selection: Selection, rows: Sequence[tuple[str, When]], *, by_occasion: bool
) -> tuple[list[_Column], FloatArray]:
    """An analysis's columns and their cells. A feature's occasions stand side by side, as SPSS asks for them."""
    stored = selection.matrix.values
    columns = [_column_of(feature, selection) for feature in selection.matrix.features.itertuples(index=False)]
    subjects = pd.Index(selection.contents.subjects).get_indexer([subject for subject, _ in rows])
    if by_occasion:
        position_of = {when: position for position, when in enumerate(selection.occasions)}
        occasions = np.array([position_of.get(when, -1) for _, when in rows])
        is_measured = (subjects >= 0) & (occasions >= 0)
        return columns, np.where(is_measured[:, None], stored[occasions, subjects], np.nan)
    features, occasions = np.nonzero(np.isfinite(stored).any(axis=1).T)
    columns = [
        _on(columns[feature], selection.occasions[occasion])
        for feature, occasion in zip(features.tolist(), occasions.tolist(), strict=True)
    ]
    return columns, np.where((subjects >= 0)[:, None], stored[occasions, :, features].T[subjects], np.nan)


def _of_participants(
    source: ParticipantsColumn, rows: Sequence[tuple[str, When]], *, by_occasion: bool
) -> Iterator[tuple[_Column, list[float | str | None]]]:
    """One column; or one for each session, where it differs between them and a row has them all."""
    description = f'The column "{source.heading}" of {source.file}'
    column = _Column((source.heading,), {"description": description, "original_name": source.heading})
    of_subjects = source.of_subjects()
    if of_subjects is not None:
        yield column, [of_subjects.get(subject) for subject, _ in rows]
    elif by_occasion:
        yield column, [source.values.get((subject, session)) for subject, (_, session) in rows]
    else:
        for session in sorted({session for _, session in source.values}):
            yield _on(column, ("", session)), [source.values.get((subject, session)) for subject, _ in rows]


def wide_table(
    selections: Sequence[Selection], participants: Sequence[ParticipantsColumn], *, by_occasion: bool
) -> WideTable:
    """A row for each subject; or, `by_occasion`, for each of their conditions and sessions."""
    rows = _rows(selections, by_occasion=by_occasion)
    of_rows: dict[str, list[float | str | None]] = {"subject": [subject for subject, _ in rows]}
    if by_occasion:
        of_rows["condition"] = [condition for _, (condition, _) in rows]
        if any(session for _, (_, session) in rows):
            of_rows["session"] = [session or None for _, (_, session) in rows]
    columns = [_Column((name,), {"description": ABOUT_ROWS[name]}) for name in of_rows]
    cells = list(of_rows.values())
    for source in participants:
        for column, column_cells in _of_participants(source, rows, by_occasion=by_occasion):
            columns.append(column)
            cells.append(column_cells)
    blocks = []
    for selection in selections:
        value_columns, values = _values(selection, rows, by_occasion=by_occasion)
        columns += value_columns
        blocks.append(values)
    key = pd.DataFrame([column.entry for column in columns], columns=KEY_COLUMNS)
    key["column"] = column_names([column.words for column in columns], own=len(of_rows))
    return WideTable([list(row) for row in zip(*cells, strict=True)], np.hstack(blocks), key)
