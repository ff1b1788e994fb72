"""What a folder holds: its recordings, its table of participants, or a data set that has a preset."""

import contextlib
import re
from collections.abc import Collection, Sequence
from pathlib import Path

from eegsync.command.guessing import UNKNOWN
from eegsync.command.loading import presets
from eegsync.command.people import unread_columns
from eegsync.errors import InputError, UnusableRecording, listing
from eegsync.files.paths import entries_under, is_hidden
from eegsync.readers.companions import files_of
from eegsync.readers.reader import RecordingFile
from eegsync.recordings.conditions import named_condition
from eegsync.study import bids
from eegsync.study.participants import Visit, read_participants, rows_by_visit
from eegsync.study.sources import Source
from eegsync.study.traits import numbers_in

SUFFIXES = {*bids.SUFFIXES, ".gdf", ".cnt", ".mff", ".cdt", ".nxe", ".lay"}
WITH_COMPANIONS = (".eeg", ".dat", ".data")
"""Nihon Kohden, Curry 7 and Nicolet. BrainVision's files of these names have a header, which is the one to list."""
NAMING = ("task", "acquisition", "session")
"""The entities of BIDS in which labs write a condition."""
SMALLEST_EXPORT_BYTES, LOOKED_AT_BYTES = 20_000, 4096


def _is_recording(path: Path) -> bool:
    first_part = path.with_stem(re.sub(r"-\d+$", "", path.stem))
    if path.suffix == ".fif" and first_part != path and first_part.exists():
        return False
    suffix = path.suffix.lower()
    return (
        suffix in SUFFIXES or path.name.endswith(".fif.gz") or (suffix in WITH_COMPANIONS and bool(files_of(path)[1:]))
    )


def _may_be_export(path: Path) -> bool:
    """A MAT file, or text that is nearly all numbers in its middle."""
    if not path.is_file() or (size := path.stat().st_size) < SMALLEST_EXPORT_BYTES:
        return False
    with contextlib.suppress(PermissionError), path.open("rb") as file:
        file.seek(size // 2)
        text = file.read(LOOKED_AT_BYTES).replace(b"\0", b"")
        numeric = len(re.findall(rb"[\d\s.,;:+\-eE\"]", text)) > 0.9 * len(text) > 0
        return path.suffix.lower() == ".mat" or (numeric and not path.stem.casefold().startswith("participants"))
    return False


def _describes_itself(path: Path) -> bool:
    try:
        return bool(RecordingFile(path).sites)
    except UnusableRecording:
        return False


def files_in(folder: Path, said: list[str]) -> list[Path]:
    """Beside other recordings, only exports that name their sites and rate are taken, and no second copy."""
    entries = [path for path in entries_under(folder, ("results", "derivatives")) if path.parent.suffix != ".mff"]
    recordings = list(filter(_is_recording, entries))
    parts = {part for path in recordings for part in (*files_of(path), path.with_suffix(""))}
    exports = [path for path in entries if parts.isdisjoint((path, path.with_suffix(""))) and _may_be_export(path)]
    taken = [path for path in exports if not recordings or _describes_itself(path)]
    if passed := [path.name for path in exports if path not in taken]:
        said.append(f"Passed over {listing(passed, 4)}. If they are recordings, add their rows and the key exports.")
    return sorted(recordings + taken)


def bids_conditions(folder: Path, said: list[str]) -> tuple[list[Source], dict[str, dict[str, list[str]]]]:
    """Of several variants of the same recordings, the first by name is taken."""
    found = bids.recordings_in(folder)
    chosen = {}
    for entity in bids.VARIANTS if bids.variants_twice(found) else ():
        if len(values := sorted({own[entity] or "" for _, own in found})) > 1:
            chosen[entity], found = values[:1], [entry for entry in found if (entry[1][entity] or "") == values[0]]
            said.append(
                f'The recordings come in variants ({entity}: {listing(map(repr, values))}); took "{values[0]}".'
            )
    sources: list[Source] = []
    conditions: dict[str, dict[str, list[str]]] = {}
    for file, entities in found:
        task = entities["task"] or UNKNOWN
        naming = next((name for name in NAMING if named_condition(entities[name] or "")[0]), "task")
        condition = named_condition(entities[naming] or "")[0] or task
        for name in dict.fromkeys(["task", naming]):
            values = conditions.setdefault(condition, dict(chosen)).setdefault(name, [])
            values += {entities[name] or ""} - set(values)
        sources.append(
            Source(str(entities["subject"]), condition, file.stem, str(file), session=entities["session"] or "")
        )
    return sources, conditions


def tables_in(folder: Path) -> list[Path]:
    return [
        file
        for file in sorted(folder.iterdir())
        if file.suffix.lower() in (".tsv", ".csv", ".xlsx", ".txt") and not is_hidden(file)
    ]


def participants_among(
    candidates: Sequence[Path], visits: Collection[Visit], said: list[str]
) -> tuple[Path | None, dict[str, str]]:
    """The first table that names some of the subjects, and its columns for age and score."""
    for file in candidates:
        with contextlib.suppress(InputError):
            table, traits = read_participants(file), {}
            if "path" in table.columns or not rows_by_visit(table, visits, []):
                continue
            for key, pattern in (("age", r"age([ _(].*)?"), ("score", r".*iq")):
                for column in filter(re.compile(pattern).fullmatch, reversed(table.columns)):
                    traits[key] = column
            said.append(f"Participants: {file.name}, with the columns {listing(table.columns)}.")
            said += [f"Warning: {text}" for text in unread_columns([table], visits)]
            if score := traits.get("score"):
                try:
                    numbers_in([table], score, visits, [])
                except InputError:
                    said.append(f'The column "{score}" is not all numbers; `eegsync check` names the rows.')
            return file, traits
    if candidates:
        names = listing((file.name for file in candidates), 4)
        said.append(f'No participants were found in {names}. A column "subject" must name them as guessed above.')
    return None, {}


def preset_for(folder: Path) -> str | None:
    description = folder / "dataset_description.json"
    text = description.read_text(encoding="utf-8", errors="replace") if description.is_file() else ""
    return next((name for name in presets() if f"openneuro.{name}." in text), None)
