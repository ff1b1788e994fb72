"""Empirical mode decomposition (Huang et al. 1998)."""

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.checks import checked
from eegsync.numerics.compiled import compiled

SIFTS = 10
"""The stopping rule: a fixed number of sifts (Wu and Huang 2009), so that a mode is the same band in every trial."""


@compiled
def _extrema(signal: FloatArray, maxima: IntArray, minima: IntArray) -> tuple[int, int]:
    n_maxima, n_minima = 0, 0
    for t in range(1, len(signal) - 1):
        if signal[t - 1] < signal[t] >= signal[t + 1]:
            maxima[n_maxima] = t
            n_maxima += 1
        elif signal[t - 1] > signal[t] <= signal[t + 1]:
            minima[n_minima] = t
            n_minima += 1
    return n_maxima, n_minima


@compiled
def _subtract_half_envelope(signal: FloatArray, extrema: IntArray, out: FloatArray) -> None:
    """A natural cubic spline through the extrema. Two are mirrored beyond each end, so it never extrapolates."""
    last, n = len(signal) - 1, len(extrema) + 4
    x, y = np.empty(n, np.int64), np.empty(n)
    for k in range(n):
        source = extrema[1 - k] if k < 2 else extrema[k - 2] if k < n - 2 else extrema[2 * n - 7 - k]
        x[k] = -source if k < 2 else source if k < n - 2 else 2 * last - source
        y[k] = signal[source] / 2
    # Thomas's algorithm for the second derivatives.
    bend, carried = np.zeros(n), np.zeros(n)
    for k in range(1, n - 1):
        before, after = x[k] - x[k - 1], x[k + 1] - x[k]
        pivot = 2 * (before + after) - before * carried[k - 1]
        carried[k] = after / pivot
        bend[k] = (6 * ((y[k + 1] - y[k]) / after - (y[k] - y[k - 1]) / before) - before * bend[k - 1]) / pivot
    for k in range(n - 2, 0, -1):
        bend[k] -= carried[k] * bend[k + 1]
    for k in range(1, n - 2):
        width = x[k + 1] - x[k]
        slope = (y[k + 1] - y[k]) / width - width * (2 * bend[k] + bend[k + 1]) / 6
        level, square, cube = y[k], bend[k] / 2, (bend[k + 1] - bend[k]) / (6 * width)
        first = max(x[k], 0)
        span = out[first : min(x[k + 1], last + 1)]
        for i in range(len(span)):
            t = i + first - x[k]
            span[i] -= level + t * (slope + t * (square + t * cube))


@compiled
def _decompose(modes: FloatArray) -> None:
    """`modes` comes with the signal in its last row, which ends as the residue."""
    rest = modes[-1]
    maxima, minima, before = np.empty(len(rest), np.int64), np.empty(len(rest), np.int64), np.empty(len(rest))
    for index in range(len(modes) - 1):
        mode = modes[index]
        for t in range(len(rest)):
            mode[t] = rest[t]
        for sift in range(SIFTS):
            n_maxima, n_minima = _extrema(mode, maxima, minima)
            if min(n_maxima, n_minima) < 2:
                if sift == 0:
                    mode[:] = 0
                    return
                break
            for t in range(len(rest)):
                before[t] = mode[t]
            _subtract_half_envelope(before, maxima[:n_maxima], mode)
            _subtract_half_envelope(before, minima[:n_minima], mode)
        for t in range(len(rest)):
            rest[t] -= mode[t]


def empirical_modes(signals: FloatArray, n_modes: int = 6) -> FloatArray:
    """Sift each signal into intrinsic mode functions, the fastest first.

    A sift subtracts the mean of the cubic-spline envelopes through the maxima and the minima; a mode is sifted ten
    times. Extrema lie on samples, so give a rhythm some thirty samples a cycle.

    Parameters
    ----------
    signals : shape (signals, samples)

    Returns
    -------
    Shape (signals, n_modes + 1, samples). The last is the residue, and all add up to the signal. Modes that the
    signal has too few extrema for are zero.
    """
    signals = checked(signals, "signals", ("signals", "samples"))
    modes = np.zeros((len(signals), n_modes + 1, signals.shape[1]))
    modes[:, -1] = signals
    for own in modes:
        _decompose(own)
    return modes
