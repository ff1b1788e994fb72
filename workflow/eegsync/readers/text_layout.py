"""How a text export is laid out: what separates its cells, where its header is, and which way round it lies."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from eegsync.errors import UnusableRecording
from eegsync.readers.exports import TRIGGER, count_electrodes
from eegsync.tables.table import MISSING, PLAIN_NUMBER

BLANKS = " "
"""As a separator, this stands for any run of white space."""
SEPARATORS = ("\t", ";", BLANKS, ",", "|")
HEADER_WITHIN_LINES = 500
INSPECTED_CHARACTERS = 4000
COMMENT_MARKS = "#%/"
VOLTAGE = re.compile(r"[(\[]?(?:([uµμmn]?)V|(micro|milli|nano)?volts?)[)\]]?", re.IGNORECASE)
PREFIXES = {"micro": "u", "milli": "m", "nano": "n"}


class Header(NamedTuple):
    n_lines: int
    """How many lines stand above the samples."""
    labels: list[str]
    """A label for each column, perhaps blank."""
    units: list[str]
    """Each column's unit as a key of `VOLTS`, or blank."""


class Dialect(NamedTuple):
    separator: str
    decimal: str = "."

    def cells(self, line: str) -> list[str]:
        if self.separator == BLANKS:
            return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
        reader = csv.reader([line], delimiter=self.separator, skipinitialspace=True)
        return [cell.strip() for cell in next(reader, [])]


def _unit_in(cell: str) -> str:
    """The unit that a cell such as "[µV]" or "microvolts" names, or ""."""
    voltage = VOLTAGE.fullmatch(cell)
    if not voltage:
        return ""
    prefix = (voltage[1] or voltage[2] or "").lower()
    return f"{PREFIXES.get(prefix, prefix)}V"


def _is_row_of_units(row: Sequence[str]) -> bool:
    return any(map(_unit_in, row)) and not count_electrodes(row)


def _count_numbers(cells: Sequence[str]) -> int:
    return sum(bool(PLAIN_NUMBER.fullmatch(cell)) for cell in cells)


def _filled_cells(lines: Sequence[str], separator: str) -> list[str]:
    return [cell for line in lines for cell in Dialect(separator).cells(line) if cell]


def _best_separator(lines: Sequence[str]) -> str:
    """The separator that gives the most numbers, and the fewest other cells."""

    def merit(separator: str) -> tuple[float, bool]:
        cells = _filled_cells(lines, separator)
        # In "1, 2, 3" blanks give as many numbers as commas do, since "1," is one.
        wins_a_tie = separator == "," and ", " in lines[0]
        return _count_numbers(cells) - 0.1 * len(cells), wins_a_tie

    return max(SEPARATORS, key=merit)


