"""Numbers about people, such as their age, from the participants' tables."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from eegsync.errors import Problems, listing
from eegsync.study.participants import Visit, cells_in
from eegsync.tables.table import Table, column_key
from eegsync.tables.text import read_json_keys

AGE = re.compile(r"age([ _(].*|months|years|yrs)?", re.IGNORECASE)
SEX = re.compile(r"(sex|gender)([ _(].*)?", re.IGNORECASE)
HIDDEN_AGE = "89+"
"""How BIDS data sets hide the ages of the very old."""
OLDEST = 125
DAY = 1 / 365.25
YEARS = {
    r"y|yrs?|years?": 1.0,
    r"mos?|months?": 1 / 12,
    r"wks?|weeks?": 7 * DAY,
    r"d|days?": DAY,
    r"h|hrs?|hours?": DAY / 24,
    r"min|minutes?": DAY / 1440,
    r"s|sec|seconds?": DAY / 86400,
}
CODE = re.compile(r"-?(99+[678]?|888+|777+)|-(77|88|9[678])")
"""What people type for a value that they lack."""
SMALL_CODES = (-1, -9)


def _years_in(words: Collection[str]) -> float | None:
    return next((years for word in words for unit, years in YEARS.items() if re.fullmatch(unit, word)), None)


def _years_per_unit(files: Sequence[Path], key: str, warnings: list[str]) -> float:
    """By the nearest of the JSON files that BIDS keeps beside its tables, or else by the column's name."""
    for described in (read_json_keys(file) for file in files if file.is_file()):
        entry = next((entry for name, entry in described.items() if column_key(name) == key), None)
        if isinstance(entry, dict) and (unit := str(entry.get("Units", "n/a"))) != "n/a":
            if (years := _years_in(re.findall("[a-z]+", unit.casefold()))) is None:
                warnings.append(f'{files[-1].name}: the unit "{unit}" of {key} is unknown, and is taken for years.')
            return years or 1.0
    return _years_in(re.findall(r"months|weeks|days|(?<![a-z])(?:mos?|wks?|month|week)(?=\W*$)", key)) or 1.0


def _codes(values: Mapping[Visit, float]) -> set[Visit]:
    """Values that look like a code and lie far from all others. So an IQ of 99 is none."""
    suspects = {visit for visit, value in values.items() if CODE.fullmatch(f"{value:g}")}
    # Beside 99 for "unknown" often stands 88 for "refused".
    suspects |= {visit for visit, value in values.items() if suspects and value in (77, 88)}
    others = [value for visit, value in values.items() if visit not in suspects]
    highest, lowest = max(others, default=498), min(others, default=0)
    return {visit for visit in suspects if values[visit] > 2 * max(highest, 0) or values[visit] < 2 * min(lowest, 0)}


def numbers_in(
    tables: Sequence[Table], column: str, visits: Collection[Visit], warnings: list[str], *, is_age: bool = False
) -> dict[Visit, float]:
    """One column as numbers; an age in years. A missing value is left out."""
    problems, typed, values = Problems(), {}, {}
    for visit, (table, row, key) in sorted(cells_in(tables, column, visits, warnings).items()):
        with problems.collecting():
            if row.cells[key] == HIDDEN_AGE:
                warnings.append(f'{table.place(row)}: {key} "{HIDDEN_AGE}" counts as missing.')
            elif (value := table.number(row, key)) is not None:
                described = [file.with_suffix(".json") for file in (row.file, table.path) if file]
                typed[visit], values[visit] = (
                    value,
                    value * (_years_per_unit(described, key, warnings) if is_age else 1),
                )
    problems.raise_any()

    def named(found: Collection[Visit]) -> str:
        return listing(dict.fromkeys(f"{visit[0]} ({typed[visit]:g})" for visit in sorted(found)), 30)

    if codes := _codes(typed) | {visit for visit, years in values.items() if is_age and not 0 <= years <= OLDEST}:
        warnings.append(f'"{column}" of {named(codes)} is taken for a code for a missing value.')
    values = {visit: value for visit, value in values.items() if visit not in codes}
    small = [visit for visit, value in values.items() if value in SMALL_CODES]
    if small and sum(value < 0 for value in values.values()) == len(small) < len(values):
        warnings.append(f'"{column}" of {named(small)} counts as a value. If it is a code for none, empty the cell.')
    return values
