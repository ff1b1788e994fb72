"""The recordings of a study: who, in which condition, from which file."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

from jsonschema import Draft202012Validator

from eegsync.acquire.naming import parts_of
from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.files.layout import SCHEMAS, own_yaml
from eegsync.files.paths import on_disk
from eegsync.study import overrides
from eegsync.study.participants import Visit, loosely
from eegsync.study.schema import problems_in
from eegsync.tables.table import MISSING, Row, Table, read_table

LOOKS_LIKE_URL = re.compile(r"https?://", re.IGNORECASE)
WINDOWS_DRIVE_OR_SHARE = re.compile(r"[A-Za-z]:[\\/]|\\\\")


@dataclass(frozen=True)
class Source:
    """One recording before it is read. `path` is a file or, with `sha256`, a URL."""

    subject: str
    condition: str
    recording: str
    path: str
    sha256: str = ""
    start: float | None = None
    stop: float | None = None
    annotation: str = ""
    place: str = field(default="", compare=False)
    """Where the study lists it, for messages."""
    bad_sites: str = ""
    good_sites: str = ""
    until: str = ""
    session: str = ""
    exclude: str = ""
    """Why the user excludes it. Its file is then never opened, and need not exist."""
    bad_times: list[tuple[float, float]] = field(default_factory=list, hash=False)
    """The start and stop of each stretch that the user marks, in the file's seconds."""
    delays_ms: dict[str, float] = field(default_factory=dict, hash=False)
    """By how much each channel is late, under its name or label as it was typed."""

    @property
    def visit(self) -> Visit:
        return self.subject, self.session

    @property
    def identity(self) -> tuple[str, str, str]:
        return self.subject, self.condition, self.recording

    @property
    def is_url(self) -> bool:
        return bool(LOOKS_LIKE_URL.match(self.path))


Listed = list[tuple[Row, Source]]
"""The sound rows of a recordings table, each with its recording."""


def read_sources(path: Path, problems: Problems, warnings: list[str]) -> list[Source]:
    """Read the sound rows of a recordings table. What is wrong with the others goes into `problems`."""
    schema = own_yaml(SCHEMAS / "recordings.yaml")
    aliases = {name.replace("_", " "): name for name in schema["properties"]}
    table = read_table(path, schema["required"], aliases)
    warnings += table.warnings
    warnings += _mistyped_columns(table, schema["properties"])

    validator = Draft202012Validator(schema)
    listed: Listed = []
    for row in table.rows:
        filled_cells = {column: text for column, text in row.cells.items() if text}
        with problems.collecting():
            exclude = overrides.exclusion(table, row, warnings)
            if exclude:
                filled_cells.setdefault("path", "")
            Problems(f"{table.place(row)}: {problem}" for problem in problems_in(filled_cells, validator)).raise_any()
            listed.append((row, _source(table, row, exclude)))
    if not table.rows:
        problems.append(f"{path.name} has a header but no rows.")
    problems += _listed_twice(table, listed)
    warnings += _near_twins(table)
    return _named_apart(table, listed, problems)


def exclusions_by_hand(sources: Iterable[Source]) -> list[str]:
    """A line for each reason in the column `exclude`, with the recordings that have it."""
    names_by_reason = defaultdict(list)
    for source in sources:
        if source.exclude:
            names_by_reason[source.exclude].append(f"{source.subject} ({source.condition}, {source.recording})")
    return [f"Excluded by hand ({reason}): {listing(names, 30)}" for reason, names in names_by_reason.items()]


def _mistyped_columns(table: Table, our_columns: Collection[str]) -> list[str]:
    """Warn of each column that is not used although its name is close to one of ours."""
    warnings = []
    for column in table.columns:
        if column in our_columns:
            continue
        hint = did_you_mean(column, our_columns)
        if hint:
            warnings.append(f'{table.path.name}: the column "{column}" is not used.{hint}')
    return warnings


def _start_and_stop(table: Table, row: Row) -> tuple[float | None, float | None]:
    start = table.number(row, "start") if row.cells.get("start") else None
    stop = table.number(row, "stop") if row.cells.get("stop") else None
    first_second = start or 0
    if first_second < 0 or (stop is not None and stop <= first_second):
        raise InputError(f"{table.place(row)}: start and stop are seconds from the file's beginning, start first.")
    return start, stop


def _default_name(file_stem: str, annotation: str, start: float | None, stop: float | None) -> str:
    """Name a recording after its file and the part of it that is used, as in "s01 T1 30-end"."""
    name = file_stem
    if annotation:
        name += f" {annotation}"
    if start is not None or stop is not None:
        until = "end" if stop is None else f"{stop:g}"
        name += f" {start or 0:g}-{until}"
    return name


