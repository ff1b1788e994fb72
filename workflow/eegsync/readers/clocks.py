"""What an export's columns of time, of sample numbers and of trial numbers say: its rate and its joints.

A joint is a sample that does not follow the one before it in time.
"""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.readers.counters import Counter, as_counter, losses
from eegsync.readers.packets import rate_and_joints

CLOCK = re.compile(r"(t|times?|time[ _]?stamps?|secs?|seconds|ms|latency)([\W_].*)?", re.IGNORECASE)
COUNTER = re.compile(r"(.*[\W_])?((sample|packet|package)s?[ _]?(index|id|n\w*)?|index|counter)", re.IGNORECASE)
TRIAL = re.compile(r"(trial|epoch|segment)s?([\W_].*)?", re.IGNORECASE)
IN_SECONDS = re.compile(r"(.*[\W_])?(s|secs?|seconds)[)\]]?", re.IGNORECASE)
WRITTEN_TIME = "time as written (s)"
"""The label that a column of dates or times of day gets."""
UNIX_TIME_S = (9e8, 4e9)
"""From 1998 to 2096."""
SLOWEST_HZ = 50
"""A clock may count in s, ms, µs or ns: only one of them gives a rate between this and a thousand times as much."""
WAVERING_SHARE = 0.02
"""A clock wavers if more than this share of its steps are irregular, or a tenth as many are too short."""


class Timing(NamedTuple):
    sfreq: float | None
    joints: list[int]
    wavers: bool = False
    """Whether the rate is from times of arrival."""


def keeps_time(column: FloatArray, label: str) -> bool:
    """Whether a column numbers the trials, or rises or stands still nearly throughout, as no EEG does."""
    steps = np.diff(column[:5000])
    if TRIAL.fullmatch(label):
        return True
    least_rising = 0 if CLOCK.fullmatch(label) else 0.01
    return bool(len(steps) > 10 and np.mean(steps >= 0) > 0.85 and np.mean(steps > 0) > least_rising)


def _irregular(steps: FloatArray, usual_step: float) -> BoolArray:
    return np.asarray(np.abs(steps / usual_step - 1) > 0.6)


def _wavering_share(steps: FloatArray, usual_step: float) -> float:
    """The share of irregular steps, apart from those far back, with which each epoch of a file may begin."""
    return float(np.mean(_irregular(steps, usual_step) & (steps > -10 * usual_step)))


def _usual_step(times: FloatArray) -> float:
    """The time from one sample to the next, in the clock's unit."""
    steps = np.diff(times)
    median_step: float = np.nanmedian(steps)
    if median_step > 0 and _wavering_share(steps, median_step) <= WAVERING_SHARE:
        return median_step
    # Over a hundred samples, packets and rounding even out; but not whole seconds.
    lag = min(100, len(steps))
    return float(np.nanmedian(times[lag:] - times[:-lag]) / lag or np.nanmean(steps))


def unix_units_per_second(times: FloatArray) -> float | None:
    """1 for seconds since 1970, 1,000 for milliseconds, and so on; None for other numbers."""
    earliest_s, latest_s = UNIX_TIME_S
    typical = np.nanmedian(times)
    return next((units for units in (1, 1e3, 1e6, 1e9) if earliest_s < typical / units < latest_s), None)


def start_of(clocks: Sequence[FloatArray]) -> datetime | None:
    """About when the recording began, by the first of these columns that counts from 1970."""
    for times in clocks:
        units_per_second = unix_units_per_second(times)
        if units_per_second:
            return datetime.fromtimestamp(np.nanmedian(times[:100]) / units_per_second, UTC)
    return None


def _units_per_second(times: FloatArray, label: str, usual_step: float) -> float:
    if IN_SECONDS.fullmatch(label):
        return 1
    return unix_units_per_second(times) or float(1000.0 ** np.ceil(np.log10(SLOWEST_HZ * usual_step * 0.999) / 3))


def _fitted_rate(times: FloatArray, units_per_second: float) -> float:
    """The rate in Hz, from the slope of time over samples. Within 0.1% of a whole number, it is that number."""
    samples = np.flatnonzero(np.isfinite(times))
    slope = np.polyfit(samples, times[samples] - times[samples[0]], 1)[0]
    sfreq = float(units_per_second / slope)
    return float(round(sfreq)) if abs(round(sfreq) / sfreq - 1) < 1e-3 else sfreq


