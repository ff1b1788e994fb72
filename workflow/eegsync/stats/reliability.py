"""How well repeated measurements of the same people agree."""

from typing import NamedTuple

import numpy as np
from scipy import special

from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.stats.model import ALPHA, FEWEST_SUBJECTS

OCCASION_AXIS, SUBJECT_AXIS = -3, -2


class _MeanSquares(NamedTuple):
    """The two-way analysis of variance of k occasions and n subjects."""

    subjects: FloatArray
    occasions: FloatArray
    error: FloatArray


def _mean_squares(x: FloatArray, n: IntArray, df_subjects: FloatArray) -> _MeanSquares:
    k = len(x)
    x = x - nanmean(x, axis=(OCCASION_AXIS, SUBJECT_AXIS))
    subject_means = x.mean(axis=OCCASION_AXIS)
    occasion_means = nanmean(x, axis=SUBJECT_AXIS)
    residuals = x - subject_means - occasion_means[:, None]
    return _MeanSquares(
        subjects=k * np.nansum(subject_means**2, axis=SUBJECT_AXIS) / df_subjects,
        occasions=n * np.sum(occasion_means**2, axis=0) / (k - 1),
        error=np.nansum(residuals**2, axis=(OCCASION_AXIS, SUBJECT_AXIS)) / df_subjects / (k - 1),
    )


def _interval(r: FloatArray, ms: _MeanSquares, k: int, n: IntArray, df_subjects: FloatArray) -> FloatArray:
    """The limits n (F MS_S − MS_E) / (k MS_O + (k n − k − n) MS_E + n F MS_S), at the two outer quantiles F."""
    # Satterthwaite's degrees of freedom, from the two mean squares that make up the disagreement.
    of_occasions = k * r * ms.occasions
    of_error = (n * (1 + (k - 1) * r) - k * r) * ms.error
    df = (of_occasions + of_error) ** 2 / (of_occasions**2 / (k - 1) + of_error**2 / df_subjects / (k - 1))

    f_low = 1 / special.fdtri(df_subjects, df, 1 - ALPHA / 2)
    f_high = special.fdtri(df, df_subjects, 1 - ALPHA / 2)
    f = np.array([f_low, f_high])
    disagreement = k * ms.occasions + (k * n - k - n) * ms.error
    return np.where(r == 1, 1, n * (f * ms.subjects - ms.error) / (disagreement + n * f * ms.subjects))


def icc(values: FloatArray) -> dict[str, FloatArray]:
    """ICC(2,1) of Shrout and Fleiss (1979): the absolute agreement of single measurements, with its 95% interval.

    With the mean squares of the n subjects, the k occasions and the error:

        ICC = (MS_S − MS_E) / (MS_S + (k − 1) MS_E + k (MS_O − MS_E) / n)

    Parameters
    ----------
    values : shape (occasions, subjects, locations). A subject counts at a location where no occasion is NaN.

    Returns
    -------
    `icc`, `ci_low`, `ci_high`, `n`, and the F test against zero as `f`, `df` and a two-sided `p`; each (locations,).
    """
    complete = np.isfinite(values).all(axis=OCCASION_AXIS)
    x = np.where(complete, values, np.nan).astype(float)
    k = len(values)
    n = complete.sum(axis=SUBJECT_AXIS)
    df = np.where(n >= FEWEST_SUBJECTS, n - 1.0, np.nan)
    with np.errstate(invalid="ignore", divide="ignore"):
        ms = _mean_squares(x, n, df)
        r = (ms.subjects - ms.error) / (ms.subjects + (k - 1) * ms.error + k * (ms.occasions - ms.error) / n)
        ci_low, ci_high = _interval(r, ms, k, n, df)
        f = ms.subjects / ms.error
        upper_tail = special.fdtrc(df, df * (k - 1), f)
    p = 2 * np.fmin(upper_tail, 1 - upper_tail)
    return {"icc": r, "ci_low": ci_low, "ci_high": ci_high, "n": n, "f": f, "df": df, "p": p}
