"""Tables as spreadsheets save them: any usual encoding and separator, title rows, decimal commas."""

import csv
import io
import math
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.files import limits
from eegsync.files.paths import on_disk
from eegsync.tables.text import decoded

MISSING = {"", "n/a", "na", "nan", "null", "none", "#n/a", "-", "–", "—", "."}
HEADER_WITHIN_ROWS = 30
PLAIN_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
LIKE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Row:
    number: int
    cells: dict[str, str]
    file: Path | None = None
    """Where a table is put together from several."""


@dataclass
class Table:
    """Every cell is text, so `007` stays `007`. Rows are numbered as a spreadsheet shows them."""

    path: Path
    columns: list[str]
    rows: list[Row]
    warnings: list[str] = field(default_factory=list)
    bids: bool = False

    def place(self, row: Row) -> str:
        return f"{(row.file or self.path).name}, row {row.number}"

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that the table uses for decimals beyond doubt."""
        cells = (text for row in self.rows for text in row.cells.values())
        sure = (text for text in cells if PLAIN_NUMBER.fullmatch(text) and not LIKE_THOUSANDS.fullmatch(text))
        return {mark for text in sure for mark in ".," if mark in text} | set("." * self.bids)

    def number(self, row: Row, column: str) -> float | None:
        """A cell as a number, or None where it is missing."""
        text = row.cells[column].replace("\N{MINUS SIGN}", "-")
        if text.casefold() in MISSING:
            return None
        if not PLAIN_NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
            raise InputError(f'{self.place(row)}: {column} "{text}" is not a number. Write one, or leave it empty.')
        if LIKE_THOUSANDS.fullmatch(text) and text[-4] not in (self._decimal_marks or "."):
            raise InputError(
                f'{self.place(row)}: {column} "{text}" could be {value:g} or {value * 1000:g}. '
                "Write it without a thousands mark, or with a fourth decimal."
            )
        return value


def column_key(name: str) -> str:
    return " ".join(_trimmed(name).casefold().split())


def read_table(
    path: Path, required: Sequence[str], aliases: Mapping[str, str] | None = None, *, bids: bool = False
) -> Table:
    """Read TSV, CSV or xlsx. The header is the first row that holds the `required` columns.

    In a table of `bids`, only a tab or the line's end closes a cell, and a point is always a decimal point.
    """
    if not (path := on_disk(path)).is_file():
        names = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f'The table "{path}" does not exist.{did_you_mean(path.name, names)}')
    limits.check(path.stat().st_size, limits.TABLE_BYTES, f"{path.name}: bytes")
    content = path.read_bytes()
    warnings: list[str] = []
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is an old Excel file, or locked by a password. Save it as .xlsx or .csv.")
    grids = _sheets(path) if content.startswith(b"PK\x03\x04") else _splits(decoded(content, path, warnings), bids)
    nearest: tuple[int, list[str]] = (-1, [])
    try:
        for grid in grids:
            grid = iter(grid)
            for number, cells in enumerate(islice(grid, HEADER_WITHIN_ROWS), 1):
                header = [column_key(cell) for cell in cells]
                for alias, name in (aliases or {}).items():
                    if alias in header and name not in header:
                        header[header.index(alias)] = name
                if set(required) <= set(header):
                    return _table(Table(path, [], [], warnings, bids), header, enumerate(grid, number + 1))
                named = [name for name in header if name]
                nearest = max(nearest, (100 * len(set(required) & set(header)) + len(named), named), key=_first)
    except csv.Error as error:
        raise InputError(f"{path.name} cannot be read as a table ({error}). Look for an unclosed quote.") from None
    absent = [name for name in required if name not in nearest[1]]
    found = f"Its columns seem to be {listing(nearest[1])}." if nearest[1] else "It is empty."
    raise InputError(f"{path.name} needs a header row with the column {listing(absent)}. {found}")


def _first(pair: tuple[int, list[str]]) -> int:
    return pair[0]


def _splits(text: str, bids: bool) -> Iterable[Iterable[list[str]]]:
    """The text cut at each usual separator, the one that gives the first rows most cells first."""

    def cut(separator: str) -> Iterable[list[str]]:
        return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=separator != "\t")

    def by_bids(line: str) -> list[str]:
        cells = re.findall(r'(?:"((?:[^"]|"")*)"|([^\t]*))\t', line.removesuffix("\n") + "\t")
        return [quoted.replace('""', '"') or plain for quoted, plain in cells]

    if bids:
        yield map(by_bids, io.StringIO(text, newline=None))
    yield from map(cut, sorted("\t;,|", key=lambda separator: -text[:4000].count(separator)))


def _sheets(path: Path) -> Iterable[Iterable[list[str]]]:
    import openpyxl

    def text(cell: object) -> str:
        value, pattern = getattr(cell, "value", None), getattr(cell, "number_format", None) or ""
        if isinstance(value, int) and re.fullmatch("0+", pattern):
            return f"{value:0{len(pattern)}}"
        if isinstance(value, float):
            # A fourth decimal keeps a cell's 1.234 from looking like a thousands mark.
            return f"{value!r}0" if LIKE_THOUSANDS.fullmatch(repr(value)) else repr(value).removesuffix(".0")
        return "" if value is None else str(value)

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        limits.check(unpacked, 4 * limits.TABLE_BYTES, f"{path.name}: unpacked bytes")
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError):
        raise InputError(f"{path.name} is no .xlsx workbook, or it is damaged. Save it as .xlsx or .csv.") from None
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        yield ([text(cell) for cell in row] for row in sheet.iter_rows())


def _table(table: Table, header: list[str], body: Iterable[tuple[int, list[str]]]) -> Table:
    path, columns = table.path, table.columns
    columns += filter(None, header)
    problems = Problems(
        f'{path.name} has two columns "{name}".' for name in dict.fromkeys(columns) if columns.count(name) > 1
    )
    width = max(index for index, name in enumerate(header) if name) + 1
    for number, raw in body:
        cells = [_trimmed(cell) for cell in raw]
        if not any(cells) or [column_key(cell) for cell in cells[:width]] == header[:width]:
            continue
        limits.check(len(table.rows) + 1, limits.TABLE_ROWS, f"{path.name}: rows")
        row = Row(number, dict.fromkeys(columns, "") | {k: v for k, v in zip(header, cells, strict=False) if k})
        if any(cells[len(header) :]):
            problems.append(
                f"{table.place(row)} has more cells than the header. "
                "Put quotes around a cell that holds the separator, such as a decimal comma."
            )
        elif any("\n" in cell and re.search(r"\n.*[\t,;].*[\t,;]|\n.*\t", cell) for cell in cells):
            problems.append(f"{table.place(row)}: a quote opens here and swallows the rows below. Remove it.")
        table.rows.append(row)
    problems.raise_any()
    return table


def _trimmed(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip().strip("\ufeff\u200b").strip()
