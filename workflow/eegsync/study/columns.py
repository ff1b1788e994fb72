"""A column of the participants' tables as one number or one level for each subject."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from statistics import fmean

from eegsync.errors import InputError, did_you_mean, listing
from eegsync.study.participants import Visit, cells_in
from eegsync.study.traits import AGE, SEX, numbers_in
from eegsync.tables.table import MISSING, PLAIN_NUMBER, Table

NO_LEVEL = (MISSING - {"none"}) | {"?", "unknown"}
"""These cells count as missing. "none" does not, since a medication can well be that."""
SEXES = {"male": "m", "female": "f"}
FEW_CODES = range(3, 7)
"""A column with this many different numbers may hold codes for groups. With two, it makes no difference."""


def is_age(column: str) -> bool:
    """Say whether a column, such as `age` or `wasi.age`, holds ages. Those are converted to years."""
    name_without_table = column.rpartition(".")[2]
    return bool(AGE.fullmatch(name_without_table))


def level_key(text: str) -> str:
    """Reduce a level to what all its spellings share. Spreadsheets change capitals, and write 1 as 1.0."""
    if PLAIN_NUMBER.fullmatch(text):
        return f"{float(text.replace(',', '.')):.15g}"
    return " ".join(text.casefold().split())


def matched(wanted: Sequence[str], available: Collection[str], noun: str) -> list[str]:
    """Return the wanted levels in the spelling that the data has. `noun` names a level in the error message."""
    spelling_of = {level_key(name): name for name in available}
    levels = []
    for name in wanted:
        if name in available:
            levels.append(name)
        elif level_key(name) in spelling_of:
            levels.append(spelling_of[level_key(name)])
        else:
            hint = did_you_mean(name, available) or f" There are {listing(sorted(available)) or 'none'}."
            raise InputError(f'there is no {noun} "{name}".{hint}')
    return levels


def _look_like_codes(values: Collection[float | str]) -> bool:
    """Codes are a few whole numbers, counted from 0 or 1, that each occur twice or more on average."""
    distinct = set(values)
    are_few = len(distinct) in FEW_CODES
    are_counted = distinct <= set(range(len(distinct) + 1))
    return are_few and are_counted and len(values) >= 2 * len(distinct)


class Columns:
    """The columns of the participants' tables, for the `visits` that a question uses."""

    def __init__(self, tables: Sequence[Table], visits: Collection[Visit], warnings: list[str]) -> None:
        self._tables = tables
        self._visits = sorted(visits)
        self._warnings = warnings

    @property
    def names(self) -> list[str]:
        return [name for table in self._tables for name in table.columns if name not in ("subject", "session")]

    def _texts(self, column: str) -> dict[Visit, str]:
        """Return each visit's cell, unless it is missing."""
        if not self._tables:
            raise InputError(
                f'"{column}" names a column of the participants table, but there is no key "participants".'
            )
        cells = cells_in(self._tables, column, self._visits, self._warnings)
        return {visit: cell.text for visit, cell in cells.items() if cell.text.casefold() not in NO_LEVEL}

    def is_numeric(self, column: str) -> bool:
        """A column is numeric if more than half of its filled cells are numbers."""
        texts = self._texts(column).values()
        n_numbers = sum(bool(PLAIN_NUMBER.fullmatch(text)) for text in texts)
        return n_numbers > len(texts) / 2

    def numbers(self, column: str) -> dict[str, float]:
        """Return each subject's number, which is the mean over their visits."""
        if not self.is_numeric(column):
            examples = listing(dict.fromkeys(self._texts(column).values()), 4)
            raise InputError(f'"{column}" holds no numbers, but {examples or "nothing"}.')
        value_by_visit = numbers_in(self._tables, column, self._visits, self._warnings, is_age=is_age(column))
        values_by_subject = defaultdict(list)
        for (subject, _), value in value_by_visit.items():
            values_by_subject[subject].append(value)
        return {subject: fmean(values) for subject, values in values_by_subject.items()}

    def levels(self, column: str) -> dict[str, str]:
        """Return each subject's level, spelled as it is for the first subject by name who has it."""
        synonyms = SEXES if SEX.fullmatch(column) else {}
        spelling_of: dict[str, str] = {}
        level_by_subject: dict[str, str] = {}
        for (subject, _), text in sorted(self._texts(column).items()):
            key = level_key(text)
            level = spelling_of.setdefault(synonyms.get(key, key), text)
            if subject in level_by_subject and level_by_subject[subject] != level:
                raise InputError(f'{subject} has two values of "{column}", in different sessions. Choose a session.')
            level_by_subject[subject] = level
        return level_by_subject

    def values(self, column: str) -> dict[str, float] | dict[str, str]:
        """Return each subject's number or level, whichever the column holds."""
        return self.numbers(column) if self.is_numeric(column) else self.levels(column)

    def covariate(self, column: str) -> dict[str, float] | dict[str, str]:
        """Return the `values` to adjust for, with a warning if their numbers look like codes for groups."""
        value_by_subject = self.values(column)
        if _look_like_codes(value_by_subject.values()):
            self._warnings.append(f'"{column}" is adjusted for as a number. If it holds codes, write them as words.')
        return value_by_subject
