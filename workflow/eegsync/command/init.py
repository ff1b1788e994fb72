"""`eegsync init`: a first study file for a folder of recordings. Nothing that exists is overwritten."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from eegsync.command import cuban
from eegsync.command.drafting import EXPORTS, analysis_lines, inline
from eegsync.command.files import SUFFIXES, files_in
from eegsync.command.finding import (
    Selection,
    bids_conditions,
    participants_among,
    preset_for,
    tables_in,
)
from eegsync.command.guessing import UNKNOWN, guess
from eegsync.command.loading import presets
from eegsync.command.names import REST
from eegsync.command.questions import drafted
from eegsync.command.sampling import in_blocks, sample
from eegsync.command.tasks import Task, tasks_among
from eegsync.errors import InputError, listing
from eegsync.recordings.conditions import CONDITIONS
from eegsync.study.sources import Source

STUDY = Path("study.yaml")
TABLE = Path("recordings.tsv")
PEOPLE = Path("participants.tsv")
FORMULA_SIGNS = ("=", "+", "-", "@")
"""A spreadsheet runs a cell that begins with one of these."""


def _relative(path: Path) -> str:
    """The path from the current folder, with ./ in front where a spreadsheet would take it for a formula."""
    text = Path(os.path.relpath(path)).as_posix()
    return f"./{text}" if text.startswith(FORMULA_SIGNS) else text


def _as_no_formula(text: str) -> str:
    """The text, behind a blank if a spreadsheet would run it. Blanks are ignored when the table is read."""
    return f" {text}" if text.startswith(FORMULA_SIGNS) else text


def _tsv(columns: Mapping[str, Sequence[str]]) -> str:
    """The text of a table, without the columns that are empty."""
    filled_columns = [[name, *cells] for name, cells in columns.items() if any(cells)]
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(zip(*filled_columns, strict=True))
    return text.getvalue()


def _table_of(sources: Sequence[Source]) -> str:
    return _tsv(
        {
            "subject": [source.subject for source in sources],
            "condition": [source.condition for source in sources],
            "path": [_relative(Path(source.path)) for source in sources],
            "session": [source.session for source in sources],
            "annotation": [_as_no_formula(source.annotation) for source in sources],
        }
    )


def _counted(names: Iterable[str]) -> str:
    """The names with their counts, as in "eyes_closed (12), eyes_open (11)"."""
    return listing(f"{name} ({count})" for name, count in sorted(Counter(names).items()))


def _guesses_in_words(sources: Sequence[Source], groups: Mapping[str, str]) -> Iterator[str]:
    subjects = sorted({source.subject for source in sources})
    n_files = len({source.path for source in sources})
    yield f"Found {n_files} recordings. Guessed {len(subjects)} subjects ({listing(subjects, 4)})."
    if groups:
        yield f"Guessed the groups {_counted(groups.values())}, and took them for different people."
    yield f"Guessed the conditions {_counted(source.condition for source in sources)}."
    if any(source.condition == UNKNOWN and not REST.search(source.path) for source in sources):
        yield f'Where a name gives no condition that people share, "{UNKNOWN}" is a guess.'
    conditions = {source.condition for source in sources} - CONDITIONS.keys()
    as_folders = {source.condition for source in sources if source.condition in Path(source.path).parts[:-1]}
    if len(conditions) > 1 and conditions <= as_folders:
        yield (
            f"Took the folders {listing(sorted(conditions))} for conditions of the same people. If they are groups, "
            f"give their people different names in {TABLE}."
        )

    markers = sorted({f'"{source.annotation}"' for source in sources if source.annotation})
    if markers:
        yield f"Took blocks out of the files by their markers {listing(markers)}. Check what each stands for."
    sessions = [source.session for source in sources]
    if len(set(sessions)) > 1:
        yield f"Guessed the sessions {_counted(sessions)}. The papers average a subject's sessions."
    repeats = Counter((source.subject, source.condition, source.session) for source in sources)
    (subject, condition, _), most_repeats = repeats.most_common(1)[0]
    if most_repeats > 1:
        yield f"{subject} has {most_repeats} recordings of {condition}; they will count as one person's."


def _bids_lines(folder: Path, selection_by_path: Mapping[str, Selection], sources: Sequence[Source]) -> list[str]:
    """The study file's key `bids`. Each condition is selected as its first recording is."""
    condition_lines: dict[str, str] = {}
    for source in sources:
        if source.condition not in condition_lines:
            keys: dict[str, list[str] | str] = dict(selection_by_path[source.path])
            if source.annotation:
                keys["annotation"] = source.annotation
            condition_lines[source.condition] = f"    {inline(source.condition)}: {inline(keys)}"
    root_line = f"  root: {inline(_relative(folder))}"
    return ["bids:", root_line, "  conditions:  # also by acquisition, run and session", *condition_lines.values()]


