"""What an export's columns of time, of sample numbers and of trial numbers say: its rate and its joints.

A joint is a sample that does not follow the one before it in time.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import BoolArray, FloatArray

CLOCK = re.compile(r"(t|times?|time[ _]?stamps?|secs?|seconds|ms|latency)([\W_].*)?", re.IGNORECASE)
TRIAL = re.compile(r"(trial|epoch|segment)s?([\W_].*)?", re.IGNORECASE)
SLOWEST_HZ = 50
"""A clock may count in s, ms, µs or ns: only one of them gives a rate between this and a thousand times as much."""
WAVERING_S = 0.5
"""A wireless headset's samples get the time at which their packet arrived, so only a longer leap is a joint."""
WAVERING_SHARE = 0.02
"""A clock wavers if more than this share of its steps are irregular."""


class Timing(NamedTuple):
    sfreq: float | None
    joints: list[int]


def keeps_time(column: FloatArray, label: str) -> bool:
    """Whether a column numbers the trials, or rises or stands still nearly throughout, as no EEG does."""
    steps = np.diff(column[:5000])
    if TRIAL.fullmatch(label):
        return True
    return bool(len(steps) > 10 and np.mean(steps >= 0) > 0.85 and np.mean(steps > 0) > 0.01)


def _joints_of_counter(counter: FloatArray) -> list[int]:
    """The samples at which a counter neither goes up by 1 nor starts over from its highest value."""
    starts_over = (counter[:-1] == np.nanmax(counter)) & (counter[1:] == np.nanmin(counter))
    skips = (np.diff(counter) != 1) & ~starts_over
    return [int(step) + 1 for step in np.flatnonzero(skips)]


def _irregular(steps: FloatArray, usual_step: float) -> BoolArray:
    return np.asarray(np.abs(steps / usual_step - 1) > 0.6)


def _usual_step(times: FloatArray) -> float:
    """The time from one sample to the next, in the clock's unit."""
    steps = np.diff(times)
    median_step: float = np.nanmedian(steps)
    if median_step > 0 and _irregular(steps, median_step).mean() <= WAVERING_SHARE:
        return median_step
    # Over a hundred samples, packets and rounding even out.
    lag = min(100, len(steps))
    return float(np.nanmedian(times[lag:] - times[:-lag]) / lag)


def _fitted_rate(times: FloatArray, units_per_second: float) -> float:
    """The rate in Hz, from the slope of time over samples. Within 0.1% of a whole number, it is that number."""
    samples = np.flatnonzero(np.isfinite(times))
    slope = np.polyfit(samples, times[samples] - times[samples[0]], 1)[0]
    sfreq = float(units_per_second / slope)
    return float(round(sfreq)) if abs(sfreq / round(sfreq) - 1) < 1e-3 else sfreq


def _timing_of_clock(times: FloatArray) -> Timing:
    """The joints of a column of times, and the rate in its longest stretch between them."""
    usual_step = _usual_step(times)
    if not usual_step > 0:
        return Timing(None, [])
    units_per_second = 1000.0 ** np.ceil(np.log10(SLOWEST_HZ * usual_step * 0.999) / 3)
    steps = np.diff(times)
    leaps = _irregular(steps, usual_step)
    if leaps.mean() > WAVERING_SHARE:
        leaps = np.abs(steps) > WAVERING_S * units_per_second
    joints = np.flatnonzero(leaps) + 1
    longest_stretch = max(np.split(times, joints), key=len)
    return Timing(_fitted_rate(longest_stretch, units_per_second), joints.tolist())


def _is_counter(column: FloatArray, label: str) -> bool:
    # At 1,000 Hz a clock in ms goes up by 1 too.
    named_as_ms = CLOCK.fullmatch(label) and "ms" in label.casefold()
    return bool(np.mean(np.diff(column) == 1) > 0.8 and not named_as_ms)


def timing(columns: Sequence[tuple[str, FloatArray]]) -> Timing:
    """The rate of the first clock among these labelled columns, and the joints that any of them shows."""
    trial_columns, counters, clocks = [], [], []
    for label, column in columns:
        if TRIAL.fullmatch(label):
            trial_columns.append(column)
        elif _is_counter(column, label):
            counters.append(column)
        elif CLOCK.fullmatch(label) or np.mean(np.diff(column) > 0) > 0.8:
            clocks.append(_timing_of_clock(column))

    joints: set[int] = set()
    for counter in counters:
        joints.update(_joints_of_counter(counter))
    for clock in clocks:
        joints.update(clock.joints)
    # Some programs number their buffers as trials, so trial numbers count only without a clock or a counter.
    if not counters and not clocks:
        for trial_numbers in trial_columns:
            joints.update((np.flatnonzero(np.diff(trial_numbers)) + 1).tolist())
    sfreq = next((clock.sfreq for clock in clocks if clock.sfreq), None)
    return Timing(sfreq, sorted(joints))
