"""Columns for age and sex that cannot be read. Questions look at them unasked, for groups that differ in them."""

from collections.abc import Collection, Iterator, Sequence

from eegsync.errors import InputError, listing
from eegsync.study.columns import Columns
from eegsync.study.participants import Visit
from eegsync.study.traits import AGE, SEX
from eegsync.tables.table import Table

MOST_CELLS = 3


def _first_few(causes: Sequence[str]) -> str:
    text = " ".join(causes[:MOST_CELLS])
    if len(causes) > MOST_CELLS:
        text += f" And {len(causes) - MOST_CELLS} more."
    return text


def unread_columns(tables: Sequence[Table], visits: Collection[Visit], reported: Sequence[str] = ()) -> Iterator[str]:
    """A warning for each column of age or sex that is unreadable, empty or mistyped, unless it has been `reported`."""
    columns = Columns(tables, visits, [])
    for name in dict.fromkeys(columns.names):
        if not AGE.fullmatch(name) and not SEX.fullmatch(name):
            continue
        try:
            values = columns.numbers(name) if AGE.fullmatch(name) else columns.values(name)
        except InputError as error:
            new_causes = [cause for cause in error.problems if not any(cause in text for text in reported)]
            if new_causes:
                yield (
                    f'the column "{name}" cannot be read, so no answer can warn that groups differ in it: '
                    f"{_first_few(new_causes)}"
                )
            continue
        levels = sorted({str(value) for value in values.values()})
        if not levels:
            yield f'the column "{name}" has no value for any subject.'
        elif SEX.fullmatch(name) and len(levels) > 2:
            yield f'the column "{name}" has {len(levels)} different values ({listing(levels)}). Is one mistyped?'
