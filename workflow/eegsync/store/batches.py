"""Writing the measures of a batch, and joining the batches into one file that carries its declarations."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from eegsync.declarations.measure import Measures
from eegsync.declarations.regions import Regions
from eegsync.store.coded import nodes_in, with_coded_texts
from eegsync.store.metrics import IDENTITY, NUMBERS, Metrics, metrics_schema
from eegsync.store.parquet import footer, labelled, measures_in, opened
from eegsync.store.records import read_json

CODED = pa.dictionary(pa.int32(), pa.string())
FEWEST_ROWS = 2**16
"""In a row group of a gathered file."""


def _writer(path: str | Path, columns: Sequence[str], measures: Measures) -> Any:
    """It takes coded texts, which is several times as quick, and a reader still gets plain ones."""
    labels = [name for name in columns if name != "value"]
    schema = pa.schema([(name, pa.float64() if name in NUMBERS else CODED) for name in columns])
    writer = pq.ParquetWriter(
        path,
        schema,
        store_schema=False,
        use_dictionary=labels,
        compression=dict.fromkeys(labels, "snappy") | {"value": "none"},
        write_statistics=False,
        write_batch_size=2**14,
    )
    units = {"*": "1"} | {name: measure.unit for name, measure in measures.items()}
    writer.add_key_value_metadata(labelled(schema, units).metadata)
    axes = [name for name in labels if name not in (*IDENTITY, "session", "measure", "site_a", "site_b")]
    _declare(writer, measures={name: asdict(measure) for name, measure in measures.items()}, axes=axes)
    return writer


def _declare(writer: Any, **entries: object) -> None:
    writer.add_key_value_metadata({f"eegsync.{key}": json.dumps(value) for key, value in entries.items()})


def write_metrics(
    path: str | Path,
    measures: Measures,
    results: Iterable[Metrics],
    extra: Sequence[str] = (),
    regions: Regions | None = None,
) -> None:
    """A batch's measures: one row group a recording, and the notes for QC in the footer.

    `extra` are further label columns, such as the surrogates' `null`. Channels are known from the rows, but `regions`
    must be declared.
    """
    columns = metrics_schema(extra).names
    contents = []
    with _writer(path, columns, measures) as writer:
        for result in results:
            if undeclared := result.measures - measures.keys():
                raise ValueError(f"{sorted(undeclared)} must be declared in the analysis's measures.yaml.")
            table = result.coded(columns)
            has_rows = table.num_rows > 0 and not result.excluded
            if has_rows:
                writer.write_table(table, row_group_size=table.num_rows)
            notes = {"facts": result.facts, "remarks": result.remarks, "excluded": result.excluded}
            contents.append({"identity": result.identity, "has_rows": has_rows, **notes})
        _declare(writer, contents=contents, nodes=regions and asdict(regions))


def notes_in(path: str | Path) -> list[dict[str, Any]]:
    return list(footer(opened(path), "contents"))


def notes_of_batches(preprocessed: Iterable[str], measured: Iterable[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """What `preprocess` and then `metric` noted, each entry with its analysis."""
    for files, read in ((preprocessed, read_json), (measured, notes_in)):
        for file in files:
            analysis = Path(file).parents[1].name
            yield from ((analysis, entry) for entry in read(file))


def _in_order(batches: Sequence[str | Path], columns: Sequence[str]) -> Iterator[Any]:
    """Each recording's rows, by subject, condition and recording."""
    row_groups = []
    for batch in batches:
        identities = [[name or "" for name in entry["identity"]] for entry in notes_in(batch) if entry["has_rows"]]
        row_groups += [(identity, str(batch), row_group) for row_group, identity in enumerate(identities)]
    open_batch, file = None, None
    for _, batch, row_group in sorted(row_groups):
        if file is None or batch != open_batch:
            open_batch, file = batch, with_coded_texts(batch)
        yield file.read_row_group(row_group, list(columns), use_threads=False)


def _measures_in_all(batches: Sequence[str | Path]) -> Measures:
    """The batches declare the same measures, but a unit can depend on their recordings."""
    with_rows = [batch for batch in batches if any(entry["has_rows"] for entry in notes_in(batch))]
    declared = [measures_in(opened(batch)) for batch in with_rows or batches[:1]]
    return {name: measure.in_units(each[name].unit for each in declared) for name, measure in declared[0].items()}


def _written(writer: Any, tables: Iterable[Any]) -> Iterator[Any]:
    """Write the tables, joined into row groups of FEWEST_ROWS or more, and pass each on to be looked at."""
    waiting = []
    for table in tables:
        waiting.append(table)
        if sum(map(len, waiting)) > FEWEST_ROWS:
            writer.write_table(pa.concat_tables(waiting).combine_chunks())
            waiting = []
        yield table
    if waiting:
        writer.write_table(pa.concat_tables(waiting).combine_chunks())


def gather(batches: Sequence[str | Path], path: str | Path) -> None:
    """Join batches in the order of subject, condition and recording, whatever order the study's table has."""
    first = opened(batches[0])
    columns, measures = first.schema_arrow.names, _measures_in_all(batches)
    with _writer(path, columns, measures) as writer:
        channels = nodes_in(_written(writer, _in_order(batches, columns)))
        _declare(writer, nodes=footer(first, "nodes") or asdict(channels))
