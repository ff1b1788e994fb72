"""Tables of results as TSV that is safe to open in a spreadsheet."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

ROWS_AT_ONCE = 2**15
STARTS_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
NEEDS_QUOTES = re.compile(r'[\t\r\n"]')
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def as_text(cell: object) -> object:
    """An apostrophe before text that a spreadsheet would run as a formula."""
    dangerous = isinstance(cell, str) and STARTS_A_FORMULA.match(cell) and not NUMBER.fullmatch(cell)
    return f"'{cell}" if dangerous else cell


def _quoted(cell: object) -> str:
    text = str(as_text(cell))
    return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text


def _cells(column: pd.Series) -> list[str]:
    """Each distinct number or text is written out once."""
    if column.dtype.kind not in "biuf" and not isinstance(column.dtype, pd.StringDtype):
        column = column.astype(object).map(lambda cell: cell)  # numbers with None among them become floats
        column = column if column.dtype.kind == "f" else column.map(str, na_action="ignore")
    codes, distinct = pd.factorize(column)
    if column.dtype.kind == "f":
        texts = ("%.6g " * len(distinct) % tuple((distinct.to_numpy(float) + 0.0).tolist())).split()
    else:
        texts = list(map(_quoted, distinct))
    return list(np.array([*texts, ""], object)[codes].tolist())


def write_tsv(path: str | Path, frame: pd.DataFrame) -> None:
    """Numbers have six significant digits; a missing value is an empty cell. `to_csv` takes five times as long."""
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        file.write("\t".join(map(_quoted, frame.columns)) + "\n")
        for first in range(0, len(frame), ROWS_AT_ONCE):
            columns = (_cells(column) for _, column in frame.iloc[first : first + ROWS_AT_ONCE].items())
            # A reader would pass over an empty line.
            file.writelines((line or '""') + "\n" for line in map("\t".join, zip(*columns, strict=True)))


def read_tsv(path: str | Path, rows: int | None = None) -> pd.DataFrame:
    """Every cell as the text that was written, without the guard against formulas."""

    def unguarded(cell: str) -> str:
        return cell[1:] if as_text(cell[1:]) == cell else cell

    frame = pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False, nrows=rows)
    guarded = [name for name in frame if frame[name].str.startswith("'").any()]
    return frame.assign(**{name: frame[name].map(unguarded) for name in guarded}).rename(columns=unguarded)
