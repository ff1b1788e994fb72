"""Dates as days and times of day as hours, in the forms that people and spreadsheets write."""

import contextlib
import re
from collections.abc import Collection, Mapping
from datetime import date, datetime

from eegsync.errors import InputError, Problems, listing
from eegsync.study.participants import Cell, Visit

CLOCK = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)? ?([ap]m)?", re.IGNORECASE)
CLOCK_AFTER_A_DATE = re.compile(rf"(?:T|,? ){CLOCK.pattern} ?(?:Z|UTC|[+-]\d\d:?\d\d)?$", re.IGNORECASE)
LIKE_A_DATE = re.compile(
    r"\d{1,4}([-/.]) ?\d\d?\1 ?\d{1,4}\.?"
    r"|(19|20)\d\d(-(0\d|1[0-2])|(0\d|1[0-2])[0-3]\d)"
    r"|(\d\d?(st|nd|rd|th)?\W{0,2})?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W{0,2}"
    r"(\d\d?(st|nd|rd|th)?\W{1,2})?\d{2,4}",
    re.IGNORECASE,
)
UNMISTAKABLE = ("%Y %m %d", "%Y %m", "%Y%m%d", "%d %b %Y", "%b %d %Y", "%b %Y", "%d %b %y", "%b %d %y")
DAY_FIRST, MONTH_FIRST, YEAR_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y"), ("%y %m %d",)
PLACEHOLDERS = {
    *(date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1), date(1904, 1, 1), date(1970, 1, 1)),
    *(date(9999, 1, 1), date(9999, 9, 9), date(9999, 12, 31)),
}
"""What programs and people write for a date that they lack."""
FAR_DAYS = 10 * 365


def _without_clock(text: str) -> str:
    return CLOCK_AFTER_A_DATE.sub("", text)


def unit_of_times(texts: Collection[str]) -> str | None:
    """Return "day" if most of the texts are dates, "hour" if most are times of day, and otherwise None."""
    if sum(bool(LIKE_A_DATE.fullmatch(_without_clock(text))) for text in texts) > len(texts) / 2:
        return "day"
    if sum(bool(CLOCK.fullmatch(text)) for text in texts) > len(texts) / 2:
        return "hour"
    return None


def _date(text: str, order: Collection[str]) -> date | None:
    """Read a date. `order` has the formats for one that is all numbers and does not begin with a whole year."""
    text = _without_clock(text)
    if not LIKE_A_DATE.fullmatch(text):
        return None
    if "." in text:
        order = DAY_FIRST
    parts = re.findall(r"\d+|[a-z]{3,}", text.casefold())
    plain = " ".join(part if part.isdigit() else part[:3] for part in parts)
    for form in (*UNMISTAKABLE, *order):
        with contextlib.suppress(ValueError):
            day = datetime.strptime(plain, form).date()
            # Python reads the year 65 as 2065, and here it is a year of birth.
            return day.replace(year=day.year - 100) if "%y" in form and day.year > date.today().year else day
    return None


def _dates(cells: Mapping[Visit, Cell]) -> dict[Visit, date]:
    """Read a column in the one order of day and month that fits all of it."""
    orders: list[Collection[str]] = [DAY_FIRST, MONTH_FIRST]
    if not any("/" in cell.text for cell in cells.values()):
        orders.append(YEAR_FIRST)
    readings = [{visit: day for visit, cell in cells.items() if (day := _date(cell.text, order))} for order in orders]
    best = max(readings, key=len)
    Problems(
        f'{cell.table.place(cell.row)}: {cell.key} "{cell.text}" is not a date like the others. '
        "Write it as 2024-12-31, or leave it empty."
        for visit, cell in cells.items()
        if visit not in best
    ).raise_any()
    for rival in readings:
        if len(rival) == len(best) and rival != best:
            visit = next(visit for visit in best if rival[visit] != best[visit])
            cell = cells[visit]
            raise InputError(
                f'{cell.table.place(cell.row)}: {cell.key} "{cell.text}" could be {best[visit]} or {rival[visit]}, '
                "and no other row tells which. Write the dates as 2024-12-31."
            )
    return best


def _hours(cell: Cell) -> float:
    clock = CLOCK.fullmatch(cell.text)
    if not clock:
        raise InputError(
            f'{cell.table.place(cell.row)}: {cell.key} "{cell.text}" is not a time of day like the others. '
            "Write it as 14:30, or leave it empty."
        )
    hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
    if clock[4]:
        hours = hours % 12 + (12 if clock[4].casefold() == "pm" else 0)
    return hours + minutes / 60 + seconds / 3600


def numbers_of_times(cells: Mapping[Visit, Cell], column: str, warnings: list[str]) -> dict[Visit, float]:
    """Return hours since midnight, or days since the earliest date. A placeholder far from the others is left out."""
    if unit_of_times([cell.text for cell in cells.values()]) == "hour":
        return {visit: _hours(cell) for visit, cell in cells.items()}
    dates = _dates(cells)
    usual = [day.toordinal() for day in dates.values() if day not in PLACEHOLDERS]
    placeholders = {
        visit: day
        for visit, day in dates.items()
        if usual and day in PLACEHOLDERS and min(abs(day.toordinal() - other) for other in usual) > FAR_DAYS
    }
    if placeholders:
        subjects = listing(dict.fromkeys(f"{subject} ({day})" for (subject, _), day in placeholders.items()), 30)
        warnings.append(f'"{column}" of {subjects} is taken for a code for a missing value.')
    dates = {visit: day for visit, day in dates.items() if visit not in placeholders}
    earliest = min(dates.values())
    return {visit: float((day - earliest).days) for visit, day in dates.items()}
