"""Empirical mode decomposition (Huang et al. 1998)."""

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.checks import checked
from eegsync.numerics.compiled import compiled

SIFTS = 10
"""The stopping rule: a fixed number of sifts (Wu and Huang 2009), so that a mode is the same band in every trial."""


@compiled
def _extrema(signal: FloatArray, maxima: IntArray, minima: IntArray) -> tuple[int, int]:
    """Write the times of the local maxima and minima into the two arrays, and return how many there are."""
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
def _knots(signal: FloatArray, extrema: IntArray) -> tuple[IntArray, FloatArray]:
    """The extrema's times and half their heights. Two are mirrored beyond each end, so no spline extrapolates."""
    n_extrema = len(extrema)
    times = np.empty(n_extrema + 4, np.int64)
    heights = np.empty(n_extrema + 4)
    for k in range(n_extrema):
        times[k + 2] = extrema[k]
        heights[k + 2] = signal[extrema[k]] / 2
    for k in range(2):
        near_start = extrema[k]
        times[1 - k] = -near_start
        heights[1 - k] = signal[near_start] / 2
        near_end = extrema[n_extrema - 1 - k]
        times[n_extrema + 2 + k] = 2 * (len(signal) - 1) - near_end
        heights[n_extrema + 2 + k] = signal[near_end] / 2
    return times, heights


@compiled
def _spline_curvatures(x: IntArray, y: FloatArray) -> FloatArray:
    """The second derivatives M of the natural cubic spline at its knots, by Thomas's algorithm.

    With the widths h and the slopes s before and after knot k:
    h_before M[k−1] + 2 (h_before + h_after) M[k] + h_after M[k+1] = 6 (s_after − s_before), and M is 0 at both ends.
    """
    n_knots = len(x)
    curvature = np.zeros(n_knots)
    upper_diagonal = np.zeros(n_knots)
    for k in range(1, n_knots - 1):
        h_before = x[k] - x[k - 1]
        h_after = x[k + 1] - x[k]
        slope_change = (y[k + 1] - y[k]) / h_after - (y[k] - y[k - 1]) / h_before
        pivot = 2 * (h_before + h_after) - h_before * upper_diagonal[k - 1]
        upper_diagonal[k] = h_after / pivot
        curvature[k] = (6 * slope_change - h_before * curvature[k - 1]) / pivot
    for k in range(n_knots - 2, 0, -1):
        curvature[k] -= upper_diagonal[k] * curvature[k + 1]
    return curvature


@compiled
def _subtract_half_envelope(signal: FloatArray, extrema: IntArray, out: FloatArray) -> None:
    """Subtract from `out` half of the natural cubic spline through the signal's extrema."""
    x, y = _knots(signal, extrema)
    curvature = _spline_curvatures(x, y)
    for k in range(1, len(x) - 2):
        width = x[k + 1] - x[k]
        constant = y[k]
        linear = (y[k + 1] - y[k]) / width - width * (2 * curvature[k] + curvature[k + 1]) / 6
        quadratic = curvature[k] / 2
        cubic = (curvature[k + 1] - curvature[k]) / (6 * width)
        start = max(x[k], 0)
        segment = out[start : min(x[k + 1], len(signal))]
        for sample in range(len(segment)):
            t = sample + start - x[k]
            segment[sample] -= constant + t * (linear + t * (quadratic + t * cubic))


@compiled
def _decompose(modes: FloatArray) -> None:
    """Sift one signal in place. It comes in the last row of `modes`, which ends as the residue."""
    residue = modes[-1]
    n_samples = len(residue)
    maxima = np.empty(n_samples, np.int64)
    minima = np.empty(n_samples, np.int64)
    before_sift = np.empty(n_samples)
    for index in range(len(modes) - 1):
        mode = modes[index]
        for t in range(n_samples):
            mode[t] = residue[t]
        for sift in range(SIFTS):
            n_maxima, n_minima = _extrema(mode, maxima, minima)
            if min(n_maxima, n_minima) < 2:
                if sift == 0:
                    # The residue no longer oscillates, so this mode and all later ones are zero.
                    mode[:] = 0
                    return
                break
            for t in range(n_samples):
                before_sift[t] = mode[t]
            _subtract_half_envelope(before_sift, maxima[:n_maxima], mode)
            _subtract_half_envelope(before_sift, minima[:n_minima], mode)
        for t in range(n_samples):
            residue[t] -= mode[t]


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

    References
    ----------
    Huang et al. (1998); the stopping rule is Wu and Huang's (2009).

    Examples
    --------
    The first mode of two rhythms is the faster one, away from the ends:

    >>> import numpy as np
    >>> time_s = np.arange(4000) / 1000
    >>> fast, slow = np.sin(2 * np.pi * 25 * time_s), np.sin(2 * np.pi * 3 * time_s)
    >>> modes = empirical_modes([fast + slow], n_modes=2)[0]
    >>> np.allclose(modes[0, 500:-500], fast[500:-500], atol=0.01)
    True
    >>> np.allclose(modes.sum(axis=0), fast + slow)
    True
    """
    signals = checked(signals, "signals", ("signals", "samples"))
    modes = np.zeros((len(signals), n_modes + 1, signals.shape[1]))
    modes[:, -1] = signals
    for modes_of_signal in modes:
        _decompose(modes_of_signal)
    return modes
