"""The clean channels of a batch in one Parquet file, in small row groups, so that few need be held at once."""

import contextlib
import json
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import lru_cache, partial
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from eegsync.numerics.arrays import FloatArray
from eegsync.qc.notes import Notes
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import Mark
from eegsync.store.parquet import footer, labelled, opened
from eegsync.store.signals import MOST_ROWS, UNPACKED, recording_from, table_of

SCHEMA = labelled(pa.schema([pa.field("signal", pa.float32(), nullable=False)]), {"signal": "µV"})
VALUES_AT_ONCE = 2**18

Place = tuple[int, int, int]
"""A channel's first row group, and its start and stop from there."""


class Entry(NamedTuple):
    notes: Notes
    cleaned: Cleaned | None
    """None for a recording that is unusable."""
    channel: Callable[[str], FloatArray]


class Writer:
    """Takes a recording's channels one by one, and then what is known of it."""

    def __init__(self, file: Any) -> None:
        self._file, self._written = file, 0
        self._waiting: list[FloatArray] = []
        self._places: dict[str, Place] = {}
        self.contents: list[dict[str, Any]] = []

    def _write(self) -> None:
        if self._waiting:
            values = np.concatenate(self._waiting) if self._waiting[1:] else self._waiting[0]
            self._file.write_table(table_of([values], SCHEMA), row_group_size=MOST_ROWS)
            self._written, self._waiting = self._written + ceil(len(values) / MOST_ROWS), []

    def keep(self, name: str, signal: FloatArray) -> None:
        start = sum(map(len, self._waiting))
        self._places[name] = self._written, start, start + len(signal)
        self._waiting.append(np.ascontiguousarray(signal, np.float32))
        if start + 2 * len(signal) > VALUES_AT_ONCE:  # no room for another
            self._write()

    def finish(self, notes: Notes, cleaned: Cleaned | None) -> None:
        self._write()
        self.contents.append({"notes": asdict(notes), "cleaned": cleaned and asdict(cleaned), "places": self._places})
        self._places = {}


@contextlib.contextmanager
def writing_cleaned(path: str | Path) -> Iterator[Writer]:
    with pq.ParquetWriter(path, SCHEMA, **UNPACKED) as file:
        yield (writer := Writer(file))
        file.add_key_value_metadata({"eegsync.contents": json.dumps(writer.contents, default=float)})


@lru_cache(1)
def _values(file: Any, groups: range) -> FloatArray:
    return np.asarray(np.from_dlpack(file.read_row_groups(groups, use_threads=False)[0].combine_chunks()))


def _channel(file: Any, places: dict[str, Place], name: str) -> FloatArray:
    group, start, stop = places[name]
    return _values(file, range(group, group + ceil(stop / MOST_ROWS)))[start:stop]


def _cleaned(fields: dict[str, Any]) -> Cleaned:
    marks_of = {name: [Mark(*mark) for mark in marks] for name, marks in fields["marks_of"].items()}
    return replace(Cleaned(**fields), recording=recording_from(fields["recording"]), marks_of=marks_of)


def read_cleaned(*paths: str | Path) -> list[Entry]:
    """The recordings of all files, by subject and condition. A channel is read when it is asked for."""
    entries = [
        Entry(
            Notes(**own["notes"]), own["cleaned"] and _cleaned(own["cleaned"]), partial(_channel, file, own["places"])
        )
        for file in map(opened, paths)
        for own in footer(file, "contents")
    ]
    return sorted(entries, key=lambda entry: entry.notes.identity)
