"""Writing an export as TSV, CSV or xlsx, so that text stays text and no half-written file is ever seen."""

import contextlib
import re
from collections.abc import Iterable, Iterator, Sequence
from math import isnan
from pathlib import Path
from typing import Any
from uuid import uuid4

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from eegsync.errors import InputError
from eegsync.results.wide import WideTable
from eegsync.store.tsv import STARTS_A_FORMULA, guarded

SEPARATORS = {".tsv": "\t", ".csv": ","}
WORKBOOK = ".xlsx"
MOST_COLUMNS = 16_384
"""Of a sheet."""
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
WIDEST = 60

Row = Sequence[float | str | None]


def files_of_export(output: Path) -> list[Path]:
    """A workbook has its key on a second sheet. A text file has it beside it, as in values.columns.tsv."""
    if output.suffix.lower() == WORKBOOK:
        return [output]
    if output.suffix.lower() in SEPARATORS:
        return [output, output.with_suffix(f".columns{output.suffix}")]
    raise InputError(f'--output: "{output.name}" must end in .tsv, .csv or .xlsx, which decides its format.')


def _is_missing(cell: float | str | None) -> bool:
    return cell is None or cell == "" or (isinstance(cell, float) and isnan(cell))


def _value_rows(table: WideTable) -> Iterator[Row]:
    """A value has the fewest digits that give back the single-precision number which questions test."""
    yield table.names
    for person, values in zip(table.people, table.values, strict=True):
        yield [*person, *values.astype(np.float32).astype(str).astype(float).tolist()]


def _key_rows(table: WideTable) -> Iterator[Row]:
    yield list(table.key)
    yield from table.key.to_numpy(object).tolist()


def _as_text(cell: float | str | None, separator: str) -> str:
    if _is_missing(cell):
        return ""
    if not isinstance(cell, str):
        return repr(cell).removesuffix(".0")
    text = str(guarded(cell))
    # Some spreadsheets also split at a semicolon or a tab, whatever the suffix, and would run what follows it.
    needs_quotes = any(mark in text for mark in (separator, '"', "\n", "\r", "\t", ";"))
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def _write_text(path: Path, rows: Iterable[Row], separator: str, encoding: str) -> None:
    with path.open("w", encoding=encoding, newline="") as file:
        for row in rows:
            file.write(separator.join(_as_text(cell, separator) for cell in row) + "\n")


def _encoding(texts: Iterable[Row], separator: str) -> str:
    """Excel reads a CSV file as UTF-8 only after a byte order mark. Some programs stumble on it, so ASCII gets none."""
    is_ascii = all(cell.isascii() for row in texts for cell in row if isinstance(cell, str))
    return "utf-8-sig" if separator == "," and not is_ascii else "utf-8"


def _sheet_cell(sheet: Any, cell: float | str | None) -> Any:
    """Text is marked as text, so that it is neither run nor converted, even when somebody edits the cell."""
    if _is_missing(cell):
        return None
    if not isinstance(cell, str):
        return cell
    text = WriteOnlyCell(sheet, NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", cell))
    text.data_type, text.number_format = "s", "@"
    if STARTS_A_FORMULA.match(cell):
        text.quotePrefix = True
    return text


def _add_sheet(workbook: Any, title: str, rows: Iterable[Row], widths: Iterable[int]) -> None:
    sheet = workbook.create_sheet(title)
    sheet.freeze_panes = "B2"
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(max(width, 10), WIDEST) + 2
    for row in rows:
        sheet.append([_sheet_cell(sheet, cell) for cell in row])


def _write_workbook(path: Path, table: WideTable) -> None:
    # The file is opened first, since a workbook that fails to be saved complains again when it is collected.
    with path.open("wb") as file:
        workbook = Workbook(write_only=True)
        _add_sheet(workbook, "values", _value_rows(table), map(len, table.names))
        widths = [max(len(str(cell)) for cell in column) for column in zip(*_key_rows(table), strict=True)]
        _add_sheet(workbook, "columns", _key_rows(table), widths)
        workbook.save(file)


def write_export(output: Path, table: WideTable) -> None:
    """Each file is written under another name, and takes its place when all are whole."""
    files = files_of_export(output)
    separator = SEPARATORS.get(output.suffix.lower())
    if separator is None and len(table.key) > MOST_COLUMNS:
        raise InputError(
            f"The table has {len(table.key):,} columns, and a sheet of {output.name} holds {MOST_COLUMNS:,}. Choose "
            "fewer --measures or --bands, or a coarser --level; or write a .tsv or .csv file, which has no limit."
        )
    drafts = [file.with_name(f".{uuid4().hex}.part") for file in files]
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        if separator is None:
            _write_workbook(drafts[0], table)
        else:
            _write_text(drafts[0], _value_rows(table), separator, _encoding(table.people, separator))
            _write_text(drafts[1], _key_rows(table), separator, _encoding(_key_rows(table), separator))
        for draft, file in zip(drafts, files, strict=True):
            draft.replace(file)
    except OSError as error:
        raise InputError(f"{output} cannot be written: {error.strerror}. Choose another place with --output.") from None
    finally:
        for draft in drafts:
            with contextlib.suppress(OSError):
                draft.unlink()
