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

Location = tuple[int, int, int]
"""A channel's first row group, and the rows at which it starts and stops, counted from that group's beginning."""


class Entry(NamedTuple):
    """One recording of the file."""

    notes: Notes
    cleaned: Cleaned | None
    """It is None for a recording that is unusable."""
    channel: Callable[[str], FloatArray]
    """It reads the channel of that name."""


class Writer:
    """Takes a recording's channels one by one, and then what `clean` found. Short channels share a row group."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self._groups_written = 0
        self._waiting: list[FloatArray] = []
        self._locations: dict[str, Location] = {}
        self.contents: list[dict[str, Any]] = []

    def _write_waiting(self) -> None:
        if not self._waiting:
            return
        # A channel that waits alone may be very long, and is not copied.
        values = self._waiting[0] if len(self._waiting) == 1 else np.concatenate(self._waiting)
        self._file.write_table(table_of([values], SCHEMA), row_group_size=MOST_ROWS)
        self._groups_written += ceil(len(values) / MOST_ROWS)
        self._waiting = []

    def keep(self, name: str, signal: FloatArray) -> None:
        """Add a channel to the present recording."""
        start = sum(len(waiting) for waiting in self._waiting)
        stop = start + len(signal)
        self._locations[name] = (self._groups_written, start, stop)
        self._waiting.append(np.ascontiguousarray(signal, np.float32))
        has_room_for_another = stop + len(signal) <= VALUES_AT_ONCE
        if not has_room_for_another:
            self._write_waiting()

    def finish(self, notes: Notes, cleaned: Cleaned | None) -> None:
        """End the present recording."""
        self._write_waiting()
        cleaned_fields = None if cleaned is None else asdict(cleaned)
        self.contents.append({"notes": asdict(notes), "cleaned": cleaned_fields, "places": self._locations})
        self._locations = {}


@contextlib.contextmanager
def writing_cleaned(path: str | Path) -> Iterator[Writer]:
    """Open a batch's file. The list of its contents goes into the footer at the end."""
    with pq.ParquetWriter(path, SCHEMA, **UNPACKED) as file:
        writer = Writer(file)
        yield writer
        file.add_key_value_metadata({"eegsync.contents": json.dumps(writer.contents, default=float)})


@lru_cache(1)
def _read_groups(file: Any, groups: range) -> FloatArray:
    """The last groups are remembered, because the next channel often lies in them too."""
    column = file.read_row_groups(groups, use_threads=False)[0]
    return np.asarray(np.from_dlpack(column.combine_chunks()))


def _read_channel(file: Any, locations: dict[str, Location], name: str) -> FloatArray:
    first_group, start, stop = locations[name]
    groups = range(first_group, first_group + ceil(stop / MOST_ROWS))
    return _read_groups(file, groups)[start:stop]


def _cleaned_from(fields: dict[str, Any] | None) -> Cleaned | None:
    if fields is None:
        return None
    marks_of = {}
    for name, marks in fields["marks_of"].items():
        marks_of[name] = [Mark(*mark) for mark in marks]
    return replace(Cleaned(**fields), recording=recording_from(fields["recording"]), marks_of=marks_of)


def read_cleaned(*paths: str | Path) -> list[Entry]:
    """List the recordings of all files, by subject and condition. A channel is read when it is asked for."""
    entries = []
    for path in paths:
        file = opened(path)
        for stored in footer(file, "contents"):
            read_channel = partial(_read_channel, file, stored["places"])
            entries.append(Entry(Notes(**stored["notes"]), _cleaned_from(stored["cleaned"]), read_channel))
    return sorted(entries, key=lambda entry: entry.notes.identity)
