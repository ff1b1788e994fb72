"""Welch's t and F, which give each group its own variance, extended to covariates.

The symbols and the order of the axes are those of `sums`.
"""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.stats.design import Design
from eegsync.stats.sums import Layout, Sums, inverse, matvec


class Effects(NamedTuple):
    """The q effects that a design tests, and all that their test needs."""

    delta: FloatArray
    """Δ, shape (q, ...)."""
    shares: FloatArray
    """K_g, what each group adds to the covariance V = Σ s²_g K_g of the effects; shape (groups, q, q, ...)."""
    n: FloatArray
    df: FloatArray
    variance: FloatArray
    """n_g, ν_g and s²_g have the shape (groups, ...)."""

    def pooled(self, groups: BoolArray) -> "Effects":
        """The same, with s² = Σ ν_g s²_g / Σ ν_g of these groups in the place of every s²_g."""
        variance = np.sum(self.variance[groups] * self.df[groups], axis=0) / self.df[groups].sum(axis=0)
        return self._replace(variance=np.broadcast_to(variance, self.variance.shape))


def adjusted_means(sums: Sums) -> FloatArray:
    """m_g = ȳ_g − x̄_g′β: each group's mean at the whole cohort's mean of the covariates, which is 0."""
    return np.asarray(sums.mean_y - np.einsum("gj...,j...->g...", sums.layout.mean_x, sums.slopes))


def weights_of(design: Design, layout: Layout) -> tuple[FloatArray, FloatArray]:
    """c and d of the effects Δ_a = Σ c_ag ȳ_g − d_a′β.

    For a contrast of the adjusted means d = Σ c_g x̄_g. For a slope c = 0, and −d picks it.
    """
    c = design.group_contrasts.astype(layout.n.dtype)
    d = np.tensordot(c, layout.mean_x, 1)
    if design.tested == "slope":
        d[0, -1] = -1
    return c, d


def shares_of(layout: Layout, c: FloatArray, d: FloatArray) -> FloatArray:
    """What each group adds to the effects' covariance, through its mean and through the slopes.

    K_g,ab = c_ag c_bg / n_g + h_a′ Sxx_g h_b, where h_a = Sxx⁻¹ d_a
    """
    h = np.einsum("jk...,ak...->aj...", layout.sxx_inverse, d)
    sxx_h = np.einsum("gjk...,bk...->gbj...", layout.sxx, h)
    through_mean = np.einsum("gab...,g...->gab...", np.einsum("ag...,bg...->gab...", c, c), 1 / layout.n)
    return np.asarray(through_mean + np.einsum("aj...,gbj...->gab...", h, sxx_h))


def _effects(sums: Sums, c: FloatArray, d: FloatArray) -> Effects:
    delta = np.einsum("ag...,g...->a...", c, sums.mean_y) - np.einsum("aj...,j...->a...", d, sums.slopes)
    return Effects(delta, shares_of(sums.layout, c, d), sums.layout.n, sums.layout.df, sums.variance)


def effects_of(design: Design, sums: Sums) -> Effects:
    return _effects(sums, *weights_of(design, sums.layout))


def variance_of(effects: Effects) -> FloatArray:
    """The variance Σ s²_g K_g of a single effect."""
    return np.asarray(np.sum(effects.variance * effects.shares[:, 0, 0], axis=0))


def contrast(effects: Effects) -> tuple[FloatArray, FloatArray]:
    """The variance of a single effect, and its degrees of freedom.

        variance = Σ v_g, where v_g = s²_g K_g
        df       = (Σ v_g)² / Σ (v_g² / ν_g)

    Without covariates v_g = c²_g s²_g / n_g, and this is Welch's (1947) test with the df of Satterthwaite (1946).
    With one group it is the t test of ordinary least squares.
    """
    v = effects.variance * effects.shares[:, 0, 0]
    variance = v.sum(axis=0)
    return variance, variance**2 / np.sum(v**2 / effects.df, axis=0)


def range_of_means(sums: Sums) -> tuple[FloatArray, FloatArray]:
    """The largest adjusted mean less the smallest, and its variance as if those two had been chosen beforehand."""
    means = adjusted_means(sums)
    groups = np.indices(means.shape)[0]
    is_largest = groups == means.argmax(axis=0)
    is_smallest = groups == means.argmin(axis=0)
    c = is_largest.astype(float) - is_smallest
    d = np.sum(c[:, None] * sums.layout.mean_x, axis=0)
    return np.ptp(means, axis=0), variance_of(_effects(sums, c[None], d[None]))


def _wald_statistic(effects: Effects) -> FloatArray:
    """Q = Δ′ V⁻¹ Δ."""
    covariance = np.einsum("g...,gab...->ab...", effects.variance, effects.shares)
    # Scaled to about 1, V stays clear of the smallest pivot that `inverse` allows.
    scale = 1 / np.mean(effects.variance / effects.n, axis=0)
    return np.asarray(scale * np.sum(effects.delta * matvec(inverse(covariance * scale), effects.delta), axis=0))


def omnibus(effects: Effects) -> tuple[FloatArray, FloatArray]:
    """Welch's (1951) F for whether q + 1 groups differ, and its denominator's degrees of freedom.

        w_g = n_g / s²_g
        Λ   = Σ (1 − w_g / Σ w)² / ν_g
        F   = Q / (q + 2 (q − 1) / (q + 2) Λ)
        df  = q (q + 2) / (3 Λ)

    Q is Wald's statistic. Without covariates it is Welch's Σ w_g (ȳ_g − ȳ)², where ȳ is the mean weighted by w.
    """
    q = len(effects.delta)
    variance_of_mean = effects.variance / effects.n  # 1 / w_g
    share_of_weight = 1 / (variance_of_mean * np.sum(1 / variance_of_mean, axis=0))
    lambda_ = np.sum((1 - share_of_weight) ** 2 / effects.df, axis=0)
    f = _wald_statistic(effects) / (q + 2 * (q - 1) / (q + 2) * lambda_)
    df = q * (q + 2) / (3 * lambda_)
    return f, df
