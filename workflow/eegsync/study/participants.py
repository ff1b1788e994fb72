"""The participants table, matched to the subjects that have recordings."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.files.layout import SCHEMAS, own_yaml
from eegsync.tables.table import MISSING, Row, Table, column_key, read_table
from eegsync.tables.text import plain_name

Visit = tuple[str, str]
"""Subject and session, which is empty where there is none."""
SESSIONS = "sessions.tsv"


class Cell(NamedTuple):
    """Where a value stands in the participants' tables. `key` is its column."""

    table: Table
    row: Row
    key: str

    @property
    def text(self) -> str:
        return plain_name(self.row.cells[self.key])


def loosely(name: str) -> str:
    """Strip a name of what spreadsheets and typists lose: leading zeros, capitals and doubled blanks."""
    return re.sub(r"^0+(?=\d+$)", "", plain_name(name)).casefold()


def _bare_label(text: str) -> str:
    """Reduce a subject or session to its loose label, so that `sub-007` is 7."""
    return loosely(re.sub(r"^(sub|ses)-", "", text))


def _aliases() -> dict[str, str]:
    """Map the other names that a column may have, such as `participant_id`, to ours."""
    columns = own_yaml(SCHEMAS / "participants.yaml")["properties"]
    return {alias: name for name, rule in columns.items() for alias in rule["aliases"]}


def _disagreements(table: Table, other_column: str) -> list[str]:
    """List the subjects whom a second column of names calls something else."""
    disagreements = []
    for row in table.rows:
        subject = row.cells["subject"]
        other_name = row.cells[other_column]
        if other_name.casefold() not in MISSING and _bare_label(subject) != _bare_label(other_name):
            disagreements.append(f"{subject} has {other_name}")
    return disagreements


def read_participants(path: Path, *, bids: bool = False) -> Table:
    """Read a table with a row for each subject or visit, and warn if two of its columns name the people differently."""
    aliases = _aliases()
    table = read_table(path, ["subject"], aliases, bids=bids)
    for column in table.columns:
        if aliases.get(column) != "subject":
            continue
        disagreements = _disagreements(table, column)
        if disagreements:
            table.warnings.append(
                f'{path.name}: two columns name the people, and disagree: in "{column}", {listing(disagreements, 4)}. '
                "That one is not used; if it is the right one, rename the other."
            )
    return table


def read_sessions(root: Path, files: Sequence[Path]) -> Table:
    """Join into one table the sessions.tsv files that BIDS keeps for each subject, or for all."""
    joined = Table(root / SESSIONS, ["subject", "session"], [], bids=True)
    for file in files:
        table = read_table(file, ["session"], _aliases(), bids=True)
        joined.columns += [column for column in table.columns if column not in joined.columns]
        joined.headings = table.headings | joined.headings
        joined.rows += [Row(row.number, {"subject": file.parent.name} | row.cells, file) for row in table.rows]
    for row in joined.rows:
        for column in joined.columns:
            row.cells.setdefault(column, "")
    return joined


def _rows_by_name(table: Table, problems: Problems) -> dict[str, Row]:
    """Index the rows by their subject, without `sub-`."""
    rows: dict[str, Row] = {}
    for row in table.rows:
        written = row.cells["subject"]
        name = written.removeprefix("sub-")
        if not written:
            problems.append(f"{table.place(row)}: the subject is missing.")
        elif name in rows:
            problems.append(
                f"{table.path.name}: {written} stands in rows {rows[name].number} and {row.number}. Keep one."
            )
        else:
            rows[name] = row
    return rows


