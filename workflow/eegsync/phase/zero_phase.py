"""`scipy.signal.sosfiltfilt` for many signals at once: the compiled loops of the filters.

SciPy filters one signal after another, and each sample waits for the one before. Here the signals go side by side.
"""

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.compiled import compiled


@compiled
def _one_way(series: FloatArray, sos: FloatArray, settled: FloatArray, times: range) -> None:
    """In place; `series` is (samples, signals). Each section starts as if its first sample had always been."""
    first, second = np.empty((len(sos), series.shape[1])), np.empty((len(sos), series.shape[1]))
    for section in range(len(sos)):
        for row in range(series.shape[1]):
            first[section, row] = settled[section, 0] * series[times.start, row]
            second[section, row] = settled[section, 1] * series[times.start, row]
    for t in times:
        now = series[t]
        for section in range(len(sos)):
            b0, b1, b2, a1, a2 = sos[section, 0], sos[section, 1], sos[section, 2], sos[section, 4], sos[section, 5]
            z1, z2 = first[section], second[section]
            for row in range(len(now)):
                x = now[row]
                y = b0 * x + z1[row]
                z1[row] = b1 * x - a1 * y + z2[row]
                z2[row] = b2 * x - a2 * y
                now[row] = y


@compiled
def both_ways(signals: FloatArray, sos: FloatArray, settled: FloatArray, padding: int) -> None:
    """In place: continued by `padding` samples at both ends, and filtered forward and backward."""
    n_sites, n_samples = signals.shape
    series, last = np.empty((n_samples + 2 * padding, n_sites)), n_samples - 1
    for t in range(n_samples):
        for site in range(n_sites):
            series[padding + t, site] = signals[site, t]
    for t in range(1, padding + 1):
        for site in range(n_sites):
            series[padding - t, site] = signals[site, 0] + signals[site, 0] - signals[site, t]
            series[padding + last + t, site] = signals[site, last] + signals[site, last] - signals[site, last - t]
    _one_way(series, sos, settled, range(len(series)))
    _one_way(series, sos, settled, range(len(series) - 1, -1, -1))
    for t in range(n_samples):
        for site in range(n_sites):
            signals[site, t] = series[padding + t, site]


@compiled
def mix_and_smooth(
    signals: FloatArray, carrier: ComplexArray, sos: FloatArray, settled: FloatArray, padding: int, out: ComplexArray
) -> None:
    """`out` is `signals` × `carrier`, mirrored by `padding` samples at both ends and filtered forward and backward."""
    n_sites, n_samples = signals.shape
    series = np.empty((n_samples + 2 * padding, 2 * n_sites))
    for t in range(len(series)):
        source = n_samples - 1 - abs(n_samples - 1 - abs(t - padding))
        for site in range(n_sites):
            series[t, 2 * site] = signals[site, source] * carrier[source].real
            series[t, 2 * site + 1] = signals[site, source] * carrier[source].imag
    _one_way(series, sos, settled, range(len(series)))
    _one_way(series, sos, settled, range(len(series) - 1, -1, -1))
    for t in range(n_samples):
        for site in range(n_sites):
            out[site, t] = complex(series[t + padding, 2 * site], series[t + padding, 2 * site + 1])
