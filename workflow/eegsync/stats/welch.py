"""Welch's t and F, which give each group its own variance, extended to covariates.

The symbols and the order of the axes are those of `sums`.
"""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.design import Design
from eegsync.stats.sums import Sums, inverse, matvec


class Contrast(NamedTuple):
    """An effect with one degree of freedom. Its t is effect / √variance."""

    effect: FloatArray
    variance: FloatArray
    df: FloatArray


def adjusted_means(sums: Sums) -> FloatArray:
    """m_g = ȳ_g − x̄_g′β: each group's mean at the whole cohort's mean of the covariates, which is 0."""
    return np.asarray(sums.mean_y - np.einsum("gj...,j...->g...", sums.mean_x, sums.slopes))


def _variance_by_group(sums: Sums, c_squared: FloatArray | int, d: FloatArray) -> FloatArray:
    """What each group adds to the variance of Σ c_g ȳ_g − d′β, through its mean and through the slopes.

    v_g = s²_g (c²_g / n_g + h′ Sxx_g h), where h = Sxx⁻¹ d.
    """
    h = matvec(sums.sxx_inverse, d)
    through_slopes = np.einsum("j...,gjk...,k...->g...", h, sums.sxx, h)
    return np.asarray(sums.variance * (c_squared / sums.n + through_slopes))


def contrast(design: Design, sums: Sums) -> Contrast:
    """The difference of two groups, a mean or a slope, with its variance and degrees of freedom.

        effect   = Σ c_g ȳ_g − d′β
        variance = Σ v_g
        df       = (Σ v_g)² / Σ (v_g² / ν_g)

    Without covariates v_g = s²_g / n_g, and this is Welch's (1947) test with the df of Satterthwaite (1946).
    With one group it is the t test of ordinary least squares.
    """
    if design.tested == "groups":  # c = (1, −1)
        effect = sums.mean_y[0] - sums.mean_y[1]
        d = sums.mean_x[0] - sums.mean_x[1]
        c_squared = 1
    elif design.tested == "mean":  # c = 1
        effect = sums.mean_y[0].copy()
        d = sums.mean_x[0]
        c_squared = 1
    else:  # c = 0, and d picks the last slope
        effect = np.zeros_like(sums.mean_y[0])
        d = np.zeros_like(sums.mean_x[0])
        d[-1] = -1
        c_squared = 0
    if design.covariates.size:
        effect -= np.sum(d * sums.slopes, axis=0)

    v = _variance_by_group(sums, c_squared, d)
    variance = v.sum(axis=0)
    df = variance**2 / np.sum(v**2 / sums.df, axis=0)
    return Contrast(effect, variance, df)


def range_of_means(sums: Sums) -> tuple[FloatArray, FloatArray]:
    """The largest adjusted mean less the smallest, and its variance as if those two had been chosen beforehand."""
    means = adjusted_means(sums)
    groups = np.indices(means.shape)[0]
    is_largest = groups == means.argmax(axis=0)
    is_smallest = groups == means.argmin(axis=0)
    c = is_largest.astype(float) - is_smallest
    d = np.sum(c[:, None] * sums.mean_x, axis=0)
    return np.ptp(means, axis=0), _variance_by_group(sums, c**2, d).sum(axis=0)


def _covariance_of_differences(sums: Sums) -> FloatArray:
    """The covariance of the q differences m_a − m_0 of the adjusted means from the first; shape (q, q, ...).

    V_ab = Σ_g s²_g h_a′ Sxx_g h_b + s²_0 / n_0, plus s²_a / n_a where a = b. Here h_a = Sxx⁻¹ (x̄_a − x̄_0).
    """
    h = np.array([matvec(sums.sxx_inverse, mean_x - sums.mean_x[0]) for mean_x in sums.mean_x[1:]])
    h_sxx_h = np.einsum("aj...,gjk...,bk...->gab...", h, sums.sxx, h)
    through_slopes = np.sum(sums.variance[:, None, None] * h_sxx_h, axis=0)

    variance_of_mean = sums.variance / sums.n
    covariance = through_slopes + variance_of_mean[0]
    for a in range(len(covariance)):
        covariance[a, a] += variance_of_mean[1 + a]
    return np.asarray(covariance)


def _wald_statistic(sums: Sums) -> FloatArray:
    """Q = Δ′ V⁻¹ Δ, for the differences Δ of the adjusted means from the first, and their covariance V."""
    means = adjusted_means(sums)
    differences = means[1:] - means[0]
    # Scaled to about 1, V stays clear of the smallest pivot that `inverse` allows.
    scale = 1 / np.mean(sums.variance / sums.n, axis=0)
    scaled_inverse = inverse(_covariance_of_differences(sums) * scale)
    return np.asarray(scale * np.sum(differences * matvec(scaled_inverse, differences), axis=0))


def omnibus(sums: Sums) -> tuple[FloatArray, FloatArray]:
    """Welch's (1951) F for whether q + 1 groups differ, and its denominator's degrees of freedom.

        w_g = n_g / s²_g
        Λ   = Σ (1 − w_g / Σ w)² / ν_g
        F   = Q / (q + 2 (q − 1) / (q + 2) Λ)
        df  = q (q + 2) / (3 Λ)

    Q is Wald's statistic. Without covariates it is Welch's Σ w_g (ȳ_g − ȳ)², where ȳ is the mean weighted by w.
    """
    q = len(sums.n) - 1
    variance_of_mean = sums.variance / sums.n  # 1 / w_g
    share_of_weight = 1 / (variance_of_mean * np.sum(1 / variance_of_mean, axis=0))
    lambda_ = np.sum((1 - share_of_weight) ** 2 / sums.df, axis=0)
    f = _wald_statistic(sums) / (q + 2 * (q - 1) / (q + 2) * lambda_)
    df = q * (q + 2) / (3 * lambda_)
    return f, df
