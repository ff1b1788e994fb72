"""Signals, phases and spectra of a batch in one Parquet file, one recording in memory at a time.

There is a float32 column for each site and a row group for each array. The footer says which recording
and which array each row group holds, and its shape. A complex array alternates real and imaginary rows.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.recording import Event, Mark, Recording
from eegsync.store.parquet import footer, labelled, opened

NamedArrays = Iterable[tuple[str, FloatArray]]
"""Arrays whose first axis runs over the recording's sites."""
Stored = tuple[Recording, Mapping[str, FloatArray]]
"""A recording with its arrays by name."""
UNPACKED = {"compression": "none", "use_dictionary": False, "write_statistics": False}
"""Noise does not compress, and trying takes nine times as long as writing."""
VALUES_AT_ONCE = 2**23
MOST_ROWS = 2**26
"""pyarrow's cap on a row group."""


def table_of(columns: Sequence[FloatArray], schema: Any) -> Any:
    """Without a copy, and without the import of pandas that `pa.array` makes."""
    arrays = [pa.Array.from_buffers(pa.float32(), len(column), [None, pa.py_buffer(column)]) for column in columns]
    return pa.Table.from_arrays(arrays, schema=schema)


def recording_from(fields: dict[str, Any]) -> Recording:
    marks, events = [Mark(*mark) for mark in fields["marks"]], [Event(*event) for event in fields["events"]]
    return replace(Recording(**fields), marks=marks, events=events)


def write_arrays(
    path: str | Path,
    sites: Sequence[str],
    units: Mapping[str, str],
    recordings: Iterable[tuple[Recording, NamedArrays]],
) -> None:
    """A site that a recording lacks is NaN."""
    schema = labelled(pa.schema([pa.field(site, pa.float32(), nullable=False) for site in sites]), units)
    contents = []
    with pq.ParquetWriter(path, schema, **UNPACKED) as writer:
        for recording, arrays in recordings:
            layout = []
            for name, array in arrays:
                is_complex = np.iscomplexobj(array)
                flat = np.ascontiguousarray(array, np.complex64 if is_complex else np.float32)
                rows = dict(zip(recording.sites, flat.reshape(len(array), -1).view(np.float32), strict=True))
                length = len(rows[recording.sites[0]])
                columns = [rows[site] if site in rows else np.full(length, np.nan, np.float32) for site in sites]
                if length:
                    writer.write_table(table_of(columns, schema), row_group_size=MOST_ROWS)
                groups = -(-length // MOST_ROWS)
                layout.append({"name": name, "shape": array.shape[1:], "complex": is_complex, "groups": groups})
            contents.append({"recording": asdict(recording), "arrays": layout})
        writer.add_key_value_metadata({"eegsync.contents": json.dumps(contents)})


class StoredArrays(Mapping[str, FloatArray]):
    """One recording's arrays, each read when it is asked for."""

    def __init__(self, file: Any, sites: list[str], layout: dict[str, tuple[range, dict[str, Any]]]) -> None:
        self._file, self._sites, self._layout = file, sites, layout

    def __getitem__(self, name: str) -> FloatArray:
        groups, entry = self._layout[name]
        array = np.empty((len(self._sites), prod(entry["shape"]) * (1 + entry["complex"])), np.float32)
        step = VALUES_AT_ONCE // max(array.shape[1], 1) + 1
        for first in range(0, len(array) if array.size else 0, step):
            table = self._file.read_row_groups(groups, self._sites[first : first + step], use_threads=False)
            for row, column in zip(array[first:], table.columns, strict=False):
                row[:] = np.from_dlpack(column.combine_chunks())
        return (array.view(np.complex64) if entry["complex"] else array).reshape(len(array), *entry["shape"])

    def __contains__(self, name: object) -> bool:
        return name in self._layout

    def __iter__(self) -> Iterator[str]:
        return iter(self._layout)

    def __len__(self) -> int:
        return len(self._layout)


def read_arrays(*paths: str | Path) -> Iterator[Stored]:
    for path in paths:
        file, group = opened(path), 0
        for entry in footer(file, "contents"):
            recording, layout = recording_from(entry["recording"]), {}
            for array in entry["arrays"]:
                layout[array["name"]] = range(group, group := group + array["groups"]), array
            yield recording, StoredArrays(file, recording.sites, layout)


def first_recording(paths: Sequence[str | Path], condition: str) -> Stored:
    """The example that figures show: the condition's first recording by name, never one chosen for its looks."""
    found = (entry for entry in read_arrays(*paths) if entry[0].condition == condition)
    return min(found, key=lambda entry: entry[0].identity)


def read_signals(*paths: str | Path) -> Iterator[tuple[Recording, FloatArray]]:
    """The clean signals that `preprocess` wrote, shape (sites, samples)."""
    return ((recording, arrays["signal"]) for recording, arrays in read_arrays(*paths))
