"""The ways in which a file can be cut into rows of cells: at each usual separator, or sheet by sheet."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from eegsync.errors import InputError
from eegsync.files import limits
from eegsync.tables.text import LIKE_THOUSANDS, decoded

Grid = Iterator[list[str]]
"""Rows of cells, read as they are asked for."""

SEPARATORS = "\t;,|"
OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
ZIP_SIGNATURE = b"PK\x03\x04"
BIDS_CELL = re.compile(r'(?:"((?:[^"]|"")*)"|([^\t]*))\t')
"""A cell and the tab after it. The first group is a cell in quotes, and the second any other."""


def _bids_cells(line: str) -> list[str]:
    cells = BIDS_CELL.findall(line.removesuffix("\n") + "\t")
    return [quoted.replace('""', '"') or plain for quoted, plain in cells]


def _text_grids(text: str, bids: bool) -> Iterator[Grid]:
    """The text cut at each usual separator, beginning with the one that is most frequent at its top."""
    if bids:
        yield map(_bids_cells, io.StringIO(text, newline=None))
    for separator in sorted(SEPARATORS, key=text[:4000].count, reverse=True):
        yield csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=separator != "\t")


def _cell_text(cell: object) -> str:
    """A workbook's cell as text, with the leading zeros that its format shows."""
    value = getattr(cell, "value", None)
    number_format = getattr(cell, "number_format", None) or ""
    if isinstance(value, int) and re.fullmatch("0+", number_format):
        return f"{value:0{len(number_format)}}"
    if isinstance(value, float):
        # A fourth decimal keeps a cell's 1.234 from looking like a thousands mark.
        return f"{value!r}0" if LIKE_THOUSANDS.fullmatch(repr(value)) else repr(value).removesuffix(".0")
    return "" if value is None else str(value)


def _sheets(path: Path) -> Iterator[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked_bytes = sum(entry.file_size for entry in archive.infolist())
        limits.check(unpacked_bytes, 4 * limits.TABLE_BYTES, f"{path.name}: unpacked bytes")
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError):
        raise InputError(f"{path.name} is no .xlsx workbook, or it is damaged. Save it as .xlsx or .csv.") from None
    for sheet in book.worksheets:
        # Some programs declare a wrong size for a sheet.
        sheet.reset_dimensions()
        yield ([_cell_text(cell) for cell in row] for row in sheet.iter_rows())


def grids_of(path: Path, bids: bool, warnings: list[str]) -> Iterator[Grid]:
    """Each way to read the file, the likeliest first. A doubt about its encoding is added to `warnings`."""
    limits.check(path.stat().st_size, limits.TABLE_BYTES, f"{path.name}: bytes")
    content = path.read_bytes()
    if content.startswith(OLD_EXCEL_SIGNATURE):
        raise InputError(f"{path.name} is an old Excel file, or locked by a password. Save it as .xlsx or .csv.")
    if content.startswith(ZIP_SIGNATURE):
        return _sheets(path)
    return _text_grids(decoded(content, path, warnings), bids)