def _wavers(times: FloatArray, packet_length: int) -> bool:
    steps = np.diff(times)
    usual_step = _usual_step(times)
    is_too_short = _irregular(steps, usual_step) & (np.abs(steps) < usual_step)
    if packet_length > 1 and is_too_short.any():
        return True
    return bool(_wavering_share(steps, usual_step) > WAVERING_SHARE or is_too_short.mean() > WAVERING_SHARE / 10)


def _steady_timing(times: FloatArray, label: str) -> Timing:
    """The joints of a steady clock, and the rate in its longest stretch between them."""
    usual_step = _usual_step(times)
    joints = np.flatnonzero(_irregular(np.diff(times), usual_step)) + 1
    longest_stretch = max(np.split(times, joints), key=len)
    return Timing(_fitted_rate(longest_stretch, _units_per_second(times, label, usual_step)), joints.tolist())


def _wavering_timing(times: FloatArray, label: str, known_losses: FloatArray | None, packet_length: int) -> Timing:
    timed = np.flatnonzero(np.isfinite(times))
    elapsed = np.interp(np.arange(len(times)), timed, times[timed] - times[timed[0]])
    times_s = elapsed / _units_per_second(times, label, _usual_step(times))
    sfreq, joints = rate_and_joints(times_s, known_losses, packet_length)
    comes_in_packets = packet_length > 1 or np.mean(np.diff(times_s) > 0) < 0.1
    if not joints and known_losses is None and not comes_in_packets:
        # Nothing speaks for a headset. A clock that is only rounded gives its rate exactly, also an uncommon one.
        sfreq = _fitted_rate(times_s, units_per_second=1)
    return Timing(sfreq, joints, wavers=True)


def _counter_in(column: FloatArray, label: str) -> Counter | None:
    """The column as a counter, unless it is rather a clock in whole milliseconds or seconds."""
    counter = as_counter(column)
    if counter is None or unix_units_per_second(column) or IN_SECONDS.fullmatch(label):
        return None
    if CLOCK.fullmatch(label):
        counts_samples = counter.step == counter.packet_length == 1 and "ms" not in re.findall(r"[a-z]+", label.lower())
        return counter if counts_samples else None
    is_one_byte = counter.starts_over and np.nanmin(column) >= 0 and np.nanmax(column) < 256
    return counter if counter.step == 1 or is_one_byte or COUNTER.fullmatch(label) else None


def _is_clock(column: FloatArray, label: str) -> bool:
    rises = np.diff(column) > 0
    looks_like_one = CLOCK.fullmatch(label) or unix_units_per_second(column) or rises.mean() > 0.8
    # A spreadsheet may have rounded a clock to a few values.
    return bool(looks_like_one and rises.sum() > 8 and _usual_step(column) > 0)


def timing(columns: Sequence[tuple[str, FloatArray]], packet_length: int = 1) -> Timing:
    """The rate of the first clock among these labelled columns, a steady one if any, and the joints that any shows.

    `packet_length` is how many samples the device is known to send at once.
    """
    trial_columns, counters, steady, wavering = [], [], [], []
    for label, column in columns:
        counter = _counter_in(column, label)
        if TRIAL.fullmatch(label):
            trial_columns.append(column)
        elif counter:
            counters.append(counter)
        elif _is_clock(column, label):
            if _wavers(column, packet_length):
                wavering.append((label, column))
            else:
                steady.append(_steady_timing(column, label))

    joints: set[int] = set()
    known_losses = np.zeros(len(columns[0][1])) if steady else None
    for counter in counters:
        counter_joints, n_lost = losses(counter)
        joints.update(counter_joints)
        # Mere row numbers, such as pandas adds, go on whatever is lost.
        if counter_joints or counter.starts_over or counter.packet_length > 1:
            known_losses = n_lost
    clocks = steady + [_wavering_timing(times, label, known_losses, packet_length) for label, times in wavering[:1]]
    joints.update(joint for clock in clocks for joint in clock.joints)
    # Some programs number their buffers as trials, so trial numbers count only without a clock or a counter.
    if not counters and not clocks:
        for trial_numbers in trial_columns:
            joints.update((np.flatnonzero(np.diff(trial_numbers)) + 1).tolist())
    if not clocks:
        return Timing(None, sorted(joints))
    return clocks[0]._replace(joints=sorted(joints))
