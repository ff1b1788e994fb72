"""How well repeated measurements of the same people agree."""

import numpy as np
from scipy import special

from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.stats.model import ALPHA, FEWEST_SUBJECTS

OCCASION_AXIS, SUBJECT_AXIS = -3, -2


def icc(values: FloatArray) -> dict[str, FloatArray]:
    """ICC(2,1) of Shrout and Fleiss (1979): the absolute agreement of single measurements, with its 95% interval.

    Parameters
    ----------
    values : shape (occasions, subjects, places). A subject counts at a place where no occasion is NaN.

    Returns
    -------
    `icc`, `ci_low`, `ci_high`, `n`, and the F test against zero as `f`, `df` and a two-sided `p`; each (places,).
    """
    x, k = np.where(np.isfinite(values).all(axis=OCCASION_AXIS), values, np.nan).astype(float), len(values)
    n = np.isfinite(x[0]).sum(axis=SUBJECT_AXIS)
    x -= nanmean(x, axis=(OCCASION_AXIS, SUBJECT_AXIS))
    of_subjects, of_occasions = x.mean(axis=OCCASION_AXIS), nanmean(x, axis=SUBJECT_AXIS)
    with np.errstate(invalid="ignore", divide="ignore"):
        df = np.where(n >= FEWEST_SUBJECTS, n - 1.0, np.nan)
        subjects = k * np.nansum(of_subjects**2, axis=SUBJECT_AXIS) / df
        occasions = n * np.sum(of_occasions**2, axis=0) / (k - 1)
        residuals = x - of_subjects - of_occasions[:, None]
        error = np.nansum(residuals**2, axis=(OCCASION_AXIS, SUBJECT_AXIS)) / df / (k - 1)
        r = (subjects - error) / (subjects + (k - 1) * error + k * (occasions - error) / n)
        # Satterthwaite's degrees of freedom, from the two mean squares that make up the disagreement.
        first, second = k * r * occasions, (n * (1 + (k - 1) * r) - k * r) * error
        mixed = (first + second) ** 2 / (first**2 / (k - 1) + second**2 / df / (k - 1))
        limits = np.array([1 / special.fdtri(df, mixed, 1 - ALPHA / 2), special.fdtri(mixed, df, 1 - ALPHA / 2)])
        rest = k * occasions + (k * n - k - n) * error
        low, high = np.where(r == 1, 1, n * (limits * subjects - error) / (rest + n * limits * subjects))
        above = special.fdtrc(df, df * (k - 1), f := subjects / error)
    return {"icc": r, "ci_low": low, "ci_high": high, "n": n, "f": f, "df": df, "p": 2 * np.fmin(above, 1 - above)}
