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
from eegsync.readers.clocks import CLOCK, COUNTER, TRIAL, WRITTEN_TIME
from eegsync.readers.exports import SLOWEST_STATED_HZ, TRIGGER, Columns, Marker, is_signal
from eegsync.readers.headsets import MUSE, as_headset, is_openbci, labels_above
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
TIME_OF_DAY = r"(?:^|[ T])(?:(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)|(\d\d):(\d\d[.,]\d+)$)"
"""Hours, minutes and seconds; or minutes and seconds, which is what Excel leaves of a date."""
SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL)!)")
EMPTY_ROW = re.compile(r"[\s,;|\"]*")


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
    # An error in a cell is a missing value, and does not begin a comment.
    text = SPREADSHEET_ERROR.sub("NaN", text)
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


def _written_times_s(texts: Any) -> FloatArray | None:
    """The seconds in a pandas Series of dates or of times of day, or None if it holds neither."""
    import pandas as pd

    if texts.head(1000).str.contains(r"\d:\d\d").mean() < 0.5:
        return None
    dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    if dates.notna().mean() > 0.9:
        return np.asarray((dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds())
    # Day and month may stand in either order, so only the time of day is read.
    parts = texts.str.replace(",", ".").str.extract(TIME_OF_DAY).astype(float)
    has_hours = parts[0].notna().any()
    times_s = (3600 * parts[0] + 60 * parts[1] + parts[2] if has_hours else 60 * parts[3] + parts[4]).to_numpy(
        copy=True
    )
    is_timed = np.isfinite(times_s)
    if is_timed.mean() <= 0.9:
        return None
    times_s[is_timed] = np.unwrap(times_s[is_timed], period=12 * 3600 if has_hours else 3600)
    return np.asarray(times_s)


def _refuse_typos(unread: Any, expected: str, label: str, index: int) -> None:
    """Name the first cell that is not just missing, in a pandas Series of those that could not be read."""
    typos = unread[~unread.str.casefold().isin(MISSING)]
    if len(typos):
        column = f'"{label}"' if label else index + 1
        raise UnusableRecording(
            f'"{typos.iloc[0]}" is no {expected} (row {typos.index[0] + 1} of samples, column {column}).'
        )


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
        _refuse_typos(texts[numbers.isna()], "number", label, index)
        return _Column(label, numbers.to_numpy(float))

    times_s = _written_times_s(texts)
    if times_s is not None:
        _refuse_typos(texts[np.isnan(times_s)], "time", label, index)
        return _Column(WRITTEN_TIME, times_s)
    if TRIAL.fullmatch(label):
        return _Column(label, pd.factorize(texts)[0].astype(float))
    return _Column(label, None)


def _without_rows_of_events(columns: Columns) -> Columns:
    """Without the rows that hold no signal but a marker, or a Muse's time of arrival. A marker goes to the next sample.

    In other files, a row that holds a time and no signal is a missing sample.
    """
    signals = [index for index, label in enumerate(columns.labels) if is_signal(label)]
    is_event = np.full(columns.values.shape[1], columns.headset == MUSE)
    for marker in columns.markers:
        is_event[marker.start : marker.start + marker.n_samples] = True
    is_event &= np.isnan(columns.values[signals]).all(axis=0)
    if not signals or not is_event.any():
        return columns
    samples_before = np.r_[0, np.cumsum(~is_event)].tolist()
    markers = [
        Marker(samples_before[start], samples_before[start + n_rows] - samples_before[start], text)
        for start, n_rows, text in columns.markers
    ]
    return columns._replace(values=columns.values[:, ~is_event], markers=markers)


def _empty_rows_remarks(lines: Sequence[str], labels: Sequence[str]) -> list[str]:
    """A remark on rows of empty cells between samples, unless a clock or a counter tells whether any are missing."""
    filled = [number for number, line in enumerate(lines) if not EMPTY_ROW.fullmatch(line)]
    n_empty = filled[-1] - filled[0] + 1 - len(filled)
    if not n_empty or any(CLOCK.fullmatch(label) or COUNTER.fullmatch(label) for label in labels):
        return []
    return [f"rows of empty cells between its samples were skipped ({n_empty:,}). For a missing sample, write NaN"]


def read_text(path: Path, one_column: bool) -> Columns:
    """The columns of a text export. `one_column` says that all channels are expected in one."""
    all_lines = _lines_of(path)
    lines = [line for line in all_lines if not EMPTY_ROW.fullmatch(line)] or [""]
    dialect = dialect_of(lines, one_column)
    stated_sfreq = _stated_rate(lines)
    has_a_line_for_each_channel = len(dialect.cells(lines[-1])) > len(lines)
    if has_a_line_for_each_channel:
        lines = transposed(lines, dialect)
        dialect = Dialect("\t", dialect.decimal)
    header = header_of(lines, dialect)
    above, rows = lines[: header.n_lines], lines[header.n_lines :]
    labels = labels_above(above, len(header.labels)) or header.labels
    if is_openbci(above) and not any(labels):
        # The first versions of the GUI add the accelerometer's cells only to the rows that have them.
        rows = [line for line in lines if "%" not in line[:2]]
        labels = [""] * (max(row.count(dialect.separator) for row in rows) + 1)
    check_size(len(labels), len(rows))
    table = _parsed(rows, dialect, len(labels))

    read = [_read_column(table[index], label, index) for index, label in enumerate(labels)]
    numeric = [column for column in read if column.values is not None]
    columns = Columns(
        values=np.array([column.values for column in numeric]),
        labels=[column.label for column in numeric],
        stated_sfreq=stated_sfreq,
        markers=[marker for column in read for marker in column.markers],
        unit_by_label={label: unit for label, unit in zip(labels, header.units, strict=False) if unit},
    )
    if not has_a_line_for_each_channel:
        columns = columns._replace(warnings=_empty_rows_remarks(all_lines[all_lines.index(rows[0]) :], columns.labels))
    return _without_rows_of_events(as_headset(columns, above))
