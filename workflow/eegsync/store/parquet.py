"""The metadata that every Parquet file of eegsync carries: a format version and its units."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from eegsync.declarations.measure import Measure, measure_from
from eegsync.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT_VERSION = 1


def labelled(schema: Any, units: Mapping[str, str]) -> Any:
    labels = {b"eegsync.format_version": str(FORMAT_VERSION), b"eegsync.units": json.dumps(dict(units))}
    return schema.with_metadata((schema.metadata or {}) | labels)


def opened(path: str | Path) -> Any:
    """A ParquetFile, if this version of eegsync can read it."""
    try:
        file = pq.ParquetFile(path)
    except pa.ArrowInvalid:
        raise InputError(f"{path} is no Parquet file, or it is damaged.") from None
    version = footer(file, "format_version")
    if version is None or version > FORMAT_VERSION:
        raise InputError(f"{path} was written by {'a later' if version else 'no'} version of eegsync.")
    return file


def footer(file: Any, key: str) -> Any:
    return json.loads((file.metadata.metadata or {}).get(f"eegsync.{key}".encode(), "null"))


def measures_in(file: Any) -> dict[str, Measure]:
    """Those that a file of measures declares. The files of the first two releases declare none."""
    return {name: measure_from(name, fields) for name, fields in (footer(file, "measures") or {}).items()}


def write_frame(path: str | Path, frame: "DataFrame", units: Mapping[str, str] | None = None) -> None:
    """Without `units`, each column's name says its unit, as in `distance_cm`."""
    table = pa.Table.from_pandas(frame, preserve_index=False)
    schema = labelled(table.schema, units or {"*": "as the column's name says"})
    pq.write_table(table.replace_schema_metadata(schema.metadata), path)


def read_frame(path: str | Path) -> "DataFrame":
    return opened(path).read().to_pandas()


def read_frames(paths: Iterable[str | Path]) -> "DataFrame":
    """Batches of one table. An empty batch has no types of its own, so it is passed over."""
    tables = [opened(path).read() for path in paths]
    filled = [table for table in tables if table.num_rows] or tables[:1]
    return pa.concat_tables(filled, promote_options="permissive").to_pandas(ignore_metadata=True)
