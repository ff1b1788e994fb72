"""The times of an analysis around an event, and those that a question takes. Each is a window's centre, in ms."""

from collections.abc import Sequence
from math import floor

from eegsync.declarations.settings import Times


def shifts_ms(times: Times) -> list[float]:
    """By how much the window is moved, from the first up to the last."""
    count = floor((times["last"] - times["first"]) / times["step"] + 1e-9) + 1
    return [round(times["first"] + index * times["step"], 6) for index in range(count)]


def centres_ms(times: Times | None, window_ms: Sequence[float]) -> list[float]:
    """Empty for an analysis that has no times."""
    return [round(shift + sum(window_ms) / 2, 6) + 0.0 for shift in shifts_ms(times)] if times else []


def within(times_ms: Sequence[float], span_ms: Sequence[float]) -> list[float]:
    """With both ends. None lie in an empty span."""
    return [time for time in times_ms if span_ms and span_ms[0] <= time <= span_ms[1]]


def ms_text(time_ms: float) -> str:
    return f"{time_ms:g}".replace("-", "−")


def span_ms_text(times_ms: Sequence[float]) -> str:
    """'−1000 to −700 ms', or '200 ms'"""
    return " to ".join(map(ms_text, dict.fromkeys([min(times_ms), max(times_ms)]))) + " ms"


def time_as_name(time_ms: float) -> str:
    """For the name of a column: '200ms', or 'minus200ms'."""
    return f"{time_ms:g}ms".replace("-", "minus")
