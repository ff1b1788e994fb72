"""Which site of a pair leads. Both measures are positive where the first does, and mixing gives neither a sign."""

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray, blocks
from eegsync.numerics.pairs import upper_pairs

ADDED_NOISE = 1e-9
"""As a share of a site's variance. Without it, two sites that are copies of each other would have no model."""


def cross_spectra(coefficients: ComplexArray) -> ComplexArray:
    """Σ z_a conj z_b over the windows, from the shape (bins, sites, windows) to (bins, sites, sites)."""
    return np.asarray(coefficients @ coefficients.conj().swapaxes(1, 2))


def phase_slope(coefficients: ComplexArray) -> FloatArray:
    """Im Σ conj C(f) C(f + δf) over neighbouring bins, where C is the coherency (Nolte et al. 2008).

    `coefficients` are a band's, with the shape (bins, sites, windows). The result has the shape (pairs,), and is NaN
    for a single bin.

    Examples
    --------
    The second site lags by a further 30° in each of three bins, and twice sin 30° is 1:

    >>> import numpy as np
    >>> first = np.ones((3, 5))
    >>> second = first * np.exp(-1j * np.radians([[0], [30], [60]]))
    >>> phase_slope(np.stack([first, second], axis=1)).round(6)
    array([1.])
    """
    n_bins, n_sites, _ = coefficients.shape
    with np.errstate(invalid="ignore", divide="ignore"):
        scaled = coefficients / np.linalg.norm(coefficients, axis=2, keepdims=True)
    slope = np.full((n_sites, n_sites), 0.0 if n_bins > 1 else np.nan)
    for block in blocks(n_bins - 1, n_sites**2):
        coherency = cross_spectra(scaled[block.start : block.stop + 1])
        slope += np.sum(coherency[:-1].conj() * coherency[1:], axis=0).imag
    return upper_pairs(slope)


def autocovariances(coefficients: ComplexArray, order: int) -> FloatArray:
    """R(k) = Σ x(t + k) x(t)ᵀ for k = 0 to `order`, up to a factor, as the inverse transform of the cross-spectra.

    `coefficients` have the shape (bins, sites, windows) and start at 0 Hz. The last bin is taken for half the sampling
    rate, so leaving out the higher ones lowers the rate. No lag reaches from one window into another.
    """
    n_bins, n_sites, _ = coefficients.shape
    phasors = np.exp(1j * np.outer(np.arange(order + 1), np.linspace(0, np.pi, n_bins)))
    phasors[:, [0, -1]] /= 2  # the other bins also stand for their negative frequencies
    covariances = np.zeros((order + 1, n_sites, n_sites))
    for block in blocks(n_bins, n_sites**2, fewest=8):
        covariances += np.tensordot(phasors[:, block], cross_spectra(coefficients[block]), 1).real
    return covariances


def _inverse(matrices: FloatArray) -> FloatArray:
    """Of the shape (2, 2, pairs)."""
    (a, b), (c, d) = matrices
    return np.asarray(np.array([[d, -b], [-c, a]]) / (a * d - b * c))


def _product(left: FloatArray, right: FloatArray) -> FloatArray:
    """Of the shape (..., 2, 2, pairs)."""
    return np.asarray(np.einsum("...ijp,...jkp->...ikp", left, right))


Model = tuple[FloatArray, FloatArray]
"""x(t) = Σ A_k x(t − k) + e(t): the A_k with the shape (order, 2, 2, pairs), and the covariance of e."""


def _forward_and_backward(covariances: FloatArray) -> tuple[Model, Model]:
    """The models of the signals and of their reverse, by the recursion of Whittle (1963), which needs both.

    `covariances` are R(0) to R(order) of each pair, shape (order + 1, 2, 2, pairs).
    """
    forward, backward = np.zeros((2, *covariances[1:].shape))
    forward_noise = backward_noise = covariances[0]
    for known in range(len(forward)):
        unexplained = covariances[known + 1] - _product(forward[:known], covariances[known:0:-1]).sum(axis=0)
        forward[known] = _product(unexplained, _inverse(backward_noise))
        backward[known] = _product(unexplained.swapaxes(0, 1), _inverse(forward_noise))
        forward[:known], backward[:known] = (
            forward[:known] - _product(forward[known], backward[:known][::-1]),
            backward[:known] - _product(backward[known], forward[:known][::-1]),
        )
        forward_noise = forward_noise - _product(forward[known], unexplained.swapaxes(0, 1))
        backward_noise = backward_noise - _product(backward[known], unexplained)
    return (forward, forward_noise), (backward, backward_noise)


def _net_granger(model: Model, cycles: FloatArray) -> FloatArray:
    """Geweke's (1982) causality from the first site to the second, less that back; shape (frequencies, pairs).

    With Ā(f) = I − Σ A_k e^{−2πikf}, the noise's covariance Σ and r = Σ_ab / Σ_bb, that from a to b is

        log(1 + (Σ_aa − r Σ_ab) |Ā_ba|² / (Σ_bb |Ā_aa − r Ā_ba|²))
    """
    coefficients, noise = model
    phasors = np.exp(-2j * np.pi * np.outer(cycles, np.arange(1, len(coefficients) + 1)))
    inverse_transfer = np.eye(2)[..., None] - np.tensordot(phasors, coefficients, 1)

    def causality(a: int, b: int) -> FloatArray:
        shared = noise[a, b] / noise[b, b]
        from_a = (noise[a, a] - shared * noise[a, b]) * np.abs(inverse_transfer[:, b, a]) ** 2
        its_own = noise[b, b] * np.abs(inverse_transfer[:, a, a] - shared * inverse_transfer[:, b, a]) ** 2
        return np.asarray(np.log1p(from_a / its_own))

    return causality(0, 1) - causality(1, 0)


def net_granger_both_ways(covariances: FloatArray, cycles: FloatArray) -> FloatArray:
    """Each pair's net Granger causality, and that of the reversed signals; shape (2, frequencies, pairs).

    Their difference is the time-reversed Granger causality (Haufe et al. 2013). The first alone is no measure of
    direction: it points from the cleaner site to the noisier.

    Parameters
    ----------
    covariances : R(0) to R(order), shape (order + 1, sites, sites)
    cycles : the frequencies, in cycles a sample
    """
    n_sites = covariances.shape[1]
    ends = np.array(np.triu_indices(n_sites, 1))
    causalities = np.empty((2, len(cycles), ends.shape[1]))
    with np.errstate(invalid="ignore", divide="ignore"):
        sd = np.sqrt(covariances[0].diagonal())
        correlations = covariances / np.outer(sd, sd)
        correlations[0] += ADDED_NOISE * np.eye(n_sites)
        for pairs in blocks(ends.shape[1], max(len(cycles), len(covariances)), fewest=16, at_once=2**15):
            models = _forward_and_backward(correlations[:, ends[:, None, pairs], ends[None, :, pairs]])
            causalities[..., pairs] = [_net_granger(model, cycles) for model in models]
    return causalities
