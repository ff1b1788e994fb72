"""Do two sites wax and wane together? Both measures take (sites, samples) of one band's analytic signal."""

import numpy as np

from eegsync.measures.spectral import normalised
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.compiled import compiled_sums
from eegsync.numerics.pairs import upper_pairs

BLOCK = 512
"""So many samples are added up at once: few enough for single precision, and for the processor's cache."""
NO_LAG = 1e-5
"""A pair with a smaller lag, in radians, is a mere copy. What is left of it is rounding, which follows its envelope."""


class EnvelopeSums:
    """The sums behind `envelope_correlation`, to which one stretch of signal after another can be added."""

    def __init__(self, n_sites: int) -> None:
        self.n_samples = 0
        self.sum_envelopes = np.zeros(n_sites)
        self.sum_products = np.zeros((n_sites, n_sites))

    def add(self, analytic: ComplexArray) -> None:
        self.n_samples += analytic.shape[1]
        for start in range(0, analytic.shape[1], 8 * BLOCK):
            envelopes = np.abs(analytic[:, start : start + 8 * BLOCK]).astype(float)
            self.sum_envelopes += envelopes.sum(axis=1)
            self.sum_products += envelopes @ envelopes.T

    def correlation(self) -> FloatArray:
        with np.errstate(invalid="ignore"):
            centred_products = self.sum_products - np.outer(self.sum_envelopes, self.sum_envelopes) / self.n_samples
            return upper_pairs(normalised(centred_products))


def envelope_correlation(analytic: ComplexArray) -> FloatArray:
    """Pearson's r of |z_a| and |z_b|, shape (pairs,).

    Examples
    --------
    One site waxes while the other wanes:

    >>> import numpy as np
    >>> envelope_correlation(np.array([[1, 2j, -3], [3j, 2, 1j]])).round(6)
    array([-1.])
    """
    sums = EnvelopeSums(len(analytic))
    sums.add(analytic)
    return sums.correlation()


@compiled_sums
def _add_orthogonal(analytic: ComplexArray, scale: FloatArray, pair_sums: FloatArray, site_sums: FloatArray) -> None:
    """Add one block of samples to the sums, with each site's signal multiplied by its `scale`.

    `site_sums[:, a]` holds Σ |z_a| and Σ |z_a|².
    `pair_sums[:, a, b]` holds Σ u, Σ u² and Σ u |z_b|, where u = |z_a| |sin Δφ|.
    """
    n_sites, n_samples = analytic.shape
    cos = np.empty((n_sites, n_samples), np.float32)
    sin = np.empty((n_sites, n_samples), np.float32)
    envelope = np.empty((n_sites, n_samples), np.float32)
    for a in range(n_sites):
        sum_envelope = sum_envelope_squared = np.float32(0)
        for t in range(n_samples):
            x = np.float32(analytic[a, t].real * scale[a])
            y = np.float32(analytic[a, t].imag * scale[a])
            magnitude = np.sqrt(x * x + y * y)
            envelope[a, t] = magnitude
            inverse = np.float32(1) / (magnitude + np.float32(1e-30))
            cos[a, t], sin[a, t] = x * inverse, y * inverse
            sum_envelope += magnitude
            sum_envelope_squared += magnitude * magnitude
        site_sums[0, a] += sum_envelope
        site_sums[1, a] += sum_envelope_squared

    for a in range(n_sites):
        for b in range(a + 1, n_sites):
            sum_u_a = sum_u_b = sum_u_a_squared = sum_u_b_squared = sum_product = np.float32(0)
            for t in range(n_samples):
                abs_sin_lag = abs(sin[a, t] * cos[b, t] - cos[a, t] * sin[b, t])
                u_a = envelope[a, t] * abs_sin_lag
                u_b = envelope[b, t] * abs_sin_lag
                sum_u_a += u_a
                sum_u_b += u_b
                sum_u_a_squared += u_a * u_a
                sum_u_b_squared += u_b * u_b
                # u_a |z_b| = u_b |z_a|, so one sum serves both ways.
                sum_product += u_a * envelope[b, t]
            pair_sums[0, a, b] += sum_u_a
            pair_sums[0, b, a] += sum_u_b
            pair_sums[1, a, b] += sum_u_a_squared
            pair_sums[1, b, a] += sum_u_b_squared
            pair_sums[2, a, b] += sum_product
            pair_sums[2, b, a] += sum_product


class OrthogonalSums:
    """The sums behind `orthogonal_envelope_correlation`, to which one stretch of signal after another can be added."""

    def __init__(self, n_sites: int) -> None:
        self.n_samples = 0
        self.scale = np.ones(n_sites)
        self.pair_sums = np.zeros((3, n_sites, n_sites))
        self.site_sums = np.zeros((2, n_sites))

    def add(self, analytic: ComplexArray) -> None:
        n_samples = analytic.shape[1]
        if not self.n_samples:
            # Each site is scaled to about 1, because squares of volts would come near the end of single precision.
            typical_envelope = np.abs(analytic[:, :: n_samples // BLOCK + 1]).mean(axis=1)
            self.scale = 1 / np.maximum(typical_envelope, 1e-30)
        self.n_samples += n_samples
        for start in range(0, n_samples, BLOCK):
            block = np.ascontiguousarray(analytic[:, start : start + BLOCK])
            _add_orthogonal(block, self.scale, self.pair_sums, self.site_sums)

    def correlation(self) -> FloatArray:
        mean_u, mean_u_squared, mean_product = self.pair_sums / self.n_samples
        mean_envelope, mean_envelope_squared = self.site_sums / self.n_samples
        with np.errstate(invalid="ignore", divide="ignore"):
            covariance = mean_product - mean_u * mean_envelope
            variance_u = mean_u_squared - mean_u**2
            variance_envelope = mean_envelope_squared - mean_envelope**2
            r = covariance / np.sqrt(variance_u * variance_envelope)
        r[mean_u < NO_LAG * mean_envelope[:, None]] = 0
        return upper_pairs(r + r.T) / 2


def orthogonal_envelope_correlation(analytic: ComplexArray) -> FloatArray:
    """Pearson's r of |z_b| and u = |z_a| |sin Δφ|, as the mean of both ways (Hipp et al. 2012); shape (pairs,).

    u is the size of z_a's part at right angles to z_b, which volume conduction cannot make.

    Examples
    --------
    The same envelope counts in full at a lag of 90°, and not at all without a lag:

    >>> import numpy as np
    >>> z = np.array([1, 2j, -3, 1j])
    >>> orthogonal_envelope_correlation(np.array([z, 1j * z])).round(4)
    array([1.])
    >>> orthogonal_envelope_correlation(np.array([z, 2 * z]))
    array([0.])
    """
    sums = OrthogonalSums(len(analytic))
    sums.add(analytic)
    return sums.correlation()


Sums = EnvelopeSums | OrthogonalSums
ENVELOPE: dict[str, type[Sums]] = {"aec": EnvelopeSums, "aec_orthogonal": OrthogonalSums}
