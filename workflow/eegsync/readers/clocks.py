"""What an export's columns of time, of sample numbers and of trial numbers say: its rate and its joints."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray

CLOCK = re.compile(r"(t|times?|time[ _]?stamps?|secs?|seconds|ms|latency)([\W_].*)?", re.IGNORECASE)
PART = re.compile(r"(trial|epoch|segment)s?([\W_].*)?", re.IGNORECASE)
SLOWEST_HZ = 50
"""A clock may count in s, ms, µs or ns: only one of them gives a rate between this and a thousand times as much."""
WAVERING_S = 0.5
"""A wireless headset's samples get the time at which their packet arrived, so only a longer leap is a joint."""


class Timing(NamedTuple):
    sfreq: float | None
    joints: list[int]


def keeps_time(column: FloatArray, label: str) -> bool:
    """Whether it rises or stands still nearly throughout, as no EEG does."""
    steps = np.diff(column[:5000])
    return bool(PART.fullmatch(label) or (len(steps) > 10 and np.mean(steps >= 0) > 0.85 and np.mean(steps > 0) > 0.01))


def _of_counter(column: FloatArray) -> IntArray:
    wraps = (column[:-1] == np.nanmax(column)) & (column[1:] == np.nanmin(column))
    return np.flatnonzero((np.diff(column) != 1) & ~wraps) + 1


def _of_clock(column: FloatArray) -> Timing:
    steps = np.diff(column)
    # Over a hundred samples, packets and rounding even out.
    apart = min(100, len(steps))
    if not (usual := np.nanmedian(steps)) > 0 or np.mean(np.abs(steps / usual - 1) > 0.6) > 0.02:
        usual = np.nanmedian(column[apart:] - column[:-apart]) / apart
    if not usual > 0:
        return Timing(None, [])
    second = 1000.0 ** np.ceil(np.log10(SLOWEST_HZ * usual * 0.999) / 3)
    odd = np.abs(steps / usual - 1) > 0.6
    leaps = np.flatnonzero(np.abs(steps) > WAVERING_S * second if odd.mean() > 0.02 else odd)
    longest = max(np.split(column, leaps + 1), key=len)
    known = np.flatnonzero(np.isfinite(longest))
    sfreq = float(second / np.polyfit(known, longest[known] - longest[known[0]], 1)[0])
    return Timing(float(round(sfreq)) if abs(sfreq / round(sfreq) - 1) < 1e-3 else sfreq, (leaps + 1).tolist())


def timing(columns: Sequence[tuple[str, FloatArray]]) -> Timing:
    """Numbers of trials count only without a clock or a counter: some programs number their buffers so."""
    parts = [column for label, column in columns if PART.fullmatch(label)]
    counters, clocks = [], []
    for label, column in (entry for entry in columns if not PART.fullmatch(entry[0])):
        if np.mean(np.diff(column) == 1) > 0.8 and not (CLOCK.fullmatch(label) and "ms" in label.casefold()):
            counters.append(column)
        elif CLOCK.fullmatch(label) or np.mean(np.diff(column) > 0) > 0.8:
            clocks.append(_of_clock(column))
    found = [*map(_of_counter, counters), *(np.array(clock.joints) for clock in clocks)]
    found = found or [np.flatnonzero(np.diff(column)) + 1 for column in parts]
    rates = (clock.sfreq for clock in clocks if clock.sfreq)
    return Timing(next(rates, None), sorted({int(at) for own in found for at in own}))