def _source(table: Table, row: Row, exclude: str) -> Source:
    cells = defaultdict(str, row.cells)
    start, stop = _start_and_stop(table, row)
    if cells["until"] and not cells["annotation"]:
        raise InputError(f'{table.place(row)}: until ends a block, so it needs an "annotation" that begins one.')
    if exclude and cells["path"].casefold() in MISSING:
        location, file_stem = "", " ".join(filter(None, [cells["session"], "no file"]))
    elif LOOKS_LIKE_URL.match(cells["path"]):
        if not cells["sha256"] and not exclude:
            raise InputError(f'{table.place(row)}: a URL needs the file\'s SHA-256 in a column "sha256".')
        location = cells["path"]
        file_stem = PurePosixPath(parts_of(location)[-1]).stem
    else:
        file = _local_file(table, row, must_exist=not exclude)
        location = str(file)
        file_stem = file.stem
    return Source(
        subject=cells["subject"],
        condition=cells["condition"],
        recording=cells["recording"] or _default_name(file_stem, cells["annotation"], start, stop),
        path=location,
        sha256=cells["sha256"].lower(),
        start=start,
        stop=stop,
        annotation=cells["annotation"],
        place=table.place(row),
        bad_sites=cells["bad_sites"],
        good_sites=cells["good_sites"],
        until=cells["until"],
        session="" if cells["session"].casefold() in ("n/a", "na") else cells["session"],
        exclude=exclude,
        bad_times=overrides.bad_times(table, row),
        delays_ms=overrides.delays_ms(table, row),
    )


def _local_file(table: Table, row: Row, *, must_exist: bool) -> Path:
    written = row.cells["path"].strip('"')
    file = on_disk(table.path.parent / Path(written.replace("\\", "/")).expanduser())
    # A dangling link counts as there: the reader names that cause, and the rest of the study goes on.
    if not must_exist or file.exists() or file.is_symlink():
        return file
    if WINDOWS_DRIVE_OR_SHARE.match(written):
        hint = " It is a path on a Windows computer: write it relative to this table."
    else:
        names = [entry.name for entry in file.parent.iterdir()] if file.parent.is_dir() else []
        hint = did_you_mean(file.name, names) or " Paths are relative to this table."
    raise InputError(f'{table.place(row)}: "{written}" does not exist.{hint}')


def _near_twins(table: Table) -> list[str]:
    """Warn of names such as `s01` beside `S01`, which would silently count as two people."""
    warnings = []
    for column in ("subject", "condition", "session"):
        if column not in table.columns:
            continue
        spellings_of = defaultdict(set)
        for row in table.rows:
            spellings_of[loosely(row.cells[column])].add(row.cells[column])
        for spellings in spellings_of.values():
            if len(spellings) > 1:
                names = " and ".join(sorted(spellings))
                warnings.append(f"{table.path.name}: {names} count as different {column}s. Is that meant?")
    return warnings


def _listed_twice(table: Table, listed: Listed) -> list[str]:
    """Return a problem for each row that names the same part of the same file as an earlier one."""
    first_row_of: dict[tuple[object, ...], int] = {}
    problems = []
    for row, source in listed:
        part = (source.path, source.start, source.stop, source.annotation, source.until)
        first_row = first_row_of.setdefault(part, row.number)
        if source.path and first_row != row.number:
            problems.append(
                f'{table.place(row)}: "{row.cells["path"]}" already stands in row {first_row}. '
                "List a file once, or give each row its own start and stop."
            )
    return problems


def _name_with_folder(row: Row, source: Source) -> str:
    """Lengthen a recording's name by its folder and its file's ending."""
    written = PurePosixPath(row.cells["path"].replace("\\", "/"))
    ending = written.suffix
    if source.is_url:
        # URLs such as …/download?id=7 differ only in their query.
        query = f"?{urlsplit(source.path).query}".removesuffix("?")
        if not ending.endswith(query):
            ending = query
    return f"{written.parent}/{source.recording}{ending}"


def _named_apart(table: Table, listed: Listed, problems: Problems) -> list[Source]:
    """Where a subject's recordings of one condition share a name, put their folders or sessions in front."""
    sessions_of = defaultdict(list)
    for _, source in listed:
        sessions_of[source.identity].append(source.session)
    sources = []
    for row, source in listed:
        sessions = sessions_of[source.identity]
        name = source.recording
        if len(sessions) > 1:
            is_named_by_the_user = bool(row.cells.get("recording"))
            if not is_named_by_the_user:
                name = _name_with_folder(row, source)
            elif len(set(sessions)) == len(sessions):
                name = f"{source.session}/{source.recording}"
            else:
                problems.append(f'{table.place(row)}: {source.subject} has two recordings "{source.recording}".')
        sources.append(replace(source, recording=name))
    return sources
