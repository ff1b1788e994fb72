"""Multivariate autoregressive models by the Yule-Walker equations (Bezerianos et al., section 2.2)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import linalg

from eegsync.errors import InputError
from eegsync.measures.spectral import normalised
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.checks import checked

SMALLEST_EIGENVALUE = 1e-7
"""If the sites' correlation matrix has a smaller eigenvalue, only rounding tells the sites apart."""


@lru_cache(4)
def _lag_phasors(freqs_hz: tuple[float, ...], sfreq: float, order: int) -> ComplexArray:
    """e^{−2πikf}, shape (freqs, order). The models of a permutation test all share it."""
    if not 0 <= np.min(freqs_hz) <= np.max(freqs_hz) <= sfreq / 2:
        raise InputError(f"freqs_hz must lie between 0 and {sfreq / 2:g} Hz, half the sampling rate.")
    return np.asarray(np.exp(-2j * np.pi * np.outer(freqs_hz, np.arange(1, order + 1)) / sfreq))


@dataclass(frozen=True)
class Mvar:
    """s(t) = Σ A_k s(t − k) + e(t). Each measure takes frequencies in Hz and returns (freqs, sites, sites)."""

    coefficients: FloatArray
    """The matrices A_k, shape (order, sites, sites)."""
    noise: FloatArray
    """The covariance Σ of e."""

    @property
    def order(self) -> int:
        return len(self.coefficients)

    def _inverse_transfer(self, freqs_hz: FloatArray, sfreq: float) -> ComplexArray:
        """Ā(f) = I − Σ A_k e^{−2πikf}. Its inverse is the transfer function H."""
        n_sites = len(self.noise)
        lag_phasors = _lag_phasors(tuple(np.ravel(freqs_hz).tolist()), float(sfreq), self.order)
        sum_over_lags = lag_phasors @ self.coefficients.reshape(self.order, -1)
        return np.asarray(np.eye(n_sites) - sum_over_lags.reshape(-1, n_sites, n_sites))

    def coherence(self, freqs_hz: FloatArray, sfreq: float) -> FloatArray:
        """|S_ab| / √(S_aa S_bb), where S = H Σ Hᴴ: the magnitude, not its square."""
        transfer = np.linalg.inv(self._inverse_transfer(freqs_hz, sfreq))
        cross_spectra = transfer @ self.noise @ transfer.conj().swapaxes(1, 2)
        return np.asarray(np.abs(normalised(cross_spectra)))

    def partial_coherence(self, freqs_hz: FloatArray, sfreq: float) -> FloatArray:
        """Coherence given all other sites: |G_ab| / √(G_aa G_bb), where G = S⁻¹ = Āᴴ Σ⁻¹ Ā."""
        inverse_transfer = self._inverse_transfer(freqs_hz, sfreq)
        inverse_spectra = inverse_transfer.conj().swapaxes(1, 2) @ np.linalg.inv(self.noise) @ inverse_transfer
        return np.asarray(np.abs(normalised(inverse_spectra)))

    def pdc(self, freqs_hz: FloatArray, sfreq: float) -> FloatArray:
        """Partial directed coherence, |Ā_ba| / √(Σ_c |Ā_ca|²) (Baccalá and Sameshima 2001); [f, a, b] reads a → b."""
        magnitude = np.abs(self._inverse_transfer(freqs_hz, sfreq))
        outflow = np.linalg.norm(magnitude, axis=1, keepdims=True)
        return np.asarray((magnitude / outflow).swapaxes(1, 2))

    def dtf(self, freqs_hz: FloatArray, sfreq: float) -> FloatArray:
        """The directed transfer function, |H_ba| / √(Σ_c |H_bc|²) (Kamiński et al. 2001); [f, a, b] reads a → b."""
        magnitude = np.abs(np.linalg.inv(self._inverse_transfer(freqs_hz, sfreq)))
        inflow = np.linalg.norm(magnitude, axis=2, keepdims=True)
        return np.asarray((magnitude / inflow).swapaxes(1, 2))

    def largest_root(self) -> float:
        """The largest magnitude among the companion matrix's eigenvalues. The model is stable if it is below 1."""
        n_sites = len(self.noise)
        companion = np.eye(self.order * n_sites, k=-n_sites)
        companion[:n_sites] = np.hstack(list(self.coefficients))
        return float(np.abs(np.linalg.eigvals(companion)).max())

    def residual_correlations(self, epochs: FloatArray, lags: int = 20) -> float:
        """The percentage of the residuals' lagged correlations beyond ±1.96 / √N: 5 or less if they are white."""
        signals = induced(epochs)
        predicted = sum(
            matrix @ signals[..., self.order - lag : -lag] for lag, matrix in enumerate(self.coefficients, 1)
        )
        residuals = signals[..., self.order :] - predicted
        n_trials, _, n_samples = residuals.shape
        covariances = autocovariances(residuals, min(lags, n_samples // 2)).mean(axis=0)
        sd = np.sqrt(covariances[0].diagonal())
        correlations = covariances[1:] / np.outer(sd, sd)
        limit = 1.96 / np.sqrt(n_trials * n_samples)
        return float(100 * np.mean(np.abs(correlations) > limit))


def induced(epochs: FloatArray) -> FloatArray:
    """The epochs less each trial's mean and, if there are several trials, less the evoked response."""
    centred = epochs - epochs.mean(axis=2, keepdims=True, dtype=float)
    return np.asarray(centred - centred.mean(axis=0) if len(epochs) > 1 else centred)


def autocovariances(epochs: FloatArray, lags: int) -> FloatArray:
    """R(k) = ⟨s(t) s(t − k)ᵀ⟩ of each trial, shape (trials, lags + 1, sites, sites). No lag crosses a trial's edge."""
    n = epochs.shape[2]
    return np.stack([epochs[..., k:] @ epochs[..., : n - k].swapaxes(1, 2) / n for k in range(lags + 1)], axis=1)


def _cholesky_factor(covariances: FloatArray) -> FloatArray:
    """The Cholesky factor of the covariance of [s(t − p), ..., s(t)]. Its diagonal blocks hold Σ of every order."""
    n_lags, n_sites, _ = covariances.shape
    sd = np.sqrt(covariances[0].diagonal())
    if sd.min() == 0 or np.linalg.eigvalsh(covariances[0] / np.outer(sd, sd))[0] < SMALLEST_EIGENVALUE:
        raise InputError(
            "the signals are rank-deficient: one is flat or a weighted sum of the others, as after ICA, "
            "interpolation or an average reference. Leave out a channel, or use the data from before that step."
        )
    # Block (i, j) is R(i − j). Only the lower triangle is read, so it is filled a column of blocks at a time.
    size = n_lags * n_sites
    matrix = np.zeros((size, size), order="F")
    stacked = np.asfortranarray(covariances.reshape(size, n_sites))
    for start in range(0, size, n_sites):
        matrix[start:, start : start + n_sites] = stacked[: size - start]
    factor, failed = linalg.lapack.dpotrf(matrix, lower=True, clean=False, overwrite_a=True)
    if failed:
        raise InputError("the signals are rank-deficient over time: too few samples, or filtered too narrowly.")
    return np.asarray(factor)


def yule_walker(covariances: FloatArray) -> Mvar:
    """Solve R(j) = Σ_k A_k R(j − k), j = 1 to p, given R(0) to R(p) in the shape (p + 1, sites, sites)."""
    n_sites = covariances.shape[1]
    factor = _cholesky_factor(covariances)
    noise_factor = np.tril(factor[-n_sites:, -n_sites:])
    # `noise_factor` times the last block row of the factor's inverse is [−A_p, ..., −A_1, I]. This is its transpose.
    right_side = np.vstack([np.zeros((len(factor) - n_sites, n_sites)), noise_factor.T])
    solution = linalg.solve_triangular(factor, right_side, trans="T", lower=True, check_finite=False)
    last_lag_first = -solution[:-n_sites].reshape(-1, n_sites, n_sites)
    return Mvar(coefficients=last_lag_first[::-1].swapaxes(1, 2), noise=noise_factor @ noise_factor.T)


def fit_mvar(epochs: FloatArray, max_order: int = 20) -> Mvar:
    """One model for all trials, of the order that minimises AIC = N log det Σ + 2 sites² order.

    Parameters
    ----------
    epochs : shape (trials, sites, samples). The evoked response is removed here.
    max_order : lowered, if need be, so that there are at least three samples for each coefficient of a site

    References
    ----------
    Bezerianos et al., section 2.2.

    Examples
    --------
    The second site repeats the first a sample later, so A_1 has a 1 at [1, 0]. PDC is 1 / √2 from the first site to
    the second, and 0 the other way:

    >>> import numpy as np
    >>> epochs = np.random.default_rng(0).standard_normal((50, 2, 1000))
    >>> epochs[:, 1, 1:] += epochs[:, 0, :-1]
    >>> model = fit_mvar(epochs, max_order=3)
    >>> np.allclose(model.coefficients[0], [[0, 0], [1, 0]], atol=0.02)
    True
    >>> pdc = model.pdc([10], sfreq=128)[0]
    >>> print(f"{pdc[0, 1]:.1f} {pdc[1, 0]:.1f}")
    0.7 0.0
    """
    epochs = checked(epochs, "epochs", ("trials", "sites", "samples"))
    n_trials, n_sites, n_samples = epochs.shape
    # Removing the evoked response uses up one trial.
    n_observations = max(n_trials - 1, 1) * n_samples
    max_order = min(max_order, n_samples // 2, n_observations // (3 * n_sites))
    if max_order < 1:
        raise InputError(f"{n_trials} trials of {n_samples} samples are too few for a model of {n_sites} sites.")
    covariances = autocovariances(induced(epochs), max_order).mean(axis=0)
    log_det_by_order = 2 * np.log(_cholesky_factor(covariances).diagonal()).reshape(-1, n_sites).sum(axis=1)
    aic = n_observations * log_det_by_order + 2 * n_sites**2 * np.arange(max_order + 1)
    best_order = 1 + int(aic[1:].argmin())
    return yule_walker(covariances[: best_order + 1])