def _table_lines(participants: Path | None) -> list[str]:
    """The study file's keys `recordings` and `participants`."""
    recordings_line = f"recordings: {TABLE}  # subjects and conditions were guessed from the names: look it over"
    if participants:
        return [recordings_line, f"participants: {inline(_relative(participants))}"]
    return [recordings_line, f"# participants: {PEOPLE}  # columns: subject, age, ..."]


def _study_name(folder: Path) -> str:
    """The folder's name, made fit to name a folder of results."""
    name = re.sub(r"[^\w.-]+", "_", folder.resolve().name).strip("._-")[:60]
    return "mystudy" if name in ("", "reference") else name


def _guessed_from_names(folder: Path, remarks: list[str]) -> tuple[list[Source], dict[str, str]]:
    """The recordings of a folder that is no BIDS data set, and each subject's group if the names give one."""
    files = files_in(folder, remarks)
    if not files:
        sought = f"eegsync looks for {listing(sorted(SUFFIXES), 20)}, and text and MAT exports."
        raise InputError(" ".join([f'"{folder}" holds no recordings.', sought, *remarks]))
    guesses = guess([file.relative_to(folder) for file in files])
    sources = [
        Source(guessed.subject, guessed.condition, file.stem, str(file), session=guessed.session)
        for guessed, file in zip(guesses, files, strict=True)
    ]
    return sources, {guessed.subject: guessed.group for guessed in guesses if guessed.group}


def _cuban_files(folder: Path, sources: list[Source], remarks: list[str]) -> dict[Path, str]:
    """The text of each file to write for the Cuban normative database."""
    conditions = [source.condition for source in sources]
    remarks.append(f"This is the Cuban normative database, with {_counted(conditions)}. The study file is its preset.")
    other_recordings = [file.name for file in files_in(folder, []) if not cuban.NAME.fullmatch(file.name)]
    if other_recordings:
        remarks.append(f"Passed over {listing(other_recordings, 4)}, which the preset does not cover.")
    study_text = presets()[cuban.PRESET].read_text(encoding="utf-8")
    if "eyes_closed" in conditions:
        study_text = cuban.with_eyes_closed(study_text)
    people = cuban.people_of(sources)
    without_age = sorted({source.subject for source in sources} - set(people["subject"]))
    if without_age:
        remarks.append(f"Warning: no age can be read from the files of {listing(without_age, 4)}.")
    return {STUDY: study_text, TABLE: _table_of(sources), PEOPLE: _tsv(people)}


def _preset_files(folder: Path, remarks: list[str]) -> dict[Path, str]:
    """The text of each file to write, if the folder is a data set that has a preset."""
    cuban_sources = cuban.recordings_in(folder)
    if cuban_sources:
        return _cuban_files(folder, cuban_sources, remarks)
    preset = preset_for(folder)
    if preset:
        remarks.append(f"This is OpenNeuro's {preset}, so the study file is its preset.")
        study_text = presets()[preset].read_text(encoding="utf-8")
        return {STUDY: study_text.replace(f"root: {preset}", f"root: {inline(_relative(folder))}")}
    return {}


