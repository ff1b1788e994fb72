"""Signals, phases and spectra of a batch in one Parquet file, one recording in memory at a time.

There is a float32 column for each site and a row group for each array. The footer says which recording
and which array each row group holds, and its shape. A complex array alternates real and imaginary rows.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from math import ceil, prod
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
    """Wrap float32 columns as a table, without a copy and without the import of pandas that `pa.array` makes."""
    arrays = [pa.Array.from_buffers(pa.float32(), len(column), [None, pa.py_buffer(column)]) for column in columns]
    return pa.Table.from_arrays(arrays, schema=schema)


def recording_from(fields: dict[str, Any]) -> Recording:
    """Rebuild a Recording from its fields as JSON holds them."""
    marks = [Mark(*mark) for mark in fields["marks"]]
    events = [Event(*event) for event in fields["events"]]
    return replace(Recording(**fields), marks=marks, events=events)


def _write_array(writer: Any, schema: Any, recorded_sites: Sequence[str], array: FloatArray) -> dict[str, Any]:
    """Write one array with a column for each site of the schema, and return what the footer must say of it."""
    is_complex = np.iscomplexobj(array)
    single_precision = np.ascontiguousarray(array, np.complex64 if is_complex else np.float32)
    flat = single_precision.reshape(len(array), -1).view(np.float32)
    n_rows = flat.shape[1]
    column_of = dict(zip(recorded_sites, flat, strict=True))
    if n_rows:
        for site in schema.names:
            if site not in column_of:
                column_of[site] = np.full(n_rows, np.nan, np.float32)
        writer.write_table(table_of([column_of[site] for site in schema.names], schema), row_group_size=MOST_ROWS)
    return {"shape": array.shape[1:], "complex": is_complex, "groups": ceil(n_rows / MOST_ROWS)}


def write_arrays(
    path: str | Path,
    sites: Sequence[str],
    units: Mapping[str, str],
    recordings: Iterable[tuple[Recording, NamedArrays]],
) -> None:
    """Write each recording's arrays. A site that a recording lacks is NaN."""
    schema = labelled(pa.schema([pa.field(site, pa.float32(), nullable=False) for site in sites]), units)
    contents = []
    with pq.ParquetWriter(path, schema, **UNPACKED) as writer:
        for recording, arrays in recordings:
            descriptions = []
            for name, array in arrays:
                descriptions.append({"name": name} | _write_array(writer, schema, recording.sites, array))
            contents.append({"recording": asdict(recording), "arrays": descriptions})
        writer.add_key_value_metadata({"eegsync.contents": json.dumps(contents)})


class StoredArrays(Mapping[str, FloatArray]):
    """One recording's arrays, each read when it is asked for.

    `layout` has each array's row groups, and what the footer says of it.
    """

    def __init__(self, file: Any, sites: list[str], layout: dict[str, tuple[range, dict[str, Any]]]) -> None:
        self._file = file
        self._sites = sites
        self._layout = layout

    def _read_flat(self, groups: range, values_per_site: int) -> FloatArray:
        """Read a few sites at a time, so that pyarrow never holds a second copy of a large array."""
        flat = np.empty((len(self._sites), values_per_site), np.float32)
        if flat.size == 0:
            return flat
        sites_at_once = VALUES_AT_ONCE // values_per_site + 1
        for first in range(0, len(self._sites), sites_at_once):
            table = self._file.read_row_groups(groups, self._sites[first : first + sites_at_once], use_threads=False)
            for index, column in enumerate(table.columns, first):
                flat[index] = np.from_dlpack(column.combine_chunks())
        return flat

    def __getitem__(self, name: str) -> FloatArray:
        groups, description = self._layout[name]
        shape = description["shape"]
        if description["complex"]:
            flat = self._read_flat(groups, 2 * prod(shape)).view(np.complex64)
        else:
            flat = self._read_flat(groups, prod(shape))
        return flat.reshape(len(self._sites), *shape)

    def __contains__(self, name: object) -> bool:
        return name in self._layout

    def __iter__(self) -> Iterator[str]:
        return iter(self._layout)

    def __len__(self) -> int:
        return len(self._layout)


def read_arrays(*paths: str | Path) -> Iterator[Stored]:
    """Yield each recording of the files with its arrays, in the order in which they were written."""
    for path in paths:
        file = opened(path)
        next_group = 0
        for entry in footer(file, "contents"):
            recording = recording_from(entry["recording"])
            layout = {}
            for description in entry["arrays"]:
                groups = range(next_group, next_group + description["groups"])
                layout[description["name"]] = (groups, description)
                next_group = groups.stop
            yield recording, StoredArrays(file, recording.sites, layout)


def first_recording(paths: Sequence[str | Path], condition: str) -> Stored:
    """Return the example that figures show: the condition's first recording by name, never one chosen for its looks."""
    candidates = ((recording, arrays) for recording, arrays in read_arrays(*paths) if recording.condition == condition)
    return min(candidates, key=lambda stored: stored[0].identity)


def read_signals(*paths: str | Path) -> Iterator[tuple[Recording, FloatArray]]:
    """Yield each recording with the clean signals that `preprocess` wrote, of the shape (sites, samples)."""
    return ((recording, arrays["signal"]) for recording, arrays in read_arrays(*paths))
