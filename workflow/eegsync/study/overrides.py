"""The cells `exclude`, `bad_times` and `delays_ms` of the table of recordings, as people type them."""

import math
import re
from dataclasses import replace

from eegsync.errors import InputError
from eegsync.recordings.labels import electrodes
from eegsync.tables.table import MISSING, Row, Table

SPREADSHEETS_FALSE = {"falsch", "faux", "falso", "onwaar", "falsk", "falskt", "epätosi", "fałsz", "nepravda", "ложь"}
"""What a spreadsheet in another language writes for FALSE."""
NOTHING = {*MISSING, *SPREADSHEETS_FALSE, "n", "no", "false"}
ZERO = re.compile(r"0+([.,]0*)?")
SOUNDS_LIKE_KEEPING = {"f", "keep", "kept", "include", "included", "use", "ok", "good", "nein", "non", "nee", "nej"}
LONGEST_DELAY_MS = 1000

DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212\uff0d", "-"))
NUMBER = r"(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)"
TIME = re.compile(rf"({NUMBER}) ?(?:s|secs?|seconds?)?|end")
FROM_TO = re.compile(r" ?(?:--?|\.\.+|…|\bto\b) ?")
BETWEEN_STRETCHES = re.compile(r",? and | ?[,;|&] ?| ")
LIKE_A_DATE = re.compile(r"\d+([-/.])\d+\1\d+.*|\d+[-/. ]+[^\W\d]{3,}\.?|[^\W\d]{3,}\.?[-/. ]+\d+|\d{5}|\d+/\d+")
BETWEEN_DELAYS = re.compile(r"[;|]| and |(?<![0-9]),|,(?![0-9])")
DELAY = re.compile(rf"(?P<channel>[^:=]*?[\w.])(?: ?[:=] ?| )(?P<ms>[+-]?{NUMBER}) ?(?:ms|msec)?", re.IGNORECASE)


def _typed(row: Row, column: str) -> str:
    """A cell on one line, without the quotes that make a spreadsheet take it as text. It is empty if it says no."""
    text = " ".join(row.cells.get(column, "").replace("\n", "; ").split())
    text = re.sub(r'^="(.*)"$', r"\1", text).removeprefix("'")
    return "" if text.casefold() in NOTHING or ZERO.fullmatch(text) else text


def _number(table: Table, row: Row, column: str, text: str) -> float:
    """One of a cell's numbers, by the table's rules for decimal commas and thousands marks."""
    return table.number(replace(row, cells={column: text}), column) or 0.0


def exclusion(table: Table, row: Row, warnings: list[str]) -> str:
    """Why the row is excluded, or nothing if it is kept."""
    reason = _typed(row, "exclude")
    delay = DELAY.fullmatch(reason)
    if re.fullmatch(f"{NUMBER}-{NUMBER}", reason.translate(DASHES)) or (delay and electrodes(delay["channel"])[0]):
        raise InputError(
            f'{table.place(row)}: exclude "{reason}" seems to belong to bad_times or delays_ms. '
            "Put quotes around a cell that holds the separator, or give the reason in words."
        )
    if reason.casefold() in SOUNDS_LIKE_KEEPING:
        warnings.append(
            f'{table.place(row)}: "{reason}" counts as a reason to exclude the recording. To keep it, empty the cell.'
        )
    return reason


def _stop_and_next_start(text: str) -> list[str]:
    """The two times between two dashes, as in "45, 50,5". There are none unless it can be read in just one way."""
    cuts = [[text[: match.start()], text[match.end() :]] for match in BETWEEN_STRETCHES.finditer(text)]
    readings = [times for times in cuts if all(TIME.fullmatch(time) for time in times)]
    return readings[0] if len(readings) == 1 else []


def _advice_on_times(text: str) -> str:
    if LIKE_A_DATE.fullmatch(text):
        return 'A spreadsheet may have made a date of it: format the column as text, or write the unit, as in "5-10 s".'
    if ":" in text:
        return 'Give seconds from the file\'s beginning, as in "65-80", and no minutes or times of day.'
    return 'Write each stretch from its first second to its last, as in "25-45; 50.5-52".'


def bad_times(table: Table, row: Row) -> list[tuple[float, float]]:
    """The start and stop of each bad stretch, in the file's seconds and in order. The stop "end" is infinite."""
    text = re.sub(r"[()\[\]]", "", _typed(row, "bad_times")).translate(DASHES).casefold().strip(" ;,")
    text = re.sub(r"; ?(; ?)+", "; ", text)
    if not text:
        return []
    about = f'{table.place(row)}: bad_times "{row.cells["bad_times"]}"'
    parts = FROM_TO.split(text)
    times = [parts[0], *(time for part in parts[1:-1] for time in _stop_and_next_start(part)), parts[-1]]
    matches = [match for match in map(TIME.fullmatch, times) if match]
    if len(parts) < 2 or len(matches) != 2 * (len(parts) - 1):
        raise InputError(f"{about} cannot be read. {_advice_on_times(text)}")
    seconds = [_number(table, row, "bad_times", match[1]) if match[1] else math.inf for match in matches]
    stretches = list(zip(seconds[::2], seconds[1::2], strict=True))
    for start, stop in stretches:
        if stop <= start:
            raise InputError(f"{about}: {start:g}-{stop:g} does not end after it begins. {_advice_on_times(text)}")
    return sorted(set(stretches))


def _is_one_channel(label: str) -> bool:
    """Whether a label can be one channel's, as "EEG O1" or "Ch 12" can, and "O1 O2" or "O1 5.1 O2" cannot."""
    words = label.split()
    n_sites = sum(bool(electrodes(word)[0]) for word in words)
    numbers = [word for word in words[1:] if re.fullmatch(f"[+-]?{NUMBER}", word)]
    if not numbers:
        return n_sites <= 1
    return n_sites == 0 and numbers == words[-1:] and numbers[0].isdigit()


def delays_ms(table: Table, row: Row) -> dict[str, float]:
    """By how many ms each channel is late. A channel is a name or a label, as it was typed."""
    entries = BETWEEN_DELAYS.split(_typed(row, "delays_ms").translate(DASHES))
    about = f'{table.place(row)}: delays_ms "{row.cells.get("delays_ms")}"'
    delays: dict[str, float] = {}
    for entry in filter(None, map(str.strip, entries)):
        match = DELAY.fullmatch(entry)
        if not match or not _is_one_channel(match["channel"]):
            raise InputError(f'{about} cannot be read. Give each channel its own delay, as in "O1 5.1; O2 5.1".')
        channel, delay_ms = match["channel"], _number(table, row, "delays_ms", match["ms"])
        if channel.casefold() in map(str.casefold, delays):
            raise InputError(f"{about} names {channel} twice.")
        if abs(delay_ms) > LONGEST_DELAY_MS:
            raise InputError(f"{about}: {delay_ms:g} ms is over a second. Was a decimal mark lost?")
        delays[channel] = delay_ms
    return delays
