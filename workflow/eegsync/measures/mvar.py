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
"""Of the sites' correlation matrix. Below it, what tells the sites apart is rounding."""


@lru_cache(4)
def _turns(freqs_hz: tuple[float, ...], sfreq: float, order: int) -> ComplexArray:
    """e^{−2πikf}, shape (freqs, order). The models of a permutation test all share it."""
    if not 0 <= np.min(freqs_hz) <= np.max(freqs_hz) <= sfreq / 2:
        raise InputError(f"freqs_hz must lie between 0 and {sfreq / 2:g} Hz, half the sampling rate.")
    return np.asarray(np.exp(-2j * np.pi * np.outer(freqs_hz, np.arange(1, order + 1)) / sfreq))


@dataclass(frozen=True)
class Mvar:
    """s(t) = Σ A_k s(t − k) + e(t). Each measure takes frequencies in Hz and returns (freqs, sites, sites)."""

    coefficients: FloatArray
    """A_k, shape (order, sites, sites)."""
    noise: FloatArray
    """The covariance Σ of e."""

    @property
    def order(self) -> int:
        return len(self.coefficients)

    def _inverse_transfer(self, freqs_hz: FloatArray, sfreq: float) -> ComplexArray:
        """Ā(f) = I − Σ A_k e^{−2πikf}."""
        turns, sites = _turns(tuple(np.ravel(freqs_hz).tolist()), float(sfreq), self.order), len(self.noise)
        return np.asarray(np.eye(sites) - (turns @ self.coefficients.reshape(self.order, -1)).reshape(-1, sites, sites))

    def coherence(self, freqs_hz: FloatArray, sfreq: float) -> FloatArray:
        """The magnitude, not its square, from S = H Σ Hᴴ."""
        transfer = np.linalg.inv(self._inverse_transfer(freqs_hz, sfreq))
        return np.asarray(np.abs(normalised(transfer @ self.noise @ transfer.conj().swapaxes(1, 2))))

    def partial_coherence(self, freqs_hz: FloatArray, sfreq: float) -> FloatArray:
        """Given all other sites, from S⁻¹ = Āᴴ Σ⁻¹ Ā."""
        inverse = self._inverse_transfer(freqs_hz, sfreq)
        return np.asarray(np.abs(normalised(inverse.conj().swapaxes(1, 2) @ np.linalg.inv(self.noise) @ inverse)))

    def pdc(self, freqs_hz: FloatArray, sfreq: float) -> FloatArray:
        """Partial directed coherence (Baccalá and Sameshima 2001); [f, a, b] reads a → b."""
        size = np.abs(self._inverse_transfer(freqs_hz, sfreq))
        return np.asarray((size / np.linalg.norm(size, axis=1, keepdims=True)).swapaxes(1, 2))

    def dtf(self, freqs_hz: FloatArray, sfreq: float) -> FloatArray:
        """The directed transfer function (Kamiński et al. 2001), as a magnitude; [f, a, b] reads a → b."""
        size = np.abs(np.linalg.inv(self._inverse_transfer(freqs_hz, sfreq)))
        return np.asarray((size / np.linalg.norm(size, axis=2, keepdims=True)).swapaxes(1, 2))

    def largest_root(self) -> float:
        """The model is stable if this is below 1."""
        sites = len(self.noise)
        companion = np.eye(self.order * sites, k=-sites)
        companion[:sites] = np.hstack(list(self.coefficients))
        return float(np.abs(np.linalg.eigvals(companion)).max())

    def residual_correlations(self, epochs: FloatArray, lags: int = 20) -> float:
        """The percentage of the residuals' lagged correlations beyond their 95% limits: 5 or less if they are white."""
        epochs, p = induced(epochs), self.order
        predicted = sum(matrix @ epochs[..., p - lag : -lag] for lag, matrix in enumerate(self.coefficients, 1))
        residuals = epochs[..., p:] - predicted
        covariances = autocovariances(residuals, min(lags, residuals.shape[2] // 2)).mean(axis=0)
        sd = np.sqrt(covariances[0].diagonal())
        return float(100 * np.mean(np.abs(covariances[1:] / np.outer(sd, sd)) > 1.96 / np.sqrt(residuals[:, 0].size)))


def induced(epochs: FloatArray) -> FloatArray:
    """Without each trial's own mean and, if there are several trials, without the evoked response."""
    centred = epochs - epochs.mean(axis=2, keepdims=True, dtype=float)
    return np.asarray(centred - centred.mean(axis=0) if len(epochs) > 1 else centred)


def autocovariances(epochs: FloatArray, lags: int) -> FloatArray:
    """R(k) = ⟨s(t) s(t − k)ᵀ⟩ of each trial, shape (trials, lags + 1, sites, sites). No lag crosses a trial's edge."""
    n = epochs.shape[2]
    return np.stack([epochs[..., k:] @ epochs[..., : n - k].swapaxes(1, 2) / n for k in range(lags + 1)], axis=1)


def _factor(covariances: FloatArray) -> FloatArray:
    """The Cholesky factor of the covariance of [s(t − p), ..., s(t)]. Its diagonal blocks hold Σ of every order."""
    lags, sites, _ = covariances.shape
    sd = np.sqrt(covariances[0].diagonal())
    if sd.min() == 0 or np.linalg.eigvalsh(covariances[0] / np.outer(sd, sd))[0] < SMALLEST_EIGENVALUE:
        raise InputError(
            "the signals are rank-deficient: one is flat or a weighted sum of the others, as after ICA, "
            "interpolation or an average reference. Leave out a channel, or use the data from before that step."
        )
    # Block (i, j) is R(i − j). Only the lower triangle is read, so it is filled a column of blocks at a time.
    matrix = np.zeros((lags * sites, lags * sites), order="F")
    stacked = np.asfortranarray(covariances.reshape(-1, sites))
    for first in range(0, len(matrix), sites):
        matrix[first:, first : first + sites] = stacked[: len(matrix) - first]
    factor, failed = linalg.lapack.dpotrf(matrix, lower=True, clean=False, overwrite_a=True)
    if failed:
        raise InputError("the signals are rank-deficient over time: too few samples, or filtered too narrowly.")
    return np.asarray(factor)


def yule_walker(covariances: FloatArray) -> Mvar:
    """The model of order p from R(0) to R(p), shape (p + 1, sites, sites)."""
    factor, sites = _factor(covariances), covariances.shape[1]
    last = np.tril(factor[-sites:, -sites:])
    # The last block row of the factor's inverse, times `last`, is [−A_p, ..., −A_1, I].
    wanted = np.vstack([np.zeros((len(factor) - sites, sites)), last.T])
    weights = -linalg.solve_triangular(factor, wanted, trans="T", lower=True, check_finite=False)[:-sites]
    return Mvar(weights.reshape(-1, sites, sites)[::-1].swapaxes(1, 2), last @ last.T)


def fit_mvar(epochs: FloatArray, max_order: int = 20) -> Mvar:
    """One model for all trials, of the order that minimises AIC = N log det Σ + 2 sites² order.

    Parameters
    ----------
    epochs : shape (trials, sites, samples). The evoked response is removed here.
    max_order : lowered, if need be, so that there are at least three samples for each coefficient of a site
    """
    epochs = checked(epochs, "epochs", ("trials", "sites", "samples"))
    trials, sites, samples = epochs.shape
    n = max(trials - 1, 1) * samples
    if (max_order := min(max_order, samples // 2, n // (3 * sites))) < 1:
        raise InputError(f"{trials} trials of {samples} samples are too few for a model of {sites} sites.")
    covariances = autocovariances(induced(epochs), max_order).mean(axis=0)
    log_dets = 2 * np.log(_factor(covariances).diagonal()).reshape(-1, sites).sum(axis=1)
    aic = n * log_dets + 2 * sites**2 * np.arange(max_order + 1)
    return yule_walker(covariances[: int(aic[1:].argmin()) + 2])
