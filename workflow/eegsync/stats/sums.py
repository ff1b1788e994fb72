"""Least squares from sums of products, for many values and permutations at once.

The model is y = μ_g + x′β + ε: each group g has its own mean μ_g and error variance, and all share the slopes β.

Every array ends in the axes (draws, *values), which the shapes below write as "...". The small vectors and matrices
of the algebra lie along the first axes, so that each step runs over all draws and values in one go.
"""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.stats.design import Design, Draws

SMALLEST_PIVOT_DOUBLE = 1e-9
SMALLEST_PIVOT_SINGLE = 1e-4
"""In each precision, this keeps a covariate harmless that is constant among the subjects who have a value."""


class Sums(NamedTuple):
    """The fitted model, group by group."""

    n: FloatArray
    """n_g, the number of subjects who have the value; shape (groups, ...)."""
    mean_x: FloatArray
    """x̄_g, shape (groups, covariates, ...)."""
    mean_y: FloatArray
    """ȳ_g, shape (groups, ...)."""
    sxx: FloatArray
    """Sxx_g = Σ (x − x̄_g)(x − x̄_g)′, shape (groups, covariates, covariates, ...)."""
    sxx_inverse: FloatArray
    """Sxx⁻¹, where Sxx = Σ_g Sxx_g; shape (covariates, covariates, ...)."""
    slopes: FloatArray
    """β, shape (covariates, ...)."""
    df: FloatArray
    """ν_g, the residual degrees of freedom; shape (groups, ...)."""
    variance: FloatArray
    """s²_g, the residual variance; shape (groups, ...)."""

    def pooled_variance(self, groups: BoolArray) -> FloatArray:
        """s² = Σ ν_g s²_g / Σ ν_g over these groups."""
        return np.asarray(np.sum(self.variance[groups] * self.df[groups], axis=0) / self.df[groups].sum(axis=0))


def inverse(matrix: FloatArray) -> FloatArray:
    """Invert positive definite matrices of the shape (k, k, ...), by Gauss-Jordan elimination."""
    smallest_pivot = SMALLEST_PIVOT_DOUBLE if matrix.dtype == float else SMALLEST_PIVOT_SINGLE
    matrix = matrix.copy()
    for i in range(len(matrix)):
        reciprocal = 1 / np.maximum(matrix[i, i], smallest_pivot)
        row = matrix[i] * reciprocal
        column = matrix[:, i].copy()
        matrix -= column[:, None] * row
        matrix[i] = row
        matrix[:, i] = -column * reciprocal
        matrix[i, i] = reciprocal
    return matrix


def matvec(matrix: FloatArray, vector: FloatArray) -> FloatArray:
    """Multiply matrices of the shape (k, k, ...) with vectors of the shape (k, ...)."""
    return np.asarray(np.einsum("jk...,k...->j...", matrix, vector))


def _sum_over_subjects(columns: FloatArray, values: FloatArray) -> FloatArray:
    """Σ_i columns[..., i] × values[i, ...], as one matrix product."""
    n_subjects = len(values)
    product = columns.reshape(-1, n_subjects) @ values.reshape(n_subjects, -1)
    return np.asarray(product.reshape(*columns.shape[:-1], *values.shape[1:]))


def _drawn_columns(design: Design, draws: Draws, dtype: np.dtype[np.floating]) -> FloatArray:
    """The columns [1, x] of each group in each draw, 0 outside the group.

    The shape is (groups, 1 + covariates, draws, subjects).
    """
    intercept_and_covariates = np.vstack([np.ones(design.n), design.covariates.T])
    columns = design.members[:, None] * intercept_and_covariates
    return np.asarray(columns.astype(dtype)[..., draws.order] * draws.weights.astype(dtype))


def sums_of(
    design: Design,
    draws: Draws,
    y: FloatArray,
    y_squared: FloatArray,
    has_value: FloatArray,
    group_scales: FloatArray | None = None,
) -> Sums:
    """Fit the model to each value in each draw, as in an analysis of covariance.

    With Sxx_g, Sxy_g and Syy_g the sums of products about the means of group g:

        β    = Sxx⁻¹ Σ_g Sxy_g
        ν_g  = n_g − 1 − trace(Sxx⁻¹ Sxx_g)
        s²_g = (Syy_g − 2 β′ Sxy_g + β′ Sxx_g β) / ν_g

    Parameters
    ----------
    y, y_squared : shape (subjects, *values), and 0 where a subject lacks the value
    has_value : 1 or 0, in a shape that broadcasts to that of `y`
    group_scales : shape (groups,). A subject's y is multiplied by the scale of the group that the draw puts them in.
    """
    columns = _drawn_columns(design, draws, y.dtype)
    scaled_columns = columns
    if group_scales is not None:
        scaled_columns = columns * group_scales.astype(y.dtype)[:, None, None, None]

    # Column 0 is the intercept, so its products are the counts and the plain sums.
    column_products = _sum_over_subjects(columns[:, :, None] * columns[:, None], has_value)
    n = column_products[:, 0, 0]
    sum_x = column_products[:, 0, 1:]
    sum_xx = column_products[:, 1:, 1:]
    products_with_y = _sum_over_subjects(scaled_columns, y)
    sum_y = products_with_y[:, 0]
    sum_xy = products_with_y[:, 1:]

    mean_x = sum_x / n[:, None]
    mean_y = sum_y / n
    sxx = sum_xx - mean_x[:, :, None] * sum_x[:, None]
    sxy = sum_xy - mean_x * sum_y[:, None]
    sxx_inverse = inverse(sxx.sum(axis=0))
    slopes = matvec(sxx_inverse, sxy.sum(axis=0))

    # Syy_g and n_g − 1, less what the covariates take of each.
    residual_squares = _sum_over_subjects(scaled_columns[:, 0] ** 2, y_squared) - mean_y * sum_y
    df = n - 1
    if design.covariates.size:
        for group in range(len(n)):
            residual_squares[group] -= np.sum(slopes * (2 * sxy[group] - matvec(sxx[group], slopes)), axis=0)
            df[group] -= np.sum(sxx_inverse * sxx[group], axis=(0, 1))
    variance = np.maximum(residual_squares, 0) / df
    return Sums(n, mean_x, mean_y, sxx, sxx_inverse, slopes, df, variance)
