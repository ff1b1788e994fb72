"""What a folder holds: a BIDS data set, a table of participants, or a data set that has a preset."""

import contextlib
import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from eegsync.command.files import passed_over_in_bids
from eegsync.command.guessing import UNKNOWN
from eegsync.command.loading import presets
from eegsync.command.people import unread_columns
from eegsync.errors import InputError, listing
from eegsync.files.paths import is_hidden
from eegsync.recordings.conditions import named_condition
from eegsync.study import bids
from eegsync.study.participants import Visit, read_participants, rows_by_visit
from eegsync.study.sources import Source
from eegsync.study.traits import numbers_in
from eegsync.tables.table import Table

NAMING = ("task", "acquisition", "session")
"""The entities of BIDS in which labs write a condition."""
TABLE_SUFFIXES = (".tsv", ".csv", ".xlsx", ".txt")
TRAIT_COLUMNS = {"age": re.compile(r"age([ _(].*)?"), "score": re.compile(r".*iq")}

BidsRecording = tuple[Path, dict[str, str | None]]
"""A file and its entities."""
Selection = dict[str, list[str]]
"""The values of the BIDS entities that select a condition's files, as in {"task": ["rest"]}."""


def _first_variant(recordings: list[BidsRecording], remarks: list[str]) -> tuple[list[BidsRecording], Selection]:
    """Of several variants of the same recordings the first by name, and the entities that select it."""
    selection: Selection = {}
    if not bids.variants_twice(recordings):
        return recordings, selection
    for entity in bids.VARIANTS:
        variants = sorted({entities[entity] or "" for _, entities in recordings})
        if len(variants) > 1:
            first = variants[0]
            selection[entity] = [first]
            recordings = [(file, entities) for file, entities in recordings if (entities[entity] or "") == first]
            names = listing(repr(variant) for variant in variants)
            remarks.append(f'The recordings come in variants ({entity}: {names}); took "{first}".')
    return recordings, selection


def _condition_in(entities: Mapping[str, str | None]) -> tuple[str, str]:
    """A BIDS recording's condition, and the entity that names it: one of the papers' conditions, or else its task."""
    for entity in NAMING:
        condition, _ = named_condition(entities[entity] or "")
        if condition:
            return condition, entity
    return entities["task"] or UNKNOWN, "task"


def bids_conditions(folder: Path, remarks: list[str]) -> tuple[list[Source], dict[str, Selection]]:
    """The recordings of a BIDS data set, and what selects each condition. Both are empty for any other folder."""
    listed = bids.recordings_in(folder)
    if listed:
        remarks += passed_over_in_bids(folder, [file for file, _ in listed])
    recordings, variant = _first_variant(listed, remarks)
    sources = []
    selections: dict[str, Selection] = {}
    for file, entities in recordings:
        condition, naming_entity = _condition_in(entities)
        selection = selections.setdefault(condition, dict(variant))
        for entity in ("task", naming_entity):
            values = selection.setdefault(entity, [])
            value = entities[entity] or ""
            if value not in values:
                values.append(value)
        session = entities["session"] or ""
        sources.append(Source(str(entities["subject"]), condition, file.stem, str(file), session=session))
    return sources, selections


def tables_in(folder: Path) -> list[Path]:
    return [file for file in sorted(folder.iterdir()) if file.suffix.lower() in TABLE_SUFFIXES and not is_hidden(file)]


def _trait_columns(table: Table) -> dict[str, str]:
    """The first column that looks like an age and the first that looks like an IQ, under "age" and "score"."""
    columns = {}
    for trait, pattern in TRAIT_COLUMNS.items():
        matching = [column for column in table.columns if pattern.fullmatch(column)]
        if matching:
            columns[trait] = matching[0]
    return columns


def participants_among(
    candidates: Sequence[Path], visits: Collection[Visit], remarks: list[str]
) -> tuple[Path | None, dict[str, str]]:
    """The first table that names some of the subjects, and its columns for age and score."""
    for file in candidates:
        with contextlib.suppress(InputError):
            table = read_participants(file)
            is_table_of_recordings = "path" in table.columns
            if is_table_of_recordings or not rows_by_visit(table, visits, []):
                continue
            traits = _trait_columns(table)
            remarks.append(f"Participants: {file.name}, with the columns {listing(table.columns)}.")
            remarks += [f"Warning: {text}" for text in unread_columns([table], visits)]
            if "score" in traits:
                score = traits["score"]
                try:
                    numbers_in([table], score, visits, [])
                except InputError:
                    remarks.append(f'The column "{score}" is not all numbers; `eegsync check` names the rows.')
            return file, traits
    if candidates:
        names = listing((file.name for file in candidates), 4)
        remarks.append(f'No participants were found in {names}. A column "subject" must name them as guessed above.')
    return None, {}


def preset_for(folder: Path) -> str | None:
    """The preset of the OpenNeuro data set that the folder holds, if there is one."""
    description = folder / "dataset_description.json"
    text = description.read_text(encoding="utf-8", errors="replace") if description.is_file() else ""
    return next((name for name in presets() if f"openneuro.{name}." in text), None)
