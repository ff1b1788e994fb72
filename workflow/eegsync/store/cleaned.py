"""The clean channels of a batch in one Parquet file, a row group for each, so that none need be held for another."""

import contextlib
import json
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from eegsync.arrays import FloatArray
from eegsync.qc.notes import Notes
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import Mark
from eegsync.store.parquet import footer, labelled, opened
from eegsync.store.signals import MOST_ROWS, UNPACKED, recording_from, table_of

SCHEMA = labelled(pa.schema([pa.field("signal", pa.float32(), nullable=False)]), {"signal": "µV"})


class Entry(NamedTuple):
    notes: Notes
    cleaned: Cleaned | None
    """None for a recording that is unusable."""
    channel: Callable[[str], FloatArray]


class Writer:
    """Takes a recording's channels one by one, and then what is known of it."""

    def __init__(self, file: Any) -> None:
        self._file, self._written = file, 0
        self._groups: dict[str, list[int]] = {}
        self.contents: list[dict[str, Any]] = []

    def keep(self, name: str, signal: FloatArray) -> None:
        self._file.write_table(table_of([np.ascontiguousarray(signal, np.float32)], SCHEMA), row_group_size=MOST_ROWS)
        self._groups[name] = list(range(self._written, self._written - (-len(signal) // MOST_ROWS)))
        self._written += len(self._groups[name])

    def finish(self, notes: Notes, cleaned: Cleaned | None) -> None:
        self.contents.append({"notes": asdict(notes), "cleaned": cleaned and asdict(cleaned), "groups": self._groups})
        self._groups = {}


@contextlib.contextmanager
def writing_cleaned(path: str | Path) -> Iterator[Writer]:
    with pq.ParquetWriter(path, SCHEMA, **UNPACKED) as file:
        yield (writer := Writer(file))
        file.add_key_value_metadata({"eegsync.contents": json.dumps(writer.contents, default=float)})


def _channel(file: Any, groups: dict[str, list[int]], name: str) -> FloatArray:
    return np.asarray(np.from_dlpack(file.read_row_groups(groups[name], use_threads=False)[0].combine_chunks()))


def _cleaned(fields: dict[str, Any]) -> Cleaned:
    marks_of = {name: [Mark(*mark) for mark in marks] for name, marks in fields["marks_of"].items()}
    return replace(Cleaned(**fields), recording=recording_from(fields["recording"]), marks_of=marks_of)


def read_cleaned(*paths: str | Path) -> list[Entry]:
    """The recordings of all files, by subject and condition. A channel is read when it is asked for."""
    entries = [
        Entry(
            Notes(**own["notes"]), own["cleaned"] and _cleaned(own["cleaned"]), partial(_channel, file, own["groups"])
        )
        for file in map(opened, paths)
        for own in footer(file, "contents")
    ]
    return sorted(entries, key=lambda entry: entry.notes.identity)
