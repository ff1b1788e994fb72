"""Reading a table of measures without ever turning a row's labels into text: each is a code into a list of words."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow.parquet as pq

from eegsync.declarations.nodes import Nodes
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.recordings.positions import AXES
from eegsync.store.metrics import NUMBERS, REGIONS
from eegsync.store.parquet import opened

NODE_COLUMNS = ("measure", "cluster", "site_a", "site_b", "value")


def with_coded_texts(path: str | Path) -> Any:
    texts = [name for name in opened(path).schema_arrow.names if name not in NUMBERS]
    return pq.ParquetFile(path, read_dictionary=texts)


class Coded(NamedTuple):
    """A column whose cells are `words[codes]`. An empty cell has the code −1, and so the last word, which is empty."""

    codes: IntArray
    words: Any

    @classmethod
    def of(cls, table: Any, name: str) -> "Coded":
        """A column that the table lacks, as the first release's lack `session`, is empty."""
        if name not in table.column_names or table[name].null_count == table.num_rows:
            return cls(np.full(table.num_rows, -1, np.int32), np.array([""], object))
        column = table[name].combine_chunks().dictionary_encode()
        return cls(column.indices.fill_null(-1).to_numpy(), np.array([*column.dictionary.to_pylist(), ""], object))

    def among(self, words: Sequence[str]) -> BoolArray:
        return np.isin(self.words, np.array(words, object))[self.codes]


def runs_of_equal_rows(table: Any, columns: Sequence[str]) -> tuple[list[tuple[Any, ...]], IntArray]:
    """The cells of each run of neighbouring rows that agree in `columns`; and the runs' edges, from 0 to the end."""
    coded = [Coded.of(table, name) for name in columns]
    starts_a_run = np.zeros(table.num_rows, bool)
    starts_a_run[:1] = True
    for column in coded:
        starts_a_run[1:] |= column.codes[1:] != column.codes[:-1]
    starts = np.flatnonzero(starts_a_run)
    cells = zip(*(column.words[column.codes[starts]] for column in coded), strict=True)
    return list(cells), np.append(starts, table.num_rows)


def nodes_in(tables: Iterable[Any]) -> Nodes:
    """The nodes that some rows name. A net's channel lies at the mean of its positions in the recordings."""
    names: set[str] = set()
    position_sums: dict[str, FloatArray] = defaultdict(lambda: np.zeros(len(AXES)))
    for table in tables:
        measure, first, second = (Coded.of(table, name) for name in ("measure", "site_a", "site_b"))
        of_nodes = ~Coded.of(table, "cluster").among([REGIONS])
        for column in (first, second):
            is_named = np.zeros(len(column.words), bool)
            is_named[column.codes[of_nodes]] = True
            names.update(column.words[is_named])
        for axis, name in enumerate(AXES):
            if name in measure.words:
                rows = np.flatnonzero(measure.among([name]))
                for node, value in zip(first.words[first.codes[rows]], table["value"].to_numpy()[rows], strict=True):
                    position_sums[node][axis] += value
    positions = {node: (total / np.linalg.norm(total)).tolist() for node, total in position_sums.items()}
    return Nodes.of_scalp(names - {""}, positions)
