"""`scipy.signal.sosfiltfilt` for many signals at once: the compiled loops of the filters.

SciPy filters one signal after another, and each sample waits for the one before. Here the signals go side by side.
`sos` holds a filter's second-order sections, and `steady_state` is `scipy.signal.sosfilt_zi(sos)`.
"""

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.compiled import compiled

FEWEST_SIDE_BY_SIDE = 4
"""Fewer signals are quicker one after another. Those of a long recording come one or two at a time."""


@compiled
def _one_signal(signal: FloatArray, sos: FloatArray, z1: FloatArray, z2: FloatArray, times: range) -> None:
    """The loop of `_one_way` for a single signal, with the delays of each section in `z1` and `z2`."""
    for t in times:
        x = signal[t]
        for section in range(len(sos)):
            y = sos[section, 0] * x + z1[section]
            z1[section] = sos[section, 1] * x - sos[section, 4] * y + z2[section]
            z2[section] = sos[section, 2] * x - sos[section, 5] * y
            x = y
        signal[t] = x


@compiled
def _one_way(series: FloatArray, sos: FloatArray, steady_state: FloatArray, times: range) -> None:
    """Filter `series`, of shape (samples, signals), in place and in the order of `times`.

    Each section is in the transposed direct form II, and starts as if the first sample had always been.
    """
    n_sections, n_signals = len(sos), series.shape[1]
    first_delay = np.empty((n_sections, n_signals))
    second_delay = np.empty((n_sections, n_signals))
    for section in range(n_sections):
        for signal in range(n_signals):
            first_delay[section, signal] = steady_state[section, 0] * series[times.start, signal]
            second_delay[section, signal] = steady_state[section, 1] * series[times.start, signal]
    if n_signals < FEWEST_SIDE_BY_SIDE:
        for signal in range(n_signals):
            _one_signal(series[:, signal], sos, first_delay[:, signal].copy(), second_delay[:, signal].copy(), times)
        return
    for t in times:
        samples = series[t]
        for section in range(n_sections):
            b0, b1, b2 = sos[section, 0], sos[section, 1], sos[section, 2]
            a1, a2 = sos[section, 4], sos[section, 5]
            z1, z2 = first_delay[section], second_delay[section]
            for signal in range(len(samples)):
                x = samples[signal]
                y = b0 * x + z1[signal]
                z1[signal] = b1 * x - a1 * y + z2[signal]
                z2[signal] = b2 * x - a2 * y
                samples[signal] = y


@compiled
def both_ways(signals: FloatArray, sos: FloatArray, steady_state: FloatArray, padding: int) -> None:
    """Filter forward and backward in place. Each end is continued by `padding` samples, as by SciPy's "odd"."""
    n_sites, n_samples = signals.shape
    last = n_samples - 1
    series = np.empty((n_samples + 2 * padding, n_sites))
    for t in range(n_samples):
        for site in range(n_sites):
            series[padding + t, site] = signals[site, t]
    for t in range(1, padding + 1):
        for site in range(n_sites):
            series[padding - t, site] = signals[site, 0] + signals[site, 0] - signals[site, t]
            series[padding + last + t, site] = signals[site, last] + signals[site, last] - signals[site, last - t]
    _one_way(series, sos, steady_state, range(len(series)))
    _one_way(series, sos, steady_state, range(len(series) - 1, -1, -1))
    for t in range(n_samples):
        for site in range(n_sites):
            signals[site, t] = series[padding + t, site]


@compiled
def mix_and_smooth(
    signals: FloatArray,
    carrier: ComplexArray,
    sos: FloatArray,
    steady_state: FloatArray,
    padding: int,
    out: ComplexArray,
) -> None:
    """Write into `out` the signals times the carrier, filtered forward and backward.

    Each end is mirrored by `padding` samples, as by SciPy's "even". Real and imaginary parts are signals of their own.
    """
    n_sites, n_samples = signals.shape
    last = n_samples - 1
    series = np.empty((n_samples + 2 * padding, 2 * n_sites))
    for t in range(len(series)):
        from_start = abs(t - padding)
        source = from_start if from_start <= last else 2 * last - from_start
        for site in range(n_sites):
            series[t, 2 * site] = signals[site, source] * carrier[source].real
            series[t, 2 * site + 1] = signals[site, source] * carrier[source].imag
    _one_way(series, sos, steady_state, range(len(series)))
    _one_way(series, sos, steady_state, range(len(series) - 1, -1, -1))
    for t in range(n_samples):
        for site in range(n_sites):
            out[site, t] = complex(series[t + padding, 2 * site], series[t + padding, 2 * site + 1])
