"""A metrics.parquet as arrays of numbers. It is read a part at a time, and no row's labels are ever text."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.recordings.positions import AXES, Positions, on_sphere
from eegsync.store.metrics import with_coded_texts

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
        self._labels = [np.empty((len(WHAT), 0), np.int32)]
        self._numbers = pd.Index([], dtype=np.int64)
        self._last: tuple[IntArray, IntArray] = np.empty(0, int), np.empty(0, int)
        self._scatter = np.random.default_rng(0).integers(2**62, size=len(WHAT)) * 2 + 1

    @property
    def labels(self) -> pd.DataFrame:
        columns = zip(WHAT, np.hstack(self._labels), strict=True)
        frame = pd.DataFrame({name: pd.Series(list(self._words[name])).array.take(codes) for name, codes in columns})
        return frame.astype({"f_low": float})

    def _codes(self, table: Any, name: str) -> IntArray:
        if name not in table.column_names or table[name].null_count == table.num_rows:
            return np.zeros(table.num_rows, np.int32)
        column, words = table[name].combine_chunks().dictionary_encode(), self._words[name]
        known = np.array([words.setdefault(word, len(words)) for word in column.dictionary.to_pylist()], np.int32)
        # Under a null, the index may be any number.
        indices = np.frombuffer(column.indices.buffers()[1], np.int32, len(column), 4 * column.offset)
        codes = known.take(indices, mode="clip")
        return np.asarray(codes * np.asarray(column.is_valid()) if column.null_count else codes)

    def _numbered(self, what: Sequence[IntArray], rows: IntArray) -> IntArray:
        # A sum with large odd factors tells the rows apart; two of a million would collide once in 10⁷ files.
        keys = np.zeros(len(what[0]), np.int64)
        for factor, codes in zip(self._scatter, what, strict=True):
            keys += factor * codes if codes.any() else 0
        keys = keys[rows]
        if not np.array_equal(keys, self._last[0]):
            if (new := (numbers := self._numbers.get_indexer(keys)) < 0).any():
                first = np.flatnonzero(new)[~pd.Index(keys[new]).duplicated()]
                self._labels.append(np.array([codes[rows[first]] for codes in what]))
                self._numbers = self._numbers.append(pd.Index(keys[first]))
                numbers = self._numbers.get_indexer(keys)
            self._last = keys, numbers
        return self._last[1]

    def _parts(self, path: str | Path) -> Iterator[tuple[Who, IntArray, FloatArray]]:
        file = with_coded_texts(path)
        names = [name for name in (*WHO, *WHAT) if name in file.schema_arrow.names]
        for group in range(file.num_row_groups):
            table = file.read_row_group(group, [*names, "value"], use_threads=False)
            values = table["value"].to_numpy()
            codes = {name: self._codes(table, name) for name in (*WHO, *WHAT) if name != "f_low"}
            asked = [
                [bool(name) and self._wanted(name, band) for band in self._words["band"]]
                for name in self._words["measure"]
            ]
            is_asked = np.take(asked, codes["measure"] * len(self._words["band"]) + codes["band"])
            rows = np.flatnonzero(is_asked & np.isfinite(values))
            # Only a row without a band is known by its frequency: Bezerianos's band has other edges for each person.
            codes["f_low"], no_band = np.zeros_like(codes["band"]), np.flatnonzero(codes["band"] == 0)
            codes["f_low"][no_band] = self._codes(table.select(["f_low"]).take(no_band), "f_low")
            numbers, words = (
                self._numbered([codes[name] for name in WHAT], rows),
                [[*self._words[name]] for name in WHO],
            )
            changes = np.any([codes[name][1:] != codes[name][:-1] for name in WHO], axis=0)
            for first, last in pairwise(np.unique(rows.searchsorted([0, *np.flatnonzero(changes) + 1, len(values)]))):
                subject, condition, session, _ = (
                    own[codes[name][rows[first]]] for own, name in zip(words, WHO, strict=True)
                )
                yield (subject, condition, session or ""), numbers[first:last], values[rows[first:last]]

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
