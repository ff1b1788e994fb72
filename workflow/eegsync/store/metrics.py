"""The tidy table of measures, with the same columns for every analysis."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.recordings.bands import Band
from eegsync.recordings.recording import Recording
from eegsync.store.parquet import footer, labelled, opened
from eegsync.store.records import read_json

if TYPE_CHECKING:
    from pandas import DataFrame

IDENTITY = ("subject", "condition", "recording")
COLUMNS = (
    *IDENTITY, "montage", "cluster", "band", "f_low", "f_high", "band_b", "measure", "site_a", "site_b", "value",
    "session",
)  # fmt: skip
NUMBERS = ("f_low", "f_high", "value")
BRIEF = ("subject", "condition", "band", "measure", "site_a", "site_b", "value")
"""The columns that every group step needs."""
REGIONS = "regions"
"""The `cluster` of rows whose sites are regions."""
CODED = pa.dictionary(pa.int32(), pa.string())
FEWEST_ROWS = 2**16
"""In a row group of a gathered file."""

Places = Sequence[str] | Sequence[tuple[str, str]]


class Metrics:
    """The rows of one recording, and what QC should say about it."""

    def __init__(self, recording: Recording, *, pooled: bool = False) -> None:
        """`pooled` rows stand for all of a subject's recordings in the condition, and name none."""
        self.recording = recording
        self.identity = (*recording.identity[:2], None) if pooled else recording.identity
        self.facts: dict[str, Any] = {}
        self.remarks: list[str] = []
        self.excluded = False
        self._labels: list[dict[str, Any]] = []
        self._values: list[Any] = []
        self._places: list[Places | None] = []

    def add(
        self,
        measure: str,
        values: ArrayLike,
        band: Band | None = None,
        at: Places | None = None,
        **labels: Any,
    ) -> None:
        """One value for the whole head, or one for each site or pair in `at`. NaN becomes null.

        `labels` are `montage`, `cluster`, `band_b` and the file's extra columns.
        """
        self._values.append(np.asarray(values, float).reshape(1 if at is None else len(at)))
        self._places.append(at)
        edges = {"band": band.name, "f_low": band.low_hz, "f_high": band.high_hz} if band else {}
        self._labels.append({"measure": measure, **edges, **labels})

    def add_spectrum(self, measure: str, values: FloatArray, hz: FloatArray) -> None:
        """The whole head's value in each bin, which has no band and is both `f_low` and `f_high`."""
        self._values += list(np.asarray(values, float).reshape(len(hz), 1))
        self._places += [None] * len(hz)
        self._labels += [{"measure": measure, "f_low": own, "f_high": own} for own in hz.tolist()]

    def _sites(self) -> Iterator[Any]:
        """The columns site_a and site_b. A list of pairs that is used again is converted once."""
        lists = {id(at): [(None, None)] if at is None else at for at in self._places}
        places = [(place, None) if isinstance(place, str) else place for own in lists.values() for place in own]
        ranges = np.split(np.arange(len(places)), np.cumsum([len(own) for own in lists.values()], dtype=int))
        rows_of = dict(zip(lists, ranges, strict=False))
        rows = np.concatenate([np.empty(0, int), *(rows_of[id(at)] for at in self._places)])
        return (_texts([place[end] for place in places], partial(np.take, indices=rows)) for end in (0, 1))

    def exclude(self, reason: str) -> "Metrics":
        self.excluded = True
        self.remarks.insert(0, reason)
        return self

    def coded(self, names: Sequence[str]) -> Any:
        """An Arrow table whose texts are dictionary-coded."""
        values, sizes = np.concatenate([np.empty(0), *self._values]), np.array([len(own) for own in self._values], int)
        columns = dict(zip(("site_a", "site_b"), self._sites(), strict=True)) | {"value": _numbers(values)}
        usual = dict(zip(IDENTITY, self.identity, strict=True))
        usual |= {"session": self.recording.session, "montage": self.recording.montage}
        given = set().union(*self._labels)
        for name in set(names) - set(columns):
            cell = usual.get(name)
            cells = [labels.get(name, cell) for labels in self._labels] if name in given else [cell]
            spread = partial(np.repeat, repeats=sizes if name in given else len(values))
            columns[name] = _numbers(spread(np.array(cells, float))) if name in NUMBERS else _texts(cells, spread)
        return pa.table([columns[name] for name in names], names=list(names))

    def table(self, schema: Any) -> Any:
        return self.coded(schema.names).cast(schema)


def _array(kind: Any, values: FloatArray, known: BoolArray) -> Any:
    """Without a copy, and without the import of pandas that `pa.array` makes."""
    valid = None if known.all() else pa.py_buffer(np.packbits(known, bitorder="little"))
    return pa.Array.from_buffers(kind, len(values), [valid, pa.py_buffer(values)])


def _numbers(values: FloatArray) -> Any:
    return _array(pa.float64(), values, np.isfinite(values))


