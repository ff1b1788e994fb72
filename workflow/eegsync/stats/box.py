"""The F over three or more occasions: Brown and Forsythe's (1974) ratio, with the degrees of freedom of Box (1954).

A subject gives r = occasions − 1 orthonormal contrasts. Each is fitted like any other value, and so is the sum of every
two, whose variance tells their covariance. These are the value's columns. The symbols are those of `welch`, and the
columns are the first axis of "...". statsmodels' `AnovaRM` has no groups, covariates or correction for sphericity.
"""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.sums import inverse, matvec
from eegsync.stats.welch import Effects


class RepeatedTest(NamedTuple):
    f: FloatArray
    df_effect: FloatArray
    df: FloatArray
    squares: FloatArray
    """H, the effects' sum of squares over all contrasts."""


def columns_of(contrasts: FloatArray) -> FloatArray:
    """The contrasts, of the shape (subjects, r, ...), followed by the sum of every two."""
    first, second = np.triu_indices(contrasts.shape[1], 1)
    return np.concatenate([contrasts, contrasts[:, first] + contrasts[:, second]], axis=1)


def _traces_of_products(variance: FloatArray, r: int) -> FloatArray:
    """trace(S_g S_h) of the contrasts' covariances S in every two groups, where 2 S_ab = s²_a+b − s²_a − s²_b."""
    first, second = np.triu_indices(r, 1)
    diagonal = variance[:, :r]
    twice_the_rest = variance[:, r:] - variance[:, first] - variance[:, second]
    of_diagonal, of_rest = (np.einsum("ga...,ha...->gh...", terms, terms) for terms in (diagonal, twice_the_rest))
    return np.asarray(of_diagonal + of_rest / 2)


def inverse_of_total(shares: FloatArray) -> FloatArray:
    """K⁻¹, where K = Σ K_g."""
    total = shares.sum(axis=0)
    # Scaled to about 1, K stays clear of the smallest pivot that `inverse` allows.
    return np.asarray(inverse(total / total[0, 0]) / total[0, 0])


def repeated_test(effects: Effects, r: int) -> RepeatedTest:
    """With A_g = K⁻¹ K_g, a_g = trace(A_g), and H = Σ Δ′ K⁻¹ Δ over the contrasts:

        F         = H / E, where E = Σ a_g trace(S_g) is the mean of H without an effect
        df_effect = E² / Σ_gh trace(A_g A_h) trace(S_g S_h)
        df        = E² / Σ_g (a²_g trace(S²_g) / ν_g)

    For groups without covariates H = Σ n_g |m_g − m|² and a_g = 1 − n_g / N. With one group this is the
    repeated-measures F, with the df of Greenhouse and Geisser (1959).
    """
    # All columns have the same subjects, and so the same K_g and ν_g.
    shares, group_df = effects.shares[:, :, :, 0], effects.df[:, 0]
    k_inverse = inverse_of_total(shares)
    squares = sum(np.sum(delta * matvec(k_inverse, delta), axis=0) for delta in effects.delta.swapaxes(0, 1)[:r])

    parts = np.einsum("ab...,gbc...->gac...", k_inverse, shares)
    weights = np.einsum("gaa...->g...", parts)
    expected = np.sum(weights * effects.variance[:, :r].sum(axis=1), axis=0)

    traces = _traces_of_products(effects.variance, r)
    df_effect = expected**2 / np.sum(np.einsum("gab...,hba...->gh...", parts, parts) * traces, axis=(0, 1))
    df = expected**2 / np.sum(weights**2 * np.einsum("gg...->g...", traces) / group_df, axis=0)
    return RepeatedTest(squares / expected, df_effect, df, np.asarray(squares))
