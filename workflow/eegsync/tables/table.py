"""Tables as spreadsheets save them: any usual encoding and separator, title rows, decimal commas."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.files import limits
from eegsync.files.paths import on_disk
from eegsync.tables.grids import grids_of
from eegsync.tables.text import LIKE_THOUSANDS, as_it_looks, plain_name

MISSING = {"", "n/a", "na", "nan", "null", "none", "#n/a", "-", "–", "—", "."}
HEADER_WITHIN_ROWS = 30
NAMES = ("subject", "condition", "session")
"""These columns are read as they look. A path or an annotation must keep every character that its file has."""
PLAIN_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)


def to_float(text: str) -> float:
    """The value of a `PLAIN_NUMBER`, which may have a decimal comma."""
    return float(text.replace(",", "."))


@dataclass(frozen=True)
class Row:
    number: int
    cells: dict[str, str]
    file: Path | None = None
    """The file that the row comes from, where a table is put together from several."""


@dataclass
class Table:
    """A table whose cells are all text, so `007` stays `007`. Rows are numbered as a spreadsheet shows them."""

    path: Path
    columns: list[str]
    rows: list[Row]
    warnings: list[str] = field(default_factory=list)
    bids: bool = False
    headings: dict[str, str] = field(default_factory=dict)
    """Each column's name as the file writes it."""

    def place(self, row: Row) -> str:
        """The file and the row, as a message names them."""
        return f"{(row.file or self.path).name}, row {row.number}"

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that the table uses for decimals beyond doubt."""
        marks = {"."} if self.bids else set()
        for row in self.rows:
            for text in row.cells.values():
                if PLAIN_NUMBER.fullmatch(text) and not LIKE_THOUSANDS.fullmatch(text):
                    marks.update(mark for mark in ".," if mark in text)
        return marks

    def number(self, row: Row, column: str) -> float | None:
        """A cell as a number, or None where it is missing."""
        text = as_it_looks(row.cells[column]).strip().replace("\N{MINUS SIGN}", "-")
        if text.casefold() in MISSING:
            return None
        value = to_float(text) if PLAIN_NUMBER.fullmatch(text) else math.nan
        if not math.isfinite(value):
            raise InputError(f'{self.place(row)}: {column} "{text}" is not a number. Write one, or leave it empty.')
        # The mark of a number like 1,040 stands before its last three digits.
        if LIKE_THOUSANDS.fullmatch(text) and text[-4] not in (self._decimal_marks or {"."}):
            raise InputError(
                f'{self.place(row)}: {column} "{text}" could be {value:g} or {value * 1000:g}. '
                "Write it without a thousands mark, or with a fourth decimal."
            )
        return value


def column_key(name: str) -> str:
    """A column's name as it is compared: in lower case, and with single blanks."""
    return plain_name(name).casefold()


def read_table(
    path: Path, required: Sequence[str], aliases: Mapping[str, str] | None = None, *, bids: bool = False
) -> Table:
    """Read TSV, CSV or xlsx. The header is the first row that holds the `required` columns.

    In a table of `bids`, only a tab or the line's end closes a cell, and a point is always a decimal point.
    """
    path = on_disk(path)
    if not path.is_file():
        file_names = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f'The table "{path}" does not exist.{did_you_mean(path.name, file_names)}')
    warnings: list[str] = []
    rejected_headers = []
    try:
        for grid in grids_of(path, bids, warnings):
            numbered_rows = enumerate(grid, 1)
            for _, cells in islice(numbered_rows, HEADER_WITHIN_ROWS):
                header = _as_header(cells, aliases or {})
                if set(required) <= set(header):
                    columns = [name for name in header if name]
                    table = Table(
                        path, columns, [], warnings, bids, dict(zip(header, map(_trimmed, cells), strict=True))
                    )
                    _add_rows(table, header, numbered_rows)
                    return table
                rejected_headers.append([name for name in header if name])
    except csv.Error as error:
        raise InputError(f"{path.name} cannot be read as a table ({error}). Look for an unclosed quote.") from None
    raise InputError(_no_header_message(path, required, rejected_headers))


def _as_header(cells: Sequence[str], aliases: Mapping[str, str]) -> list[str]:
    """A row's cells as names of columns. An alias stands for its name, unless the row has that name too."""
    header = [column_key(cell) for cell in cells]
    for alias, name in aliases.items():
        if alias in header and name not in header:
            header[header.index(alias)] = name
    return header


def _no_header_message(path: Path, required: Sequence[str], rejected_headers: Sequence[list[str]]) -> str:
    """Say which columns are absent from the row that looks most like the header."""

    def likeness(header: list[str]) -> int:
        return 100 * len(set(required) & set(header)) + len(header)

    nearest: list[str] = max(rejected_headers, key=likeness, default=[])
    absent = [name for name in required if name not in nearest]
    hint = f"Its columns seem to be {listing(nearest)}." if nearest else "It is empty."
    return f"{path.name} needs a header row with the column {listing(absent)}. {hint}"


def _swallows_rows(cell: str) -> bool:
    """Whether a cell runs over several lines that look like rows, as it does after a quote that is not closed."""
    return "\n" in cell and bool(re.search(r"\n.*[\t,;].*[\t,;]|\n.*\t", cell))


def _add_rows(table: Table, header: list[str], numbered_rows: Iterable[tuple[int, list[str]]]) -> None:
    """Add the rows below the header, except blank ones and repeats of the header. Raises all problems at once."""
    file_name = table.path.name
    repeated_columns = [name for name in dict.fromkeys(table.columns) if table.columns.count(name) > 1]
    problems = Problems(f'{file_name} has two columns "{name}".' for name in repeated_columns)
    width = max(index for index, name in enumerate(header) if name) + 1
    for number, untrimmed_cells in numbered_rows:
        cells = [_trimmed(cell) for cell in untrimmed_cells]
        if not any(cells) or [column_key(cell) for cell in cells[:width]] == header[:width]:
            continue
        limits.check(len(table.rows) + 1, limits.TABLE_ROWS, f"{file_name}: rows")
        cells_by_column = {name: cell for name, cell in zip(header, cells, strict=False) if name}
        cells_by_column |= {
            name: _trimmed(as_it_looks(cells_by_column[name])) for name in NAMES if name in cells_by_column
        }
        row = Row(number, {name: cells_by_column.get(name, "") for name in table.columns})
        if any(cells[len(header) :]):
            problems.append(
                f"{table.place(row)} has more cells than the header. "
                "Put quotes around a cell that holds the separator, such as a decimal comma."
            )
        elif any(_swallows_rows(cell) for cell in cells):
            problems.append(f"{table.place(row)}: a quote opens here and swallows the rows below. Remove it.")
        table.rows.append(row)
    problems.raise_any()


def _trimmed(text: str) -> str:
    """The text with composed accents, and without blanks or invisible marks at its ends."""
    return unicodedata.normalize("NFC", text).strip().strip("\ufeff\u200b").strip()
