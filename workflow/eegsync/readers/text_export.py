"""The columns of a recording that was exported as text, however it is separated, headed or turned."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eegsync.errors import UnusableRecording
from eegsync.numerics.arrays import FloatArray
from eegsync.readers.clocks import PART
from eegsync.readers.exports import SLOWEST_STATED_HZ, TRIGGER, Columns
from eegsync.readers.opened import check_size
from eegsync.recordings.labels import electrodes
from eegsync.tables.table import LIKE_THOUSANDS, MISSING, PLAIN_NUMBER
from eegsync.tables.text import decoded

BLANKS = " "
SEPARATORS = ("\t", ";", BLANKS, ",", "|")
HEADER_WITHIN_LINES, LOOKED_AT = 500, 4000
COMMENT = "#%/' "
PERSON = re.compile(r"(subject|participant|patient)([ _]?id)?|id", re.IGNORECASE)
STATED_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _]*(?:rate|freq\w*)|\bsrate|\bsfreq|\bfs)\b"
    r"[\s\"']*(?:[(\[]hz[)\]])?[\s:=,;\"']*(\d+(?:[.,]\d+)?)\s*(k?)",
    re.IGNORECASE,
)


class Dialect(NamedTuple):
    separator: str
    decimal: str

    def cells(self, line: str) -> list[str]:
        if self.separator == BLANKS:
            return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
        return [cell.strip() for cell in next(csv.reader([line], delimiter=self.separator, skipinitialspace=True), [])]


def _numbers(cells: Sequence[str]) -> int:
    return sum(bool(PLAIN_NUMBER.fullmatch(cell)) for cell in cells)


def _dialect(lines: Sequence[str], one_column: bool) -> Dialect:
    """The one that finds most numbers, and least else, in some lines from the second half."""
    some = [line[:LOOKED_AT] for line in lines[len(lines) // 2 :: len(lines) // 20 + 1]]
    if one_column and all(PLAIN_NUMBER.fullmatch(line.strip()) for line in some):
        separator = BLANKS
    else:
        split = {
            mark: [cell for line in some for cell in Dialect(mark, ".").cells(line) if cell] for mark in SEPARATORS
        }
        separator = max(
            split, key=lambda mark: (_numbers(split[mark]) - 0.1 * len(split[mark]), mark == "," and ", " in some[0])
        )
    cells = (cell for line in some for cell in Dialect(separator, ".").cells(line))
    return Dialect(separator, "," if any("," in cell for cell in filter(PLAIN_NUMBER.fullmatch, cells)) else ".")


def _counts(cells: Sequence[str]) -> bool:
    """As pandas heads the columns of a bare matrix."""
    names = [cell for cell in cells if cell]
    return len(names) > 3 and any(names == list(map(str, range(first, first + len(names)))) for first in (0, 1))


def _head(lines: Sequence[str], dialect: Dialect) -> tuple[int, list[str]]:
    """How many lines stand above the samples, and a label, perhaps blank, for each column."""
    typical = dialect.cells(lines[len(lines) // 2])
    rows = [dialect.cells(line) for line in lines[:HEADER_WITHIN_LINES]]

    def holds_samples(index: int) -> bool:
        row = rows[index]
        filled = sum(cell.casefold() in MISSING for cell in row) + _numbers(row)
        fits = len(row) == len(typical) and filled >= _numbers(typical) and any(row)
        return fits and not _counts(row) and lines[index].lstrip()[0] not in COMMENT

    def has_a_typo(row: Sequence[str]) -> bool:
        """A row that begins with a word, such as the gains', is none."""
        return (
            len(row) == len(typical)
            and bool(re.search(r"\d|^-?inf", row[0], re.I))
            and 2 * _numbers(row) > _numbers(typical)
            and not _counts(row)
        )

    if (first := next(filter(holds_samples, range(len(rows))), None)) is None or not _numbers(typical):
        raise UnusableRecording("it is in no format that eegsync knows, and as text it holds no table of numbers.")
    # Under a header, a row of numbers with a typo is a sample too, so that the typo is named.
    while any(electrodes(cell)[0] for row in rows[: max(first - 1, 0)] for cell in row) and has_a_typo(rows[first - 1]):
        first -= 1
    headers = []
    for line in reversed(lines[:first]):
        row = dialect.cells(line.lstrip(COMMENT.replace("'", "")))
        # R leaves out the name of its column of row numbers; many programs end a row, but no header, with a separator.
        row = row[: len(typical)] if not any(row[len(typical) :]) else row
        if len(row) == len(typical) - 1:
            row = ["", *row] if typical[-1] else [*row, ""]
        headers += [row] * (len(row) == len(typical) and not _counts(row))
    with_sites = max(headers, key=lambda row: sum(bool(electrodes(cell)[0]) for cell in row), default=None)
    return first, [cell.strip("'") for cell in with_sites] if with_sites else [""] * len(typical)


