"""The participants table, matched to the subjects that have recordings."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.layout import SCHEMAS, own_yaml
from eegsync.tables.table import Row, Table, column_key, read_table
from eegsync.tables.text import read_json_keys

"""Numbers about people, such as their age: column → subject → value. A missing value is left out."""
HIDDEN_AGE = "89+"
"""How BIDS data sets hide the ages of the very old."""
IN_YEARS = {"month": 1 / 12, "week": 7 / 365.25, "day": 1 / 365.25}


def read_participants(path: Path) -> Table:
    schema = own_yaml(SCHEMAS / "participants.yaml")
    return read_table(path, schema["required"], dict.fromkeys(schema["properties"]["subject"]["aliases"], "subject"))


def rows_by_subject(table: Table, subjects: Iterable[str], warnings: list[str]) -> dict[str, Row]:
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


def table_with(column: str, tables: Sequence[Table]) -> tuple[Table, str]:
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


def numbers_in(tables: Sequence[Table], column: str, subjects: Iterable[str], warnings: list[str]) -> dict[str, float]:
    """One column as numbers, by subject."""
    table, key = table_with(column, tables)
    problems = Problems()
    values = {}
    for subject, row in sorted(rows_by_subject(table, subjects, warnings).items()):
        with problems.collecting():
            if row.cells[key] == HIDDEN_AGE:
                warnings.append(f'{table.place(row)}: {key} "{HIDDEN_AGE}" counts as missing.')
            elif (value := table.number(row, key)) is not None:
                values[subject] = value
    problems.raise_any()
    return values


def years_per_unit(tables: Sequence[Table], column: str) -> float:
    """1, unless the JSON file that BIDS keeps beside a table gives the column's ages in other units."""
    table, key = table_with(column, tables)
    described = read_json_keys(file) if (file := table.path.with_suffix(".json")).is_file() else {}
    entry = next((entry for name, entry in described.items() if column_key(name) == key), None)
    unit = str(entry.get("Units", "")) if isinstance(entry, dict) else ""
    return IN_YEARS.get(unit.casefold().removesuffix("s"), 1.0)
