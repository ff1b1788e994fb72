"""The participants' columns for an export: each cell as a number, as text, or missing."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from eegsync.errors import InputError, listing
from eegsync.study.columns import NO_LEVEL, is_age
from eegsync.study.participants import SESSIONS, Cell, Visit, cells_in
from eegsync.study.traits import numbers_of
from eegsync.tables.table import PLAIN_NUMBER, Table

IDENTIFIER = re.compile(r"0\d+|\d{16,}")
"""Digits that a number would not keep: those of a postcode, or more than a spreadsheet holds."""


class ParticipantsColumn(NamedTuple):
    heading: str
    """As the user wrote it; with its table's name in front, where several tables have it."""
    file: str
    values: Mapping[Visit, float | str]
    """Without the missing ones."""

    def of_subjects(self) -> dict[str, float | str] | None:
        """Each subject's value, or None if somebody's differs between sessions."""
        values: dict[str, float | str] = {}
        for (subject, _), value in self.values.items():
            if values.setdefault(subject, value) != value:
                return None
        return values


def _columns_in(tables: Sequence[Table]) -> Iterator[tuple[str, Table]]:
    """Each column once, as a question would name it and in the user's spelling, with the table that has it."""
    holders = defaultdict(list)
    for table in tables:
        for key in table.columns:
            holders[key].append(table)
    for key, all_tables in holders.items():
        if key in ("subject", "session"):
            continue
        # What sessions.tsv says of a visit is part of the column that another table has of the subject.
        rivals = [table for table in all_tables if table.path.name != SESSIONS] or all_tables
        for table in rivals:
            heading = table.headings.get(key, key)
            goes_without_saying = len(rivals) == 1 or table is tables[0]
            yield heading if goes_without_saying else f"{table.path.stem}.{heading}", table


def _warn_of_spellings(heading: str, texts: Collection[str], warnings: list[str]) -> None:
    spellings = defaultdict(set)
    for text in texts:
        spellings[text.casefold()].add(f'"{text}"')
    if alike := [" and ".join(sorted(group)) for group in spellings.values() if len(group) > 1]:
        warnings.append(
            f'"{heading}" has {listing(alike, 3)}. Questions take them for one level, but R and SPSS don\'t.'
        )


def _values_of(heading: str, cells: Mapping[Visit, Cell], warnings: list[str]) -> Mapping[Visit, float | str]:
    """Numbers are read as questions read them, without the codes for a missing value, but keep their unit."""
    filled = {visit: cell for visit, cell in cells.items() if cell.text.casefold() not in NO_LEVEL}
    texts = {visit: cell.row.cells[cell.key] for visit, cell in filled.items()}
    n_numbers = sum(bool(PLAIN_NUMBER.fullmatch(cell.text.replace("\N{MINUS SIGN}", "-"))) for cell in filled.values())
    if not n_numbers or any(map(IDENTIFIER.fullmatch, texts.values())):
        _warn_of_spellings(heading, texts.values(), warnings)
        return texts
    try:
        known = numbers_of(filled, heading, warnings, is_age=is_age(heading))
    except InputError as error:
        if n_numbers > len(filled) / 2:
            warnings.append(f'"{heading}" is written as text. {error.problems[0]}')
        return texts
    numbers = {visit: filled[visit].table.number(filled[visit].row, filled[visit].key) for visit in known}
    return {visit: number for visit, number in numbers.items() if number is not None}


def participants_columns(
    tables: Sequence[Table], visits: Collection[Visit], warnings: list[str]
) -> list[ParticipantsColumn]:
    """Every column of every table. One whose rows cannot be matched to the subjects is left out, with a warning."""
    columns = []
    for heading, table in _columns_in(tables):
        try:
            cells = cells_in(tables, heading, visits, warnings)
        except InputError as error:
            warnings.append(f"The columns of {table.path.name} are left out. {error.problems[0]}")
            continue
        columns.append(ParticipantsColumn(heading, table.path.name, _values_of(heading, cells, warnings)))
    return columns
