"""The columns of a recording that was exported as text, and the rate that it states."""

import codecs
import io
import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eegsync.errors import UnusableRecording
from eegsync.numerics.arrays import FloatArray
from eegsync.readers.clocks import TRIAL
from eegsync.readers.exports import SLOWEST_STATED_HZ, TRIGGER, Columns, Marker
from eegsync.readers.opened import check_size
from eegsync.readers.text_layout import (
    BLANKS,
    HEADER_WITHIN_LINES,
    INSPECTED_CHARACTERS,
    Dialect,
    dialect_of,
    header_of,
    transposed,
)
from eegsync.tables.table import MISSING, to_float
from eegsync.tables.text import LIKE_THOUSANDS, decoded

PERSON = re.compile(r"(subject|participant|patient)([ _]?id)?|id", re.IGNORECASE)
STATED_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _]*(?:rate|freq\w*)|\bsrate|\bsfreq|\bfs)\b"
    r"[\s\"']*(?:[(\[]hz[)\]])?[\s:=,;\"']*(\d+(?:[.,]\d+)?)\s*(k?)",
    re.IGNORECASE,
)
"""A comment such as "Sample Rate = 250 Hz". The groups are the number, and the k of kHz."""


class _Column(NamedTuple):
    label: str
    values: FloatArray | None
    """None for a column without numbers that matter."""
    markers: Sequence[Marker] = ()


def _lines_of(path: Path) -> list[str]:
    """The lines that are not blank, or a single empty one."""
    with path.open("rb") as file:
        first_bytes = file.read(INSPECTED_CHARACTERS)
    is_wide_text = b"\0" in first_bytes[:4] or first_bytes.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if b"\0" in first_bytes and not is_wide_text:
        raise UnusableRecording("it is in no format that eegsync knows, and no text.")
    text = decoded(path.read_bytes(), path, []).replace("\N{MINUS SIGN}", "-")
    return [line for line in text.splitlines() if line.strip()] or [""]


def _stated_rate(lines: Sequence[str]) -> float | None:
    """The first sampling rate that the top of the file states, in Hz."""
    for line in lines[:HEADER_WITHIN_LINES]:
        statement = STATED_RATE.search(line[:200])
        if statement:
            number, kilo = statement.groups()
            rate = to_float(number)
            has_thousands_mark = LIKE_THOUSANDS.fullmatch(number) and rate < SLOWEST_STATED_HZ
            return rate * 1000 if kilo or has_thousands_mark else rate
    return None


def _parsed(lines: Sequence[str], dialect: Dialect, n_columns: int) -> Any:
    """The lines of samples as a pandas DataFrame, whose columns are numbered from 0."""
    import pandas as pd

    try:
        return pd.read_csv(
            io.StringIO("\n".join(lines)),
            sep=r"\s+" if dialect.separator == BLANKS else dialect.separator,
            decimal=dialect.decimal,
            header=None,
            names=range(n_columns),
            comment="#",
            skipinitialspace=True,
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        long_row = re.search(r"line (\d+), saw", str(error))
        if long_row:
            raise UnusableRecording(f"its row {long_row[1]} of samples has more cells than the others.") from None
        raise UnusableRecording("a quote is not closed.") from None


def _markers_in(texts: Any) -> list[Marker]:
    """A marker for each run of one text in a pandas Series."""
    starts = np.flatnonzero(texts != texts.shift()).tolist()
    return [
        Marker(start, stop - start, texts[start]) for start, stop in pairwise([*starts, len(texts)]) if texts[start]
    ]


def _read_column(cells: Any, label: str, index: int) -> _Column:
    """What a pandas Series holds: numbers, markers, dates, names of trials, or nothing of use."""
    import pandas as pd

    if PERSON.fullmatch(label) and 1 < cells.nunique() < len(cells) / 100:
        raise UnusableRecording(f'its column "{label}" names several people. Save a file for each.')
    if cells.dtype.kind in "fiu":
        # A separator at the end of each line leaves a column with neither label nor values.
        is_empty = not label and cells.isna().all()
        return _Column(label, None if is_empty else cells.to_numpy(float))

    texts = cells.astype(str).where(cells.notna(), "")
    if TRIGGER.fullmatch(label):
        return _Column(label, None, _markers_in(texts))

    numbers = pd.to_numeric(texts.str.replace(",", "."), errors="coerce")
    if numbers.notna().mean() > 0.5:
        typos = texts[numbers.isna() & ~texts.str.casefold().isin(MISSING)]
        if len(typos):
            row = typos.index[0] + 1
            column = f'"{label}"' if label else index + 1
            raise UnusableRecording(f'"{typos.iloc[0]}" is no number (row {row} of samples, column {column}).')
        return _Column(label, numbers.to_numpy(float))

    dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    if dates.notna().mean() > 0.9:
        return _Column("time", (dates - dates.min()).dt.total_seconds().to_numpy())
    if TRIAL.fullmatch(label):
        return _Column(label, pd.factorize(texts)[0].astype(float))
    return _Column(label, None)


def read_text(path: Path, one_column: bool) -> Columns:
    """The columns of a text export. `one_column` says that all channels are expected in one."""
    lines = _lines_of(path)
    dialect = dialect_of(lines, one_column)
    stated_sfreq = _stated_rate(lines)
    has_a_line_for_each_channel = len(dialect.cells(lines[-1])) > len(lines)
    if has_a_line_for_each_channel:
        lines = transposed(lines, dialect)
        dialect = Dialect("\t", dialect.decimal)
    n_header_lines, labels = header_of(lines, dialect)
    check_size(len(labels), len(lines) - n_header_lines)
    table = _parsed(lines[n_header_lines:], dialect, len(labels))

    columns = [_read_column(table[index], label, index) for index, label in enumerate(labels)]
    numeric = [column for column in columns if column.values is not None]
    values = np.array([column.values for column in numeric])
    markers = [marker for column in columns for marker in column.markers]
    return Columns(values, [column.label for column in numeric], stated_sfreq, markers)
