"""Polynomials through a few points, and the choice of their order by leaving one point out."""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray


class Errors(NamedTuple):
    """The root mean square errors of a fit to all points, and of predicting each point from the others."""

    fitted: FloatArray
    left_out: FloatArray


def standardised(x: FloatArray, like: FloatArray | None = None) -> FloatArray:
    """z-scores of `x`, by its own mean and standard deviation or by those of `like`."""
    like = x if like is None else like
    return np.asarray((x - like.mean()) / like.std(ddof=1))


def projection(x: FloatArray, order: int) -> FloatArray:
    """The hat matrix H, which takes values at `x` to their least-squares polynomial."""
    basis, _ = np.linalg.qr(np.vander(standardised(x), order + 1))
    return np.asarray(basis @ basis.T)


def fit_errors(x: FloatArray, y: FloatArray, order: int) -> Errors:
    """Root mean square error of a least-squares fit, and of predicting each point from the others.

    A point's left-out residual is e_i / (1 − H_ii), so nothing is fitted again (PRESS, Allen 1974).
    `y` has the shape (..., points), and so each error has the shape (...).
    """
    hat = projection(x, order)
    residuals = y - y @ hat
    left_out = residuals / (1 - hat.diagonal())
    return Errors(np.sqrt((residuals**2).mean(axis=-1)), np.sqrt((left_out**2).mean(axis=-1)))
