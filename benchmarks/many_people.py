"""A large study's measures and QC notes, made by copying those of a few people under new names."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from eegsync.store.batches import notes_in
from eegsync.store.coded import nodes_in
from eegsync.store.parquet import opened
from eegsync.store.records import read_json, write_json
from support.making import write_study

NOISE, EFFECT = 0.15, 0.15
"""As shares of a value, so a coherence can pass 1. Patients have the effect in alpha, between the back channels."""
PERMUTATIONS = 199


def write_groups(folder: Path, subjects: list[str]) -> None:
    """A study of one batch, in which every second subject is a patient."""
    groups = np.resize(["patient", "control"], len(subjects))
    pd.DataFrame({"subject": subjects, "group": groups}).to_csv(folder / "people.csv", index=False)
    for subject in subjects:
        (folder / f"{subject}.edf").touch()
    write_study(
        folder,
        [(subject, "rest", f"{subject}.edf") for subject in subjects],
        papers={},
        connectivity={},
        participants="people.csv",
        batch_size=len(subjects),
        questions={"patients": {"compare": "group", "levels": ["patient", "control"], "permutations": PERMUTATIONS}},
    )


def _copies(entries: list[dict], subjects: list[str]) -> list[dict]:
    """Each original's entries go to a patient and to a control."""
    originals = sorted({entry["identity"][0] for entry in entries})
    return [
        entry | {"identity": [subject, "rest", subject]}
        for at, subject in enumerate(subjects)
        for entry in entries
        if entry["identity"][0] == originals[at // 2 % len(originals)]
    ]


def multiply(results: Path, subjects: list[str]) -> None:
    """From the one batch that was measured: metrics.parquet and the notes of all `subjects`."""
    notes, batch = (
        results / f"work/connectivity/{name}" for name in ("preprocess/batch001.json", "metric/batch001.parquet")
    )
    write_json(notes, _copies(read_json(notes), subjects))
    file, rng = opened(batch), np.random.default_rng(0)
    declarations = {key: value for key, value in file.metadata.metadata.items() if key != b"eegsync.contents"}
    schema = file.schema_arrow.with_metadata(declarations)
    originals = []
    for table in map(file.read_row_group, range(file.num_row_groups)):
        rows = table.select(["band", "site_a", "site_b"]).to_pandas()
        behind = rows["site_a"].str.match("[PO]", na=False) & rows["site_b"].str.match("[PO]", na=False)
        originals.append((table, rows["site_a"].notna().to_numpy(), (behind & rows["band"].eq("alpha")).to_numpy()))
    with pq.ParquetWriter(batch.with_name("notes"), schema) as writer:
        writer.add_key_value_metadata({"eegsync.contents": json.dumps(_copies(notes_in(batch), subjects))})
    batch.with_name("notes").replace(batch)
    (results / "connectivity").mkdir(exist_ok=True)
    with pq.ParquetWriter(results / "connectivity/metrics.parquet", schema, write_statistics=False) as writer:
        writer.add_key_value_metadata({"eegsync.nodes": json.dumps(asdict(nodes_in(table for table, *_ in originals)))})
        for at, subject in enumerate(subjects):
            table, placed, affected = originals[at // 2 % len(originals)]
            factor = 1 + NOISE * placed * rng.standard_normal(len(table)) + EFFECT * affected * (at % 2 == 0)
            new = {
                "subject": pa.repeat(subject, len(table)),
                "recording": pa.repeat(subject, len(table)),
                "value": pa.array(table["value"].to_numpy() * factor, from_pandas=True),
            }
            writer.write_table(pa.table([new.get(name, table[name]) for name in schema.names], schema=schema))
