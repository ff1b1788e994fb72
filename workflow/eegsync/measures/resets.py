"""Phase shifts and the locks between them (Thatcher et al. 2008, "Calculation of phase reset" and Figure 2)."""

from typing import NamedTuple

import numpy as np

from eegsync.errors import InputError
from eegsync.measures import reset_scan
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.numerics.checks import checked_mask, checked_phases
from eegsync.numerics.runs import runs


class Shifts(NamedTuple):
    """The single shifts of one pair. Each array has the shape (shifts,)."""

    onset_s: FloatArray
    offset_s: FloatArray
    peak_rate: FloatArray
    """The largest first derivative, in degrees per 10 ms."""


class PhaseReset(NamedTuple):
    """Each array has the shape (pairs,). A pair without a whole shift or lock has NaN for its duration."""

    shift_duration_ms: FloatArray
    shift_duration_sd_ms: FloatArray
    lock_duration_ms: FloatArray
    lock_duration_sd_ms: FloatArray
    lock_duration_uncensored_ms: FloatArray
    """Locked time per shift. Long locks are the likeliest to touch a mark and be dropped; this does not drop them."""
    reset_interval_ms: FloatArray
    """The mean time from one onset to the next."""
    shifts_per_s: FloatArray
    peak_rate: FloatArray
    """The mean over shifts of their largest first derivative, in degrees per 10 ms."""


def _radians_per_sample(threshold: float, sfreq: float) -> float:
    """Convert a threshold from degrees per 10 ms to radians per sample."""
    if not (threshold > 0 and sfreq > 0):
        raise InputError("threshold (degrees per 10 ms) and sfreq (Hz) must be above zero.")
    return float(np.radians(threshold) * 100 / sfreq)


def _steps(phases: FloatArray) -> FloatArray:
    """Straightening: the change from each sample to the next, the short way round the circle."""
    steps = np.diff(phases)
    steps -= 2 * np.pi * np.rint(steps / (2 * np.pi))
    return steps


def derivatives(difference: FloatArray, sfreq: float) -> tuple[FloatArray, FloatArray]:
    """The detector's first and second derivative of a phase difference, in degrees per 10 ms and per (10 ms)².

    Both have the shape of `difference`, (samples,), and are NaN in the two samples at each end.
    """
    steps = _steps(checked_phases(difference, "difference", ("samples",)))
    first, second = np.full((2, len(difference)), np.nan)
    for t in range(2, len(difference) - 2):
        first[t] = reset_scan.first_derivative(steps, t)
        second[t] = reset_scan.second_derivative(steps, t)
    return np.degrees(first) * sfreq / 100, np.degrees(second) * (sfreq / 100) ** 2


def find_shifts(difference: FloatArray, sfreq: float, threshold: float = 5.0) -> Shifts:
    """The shifts of one pair, without those that an end of the series cuts.

    A shift is a run in which the first derivative reaches `threshold`. It begins at the peak of the second
    derivative on its rising flank and ends at the opposite peak on its falling flank, both placed between
    samples by a parabola. Shifts that overlap merge. A lock runs from one offset to the next onset.

    Parameters
    ----------
    difference : shape (samples,), the phase of one site minus that of another, in radians, wrapped or not
    threshold : in degrees per 10 ms

    References
    ----------
    Thatcher et al. (2008), "Calculation of phase reset" and Figure 2.

    Examples
    --------
    The difference climbs by 10° every 10 ms, from 1.0 to 1.1 s:

    >>> import numpy as np
    >>> time_s = np.arange(200) / 100
    >>> difference = np.radians(np.interp(time_s, [1.0, 1.1], [0, 100]))
    >>> shifts = find_shifts(difference, sfreq=100)
    >>> print(shifts.onset_s.round(3), shifts.offset_s.round(3), shifts.peak_rate.round(3))
    [1.] [1.1] [10.]
    """
    steps = _steps(checked_phases(difference, "difference", ("samples",)).astype(float))
    shifts = np.empty((len(steps) + 1, 3))
    scratch = np.empty((2, len(steps)))
    n_shifts, _ = reset_scan.scan(steps, _radians_per_sample(threshold, sfreq), shifts, scratch)
    onset, offset, peak_rate = shifts[:n_shifts].T
    return Shifts(onset / sfreq, offset / sfreq, np.degrees(peak_rate) * sfreq / 100)


