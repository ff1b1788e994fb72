"""Counts and columns of qc.tsv in words, for the methods paragraphs. A cell is text, and empty where it is unknown."""

from collections.abc import Collection, Iterable
from statistics import median

from eegsync.errors import listing


def counted(count: int, singular: str, plural: str = "") -> str:
    """A count with its noun, as in '1 recording' or '1,200 recordings'."""
    if count == 1:
        return f"1 {singular}"
    return f"{count:,} {plural or singular + 's'}"


def numbers(cells: Iterable[str]) -> list[float]:
    """The numbers in those cells that are not empty."""
    return [float(cell) for cell in cells if cell]


def rounded(value: float) -> str:
    """A whole number from 10 on, and two significant digits below that."""
    return f"{value:.0f}" if value >= 10 else f"{value:.2g}"


def median_and_range(values: Collection[float], unit: str = "") -> str:
    """The values as 'a median of 58 s (41–60)', or as '60 s' if all round to the same."""
    low, middle, high = rounded(min(values)), rounded(median(values)), rounded(max(values))
    if low == high:
        return f"{middle}{unit}"
    return f"a median of {middle}{unit} ({low}–{high})"


def either(cells: Iterable[str]) -> str:
    """The different numbers in a column, as in '128, 160 or 500'."""
    *others, last = [f"{value:g}" for value in sorted(set(numbers(cells)))]
    return f"{listing(others, 6)} or {last}" if others else last


def times_text(stretches: Iterable[tuple[float, float]]) -> str:
    """Stretches of seconds as the column `bad_times` takes them: '25-45; 50.5-52'."""
    return "; ".join(f"{round(start, 2):.10g}-{round(stop, 2):.10g}" for start, stop in stretches)