def _rows_by_subject(table: Table, subjects: Iterable[str], warnings: list[str]) -> dict[str, Row]:
    """Find each subject's row. `sub-007` is 007, and so, with a warning, is a 7 that lost its zeros."""
    problems = Problems()
    rows = _rows_by_name(table, problems)
    name_of = {subject: subject.removeprefix("sub-") for subject in subjects}
    matched = {subject: rows[name] for subject, name in name_of.items() if name in rows}

    # The subjects and rows that are left are paired by their loose names, where that can be done in one way only.
    spare_rows = defaultdict(list)
    for name in rows.keys() - name_of.values():
        spare_rows[loosely(name)].append(rows[name])
    loose_name_of = {subject: loosely(name) for subject, name in name_of.items() if subject not in matched}
    n_subjects_named = Counter(loose_name_of.values())
    guesses = []
    for subject, loose_name in loose_name_of.items():
        candidates = spare_rows[loose_name]
        if len(candidates) == 1 and n_subjects_named[loose_name] == 1:
            matched[subject] = candidates[0]
            guesses.append(f"{candidates[0].cells['subject']} as {subject}")
        elif candidates:
            problems.append(
                f"{table.path.name}: it is unclear which row is {subject}; leading zeros or capitals were lost. "
                "Format the column as text and write the names in full."
            )
    if guesses:
        warnings.append(f"{table.path.name}: leading zeros or capitals differ; read {listing(guesses)}.")
    problems.raise_any()
    return matched


def _table_with(column: str, tables: Sequence[Table]) -> tuple[Table, str]:
    """Find the table that has the column, and its key there. `wasi.iq` is the column iq of the table wasi."""
    key = column_key(column)
    matches = []
    for table in tables:
        for name in table.columns:
            if key in (name, f"{table.path.stem.casefold()}.{name}"):
                matches.append((table, name))
    if not matches:
        all_columns = [name for table in tables for name in table.columns]
        hint = did_you_mean(column, all_columns) or f" The columns are {listing(dict.fromkeys(all_columns))}."
        file_names = listing((table.path.name for table in tables), 3)
        raise InputError(f'{file_names}: there is no column "{column}".{hint}')
    # The study's first table counts over the others. Among those, the user must choose.
    first_table, first_key = matches[0]
    if len(matches) > 1 and first_table is not tables[0]:
        choices = " or ".join(f"{table.path.stem}.{column}" for table, _ in matches)
        raise InputError(f'Several tables have a column "{column}". Write {choices}.')
    return first_table, first_key


def _has_a_row_for_each_visit(table: Table, visits: Collection[Visit]) -> bool:
    if table.path.name == SESSIONS:
        return True
    repeats_subjects = len({row.cells["subject"] for row in table.rows}) < len(table.rows)
    study_has_sessions = any(session for _, session in visits)
    return repeats_subjects and "session" in table.columns and study_has_sessions


def _subjects_row_for_each_visit(table: Table, visits: Collection[Visit], warnings: list[str]) -> dict[Visit, Row]:
    row_of = _rows_by_subject(table, sorted({subject for subject, _ in visits}), warnings)
    return {(subject, session): row_of[subject] for subject, session in visits if subject in row_of}


def rows_by_visit(table: Table, visits: Collection[Visit], warnings: list[str]) -> dict[Visit, Row]:
    """Find each visit's row.

    A table has a row for each subject. If it has a column of sessions and repeats subjects, it has one for each visit.
    """
    if not _has_a_row_for_each_visit(table, visits):
        return _subjects_row_for_each_visit(table, visits, warnings)
    rows: dict[Visit, Row] = {}
    for session in {session for _, session in visits}:
        session_visits = [visit for visit in visits if visit[1] == session]
        session_rows = [row for row in table.rows if _bare_label(row.cells["session"]) == _bare_label(session)]
        rows |= _subjects_row_for_each_visit(replace(table, rows=session_rows), session_visits, warnings)
    return rows


def cells_in(tables: Sequence[Table], column: str, visits: Collection[Visit], warnings: list[str]) -> dict[Visit, Cell]:
    """Find each visit's cell of a column. What sessions.tsv says of a visit counts over what is said of the subject."""
    key = column_key(column)
    session_tables = [table for table in tables if table.path.name == SESSIONS and key in table.columns]
    other_tables = [table for table in tables if table not in session_tables]
    cells = {}
    if not session_tables or any(key in table.columns for table in other_tables):
        table, key_in_table = _table_with(column, other_tables)
        for visit, row in rows_by_visit(table, visits, warnings).items():
            cells[visit] = Cell(table, row, key_in_table)
    for table in session_tables:
        for visit, row in rows_by_visit(table, visits, warnings).items():
            if row.cells[key] not in ("", "n/a"):
                cells[visit] = Cell(table, row, key)
    return cells