def _drafted_files(folder: Path, remarks: list[str], *, in_sources: bool) -> tuple[dict[Path, str], dict[str, Task]]:
    """The text of each file to write for a folder without a preset, and the conditions that are tasks."""
    # These are printed after the guesses, which are known only once the files have been looked into.
    remarks_on_files: list[str] = []
    whole_files, selections = bids_conditions(folder, remarks_on_files)
    is_bids = bool(selections)
    groups: dict[str, str] = {}
    if not is_bids:
        whole_files, groups = _guessed_from_names(folder, remarks_on_files)
    sampled = sample(whole_files, remarks_on_files)
    sources = in_blocks(whole_files, sampled)
    if sources != whole_files:
        sampled = sample(sources, [])
    renamed, tasks = tasks_among(sources, sampled, remarks_on_files, can_rename=not is_bids)
    sources = [replace(source, condition=renamed.get(source, source.condition)) for source in sources]
    headers = [
        replace(header, source=replace(header.source, condition=renamed.get(header.source, header.source.condition)))
        for header in sampled.headers
    ]
    remarks += _guesses_in_words(sources, groups)
    remarks += remarks_on_files

    recordings = {Path(source.path) for source in sources}
    tables = [file for file in tables_in(folder) if file not in recordings] + sorted(Path().glob("participants.*"))
    participants, traits = participants_among(tables, {source.visit for source in sources}, remarks)
    table_texts = {}
    if groups and not participants and not os.path.lexists(PEOPLE):
        participants = PEOPLE
        table_texts[PEOPLE] = _tsv({"subject": list(groups), "group": list(groups.values())})

    lines = [
        "# Drafted by `eegsync init`. Every other key has a default: see config/README.md in the manual.",
        f"study: {inline(_study_name(folder))}  # results go to results/<study>/",
    ]
    if is_bids:
        selection_by_path = {source.path: selections[source.condition] for source in whole_files}
        lines += _bids_lines(folder, selection_by_path, sources)
    else:
        table_texts[TABLE] = _table_of(sources)
        lines += _table_lines(participants)
    if sampled.net:
        remarks.append(f"The channels are numbered; guessed the map {sampled.net}. Make sure that this is your cap.")
        lines.append(f"channel_names: {sampled.net}  # a guess from the channels' numbers")
    if sampled.lacks_keys:
        remarks.append(f"The files do not give their rate or their channels. Fill in the key exports in {STUDY}.")
        lines.append(EXPORTS)
    lines += analysis_lines(sources, tasks, headers, traits, remarks, in_sources=in_sources)
    return {STUDY: "\n".join(lines) + "\n", **table_texts}, tasks


def init(folder: Path, *, sources: bool = False) -> int:
    """Write a study file and its tables into the current folder, and say what was guessed.

    With `sources`, the analysis of brain regions is switched on, and otherwise drafted as a comment.
    """
    if not folder.is_dir():
        raise InputError(f'"{folder}" is not a folder.')
    remarks: list[str] = []
    preset_files = _preset_files(folder, remarks)
    files, tasks = (preset_files, {}) if preset_files else _drafted_files(folder, remarks, in_sources=sources)
    if preset_files and sources:
        remarks.append("A preset is written as it is: add an analysis with space: sources to it.")
    existing = [file for file in files if os.path.lexists(file)]
    if existing:
        raise InputError(
            f"{listing(existing)} already exists here and is left alone. Run `eegsync init` in another folder."
        )
    for path, text in files.items():
        with path.open("x", encoding="utf-8", newline="") as file:
            file.write(text)
    if not preset_files:
        # Questions are drafted last, from the study as it reads from the files just written.
        with STUDY.open("a", encoding="utf-8") as file:
            file.write(drafted(STUDY, tasks, remarks))
    print(*remarks, f"Wrote {listing(files)}. Correct any wrong guess, then run: eegsync check {STUDY}", sep="\n")
    return 0
