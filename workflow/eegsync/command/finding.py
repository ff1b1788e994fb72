"""What a folder holds: its recordings, its table of participants, or a data set that has a preset."""

import contextlib
import re
from collections.abc import Sequence
from pathlib import Path

from eegsync.command.guessing import UNKNOWN, named_condition
from eegsync.command.loading import presets
from eegsync.errors import InputError, listing
from eegsync.study import bids
from eegsync.study.participants import numbers_in, read_participants, rows_by_subject
from eegsync.study.sources import Source

SUFFIXES = {*bids.SUFFIXES, ".gdf", ".cnt", ".mff", ".cdt", ".nxe"}


def files_in(folder: Path) -> list[Path]:
    def is_recording(path: Path) -> bool:
        hidden = any(
            part.startswith(".") or part in ("results", "derivatives") for part in path.relative_to(folder).parts
        )
        # Nihon Kohden's .eeg stands alone; BrainVision's has a header, which is the one to list.
        alone = path.suffix.lower() == ".eeg" and any(
            path.with_suffix(end).exists() for end in (".21E", ".21e", ".PNT")
        )
        first_part = path.with_stem(re.sub(r"-\d+$", "", path.stem))
        later_part = path.suffix == ".fif" and first_part != path and first_part.exists()
        return (path.suffix.lower() in SUFFIXES or alone) and not hidden and not later_part

    return sorted(filter(is_recording, folder.rglob("*")))


def bids_conditions(folder: Path) -> tuple[list[Source], dict[str, dict[str, list[str]]]]:
    sources: list[Source] = []
    conditions: dict[str, dict[str, list[str]]] = {}
    for file, entities in bids.recordings_in(folder):
        task = entities["task"] or UNKNOWN
        condition = named_condition(task)[0] or task
        tasks = conditions.setdefault(condition, {"task": []})["task"]
        tasks += [task] * (task not in tasks)
        sources.append(Source(str(entities["subject"]), condition, file.stem, str(file)))
    return sources, conditions


def participants_among(
    candidates: Sequence[Path], subjects: set[str], said: list[str]
) -> tuple[Path | None, dict[str, str]]:
    """The first table that names some of the subjects, and its columns for age and score."""
    for file in candidates:
        with contextlib.suppress(InputError):
            table, traits = read_participants(file), {}
            if "path" in table.columns or not rows_by_subject(table, subjects, []):
                continue
            for key, pattern in (("age", r"age([ _(].*)?"), ("score", r".*iq")):
                for column in filter(re.compile(pattern).fullmatch, reversed(table.columns)):
                    traits[key] = column
                    try:
                        numbers_in([table], column, subjects, [])
                    except InputError:
                        said.append(f'The column "{column}" is not all numbers; `eegsync check` names the rows.')
            said.append(f"Participants: {file.name}, with the columns {listing(table.columns)}.")
            return file, traits
    if candidates:
        names = listing((file.name for file in candidates), 4)
        said.append(f'No participants were found in {names}. A column "subject" must name them as guessed above.')
    return None, {}


def preset_for(folder: Path) -> str | None:
    description = folder / "dataset_description.json"
    text = description.read_text(encoding="utf-8", errors="replace") if description.is_file() else ""
    return next((name for name in presets() if f"openneuro.{name}." in text), None)
