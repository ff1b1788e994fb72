"""The participants table, matched to the subjects that have recordings."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.files.layout import SCHEMAS, own_yaml
from eegsync.tables.table import MISSING, Row, Table, column_key, read_table

Visit = tuple[str, str]
"""Subject and session, which is empty where there is none."""
SESSIONS = "sessions.tsv"


class Cell(NamedTuple):
    table: Table
    row: Row
    key: str


def _aliases() -> dict[str, str]:
    columns = own_yaml(SCHEMAS / "participants.yaml")["properties"]
    return {alias: name for name, rule in columns.items() for alias in rule["aliases"]}


def _name(text: str) -> str:
    return loosely(re.sub(r"^(sub|ses)-", "", text))


def read_participants(path: Path, *, bids: bool = False) -> Table:
    table = read_table(path, ["subject"], _aliases(), bids=bids)
    for other in (column for column in table.columns if _aliases().get(column) == "subject"):
        pairs = [(row.cells["subject"], row.cells[other]) for row in table.rows]
        if differing := [f"{a} has {b}" for a, b in pairs if _name(a) != _name(b) and b.casefold() not in MISSING]:
            table.warnings.append(
                f'{path.name}: two columns name the people, and disagree: in "{other}", {listing(differing, 4)}. '
                "That one is not used; if it is the right one, rename the other."
            )
    return table


def read_sessions(root: Path, files: Sequence[Path]) -> Table:
    """As one table, from the sessions.tsv that BIDS keeps for each subject, or for all."""
    joined = Table(root / SESSIONS, ["subject", "session"], [], bids=True)
    for file in files:
        table = read_table(file, ["session"], _aliases(), bids=True)
        joined.columns += [column for column in table.columns if column not in joined.columns]
        joined.rows += [Row(row.number, {"subject": file.parent.name} | row.cells, file) for row in table.rows]
    for row in joined.rows:
        row.cells.update({column: "" for column in joined.columns if column not in row.cells})
    return joined


def _rows_by_subject(table: Table, subjects: Iterable[str], warnings: list[str]) -> dict[str, Row]:
    """Each subject's row. `sub-007` is 007, and so, with a warning, is a 7 that lost its zeros."""
    problems = Problems()
    rows: dict[str, Row] = {}
    for row in table.rows:
        name = row.cells["subject"]
        if not name:
            problems.append(f"{table.place(row)}: the subject is missing.")
        elif rows.setdefault(name.removeprefix("sub-"), row) is not row:
            first = rows[name.removeprefix("sub-")].number
            problems.append(f"{table.path.name}: {name} stands in rows {first} and {row.number}. Keep one.")
    wanted = {subject: subject.removeprefix("sub-") for subject in subjects}
    matched = {subject: rows[name] for subject, name in wanted.items() if name in rows}
    spare: dict[str, list[Row]] = {}
    for name in rows.keys() - wanted.values():
        spare.setdefault(loosely(name), []).append(rows[name])
    unmatched = [subject for subject in wanted if subject not in matched]
    loose = [loosely(wanted[subject]) for subject in unmatched]
    guessed = []
    for subject, key in zip(unmatched, loose, strict=True):
        if len(spare.get(key, [])) == 1 and loose.count(key) == 1:
            matched[subject] = spare[key][0]
            guessed.append(f"{matched[subject].cells['subject']} as {subject}")
        elif key in spare:
            problems.append(
                f"{table.path.name}: it is unclear which row is {subject}; leading zeros or capitals were lost. "
                "Format the column as text and write the names in full."
            )
    if guessed:
        warnings.append(f"{table.path.name}: leading zeros or capitals differ; read {listing(guessed)}.")
    problems.raise_any()
    return matched


def loosely(name: str) -> str:
    """Without what spreadsheets and typists lose: leading zeros and capitals."""
    return re.sub(r"^0+(?=\d+$)", "", name).casefold()


def _table_with(column: str, tables: Sequence[Table]) -> tuple[Table, str]:
    """The table that has the column, and its key there. `wasi.iq` is the column iq of the table wasi."""
    key = column_key(column)
    found = [
        (table, name)
        for table in tables
        for name in table.columns
        if key in (name, f"{table.path.stem.casefold()}.{name}")
    ]
    if not found:
        known = [name for table in tables for name in table.columns]
        hint = did_you_mean(column, known) or f" The columns are {listing(dict.fromkeys(known))}."
        raise InputError(f'{listing((table.path.name for table in tables), 3)}: there is no column "{column}".{hint}')
    if len(found) > 1 and found[0][0] is not tables[0]:
        raise InputError(
            f'Several tables have a column "{column}". Write '
            f"{' or '.join(f'{t.path.stem}.{column}' for t, _ in found)}."
        )
    return found[0]


def rows_by_visit(table: Table, visits: Collection[Visit], warnings: list[str]) -> dict[Visit, Row]:
    """A table has a row for each subject, or if it has a column of sessions and repeats them, for each visit."""
    repeats = len({row.cells["subject"] for row in table.rows}) < len(table.rows)
    has_sessions = "session" in table.columns and any(session for _, session in visits)
    by_visit = table.path.name == SESSIONS or (repeats and has_sessions)
    found: dict[Visit, Row] = {}
    for session in {session for _, session in visits} if by_visit else [None]:
        own = [visit for visit in visits if session in (None, visit[1])]
        rows = [row for row in table.rows if session is None or _name(row.cells["session"]) == _name(session)]
        matched = _rows_by_subject(replace(table, rows=rows), sorted({subject for subject, _ in own}), warnings)
        found |= {visit: matched[visit[0]] for visit in own if visit[0] in matched}
    return found


def cells_in(tables: Sequence[Table], column: str, visits: Collection[Visit], warnings: list[str]) -> dict[Visit, Cell]:
    """What sessions.tsv says of a visit counts over what another table says of the subject."""
    key = column_key(column)
    of_visits = [table for table in tables if table.path.name == SESSIONS and key in table.columns]
    others = [table for table in tables if table not in of_visits]
    found = {}
    if not of_visits or any(key in table.columns for table in others):
        table, name = _table_with(column, others)
        found = {visit: Cell(table, row, name) for visit, row in rows_by_visit(table, visits, warnings).items()}
    for table in of_visits:
        rows = rows_by_visit(table, visits, warnings)
        found |= {visit: Cell(table, row, key) for visit, row in rows.items() if row.cells[key] not in ("", "n/a")}
    return found
