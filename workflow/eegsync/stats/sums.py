"""Least squares from sums of products, for many values and permutations at once.

The model is y = μ_g + x′β + ε: each group g has its own mean μ_g and error variance, and all share the slopes β.

Every array ends in the axes (draws, *values), which the shapes below write as "...". The small vectors and matrices
of the algebra lie along the first axes, so that each step runs over all draws and values in one go.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.design import Design, Draws

SMALLEST_PIVOT_DOUBLE = 1e-9
SMALLEST_PIVOT_SINGLE = 1e-4
"""In each precision, this keeps a covariate harmless that is constant among the subjects who have a value."""


class Layout(NamedTuple):
    """The part of a fit that depends only on the draw and on who has the value."""

    n: FloatArray
    """n_g, the number of subjects who have the value; shape (groups, ...)."""
    mean_x: FloatArray
    """x̄_g, shape (groups, covariates, ...)."""
    sxx: FloatArray
    """Sxx_g = Σ (x − x̄_g)(x − x̄_g)′, shape (groups, covariates, covariates, ...)."""
    sxx_inverse: FloatArray
    """Sxx⁻¹, where Sxx = Σ_g Sxx_g; shape (covariates, covariates, ...)."""
    df: FloatArray
    """ν_g = n_g − 1 − trace(Sxx⁻¹ Sxx_g), the residual degrees of freedom; shape (groups, ...)."""


class Sums(NamedTuple):
    """The fitted model, group by group."""

    layout: Layout
    mean_y: FloatArray
    """ȳ_g, shape (groups, ...)."""
    slopes: FloatArray
    """β, shape (covariates, ...)."""
    variance: FloatArray
    """s²_g, the residual variance; shape (groups, ...)."""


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


def drawn_columns(design: Design, draws: Draws, dtype: DTypeLike) -> FloatArray:
    """The columns [1, x] of each group in each draw, 0 outside the group.

    The shape is (groups, 1 + covariates, draws, subjects).
    """
    intercept_and_covariates = np.vstack([np.ones(design.n), design.covariates.T])
    columns = design.members[:, None] * intercept_and_covariates
    return np.asarray(columns.astype(dtype).take(draws.order, axis=-1) * draws.weights.astype(dtype))


def layout_of(columns: FloatArray, has_value: FloatArray) -> Layout:
    """The layout for `drawn_columns`. `has_value` is 1 or 0, and has the shape (subjects, *values)."""
    # Column 0 is the intercept, so its products are the counts and the plain sums.
    products = _sum_over_subjects(columns[:, :, None] * columns[:, None], has_value)
    n = products[:, 0, 0]
    sum_x = products[:, 0, 1:]
    mean_x = sum_x / n[:, None]
    sxx = products[:, 1:, 1:] - mean_x[:, :, None] * sum_x[:, None]
    sxx_inverse = inverse(sxx.sum(axis=0))
    return Layout(n, mean_x, sxx, sxx_inverse, df=n - 1 - np.einsum("jk...,gjk...->g...", sxx_inverse, sxx))


def sums_of(
    design: Design, draws: Draws, y: FloatArray, has_value: FloatArray, group_scales: FloatArray | None = None
) -> Sums:
    """Fit the model to each value in each draw, as in an analysis of covariance.

    With Sxx_g, Sxy_g and Syy_g the sums of products about the means of group g:

        β    = Sxx⁻¹ Σ_g Sxy_g
        s²_g = (Syy_g − 2 β′ Sxy_g + β′ Sxx_g β) / ν_g

    Parameters
    ----------
    y : shape (subjects, *values), and 0 where a subject lacks the value
    has_value : 1 or 0, in a shape that broadcasts to that of `y`
    group_scales : shape (groups,). A subject's y is multiplied by the scale of the group that the draw puts them in.
    """
    columns = drawn_columns(design, draws, y.dtype)
    layout = layout_of(columns, has_value)
    if group_scales is not None:
        columns = columns * group_scales.astype(y.dtype)[:, None, None, None]

    products = _sum_over_subjects(columns, y)
    sum_y = products[:, 0]
    mean_y = sum_y / layout.n
    sxy = products[:, 1:] - layout.mean_x * sum_y[:, None]
    slopes = matvec(layout.sxx_inverse, sxy.sum(axis=0))

    residual_squares = _sum_over_subjects(columns[:, 0] ** 2, y**2) - mean_y * sum_y
    if design.covariates.size:
        for group, sxx in enumerate(layout.sxx):
            residual_squares[group] -= np.sum(slopes * (2 * sxy[group] - matvec(sxx, slopes)), axis=0)
    return Sums(layout, mean_y, slopes, variance=np.maximum(residual_squares, 0) / layout.df)
