"""The compiled loops behind `phase_reset`. Time is in samples and phase in radians.

`steps[t]` is the straightened phase at t + 1 minus that at t. Derivatives are linear in the steps, so the
straightened phase itself, which grows without bound and would lose precision, is never formed.
"""

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.compiled import compiled, inlined

SUMS = ("shifts", "shift", "shift²", "peak", "locks", "lock", "lock²", "reset", "cut shifts", "samples")
TOUCHING = 1e-6
"""A shift that turns straight back shares one peak with the next. Rounding must not make that an overlap."""


at = np.uint64
"""An index that cannot be negative. Numba then leaves out the test for that, and takes several samples at once."""


@inlined
def first_derivative(steps: FloatArray, t: int) -> float:
    """Savitzky-Golay, 3 points, degree 2."""
    return float(steps[at(t - 1)] + steps[at(t)]) / 2


@inlined
def second_derivative(steps: FloatArray, t: int) -> float:
    """Savitzky-Golay, 5 points, degree 3."""
    return float(2 * steps[at(t + 1)] + steps[at(t)] - steps[at(t - 1)] - 2 * steps[at(t - 2)]) / 7


@inlined
def _flank_peak(bends: FloatArray, inner: int, outer: int, outward: int, sign: float) -> float:
    """Where sign × the second derivative peaks between the run's top and its end, or just beyond that end.

    NaN if the search meets the end of the series.
    """
    best, top, t = inner, sign * bends[at(inner)], inner
    while t != outer:
        t += outward
        value = sign * bends[at(t)]
        best, top = best + (t - best) * (value > top), max(top, value)
    climbing = best == outer
    while 2 < best < len(bends) - 2:
        outside = sign * bends[at(best + outward)]
        if climbing and outside > top:
            best, top = best + outward, outside
            continue
        inside = sign * bends[at(best - outward)]
        bend = inside - 2 * top + outside
        return best + outward * min(max((inside - outside) / (2 * bend), -0.5), 0.5) if bend < 0 else float(best)
    return np.nan


@inlined
def scan(steps: FloatArray, threshold: float, events: FloatArray, room: FloatArray) -> tuple[int, int]:
    """Write onset, offset and peak of each whole shift into `events`; count them, and those that an end cuts.

    `room` takes both derivatives, and has the shape (2, steps) or more.
    """
    count, cut, t, end = 0, 0, 2, len(steps) - 1
    rates, bends = room[0, : len(steps)], room[1, : len(steps)]
    for sample in range(2, end):
        rates[at(sample)], bends[at(sample)] = first_derivative(steps, sample), second_derivative(steps, sample)
    while t < end:
        if abs(rates[at(t)]) < threshold:
            t += 1
            continue
        sign, start, top, peak = np.copysign(1.0, rates[at(t)]), t, t, abs(rates[at(t)])
        while t < end:
            rate = sign * rates[at(t)]
            if rate < threshold:
                break
            top, peak = top + (t - top) * (rate > peak), max(peak, rate)
            t += 1
        onset = _flank_peak(bends, top, start, -1, sign)
        offset = _flank_peak(bends, top, t - 1, 1, -sign)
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


@inlined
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
    between, events, room, pair = np.empty(n_steps), np.empty((n_steps + 1, 3)), np.empty((2, n_steps)), 0
    for a in range(n_sites):
        for b in range(a + 1, n_sites):
            for t in range(n_steps):
                step = steps[a, t] - steps[b, t]
                between[t] = step - (2 * np.pi if step > np.pi else -2 * np.pi if step < -np.pi else 0.0)
            for start, stop in stretches:
                count, cut = scan(between[start : stop - 1], threshold, events, room)
                _add_up(events[:count], middle - start, sums[:, :, pair])
                sums[int(start >= middle), 8, pair] += cut
                sums[int(start >= middle), 9, pair] += max(stop - start - 4, 0)
            pair += 1
    return sums
