"""The compiled loops behind `phase_reset`. Time is in samples and phase in radians.

`steps[t]` is the straightened phase at t + 1 minus that at t. Derivatives are linear in the steps, so the
straightened phase itself, which grows without bound and would lose precision, is never formed.
"""

import numpy as np

from eegsync.arrays import FloatArray, IntArray
from eegsync.compiled import compiled

SUMS = ("shifts", "shift", "shift²", "peak", "locks", "lock", "lock²", "reset", "cut shifts", "samples")
TOUCHING = 1e-6
"""A shift that turns straight back shares one peak with the next. Rounding must not make that an overlap."""


@compiled
def first_derivative(steps: FloatArray, t: int) -> float:
    """Savitzky-Golay, 3 points, degree 2."""
    return float(steps[t - 1] + steps[t]) / 2


@compiled
def second_derivative(steps: FloatArray, t: int) -> float:
    """Savitzky-Golay, 5 points, degree 3."""
    return float(2 * steps[t + 1] + steps[t] - steps[t - 1] - 2 * steps[t - 2]) / 7


@compiled
def _flank_peak(steps: FloatArray, inner: int, outer: int, outward: int, sign: float) -> float:
    """Where sign × the second derivative peaks between the run's top and its end, or just beyond that end.

    NaN if the search meets the end of the series.
    """
    best, top = inner, sign * second_derivative(steps, inner)
    for t in range(inner + outward, outer + outward, outward):
        value = sign * second_derivative(steps, t)
        if value > top:
            best, top = t, value
    climbing = best == outer
    while 2 < best < len(steps) - 2:
        outside = sign * second_derivative(steps, best + outward)
        if climbing and outside > top:
            best, top = best + outward, outside
            continue
        inside = sign * second_derivative(steps, best - outward)
        bend = inside - 2 * top + outside
        return best + outward * min(max((inside - outside) / (2 * bend), -0.5), 0.5) if bend < 0 else float(best)
    return np.nan


@compiled
def scan(steps: FloatArray, threshold: float, events: FloatArray) -> tuple[int, int]:
    """Write onset, offset and peak of each whole shift into `events`; count them, and those that an end cuts."""
    count, cut, t, end = 0, 0, 2, len(steps) - 1
    while t < end:
        rate = first_derivative(steps, t)
        if abs(rate) < threshold:
            t += 1
            continue
        sign, start, top, peak = np.sign(rate), t, t, abs(rate)
        while t < end:
            rate = sign * first_derivative(steps, t)
            if rate < threshold:
                break
            if rate > peak:
                top, peak = t, rate
            t += 1
        onset = _flank_peak(steps, top, start, -1, sign)
        offset = _flank_peak(steps, top, t - 1, 1, -sign)
        if start == 2 or t == end or np.isnan(onset + offset):
            cut += 1
            continue
        while count and onset < events[count - 1, 1] - TOUCHING:
            count -= 1
            onset, offset = min(onset, events[count, 0]), max(offset, events[count, 1])
            peak = max(peak, events[count, 2])
        events[count, 0], events[count, 1], events[count, 2] = onset, offset, peak
        count += 1
    return count, cut


@compiled
def _add_up(events: FloatArray, middle: float, sums: FloatArray) -> None:
    for index in range(len(events)):
        onset, offset, half = events[index, 0], events[index, 1], int(events[index, 0] >= middle)
        sums[half, 0] += 1
        sums[half, 1] += offset - onset
        sums[half, 2] += (offset - onset) ** 2
        sums[half, 3] += events[index, 2]
        if index:
            sums[half, 4] += 1
            sums[half, 5] += onset - events[index - 1, 1]
            sums[half, 6] += (onset - events[index - 1, 1]) ** 2
            sums[half, 7] += onset - events[index - 1, 0]


@compiled
def scan_pairs(steps: FloatArray, stretches: IntArray, middle: int, threshold: float) -> FloatArray:
    """The SUMS of every pair over the (start, stop) stretches, before and after `middle`: shape (2, sums, pairs)."""
    n_sites, n_steps = steps.shape
    sums = np.zeros((2, len(SUMS), n_sites * (n_sites - 1) // 2))
    between, events, pair = np.empty(n_steps), np.empty((n_steps + 1, 3)), 0
    for a in range(n_sites):
        for b in range(a + 1, n_sites):
            for t in range(n_steps):
                step = steps[a, t] - steps[b, t]
                between[t] = step - 2 * np.pi * ((step > np.pi) - (step < -np.pi))
            for start, stop in stretches:
                count, cut = scan(between[start : stop - 1], threshold, events)
                _add_up(events[:count], middle - start, sums[:, :, pair])
                sums[int(start >= middle), 8, pair] += cut
                sums[int(start >= middle), 9, pair] += max(stop - start - 4, 0)
            pair += 1
    return sums