def dialect_of(lines: Sequence[str], one_column: bool) -> Dialect:
    """The separator and the decimal mark, judged from some lines of the second half, or from a very long last one.

    If `one_column` is expected, a line such as "1,5" is one number and not two.
    """
    if len(lines[-1]) > INSPECTED_CHARACTERS:
        lines = lines[-1:]
    stride = len(lines) // 20 + 1
    inspected = [line[:INSPECTED_CHARACTERS] for line in lines[len(lines) // 2 :: stride]]
    if one_column and all(PLAIN_NUMBER.fullmatch(line.strip()) for line in inspected):
        separator = BLANKS
    else:
        separator = _best_separator(inspected)
    numbers = [cell for cell in _filled_cells(inspected, separator) if PLAIN_NUMBER.fullmatch(cell)]
    decimal = "," if any("," in number for number in numbers) else "."
    return Dialect(separator, decimal)


def _numbers_the_columns(row: Sequence[str]) -> bool:
    """Whether a row reads 0, 1, 2, … or 1, 2, 3, …, as pandas heads a bare matrix."""
    cells = [cell for cell in row if cell]
    from_zero = [str(index) for index in range(len(cells))]
    from_one = [str(index + 1) for index in range(len(cells))]
    return len(cells) > 3 and cells in (from_zero, from_one)


def _holds_samples(line: str, row: Sequence[str], typical_row: Sequence[str]) -> bool:
    n_missing = sum(cell.casefold() in MISSING for cell in row)
    ends_in_a_marker = len(row) == len(typical_row) + 1 and not PLAIN_NUMBER.fullmatch(row[-1])
    return (
        (len(row) == len(typical_row) or ends_in_a_marker)
        and _count_numbers(row) + sum(cell.casefold() == "nan" for cell in row) > 0
        and _count_numbers(row) + n_missing >= _count_numbers(typical_row)
        and not _numbers_the_columns(row)
        and line.lstrip()[0] not in COMMENT_MARKS + "'"
    )


def _holds_samples_with_a_typo(row: Sequence[str], typical_row: Sequence[str]) -> bool:
    """Whether a row is mostly numbers. One that begins with a word, such as a row of gains, does not count."""
    return (
        len(row) == len(typical_row)
        and bool(re.search(r"\d|^-?inf", row[0], re.IGNORECASE))
        and 2 * _count_numbers(row) > _count_numbers(typical_row)
        and not _numbers_the_columns(row)
    )


def _first_line_of_samples(lines: Sequence[str], dialect: Dialect, typical_row: Sequence[str]) -> int:
    rows = [dialect.cells(line) for line in lines[:HEADER_WITHIN_LINES]]
    with_samples = (index for index, row in enumerate(rows) if _holds_samples(lines[index], row, typical_row))
    first = next(with_samples, None)
    if first is None or not _count_numbers(typical_row):
        raise UnusableRecording("it is in no format that eegsync knows, and as text it holds no table of numbers.")
    # Under a header, a row of numbers with a typo is a sample too, so that the typo is named.
    while first > 0 and _holds_samples_with_a_typo(rows[first - 1], typical_row):
        is_under_a_header = any(count_electrodes(row) for row in rows[: first - 1])
        if not is_under_a_header:
            break
        first -= 1
    return first


def _as_header(line: str, dialect: Dialect, typical_row: Sequence[str]) -> list[str] | None:
    """The line's cells, if it has a label for each column."""
    n_columns = len(typical_row)
    row = dialect.cells(line.lstrip(COMMENT_MARKS + " "))
    if not any(row[n_columns:]):
        row = row[:n_columns]
    if len(row) == n_columns + 1 and TRIGGER.fullmatch(row[-1]):
        return row  # Mind Monitor writes the cell of markers only where there is one
    if len(row) == n_columns - 1:
        # R leaves out the name of its column of row numbers; many programs end a row, but no header, with a separator.
        row = ["", *row] if typical_row[-1] else [*row, ""]
    if len(row) != n_columns or not any(row) or _numbers_the_columns(row):
        return None
    return row


def header_of(lines: Sequence[str], dialect: Dialect) -> Header:
    """The labels of the line that names the most electrodes, and among equals of the one nearest the samples.

    A unit stands in a row of units, or at the end of a label.
    """
    middle = len(lines) // 2
    middle_rows = sorted((dialect.cells(line) for line in lines[middle : middle + 9]), key=_count_numbers)
    typical_row = middle_rows[len(middle_rows) // 2]
    n_lines = _first_line_of_samples(lines, dialect, typical_row)
    rows = [_as_header(line, dialect, typical_row) for line in reversed(lines[:n_lines])]
    unit_rows = [row for row in rows if row and _is_row_of_units(row)]
    label_rows = [row for row in rows if row and row not in unit_rows]
    labels = [cell.strip("'") for cell in max(label_rows, key=count_electrodes, default=[""] * len(typical_row))]
    units = [_unit_in(re.split(r"[ _/(\[]", label)[-1]) for label in labels]
    for row in unit_rows[:1]:
        units[: len(row)] = [_unit_in(cell) for cell in row[: len(labels)]]
    return Header(n_lines, labels, units)


def transposed(lines: Sequence[str], dialect: Dialect) -> list[str]:
    """A tab-separated line for each sample, from a line for each channel. Short lines are comments, and are dropped."""
    rows = [dialect.cells(line) for line in lines if 2 * len(line) > len(lines[-1]) / 10]
    longest = max(len(row) for row in rows)
    rows = [row for row in rows if 2 * len(row) > longest and not _numbers_the_columns(row)]
    # Where the channels' lines begin with a label, the line of times above them may lack one.
    are_labelled = len(rows) > 1 and not any(PLAIN_NUMBER.fullmatch(row[0]) for row in rows[1:])
    if are_labelled and len(rows[0]) < longest:
        rows[0].insert(0, "")
    if len({len(row) for row in rows}) > 1:
        raise UnusableRecording("it has a line for each channel, but they differ in length. Is it cut short?")
    return ["\t".join(sample) for sample in zip(*rows, strict=True)]
