"""A metrics.parquet as arrays of numbers. It is read a part at a time, and no row's labels are ever text."""

from collections.abc import Callable, Collection, Hashable, Iterator
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from eegsync.arrays import FloatArray, IntArray
from eegsync.recordings.positions import AXES, Positions, on_sphere
from eegsync.store.parquet import opened

WHO = ("subject", "condition", "session", "recording")
WHAT = ("measure", "band", "f_low", "band_b", "montage", "cluster", "site_a", "site_b")
"""Together they name a value."""

Unit = TypeVar("Unit", bound=Hashable)
Who = tuple[str, str, str]
"""Subject, condition, and the session or nothing."""


class Values:
    """Each value that the file has gets a number, in the order in which it is met. `labels` says what it is."""

    def __init__(
        self, path: str | Path, wanted: Callable[[str, str | None], bool] = lambda measure, band: True
    ) -> None:
        """`wanted` is asked about each measure and band."""
        self._path, self._wanted = path, wanted
        self._words: dict[str, dict[Any, int]] = {name: {None: 0} for name in (*WHO, *WHAT)}
        self._labels = np.empty((len(WHAT), 0), np.int32)
        self._numbers = pd.Index([], dtype=np.uint64)
        self._scatter = np.random.default_rng(0).integers(2**63, size=len(WHAT), dtype=np.uint64) * 2 + 1

    @property
    def labels(self) -> pd.DataFrame:
        columns = zip(WHAT, self._labels, strict=True)
        frame = pd.DataFrame({name: np.array(list(self._words[name]), object)[codes] for name, codes in columns})
        return frame.astype({"f_low": float})

    def _codes(self, table: Any, name: str) -> IntArray:
        if name not in table.column_names:
            return np.zeros(table.num_rows, np.int32)
        column, words = table[name].combine_chunks().dictionary_encode(), self._words[name]
        known = np.array([*(words.setdefault(word, len(words)) for word in column.dictionary.to_pylist()), 0], np.int32)
        return np.asarray(known[column.indices.fill_null(len(known) - 1).to_numpy()])

    def _numbered(self, codes: IntArray) -> IntArray:
        # A sum with large odd factors tells the rows apart; two of a million would collide once in 10⁷ files.
        keys = self._scatter @ codes.astype(np.uint64)
        if (new := (numbers := self._numbers.get_indexer(keys)) < 0).any():
            first = np.flatnonzero(new)[np.sort(np.unique(keys[new], return_index=True)[1])]
            self._labels, self._numbers = (
                np.hstack([self._labels, codes[:, first]]),
                self._numbers.append(pd.Index(keys[first])),
            )
            numbers = self._numbers.get_indexer(keys)
        return np.asarray(numbers)

    def _parts(self, path: str | Path) -> Iterator[tuple[Who, IntArray, FloatArray]]:
        names = [name for name in (*WHO, *WHAT) if name in opened(path).schema_arrow.names]
        file = pq.ParquetFile(path, read_dictionary=[name for name in names if name != "f_low"])
        for group in range(file.num_row_groups):
            table = file.read_row_group(group, [*names, "value"], use_threads=False)
            values, measures, bands = (
                table["value"].to_numpy(),
                self._codes(table, "measure"),
                self._codes(table, "band"),
            )
            asked = [
                [bool(name) and self._wanted(name, band) for band in self._words["band"]]
                for name in self._words["measure"]
            ]
            rows = np.flatnonzero(np.array(asked)[measures, bands] & np.isfinite(values))
            table, values = table.take(rows), values[rows]
            who, what = (np.array([self._codes(table, name) for name in own]) for own in (WHO, WHAT))
            # Only a row without a band is known by its frequency: Bezerianos's band has other edges for each person.
            what[WHAT.index("f_low")] *= what[WHAT.index("band")] == 0
            numbers, words = self._numbered(what), [list(self._words[name]) for name in WHO]
            for first, last in pairwise([*np.flatnonzero(np.diff(who, prepend=-1).any(axis=0)), len(rows)]):
                subject, condition, session, _ = (own[code] for own, code in zip(words, who[:, first], strict=True))
                yield (subject, condition, session or ""), numbers[first:last], values[first:last]

    def means(
        self, unit_of: Callable[[Who], Collection[Unit]], path: str | Path = ""
    ) -> Iterator[tuple[Unit, FloatArray]]:
        """For each unit, such as a subject in one condition, the mean of its recordings; NaN where it has none.

        A recording goes into every unit that `unit_of` gives, and a unit has one subject. An array is as long as the
        values that have been met so far. `path` is another file, whose values get the same numbers.
        """
        for _, parts in groupby(self._parts(path or self._path), key=lambda part: part[0][0]):
            members: dict[Unit, list[tuple[IntArray, FloatArray]]] = {}
            for who, numbers, values in parts:
                for unit in unit_of(who):
                    members.setdefault(unit, []).append((numbers, values))
            for unit, own in members.items():
                numbers, values = map(np.concatenate, zip(*own, strict=True))
                with np.errstate(invalid="ignore"):
                    size = len(self._numbers)
                    yield unit, np.bincount(numbers, values, size) / np.bincount(numbers, minlength=size)


def padded(values: FloatArray, size: int, fill: float = np.nan) -> FloatArray:
    return np.pad(values, [(0, 0)] * (values.ndim - 1) + [(0, size - values.shape[-1])], constant_values=fill)


def positions_in(rows: pd.DataFrame) -> dict[str, list[float]]:
    """A net's mean positions, from the rows of AXES with their `mean`; empty for a cap with standard sites."""
    table = rows.pivot_table("mean", "site_a", "measure").reindex(columns=list(AXES)) if len(rows) else pd.DataFrame()
    return {
        str(site): (point / np.linalg.norm(point)).tolist()
        for site, point in zip(table.index, table.to_numpy(), strict=True)
    }


def with_places(pairs: pd.DataFrame, positions: Positions) -> pd.DataFrame:
    """A net's pairs with the columns x_a to z_b, which a figure needs."""
    for end in "ab" if positions else ():
        codes, sites = pd.factorize(pairs[f"site_{end}"])
        points = on_sphere(list(sites), positions).round(3)[codes]
        pairs = pairs.assign(**{f"{axis}_{end}": own for axis, own in zip("xyz", points.T, strict=True)})
    return pairs