def _turned(lines: Sequence[str], dialect: Dialect) -> list[str]:
    """A line for each sample, from a line for each channel."""
    rows = [cells for line in lines if 2 * len(line) > len(lines[-1]) / 10 and (cells := dialect.cells(line))]
    longest = max(map(len, rows))
    rows = [row for row in rows if 2 * len(row) > longest and not _counts(row)]
    if all(PLAIN_NUMBER.fullmatch(row[0]) is None for row in rows[1:]) and rows[1:] and len(rows[0]) < longest:
        rows[0].insert(0, "")
    if len({len(row) for row in rows}) > 1:
        raise UnusableRecording("it has a line for each channel, but they differ in length. Is it cut short?")
    return list(map("\t".join, zip_longest(*rows)))


def _stated_rate(comments: Sequence[str]) -> float | None:
    if not (found := next(filter(None, map(STATED_RATE.search, comments)), None)):
        return None
    number = float(found[1].replace(",", "."))
    return number * (1000 if found[2] or (LIKE_THOUSANDS.fullmatch(found[1]) and number < SLOWEST_STATED_HZ) else 1)


def _read_column(column: Any, label: str, index: int) -> tuple[str, FloatArray | None, list[tuple[int, int, str]]]:
    """Its label, its numbers unless it has none that matter, and the markers that it holds as text."""
    import pandas as pd

    if PERSON.fullmatch(label) and 1 < column.nunique() < len(column) / 100:
        raise UnusableRecording(f'its column "{label}" names several people. Save a file for each.')
    if column.dtype.kind in "fiu":
        return label, column.to_numpy(float) if label or column.notna().any() else None, []
    text = column.astype(str).where(column.notna(), "")
    numbers = pd.to_numeric(text.str.replace(",", "."), errors="coerce")
    odd = text[numbers.isna() & ~text.str.casefold().isin(MISSING)]
    if TRIGGER.fullmatch(label):
        edges = np.flatnonzero(text != text.shift()).tolist()
        return label, None, [(a, b - a, text[a]) for a, b in pairwise([*edges, len(text)]) if text[a]]
    if numbers.notna().mean() > 0.5:
        if len(odd):
            name = f'"{label}"' if label else index + 1
            raise UnusableRecording(f'"{odd.iloc[0]}" is no number (row {odd.index[0] + 1} of samples, column {name}).')
        return label, numbers.to_numpy(float), []
    if (moments := pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)).notna().mean() > 0.9:
        return "time", (moments - moments.min()).dt.total_seconds().to_numpy(), []
    return label, pd.factorize(text)[0].astype(float) if PART.fullmatch(label) else None, []


def read_text(path: Path, one_column: bool) -> Columns:
    import pandas as pd

    with path.open("rb") as file:
        start = file.read(LOOKED_AT)
    if b"\0" in start and b"\0" not in start[:4] and not start.startswith((b"\xff\xfe", b"\xfe\xff")):
        raise UnusableRecording("it is in no format that eegsync knows, and no text.")
    text = decoded(path.read_bytes(), path, []).replace("\N{MINUS SIGN}", "-")
    lines = list(filter(str.strip, text.splitlines())) or [""]
    dialect = _dialect(lines[-1:] if len(lines[-1]) > LOOKED_AT else lines, one_column)
    comments = [line[:200] for line in lines[:HEADER_WITHIN_LINES]]
    if len(dialect.cells(lines[-1])) > len(lines):
        lines, dialect = _turned(lines, dialect), dialect._replace(separator="\t")
    first, labels = _head(lines, dialect)
    check_size(len(labels), len(lines) - first)
    try:
        table = pd.read_csv(
            io.StringIO("\n".join(lines[first:])),
            sep=r"\s+" if dialect.separator == BLANKS else dialect.separator,
            decimal=dialect.decimal,
            header=None,
            names=range(len(labels)),
            comment="#",
            skipinitialspace=True,
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        found = re.search(r"line (\d+), saw", str(error))
        place = f"its row {found[1]} of samples has more cells than the others" if found else "a quote is not closed"
        raise UnusableRecording(f"{place}.") from None
    columns = [_read_column(table[index], label, index) for index, label in enumerate(labels)]
    kept = [(label, column) for label, column, _ in columns if column is not None]
    markers = [marker for *_, own in columns for marker in own]
    return Columns(np.array([own for _, own in kept]), [label for label, _ in kept], _stated_rate(comments), markers)
