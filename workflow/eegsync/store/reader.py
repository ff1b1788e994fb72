"""The one reader of metrics.parquet, and of the surrogates' and variants' files, which have its form."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from eegsync.declarations.analysis import methods
from eegsync.declarations.feature import CONTROL_AXES
from eegsync.declarations.measure import Measures, measures_of
from eegsync.declarations.nodes import Nodes
from eegsync.declarations.regions import nodes_from
from eegsync.declarations.settings import Occasion
from eegsync.errors import InputError, listing
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.store.coded import NODE_COLUMNS, Coded, nodes_in, runs_of_equal_rows, with_coded_texts
from eegsync.store.features import FeatureIndex, FeatureMatrix, Wanted, everything, widened
from eegsync.store.metrics import COLUMNS
from eegsync.store.parquet import footer, measures_in

BAND_EDGES = ("f_low", "f_high")


class _Recording(NamedTuple):
    subject: str
    condition: str
    session: str
    features: IntArray
    values: FloatArray

    def is_of(self, occasion: Occasion) -> bool:
        return self.condition == occasion["condition"] and occasion["session"] in (None, self.session)


class Contents(NamedTuple):
    """What a file has rows of."""

    subjects: list[str]
    occasions: list[Occasion]
    """A session is empty where there is none."""
    band_edges: dict[str, dict[str, set[tuple[float, float]]]]
    """By measure and band, in Hz. A band has several where they were chosen for each person."""


class MetricsFile:
    """A file of measures, with its declarations. It is read a row group at a time, and only what is wanted is kept."""

    def __init__(self, path: str | Path, analysis: str = "") -> None:
        """Without a name, the analysis has that of the file's folder."""
        self.path, self.analysis = path, analysis or Path(path).parent.name
        self._file = with_coded_texts(path)
        self._columns: list[str] = self._file.schema_arrow.names
        self._refuse_other_axes(CONTROL_AXES)

    def _refuse_other_axes(self, allowed: Sequence[str] = ()) -> None:
        if unknown := [name for name in self._columns if name not in (*COLUMNS, *allowed)]:
            raise InputError(
                f"{self.path} has the column {listing(unknown)}, which is no axis of a feature. Values that differ "
                "in it would be mixed up, so the file is not read."
            )

    def _row_groups(self, columns: Sequence[str]) -> Iterator[Any]:
        for row_group in range(self._file.num_row_groups):
            yield self._file.read_row_group(row_group, list(columns), use_threads=False)

    def distinct(self, column: str) -> list[str]:
        """The words of a column, in the order of their names."""
        return sorted({word for table in self._row_groups([column]) for word in Coded.of(table, column).words} - {""})

    @cached_property
    def contents(self) -> Contents:
        """Subjects and occasions are in the order of their names, and measures and bands in that of the file."""
        columns = ["subject", "condition", "session", "measure", "band", *BAND_EDGES]
        subjects, occasions = set(), set()
        band_edges: dict[str, dict[str, set[tuple[float, float]]]] = {}
        for table in self._row_groups([name for name in columns if name in self._columns]):
            for subject, condition, session, measure, band, low_hz, high_hz in runs_of_equal_rows(table, columns)[0]:
                subjects.add(subject)
                occasions.add((condition, session))
                bands = band_edges.setdefault(measure, {})
                if band and "" not in (low_hz, high_hz):
                    bands.setdefault(band, set()).add((low_hz, high_hz))
        in_order = [Occasion(condition=condition, session=session) for condition, session in sorted(occasions)]
        return Contents(sorted(subjects), in_order, band_edges)

    @cached_property
    def nodes(self) -> Nodes:
        declared = footer(self._file, "nodes")
        return nodes_from(declared) if declared else nodes_in(self._row_groups(NODE_COLUMNS))

    @cached_property
    def measures(self) -> Measures:
        """A file of a release that declared none has those of the method that writes all of its measures."""
        if declared := measures_in(self._file):
            return declared
        present = set(self.distinct("measure"))
        for name in sorted(methods(), key=lambda name: name != self.analysis):
            measures = measures_of(name, len(self.nodes.names))
            if present <= measures.keys():
                return measures
        raise InputError(f"{self.path} does not declare its measures, and no analysis has {listing(sorted(present))}.")

    def rows(
        self, *, band_edges: bool = False, pairs_in: Sequence[str] | None = None, **wanted: Sequence[str] | None
    ) -> pd.DataFrame:
        """Some rows with all their labels, such as `measure=["rho"], site_a=None`; None selects empty cells.

        Text columns are categorical. With `pairs_in`, pairs are read in those bands alone.
        """
        columns = [name for name in self._columns if band_edges or name not in BAND_EDGES]
        parts = [self._file.schema_arrow.empty_table().select(columns)]
        for table in self._row_groups(columns):
            keep = np.ones(table.num_rows, bool)
            if pairs_in is not None:
                keep = Coded.of(table, "site_b").among([""]) | Coded.of(table, "band").among(pairs_in)
            for name, words in wanted.items():
                keep &= Coded.of(table, name).among([""] if words is None else [word or "" for word in words])
            parts.append(table.filter(keep))
        return pa.concat_tables(parts).to_pandas()

    def _recordings(self, index: FeatureIndex) -> Iterator[_Recording]:
        self._refuse_other_axes()
        for table in self._row_groups([name for name in self._columns if name != "f_high"]):
            features, values = index.numbers(table), table["value"].to_numpy()
            identities, edges = runs_of_equal_rows(table, ["subject", "condition", "session", "recording"])
            for (subject, condition, session, _), (start, stop) in zip(identities, pairwise(edges), strict=True):
                rows = start + np.flatnonzero(features[start:stop] >= 0)
                yield _Recording(subject, condition, session, features[rows], values[rows])

    def by_subject(self, occasions: Sequence[Occasion], index: FeatureIndex) -> Iterator[tuple[str, FloatArray]]:
        """Each subject's row of the matrix, shape (occasions, features): the mean of their recordings, or NaN.

        A row has the features that `index` has met so far, so the later ones can be longer.
        """
        for subject, group in groupby(self._recordings(index), lambda recording: recording.subject):
            recordings = list(group)
            totals, counts = np.zeros((2, len(occasions), len(index)))
            for position, occasion in enumerate(occasions):
                for recording in recordings:
                    if recording.is_of(occasion):
                        totals[position] += np.bincount(recording.features, recording.values, len(index))
                        counts[position] += np.bincount(recording.features, minlength=len(index))
            with np.errstate(invalid="ignore"):
                yield subject, totals / counts

    def matrix(
        self, subjects: Sequence[str], occasions: Sequence[Occasion], wanted: Wanted = everything
    ) -> FeatureMatrix:
        index = FeatureIndex(self.analysis, wanted)
        row_of = {subject: row for row, subject in enumerate(subjects)}
        values = np.empty((len(occasions), len(subjects), 0), np.float32)
        for subject, means in self.by_subject(occasions, index):
            if subject in row_of:
                values = widened(values, means.shape[1])
                values[:, row_of[subject]] = means
        return FeatureMatrix(self.analysis, widened(values, len(index)), index.table(), self.measures, self.nodes)
