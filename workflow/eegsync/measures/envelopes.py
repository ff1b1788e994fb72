"""Do two sites wax and wane together? Both measures take (sites, samples) of one band's analytic signal."""

import numpy as np

from eegsync.measures.spectral import normalised
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.compiled import compiled_sums
from eegsync.numerics.pairs import upper_pairs

BLOCK = 512
"""Samples whose sums single precision can take, and that stay in the processor's cache for all sites."""
NO_LAG = 1e-5
"""In radians. What is left of a mere copy is rounding, which is as large as the signal and so follows its envelope."""


def envelope_correlation(analytic: ComplexArray) -> FloatArray:
    """Pearson's r of |z_a| and |z_b|, shape (pairs,)."""
    n_sites, n = analytic.shape
    totals, products = np.zeros(n_sites), np.zeros((n_sites, n_sites))
    for first in range(0, n, 8 * BLOCK):
        envelopes = np.abs(analytic[:, first : first + 8 * BLOCK]).astype(float)
        totals += envelopes.sum(axis=1)
        products += envelopes @ envelopes.T
    with np.errstate(invalid="ignore"):
        return upper_pairs(normalised(products - np.outer(totals, totals) / n))


@compiled_sums
def _add_orthogonal(analytic: ComplexArray, unit: FloatArray, sums: FloatArray, moments: FloatArray) -> None:
    """To `sums[:, a, b]`, with u = |z_a| |sin Δφ|: Σ u, Σ u² and Σ u |z_b|. To `moments[:, a]`: Σ |z_a|, Σ |z_a|²."""
    shape = len(analytic), analytic.shape[1]
    cos, sin, size = np.empty(shape, np.float32), np.empty(shape, np.float32), np.empty(shape, np.float32)
    for a in range(len(size)):
        total = squares = np.float32(0)
        for sample in range(size.shape[1]):
            x, y = np.float32(analytic[a, sample].real * unit[a]), np.float32(analytic[a, sample].imag * unit[a])
            size[a, sample] = own = np.sqrt(x * x + y * y)
            inverse = np.float32(1) / (own + np.float32(1e-30))
            cos[a, sample], sin[a, sample] = x * inverse, y * inverse
            total += own
            squares += own * own
        moments[0, a] += total
        moments[1, a] += squares
    for a in range(len(size)):
        for b in range(a + 1, len(size)):
            of_a = of_b = squares_a = squares_b = product = np.float32(0)
            for sample in range(size.shape[1]):
                across = abs(sin[a, sample] * cos[b, sample] - cos[a, sample] * sin[b, sample])
                u, v = size[a, sample] * across, size[b, sample] * across
                of_a += u
                of_b += v
                squares_a += u * u
                squares_b += v * v
                product += u * size[b, sample]
            sums[0, a, b] += of_a
            sums[0, b, a] += of_b
            sums[1, a, b] += squares_a
            sums[1, b, a] += squares_b
            sums[2, a, b] += product
            sums[2, b, a] += product


def orthogonal_envelope_correlation(analytic: ComplexArray) -> FloatArray:
    """r of |z_b| with the size of z_a's part at right angles to it; the mean of both ways (Hipp et al. 2012)."""
    n_sites, n = analytic.shape
    sums, moments = np.zeros((3, n_sites, n_sites)), np.zeros((2, n_sites))
    # In volts, squares would leave single precision's range no room.
    unit = 1 / np.maximum(np.abs(analytic[:, :: n // BLOCK + 1]).mean(axis=1), 1e-30)
    for first in range(0, n, BLOCK):
        _add_orthogonal(np.ascontiguousarray(analytic[:, first : first + BLOCK]), unit, sums, moments)
    (mean_u, square_u, product), (mean, square) = sums / n, moments / n
    with np.errstate(invalid="ignore", divide="ignore"):
        r = (product - mean_u * mean) / np.sqrt((square_u - mean_u**2) * (square - mean**2))
    r[mean_u < NO_LAG * mean[:, None]] = 0
    return upper_pairs(r + r.T) / 2


ENVELOPE = {"aec": envelope_correlation, "aec_orthogonal": orthogonal_envelope_correlation}
