"""The recordings of a study: who, in which condition, from which file."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

from jsonschema import Draft202012Validator

from eegsync.acquire.naming import parts_of
from eegsync.errors import InputError, Problems, did_you_mean
from eegsync.files.layout import SCHEMAS, own_yaml
from eegsync.files.paths import on_disk
from eegsync.study.participants import Visit, loosely
from eegsync.study.schema import problems_in
from eegsync.tables.table import Row, Table, read_table

LOOKS_LIKE_URL = re.compile(r"https?://", re.IGNORECASE)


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

    @property
    def visit(self) -> Visit:
        return self.subject, self.session

    @property
    def identity(self) -> tuple[str, str, str]:
        return self.subject, self.condition, self.recording

    @property
    def is_url(self) -> bool:
        return bool(LOOKS_LIKE_URL.match(self.path))


def read_sources(path: Path, problems: Problems, warnings: list[str]) -> list[Source]:
    """The sound rows of a recordings table. What is wrong with the others goes into `problems`."""
    schema = own_yaml(SCHEMAS / "recordings.yaml")
    table = read_table(path, schema["required"], {name.replace("_", " "): name for name in schema["properties"]})
    validator = Draft202012Validator(schema)
    warnings += table.warnings
    for column in table.columns:
        if column not in schema["properties"] and (hint := did_you_mean(column, schema["properties"])):
            warnings.append(f'{path.name}: the column "{column}" is not used.{hint}')
    found: list[tuple[Row, Source]] = []
    for row in table.rows:
        cells = {column: text for column, text in row.cells.items() if text}
        with problems.collecting():
            Problems(f"{table.place(row)}: {problem}" for problem in problems_in(cells, validator)).raise_any()
            found.append((row, _source(table, row)))
    if not table.rows:
        problems.append(f"{path.name} has a header but no rows.")
    problems += _listed_twice(table, found)
    warnings += _near_twins(table)
    return _named_apart(table, found, problems)


def _source(table: Table, row: Row) -> Source:
    cells = defaultdict(str, row.cells)
    start, stop = (table.number(row, column) if cells[column] else None for column in ("start", "stop"))
    if (start or 0) < 0 or (stop is not None and stop <= (start or 0)):
        raise InputError(f"{table.place(row)}: start and stop are seconds from the file's beginning, start first.")
    if cells["until"] and not cells["annotation"]:
        raise InputError(f'{table.place(row)}: until ends a block, so it needs an "annotation" that begins one.')
    if LOOKS_LIKE_URL.match(cells["path"]):
        if not cells["sha256"]:
            raise InputError(f'{table.place(row)}: a URL needs the file\'s SHA-256 in a column "sha256".')
        location, name = cells["path"], PurePosixPath(parts_of(cells["path"])[-1]).stem
    else:
        file = _local_file(table, row)
        location, name = str(file), file.stem
    if cells["annotation"]:
        name += f" {cells['annotation']}"
    if start is not None or stop is not None:
        name += f" {start or 0:g}-{'end' if stop is None else format(stop, 'g')}"
    return Source(
        subject=cells["subject"],
        condition=cells["condition"],
        recording=cells["recording"] or name,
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
    )


def _local_file(table: Table, row: Row) -> Path:
    written = row.cells["path"].strip('"')
    file = on_disk(table.path.parent / Path(written.replace("\\", "/")).expanduser())
    # A dangling link counts as there: the reader names that cause, and the rest of the study goes on.
    if file.exists() or file.is_symlink():
        return file
    if re.match(r"[A-Za-z]:[\\/]|\\\\", written):
        hint = " It is a path on a Windows computer: write it relative to this table."
    else:
        names = [entry.name for entry in file.parent.iterdir()] if file.parent.is_dir() else []
        hint = did_you_mean(file.name, names) or " Paths are relative to this table."
    raise InputError(f'{table.place(row)}: "{written}" does not exist.{hint}')


def _near_twins(table: Table) -> list[str]:
    """`s01` beside `S01` would silently count as two people."""
    warnings = []
    for column in filter(table.columns.__contains__, ("subject", "condition", "session")):
        spellings = defaultdict(set)
        for row in table.rows:
            spellings[loosely(row.cells[column])].add(row.cells[column])
        alike = [" and ".join(sorted(names)) for names in spellings.values() if len(names) > 1]
        warnings += [f"{table.path.name}: {names} count as different {column}s. Is that meant?" for names in alike]
    return warnings


def _listed_twice(table: Table, found: list[tuple[Row, Source]]) -> list[str]:
    first_row: dict[tuple[object, ...], int] = {}
    problems = []
    for row, source in found:
        piece = (source.path, source.start, source.stop, source.annotation, source.until)
        if first_row.setdefault(piece, row.number) != row.number:
            problems.append(
                f'{table.place(row)}: "{row.cells["path"]}" already stands in row {first_row[piece]}. '
                "List a file once, or give each row its own start and stop."
            )
    return problems


def _named_apart(table: Table, found: list[tuple[Row, Source]], problems: Problems) -> list[Source]:
    """Where a subject's recordings of one condition share a file name, put their sessions or folders in front."""
    alike = defaultdict(list)
    for row, source in found:
        alike[source.identity].append((row, source))
    sources = []
    for row, source in found:
        twins = alike[source.identity]
        if len(twins) > 1 and row.cells.get("recording") and len({own.session for _, own in twins}) == len(twins):
            source = replace(source, recording=f"{source.session}/{source.recording}")
        elif len(twins) > 1 and row.cells.get("recording"):
            problems.append(f'{table.place(row)}: {source.subject} has two recordings "{source.recording}".')
        elif len(twins) > 1:
            written = PurePosixPath(row.cells["path"].replace("\\", "/"))
            # URLs such as …/download?id=7 differ only in their query.
            query = f"?{urlsplit(source.path).query}".removesuffix("?") if source.is_url else ""
            ending = written.suffix if written.suffix.endswith(query) else query
            source = replace(source, recording=f"{written.parent}/{source.recording}{ending}")
        sources.append(source)
    return sources