def _texts(cells: Sequence[str | None], spread: Callable[[IntArray], IntArray]) -> Any:
    """`spread` takes a number for each cell, and gives one for each row."""
    words = [word for word in dict.fromkeys(cells) if word is not None]
    numbers = {word: number for number, word in enumerate(words)} | {None: -1}
    codes = spread(np.array([numbers[cell] for cell in cells], np.int32))
    encoded = [word.encode() for word in words]
    ends, letters = np.cumsum([0, *map(len, encoded)], dtype=np.int32), b"".join(encoded)
    texts = pa.StringArray.from_buffers(len(words), pa.py_buffer(ends), pa.py_buffer(letters))
    return pa.DictionaryArray.from_arrays(_array(pa.int32(), codes, codes >= 0), texts, safe=False)


def metrics_schema(units: Mapping[str, str], extra: Sequence[str] = ()) -> Any:
    names = (*COLUMNS[:-2], *extra, *COLUMNS[-2:])
    return labelled(pa.schema([(name, pa.float64() if name in NUMBERS else pa.string()) for name in names]), units)


def _writer(path: str | Path, schema: Any) -> Any:
    """It takes coded texts, which is several times as quick, and a reader still gets plain ones."""
    labels = [name for name in schema.names if name != "value"]
    coded = pa.schema([(name, pa.float64() if name in NUMBERS else CODED) for name in schema.names])
    writer = pq.ParquetWriter(
        path,
        coded,
        store_schema=False,
        use_dictionary=labels,
        compression=dict.fromkeys(labels, "snappy") | {"value": "none"},
        write_statistics=False,
        write_batch_size=2**14,
    )
    writer.add_key_value_metadata(schema.metadata)
    return writer


def with_coded_texts(path: str | Path) -> Any:
    return pq.ParquetFile(
        path, read_dictionary=[name for name in opened(path).schema_arrow.names if name not in NUMBERS]
    )


def write_metrics(
    path: str | Path, units: Mapping[str, str], results: Iterable[Metrics], extra: Sequence[str] = ()
) -> None:
    """A batch's measures: one row group a recording, and the notes for QC in the footer.

    `extra` are further label columns, such as the surrogates' `null`.
    """
    schema = metrics_schema(units, extra)
    contents = []
    with _writer(path, schema) as writer:
        for result in results:
            table = result.coded(schema.names)
            if has_rows := bool(table.num_rows) and not result.excluded:
                writer.write_table(table, row_group_size=table.num_rows)
            notes = {"facts": result.facts, "remarks": result.remarks, "excluded": result.excluded}
            contents.append({"identity": result.identity, "has_rows": has_rows, **notes})
        writer.add_key_value_metadata({"eegsync.contents": json.dumps(contents)})


def notes_in(path: str | Path) -> list[dict[str, Any]]:
    return list(footer(opened(path), "contents"))


def notes_of_batches(preprocessed: Iterable[str], measured: Iterable[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """What `preprocess` and then `metric` noted, each entry with its analysis."""
    batches = [*((file, read_json(file)) for file in preprocessed), *((file, notes_in(file)) for file in measured)]
    return ((Path(file).parents[1].name, entry) for file, entries in batches for entry in entries)


def gather(batches: Sequence[str | Path], path: str | Path) -> None:
    """Join batches in the order of subject, condition and recording, whatever order the study's table has."""
    groups = []
    for index, batch in enumerate(batches):
        identities = [entry["identity"] for entry in notes_in(batch) if entry["has_rows"]]
        groups += [(identity, index, group) for group, identity in enumerate(identities)]
    first = opened(batches[0])
    schema = labelled(first.schema_arrow.remove_metadata(), footer(first, "units"))
    current, file, waiting = None, first, []
    with _writer(path, schema) as writer:
        for position, (_, index, group) in enumerate(sorted(groups), 1):
            if index != current:
                current, file = index, with_coded_texts(batches[index])
            waiting.append(file.read_row_group(group, use_threads=False))
            if position == len(groups) or sum(table.num_rows for table in waiting) > FEWEST_ROWS:
                writer.write_table(pa.concat_tables(waiting).combine_chunks())
                waiting = []


def _among(column: Any, values: Sequence[str] | None) -> BoolArray:
    """Which cells hold one of the values, or are empty for None. Each distinct text is compared once."""
    if values is None:
        return np.asarray(column.is_null())
    texts = column.combine_chunks()
    found = pc.is_in(texts.dictionary, pa.array(values, pa.string())).take(texts.indices)
    return np.asarray(found.fill_null(None in values))


def read_metrics(
    path: str | Path, columns: Sequence[str] = (), pairs_in: Sequence[str] | None = None, **wanted: Sequence[str] | None
) -> "DataFrame":
    """Rows of a metrics file, such as `measure=["rho"], site_a=None`; None selects empty cells.

    Only the wanted rows and, if given, `columns` are ever held in memory. Text columns are categorical.
    With `pairs_in`, pairs are read in those bands alone.
    """
    file = opened(path)
    names = list(columns or file.schema_arrow.names)
    parts = [file.schema_arrow.empty_table()] if not file.num_row_groups else []
    file = with_coded_texts(path)
    for group in range(file.num_row_groups):
        table = file.read_row_group(group, list({*names, *wanted}), use_threads=False)
        kept = np.ones(table.num_rows, bool)
        if pairs_in is not None:
            kept = _among(table["site_b"], None) | _among(table["band"], pairs_in)
        for name, values in wanted.items():
            kept &= _among(table[name], values)
        parts.append(table.select(names).filter(kept))
    return pa.concat_tables([part.select(names) for part in parts]).to_pandas()
