"""The rate and the lost packets of a wireless headset, from the times at which its packets arrived.

A packet can be late, but never early. So the delay of the promptest packets, t - sample / sfreq, stays level while
nothing is lost, however the others waver, and rises for good by a packet's duration with each one that is lost.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import minimum_filter1d

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.readers.counters import commonest

CATCH_UP_S = 2
"""Late packets have caught up within this time."""
PAUSE_S = 0.5
"""A lasting delay of this much is a joint in any clock."""
COMMON_RATES_HZ = np.array([100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 1600, 2000, 2048])
ARRIVALS_FOR_RATE = 10_000


class _Arrivals(NamedTuple):
    """The last sample of each packet and its time. Where samples do not come in bursts, each is a packet."""

    samples: IntArray
    times_s: FloatArray
    packet_length: int

    def first(self, count: int) -> "_Arrivals":
        return _Arrivals(self.samples[:count], self.times_s[:count], self.packet_length)


def _arrivals(times_s: FloatArray, least_packet_length: int) -> _Arrivals:
    steps_s = np.diff(times_s)
    is_pause = steps_s > max(PAUSE_S, 3 * np.median(steps_s[steps_s > 0]))
    mean_step_s = steps_s[~is_pause].mean()
    ends = np.flatnonzero(steps_s > mean_step_s)
    comes_in_bursts = np.mean(steps_s < 0.4 * mean_step_s) > 0.4 and len(ends) > 3
    if not comes_in_bursts:
        return _Arrivals(np.arange(len(times_s)), times_s, least_packet_length)
    return _Arrivals(ends, times_s[ends], max(commonest(np.diff(ends)), least_packet_length))


def _lost_samples(arrivals: _Arrivals, step_s: float, pauses_only: bool = False) -> FloatArray:
    """How many samples were lost before each arrival, if `step_s` lies between two samples."""
    delays_s = arrivals.times_s - arrivals.samples * step_s
    packet_s = arrivals.packet_length * step_s
    arrivals_per_second = len(delays_s) / (np.ptp(arrivals.samples) * step_s)
    window = max(round(CATCH_UP_S * arrivals_per_second), 4)
    floor_s = minimum_filter1d(delays_s, window, mode="nearest", origin=-(window // 2))

    # Only wavering makes the delay fall, so its falls show how far it can rise without a loss.
    wavering_s = np.quantile(-np.diff(delays_s), 0.9 if arrivals_per_second * step_s < 0.9 else 0.99)
    least_rise_s = max(0.6 * packet_s, min(1.5 * wavering_s, PAUSE_S), PAUSE_S * pauses_only)
    n_lost = np.zeros(len(delays_s))
    last_joint = 0
    for arrival in (np.flatnonzero(np.diff(floor_s) > least_rise_s / 4) + 1).tolist():
        rise_s = floor_s[arrival] - floor_s[max(last_joint, arrival - window) : arrival].min()
        had_time_to_catch_up = len(delays_s) - arrival > max(window / 8, 3)
        if rise_s > max(PAUSE_S, least_rise_s):
            n_lost[arrival] = rise_s / step_s
            last_joint = arrival
        elif rise_s > least_rise_s and had_time_to_catch_up:
            n_lost[arrival] = round(rise_s / packet_s) * arrivals.packet_length
            last_joint = arrival
    return n_lost


def _median_slope(samples: FloatArray | IntArray, times_s: FloatArray, lag: int) -> float:
    return float(np.median((times_s[lag:] - times_s[:-lag]) / (samples[lag:] - samples[:-lag])))


def _refined(arrivals: _Arrivals, step_s: float, pauses_only: bool) -> tuple[float, float]:
    """How far the times stray from a line once the lost packets are counted in, and that line's step, both in s."""
    for _ in range(3):
        n_lost = _lost_samples(arrivals, step_s, pauses_only)
        samples = arrivals.samples + np.cumsum(n_lost)
        step_s = _median_slope(samples, arrivals.times_s, len(samples) // 2)
    delays_s = arrivals.times_s - samples * step_s
    return float(np.mean(np.abs(delays_s - np.median(delays_s)))), step_s


def _step_s(arrivals: _Arrivals, pauses_only: bool) -> float:
    """The time between samples. The mean is too long by the losses, so faster common rates are tried as well."""
    arrivals = arrivals.first(ARRIVALS_FOR_RATE)
    rough_step_s = _median_slope(arrivals.samples, arrivals.times_s, max(len(arrivals.samples) // 20, 1))
    stray_s, step_s = _refined(arrivals, rough_step_s, pauses_only=True)
    if pauses_only:
        return step_s
    share_arrived = 1 / (step_s * COMMON_RATES_HZ)
    guesses_s = [_median_slope(arrivals.samples, arrivals.times_s, 1), step_s]
    guesses_s += list(1 / COMMON_RATES_HZ[(share_arrived > 0.6) & (share_arrived < 1.01)])
    lossy_stray_s, lossy_step_s = min(_refined(arrivals, guess_s, False) for guess_s in guesses_s if guess_s > 0)
    # Any rate fits a little better with losses than without, so they must explain much.
    return lossy_step_s if lossy_stray_s < 0.7 * stray_s else step_s


def _nominal(sfreq: float) -> float:
    """The common rate within 0.75%, if there is one: arrivals tell a rate no better."""
    nearest = COMMON_RATES_HZ[np.abs(COMMON_RATES_HZ - sfreq).argmin()]
    return float(nearest) if abs(sfreq / nearest - 1) < 0.0075 else sfreq


def rate_and_joints(
    times_s: FloatArray, known_losses: FloatArray | None, least_packet_length: int = 1
) -> tuple[float, list[int]]:
    """The rate in Hz of a clock that wavers, and the samples before which packets were lost or the clock was set back.

    `known_losses` is the number of samples lost before each sample, where a better column tells it. The clock then
    adds only pauses, which a counter that starts over can miss.
    """
    steps_s = np.diff(times_s)
    is_set_back = steps_s < -PAUSE_S
    times_s = np.cumsum(np.r_[0, np.where(is_set_back, 0, steps_s)])
    arrivals = _arrivals(times_s, least_packet_length)
    rows = arrivals.samples
    pauses_only = known_losses is not None
    if known_losses is not None:
        arrivals = arrivals._replace(samples=rows + np.cumsum(known_losses.clip(0)).astype(int)[rows])
    step_s = _step_s(arrivals, pauses_only)
    n_lost = _lost_samples(arrivals, step_s, pauses_only)
    joints = np.union1d(rows[:-1][n_lost[1:] > 0], np.flatnonzero(is_set_back)) + 1
    return _nominal(1 / step_s), joints.tolist()