def reset_sums(phases: FloatArray, sfreq: float, threshold: float, good: BoolArray | None) -> FloatArray:
    """The sums behind `phase_reset`, for each half of the good samples: shape (2, sums, pairs)."""
    phases = checked_phases(phases, "phases", ("sites", "samples"))
    good = checked_mask(good, phases.shape[1])
    middle = int(np.searchsorted(np.cumsum(good), good.sum() / 2))
    steps = np.ascontiguousarray(_steps(phases))
    return np.asarray(reset_scan.scan_pairs(steps, runs(good), middle, _radians_per_sample(threshold, sfreq)))


def summarised(sums: FloatArray, sfreq: float) -> PhaseReset:
    """The durations and rates that follow from one half of `reset_sums`, or from both added up: (sums, pairs)."""
    n_shifts = sums[reset_scan.N_SHIFTS]
    n_locks = sums[reset_scan.N_LOCKS]
    sum_shift = sums[reset_scan.SHIFT]
    sum_lock = sums[reset_scan.LOCK]
    ms_per_sample = 1000 / sfreq
    with np.errstate(invalid="ignore", divide="ignore"):
        # A shift that an edge cuts lies half inside, on average.
        shifts_per_sample = (n_shifts + sums[reset_scan.N_CUT] / 2) / sums[reset_scan.N_SAMPLES]
        return PhaseReset(
            shift_duration_ms=ms_per_sample * sum_shift / n_shifts,
            shift_duration_sd_ms=ms_per_sample * _sd(n_shifts, sum_shift, sums[reset_scan.SHIFT_SQUARED]),
            lock_duration_ms=ms_per_sample * sum_lock / n_locks,
            lock_duration_sd_ms=ms_per_sample * _sd(n_locks, sum_lock, sums[reset_scan.LOCK_SQUARED]),
            lock_duration_uncensored_ms=ms_per_sample * (1 / shifts_per_sample - sum_shift / n_shifts),
            reset_interval_ms=ms_per_sample * sums[reset_scan.RESET_INTERVAL] / n_locks,
            shifts_per_s=shifts_per_sample * sfreq,
            peak_rate=np.degrees(sums[reset_scan.PEAK] / n_shifts) * sfreq / 100,
        )


def _sd(n: FloatArray, sum_x: FloatArray, sum_x_squared: FloatArray) -> FloatArray:
    """√((Σ x² − (Σ x)² / n) / (n − 1)), or NaN with fewer than two values."""
    return np.where(n > 1, np.sqrt(np.maximum(sum_x_squared - sum_x**2 / n, 0) / (n - 1)), np.nan)


def phase_reset(phases: FloatArray, sfreq: float, threshold: float = 5.0, good: BoolArray | None = None) -> PhaseReset:
    """Shift and lock duration of every pair, in the order of `itertools.combinations`; see `find_shifts`.

    Only one pair's series is in memory at a time.

    Parameters
    ----------
    phases : shape (sites, samples), in radians. The paper's derivatives assume 128 Hz.
    threshold : in degrees per 10 ms
    good : shape (samples,). A shift or lock that touches a False sample is dropped.

    References
    ----------
    Thatcher et al. (2008), "Calculation of phase reset" and Figure 2.

    Examples
    --------
    One site moves against the other from 1.0 to 1.1 s and from 1.5 to 1.6 s, and is locked to it in between:

    >>> import numpy as np
    >>> time_s = np.arange(300) / 100
    >>> moving = np.radians(np.interp(time_s, [1.0, 1.1, 1.5, 1.6], [0, 100, 100, 200]))
    >>> reset = phase_reset([moving, np.zeros(300)], sfreq=100)
    >>> print(reset.shift_duration_ms.round(), reset.lock_duration_ms.round(), reset.reset_interval_ms.round())
    [100.] [400.] [500.]
    """
    return summarised(reset_sums(phases, sfreq, threshold, good).sum(axis=0), sfreq)
