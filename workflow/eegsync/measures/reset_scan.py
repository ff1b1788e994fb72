"""The compiled loops behind `phase_reset`. Time is in samples and phase in radians.

`steps[t]` is the straightened phase at t + 1 minus that at t. Derivatives are linear in the steps, so the
straightened phase itself, which grows without bound and would lose precision, is never formed.
"""

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.compiled import compiled

# The columns of a table of shifts.
ONSET, OFFSET, PEAK_RATE = range(3)

# The sums that are kept for each pair. SHIFT, LOCK and RESET_INTERVAL add up durations.
N_SUMS = 10
N_SHIFTS, SHIFT, SHIFT_SQUARED, PEAK, N_LOCKS, LOCK, LOCK_SQUARED, RESET_INTERVAL, N_CUT, N_SAMPLES = range(N_SUMS)

TOUCHING = 1e-6
"""A shift that turns straight back shares one peak with the next. Rounding must not make that an overlap."""

unsigned = np.uint64
"""An index that cannot be negative. Numba then leaves out the test for that, and takes several samples at once."""


@compiled
def first_derivative(steps: FloatArray, t: int) -> float:
    """(φ[t+1] − φ[t−1]) / 2, the filter of 3 points and degree 2 (Savitzky and Golay 1964)."""
    return float(steps[unsigned(t - 1)] + steps[unsigned(t)]) / 2


@compiled
def second_derivative(steps: FloatArray, t: int) -> float:
    """(2φ[t+2] − φ[t+1] − 2φ[t] − φ[t−1] + 2φ[t−2]) / 7, the filter of 5 points and degree 3."""
    after = 2 * steps[unsigned(t + 1)] + steps[unsigned(t)]
    return float(after - steps[unsigned(t - 1)] - 2 * steps[unsigned(t - 2)]) / 7


@compiled
def _flank_peak(acceleration: FloatArray, inner: int, outer: int, outward: int, sign: float) -> float:
    """The time at which sign × the second derivative peaks on one flank of a shift.

    The flank runs from the shift's fastest sample, `inner`, to its last above the threshold, `outer`, in the direction
    `outward` (−1 or 1). The peak may lie beyond `outer`. It is NaN if the search meets the end of the series.
    """
    peak_time = inner
    height = sign * acceleration[unsigned(inner)]
    t = inner
    while t != outer:
        t += outward
        value = sign * acceleration[unsigned(t)]
        peak_time = t if value > height else peak_time
        height = max(height, value)

    is_still_rising = peak_time == outer
    while 2 < peak_time < len(acceleration) - 2:
        outside = sign * acceleration[unsigned(peak_time + outward)]
        if is_still_rising and outside > height:
            peak_time += outward
            height = outside
            continue
        # The top of the parabola through the peak and its two neighbours.
        inside = sign * acceleration[unsigned(peak_time - outward)]
        curvature = inside - 2 * height + outside
        if curvature < 0:
            fraction = (inside - outside) / (2 * curvature)
            return float(peak_time + outward * min(max(fraction, -0.5), 0.5))
        return float(peak_time)
    return np.nan


@compiled
def scan(steps: FloatArray, threshold: float, shifts: FloatArray, scratch: FloatArray) -> tuple[int, int]:
    """Find the shifts of one phase difference, and write each into a row of `shifts`.

    Returns how many were written, and how many were left out because an end of the series cuts them.
    `scratch` takes both derivatives, and has the shape (2, steps) or more.
    """
    end = len(steps) - 1
    rate = scratch[0, : len(steps)]
    acceleration = scratch[1, : len(steps)]
    for sample in range(2, end):
        rate[unsigned(sample)] = first_derivative(steps, sample)
        acceleration[unsigned(sample)] = second_derivative(steps, sample)

    n_shifts = n_cut = 0
    t = 2
    while t < end:
        if abs(rate[unsigned(t)]) < threshold:
            t += 1
            continue

        # Follow the run for as long as the rate stays above the threshold in the same direction.
        sign = np.copysign(1.0, rate[unsigned(t)])
        start = fastest = t
        peak_rate = abs(rate[unsigned(t)])
        while t < end:
            speed = sign * rate[unsigned(t)]
            if speed < threshold:
                break
            fastest = t if speed > peak_rate else fastest
            peak_rate = max(peak_rate, speed)
            t += 1

        onset = _flank_peak(acceleration, fastest, start, -1, sign)
        offset = _flank_peak(acceleration, fastest, t - 1, 1, -sign)
        if start == 2 or t == end or np.isnan(onset + offset):
            n_cut += 1
            continue

        # Merge it with the earlier shifts that it overlaps.
        while n_shifts > 0 and onset < shifts[n_shifts - 1, OFFSET] - TOUCHING:
            n_shifts -= 1
            onset = min(onset, shifts[n_shifts, ONSET])
            offset = max(offset, shifts[n_shifts, OFFSET])
            peak_rate = max(peak_rate, shifts[n_shifts, PEAK_RATE])
        shifts[n_shifts, ONSET] = onset
        shifts[n_shifts, OFFSET] = offset
        shifts[n_shifts, PEAK_RATE] = peak_rate
        n_shifts += 1
    return n_shifts, n_cut


@compiled
def _add_up(shifts: FloatArray, middle: float, sums: FloatArray) -> None:
    """Add each shift, and the lock before it, to the sums of the half in which the shift begins."""
    for index in range(len(shifts)):
        onset = shifts[index, ONSET]
        half = int(onset >= middle)
        shift_duration = shifts[index, OFFSET] - onset
        sums[half, N_SHIFTS] += 1
        sums[half, SHIFT] += shift_duration
        sums[half, SHIFT_SQUARED] += shift_duration**2
        sums[half, PEAK] += shifts[index, PEAK_RATE]
        if index > 0:
            lock_duration = onset - shifts[index - 1, OFFSET]
            sums[half, N_LOCKS] += 1
            sums[half, LOCK] += lock_duration
            sums[half, LOCK_SQUARED] += lock_duration**2
            sums[half, RESET_INTERVAL] += onset - shifts[index - 1, ONSET]


@compiled
def _wrapped(step: float) -> float:
    """A step between −2π and 2π, taken the short way round the circle."""
    if step > np.pi:
        return step - 2 * np.pi
    if step < -np.pi:
        return step + 2 * np.pi
    return step


@compiled
def scan_pairs(steps: FloatArray, stretches: IntArray, middle: int, threshold: float) -> FloatArray:
    """Every pair's sums over the (start, stop) stretches, before and after `middle`: shape (2, N_SUMS, pairs)."""
    n_sites, n_steps = steps.shape
    sums = np.zeros((2, N_SUMS, n_sites * (n_sites - 1) // 2))
    pair_steps = np.empty(n_steps)
    shifts = np.empty((n_steps + 1, 3))
    scratch = np.empty((2, n_steps))
    pair = 0
    for a in range(n_sites):
        for b in range(a + 1, n_sites):
            for t in range(n_steps):
                pair_steps[t] = _wrapped(steps[a, t] - steps[b, t])
            for start, stop in stretches:
                n_shifts, n_cut = scan(pair_steps[start : stop - 1], threshold, shifts, scratch)
                _add_up(shifts[:n_shifts], middle - start, sums[:, :, pair])
                half = int(start >= middle)
                sums[half, N_CUT, pair] += n_cut
                # The two samples at each end have no derivatives.
                sums[half, N_SAMPLES, pair] += max(stop - start - 4, 0)
            pair += 1
    return sums
