"""Tables of results as TSV that is safe to open in a spreadsheet."""

import re
from math import isnan
from pathlib import Path

import numpy as np
import pandas as pd

ROWS_AT_ONCE = 2**15
"""Cells take far more memory as text, so a long table is written in parts."""
NUMBER_FORMAT = "z.6g"
STARTS_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def guarded(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and STARTS_A_FORMULA.match(cell) and not NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def _unguarded(cell: str) -> str:
    """Take away the apostrophe of `guarded`, and leave any other."""
    return cell[1:] if guarded(cell[1:]) == cell else cell


def number_cell(number: float | None) -> str:
    return "" if number is None or isnan(number) else format(number, NUMBER_FORMAT)


def _cells(column: pd.Series) -> list[str]:
    """Turn a column into the text of its cells. Many repeat, so each distinct one is made once."""
    if column.dtype == object or isinstance(column.dtype, pd.CategoricalDtype):
        # Mapping makes pandas find the type anew, so that numbers with None among them become floats.
        column = column.astype(object).map(lambda cell: cell)
    if column.dtype.kind == "f":
        codes, numbers = pd.factorize(column.to_numpy(float, na_value=np.nan))
        cells: list[object] = [format(number, NUMBER_FORMAT) for number in numbers.tolist()]
    else:
        codes, texts = pd.factorize(column.astype("string"))
        cells = [guarded(text) for text in texts]
    # A missing value has the code -1, and so the last text.
    return list(np.array([*cells, ""], dtype=object)[codes].tolist())


def _lines(rows: pd.DataFrame, *, header: bool) -> str:
    cells = pd.DataFrame(dict(enumerate(_cells(column) for _, column in rows.items())), dtype=object)
    cells.columns = [guarded(name) for name in rows.columns]
    # A carriage return in a cell would start a new row in a spreadsheet. Python 3.11 quotes such a cell only if
    # lines end with one too, so they do at first, and it is then removed wherever it stands outside quotes.
    pieces = cells.to_csv(sep="\t", index=False, header=header, lineterminator="\r\n").split('"')
    pieces[::2] = [outside_quotes.replace("\r", "") for outside_quotes in pieces[::2]]
    return '"'.join(pieces)


def write_tsv(path: str | Path, frame: pd.DataFrame) -> None:
    """Write a table. Numbers have six significant digits, and a missing value is an empty cell."""
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        for first in range(0, max(len(frame), 1), ROWS_AT_ONCE):
            file.write(_lines(frame.iloc[first : first + ROWS_AT_ONCE], header=first == 0))


def read_tsv(path: str | Path, rows: int | None = None) -> pd.DataFrame:
    """Read every cell as the text that was written, without the guard against formulas."""
    frame = pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False, nrows=rows)
    for name in frame.columns:
        if frame[name].str.startswith("'").any():
            frame[name] = frame[name].map(_unguarded)
    return frame.rename(columns=_unguarded)
