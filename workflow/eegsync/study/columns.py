"""A column of the participants' tables as one number or one level for each subject."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from statistics import fmean

from eegsync.errors import InputError, did_you_mean, listing
from eegsync.study.participants import Visit, cells_in
from eegsync.study.traits import AGE, SEX, numbers_in
from eegsync.tables.table import MISSING, PLAIN_NUMBER, Table

NO_LEVEL = (MISSING - {"none"}) | {"?", "unknown"}
"""A medication can well be "none"."""
SEXES = {"male": "m", "female": "f"}
FEW_CODES = range(3, 7)


def is_age(column: str) -> bool:
    """Then its numbers are given in years."""
    return bool(AGE.fullmatch(column.rpartition(".")[2]))


def level_key(text: str) -> str:
    """Spreadsheets change capitals, and write 1 as 1.0."""
    return (
        f"{float(text.replace(',', '.')):.15g}" if PLAIN_NUMBER.fullmatch(text) else " ".join(text.casefold().split())
    )


def matched(wanted: Sequence[str], known: Collection[str], what: str) -> list[str]:
    """The levels in the spelling that the data has."""
    spelled = {level_key(name): name for name in known}
    for name in wanted:
        if name not in known and level_key(name) not in spelled:
            hint = did_you_mean(name, known) or f" There are {listing(sorted(known)) or 'none'}."
            raise InputError(f'there is no {what} "{name}".{hint}')
    return [name if name in known else spelled[level_key(name)] for name in wanted]


class Columns:
    """`visits` are those that a question uses."""

    def __init__(self, tables: Sequence[Table], visits: Collection[Visit], warnings: list[str]) -> None:
        self._tables, self._visits, self._warnings = tables, sorted(visits), warnings

    @property
    def names(self) -> list[str]:
        return [name for table in self._tables for name in table.columns if name not in ("subject", "session")]

    def _texts(self, column: str) -> dict[Visit, str]:
        if not self._tables:
            raise InputError(
                f'"{column}" names a column of the participants table, but there is no key "participants".'
            )
        cells = cells_in(self._tables, column, self._visits, self._warnings)
        return {
            visit: text for visit, (_, row, key) in cells.items() if (text := row.cells[key]).casefold() not in NO_LEVEL
        }

    def is_numeric(self, column: str) -> bool:
        texts = self._texts(column).values()
        return 2 * sum(bool(PLAIN_NUMBER.fullmatch(text)) for text in texts) > len(texts)

    def numbers(self, column: str) -> dict[str, float]:
        """The mean over a subject's visits."""
        own = defaultdict(list)
        if not self.is_numeric(column):
            raise InputError(
                f'"{column}" holds no numbers, but '
                f"{listing(dict.fromkeys(self._texts(column).values()), 4) or 'nothing'}."
            )
        for (subject, _), value in numbers_in(
            self._tables, column, self._visits, self._warnings, is_age=is_age(column)
        ).items():
            own[subject].append(value)
        return {subject: fmean(values) for subject, values in own.items()}

    def levels(self, column: str) -> dict[str, str]:
        """In the spelling of the first subject by name who has it."""
        spelled: dict[str, str] = {}
        found: dict[str, str] = {}
        same = SEXES if SEX.fullmatch(column) else {}
        for (subject, _), text in sorted(self._texts(column).items()):
            level = spelled.setdefault(same.get(key := level_key(text), key), text)
            if found.setdefault(subject, level) != level:
                raise InputError(f'{subject} has two values of "{column}", in different sessions. Choose a session.')
        return found

    def covariate(self, column: str) -> dict[str, float] | dict[str, str]:
        codes = set((values := self.values(column)).values())
        if len(codes) in FEW_CODES and codes <= set(range(len(codes) + 1)) and len(values) >= 2 * len(codes):
            self._warnings.append(f'"{column}" is adjusted for as a number. If it holds codes, write them as words.')
        return values

    def values(self, column: str) -> dict[str, float] | dict[str, str]:
        return self.numbers(column) if self.is_numeric(column) else self.levels(column)
