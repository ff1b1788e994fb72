"""Numbers about people, such as their age, from the participants' tables."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from eegsync.errors import Problems, listing
from eegsync.study.participants import Cell, Visit, cells_in
from eegsync.tables.table import Table, column_key
from eegsync.tables.text import read_json_keys

AGE = re.compile(r"age([ _(].*|months|years|yrs)?", re.IGNORECASE)
SEX = re.compile(r"(sex|gender)([ _(].*)?", re.IGNORECASE)
HIDDEN_AGE = "89+"
"""How BIDS data sets hide the ages of the very old."""
OLDEST_YEARS = 125
DAY = 1 / 365.25
YEARS_PER_UNIT = {
    r"y|yrs?|years?": 1.0,
    r"mos?|months?": 1 / 12,
    r"wks?|weeks?": 7 * DAY,
    r"d|days?": DAY,
    r"h|hrs?|hours?": DAY / 24,
    r"min|minutes?": DAY / 1440,
    r"s|sec|seconds?": DAY / 86400,
}
UNIT_IN_A_NAME = re.compile(r"months|weeks|days|(?<![a-z])(?:mos?|wks?|month|week)(?=\W*$)")
"""A plural counts anywhere in a column's name, but a short form only as its last word."""
CODE = re.compile(r"-?(99+[678]?|888+|777+)|-(77|88|9[678])")
"""What people type for a value that they lack."""
SMALL_CODES = (-1, -9)
LAST_OF_A_SCALE, CODES_BESIDE_A_SCALE = 5, (7, 8, 9)
"""Questionnaires number their answers from 0 or 1, and keep the highest digits for "refused" and "unknown"."""


def _years_per_unit_in(words: Collection[str]) -> float | None:
    """Return the length in years of the first word that is a unit of time."""
    for word in words:
        for unit, years in YEARS_PER_UNIT.items():
            if re.fullmatch(unit, word):
                return years
    return None


def _stated_unit(json_files: Sequence[Path], key: str) -> str | None:
    """Return a column's "Units" from the first of the JSON files that gives any."""
    for file in json_files:
        if not file.is_file():
            continue
        descriptions = [entry for name, entry in read_json_keys(file).items() if column_key(name) == key]
        if descriptions and isinstance(descriptions[0], dict):
            unit = str(descriptions[0].get("Units", "n/a"))
            if unit != "n/a":
                return unit
    return None


def _years_per_unit(cell: Cell, warnings: list[str]) -> float:
    """Find an age's unit in the nearest JSON file that BIDS keeps beside its tables, or else in the column's name."""
    json_files = [file.with_suffix(".json") for file in (cell.row.file, cell.table.path) if file]
    unit = _stated_unit(json_files, cell.key)
    if unit is None:
        return _years_per_unit_in(UNIT_IN_A_NAME.findall(cell.key)) or 1.0
    years = _years_per_unit_in(re.findall("[a-z]+", unit.casefold()))
    if years is None:
        warnings.append(f'{json_files[-1].name}: the unit "{unit}" of {cell.key} is unknown, and is taken for years.')
        return 1.0
    return years


def _visits_with_codes(values: Mapping[Visit, float]) -> set[Visit]:
    """Find the values that look like a code and lie over twice as far out as all others. So an IQ of 99 is none."""
    suspects = {visit for visit, value in values.items() if CODE.fullmatch(f"{value:g}")}
    if suspects:
        # Beside 99 for "unknown" often stands 88 for "refused".
        suspects |= {visit for visit, value in values.items() if value in (77, 88)}
    others = [value for visit, value in values.items() if visit not in suspects]
    # With nothing to compare them with, the codes are the negative ones and those from 997 up.
    upper_limit = 2 * max(0, *others) if others else 996
    lower_limit = 2 * min(0, *others) if others else 0
    return {visit for visit in suspects if values[visit] > upper_limit or values[visit] < lower_limit}


def _visits_with_doubtful_negatives(values: Mapping[Visit, float]) -> list[Visit]:
    """Find the values of -1 and -9, if there are other values and none of those is negative."""
    suspects = [visit for visit, value in values.items() if value in SMALL_CODES]
    others = [value for value in values.values() if value not in SMALL_CODES]
    if not others or any(value < 0 for value in others):
        return []
    return suspects


def _visits_beside_a_scale(values: Mapping[Visit, float]) -> list[Visit]:
    """Find the 7s, 8s and 9s, if they are the lesser part, and the others are the few answers of a short scale."""
    suspects = [visit for visit, value in values.items() if value in CODES_BESIDE_A_SCALE]
    others = [value for value in values.values() if value not in CODES_BESIDE_A_SCALE]
    is_a_scale = set(others) <= set(range(LAST_OF_A_SCALE + 1)) and len(others) >= 2 * len(set(others))
    return suspects if is_a_scale and len(suspects) < len(others) else []


def _subjects_with_values(visits: Collection[Visit], values: Mapping[Visit, float]) -> str:
    """List visits for a message, as in "s01 (999), s07 (-99)"."""
    entries = [f"{subject} ({values[subject, session]:g})" for subject, session in sorted(visits)]
    return listing(dict.fromkeys(entries), 30)


def numbers_in(
    tables: Sequence[Table], column: str, visits: Collection[Visit], warnings: list[str], *, is_age: bool = False
) -> dict[Visit, float]:
    """Read one column as numbers, and an age in years. A missing value, or a code for one, is left out."""
    return numbers_of(cells_in(tables, column, visits, warnings), column, warnings, is_age=is_age)


def numbers_of(cells: Mapping[Visit, Cell], column: str, warnings: list[str], *, is_age: bool) -> dict[Visit, float]:
    """Read the `cells` of a column as `numbers_in` does."""
    problems = Problems()
    as_typed: dict[Visit, float] = {}
    values: dict[Visit, float] = {}
    for visit, cell in sorted(cells.items()):
        if cell.text == HIDDEN_AGE:
            warnings.append(f'{cell.table.place(cell.row)}: {cell.key} "{HIDDEN_AGE}" counts as missing.')
            continue
        with problems.collecting():
            number = cell.table.number(cell.row, cell.key)
            if number is not None:
                as_typed[visit] = number
                values[visit] = number * _years_per_unit(cell, warnings) if is_age else number
    problems.raise_any()

    coded = _visits_with_codes(as_typed)
    if is_age:
        coded |= {visit for visit, years in values.items() if not 0 <= years <= OLDEST_YEARS}
    if coded:
        subjects = _subjects_with_values(coded, as_typed)
        warnings.append(f'"{column}" of {subjects} is taken for a code for a missing value.')
    values = {visit: value for visit, value in values.items() if visit not in coded}

    doubtful = _visits_with_doubtful_negatives(values)
    if not is_age:
        doubtful = doubtful or _visits_beside_a_scale(values)
    if doubtful:
        subjects = _subjects_with_values(doubtful, as_typed)
        warnings.append(f'"{column}" of {subjects} counts as a value. If it is a code for none, empty the cell.')
    return values
