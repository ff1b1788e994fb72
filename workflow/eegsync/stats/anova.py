"""Analysis of variance, for independent values and for those repeated within subjects.

statsmodels' `AnovaRM` has no correction for sphericity, and MNE's `f_mway_rm` does not return the corrected degrees of
freedom. `anova_lm` needs the formula interface, which is slow to import. The tests hold both functions to statsmodels.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import scipy  # `scipy.stats` takes most of a second to load, and does so at its first use

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.model import FEWEST_SUBJECTS

SUBJECT_AXIS, LEVEL_AXIS = range(2)


class Anova(NamedTuple):
    f: float
    df_effect: float
    df_error: float
    p: float


UNTESTED = Anova(np.nan, np.nan, np.nan, np.nan)


def repeated_anova(table: FloatArray) -> Anova:
    """Test whether the levels differ within subjects. All is NaN if there are too few of either.

    With m the levels' means and S the covariance of the levels, both after each subject's own mean is taken out:

        F         = n Σ m² / trace(S)
        df_effect = trace(S)² / trace(S²), which is ε (levels − 1) of Greenhouse and Geisser (1959)
        df_error  = df_effect (n − 1)

    Parameters
    ----------
    table : shape (subjects, levels)
    """
    n_subjects, n_levels = table.shape
    if n_subjects < FEWEST_SUBJECTS or n_levels < 2:
        return UNTESTED
    within_subjects = table - table.mean(axis=LEVEL_AXIS, keepdims=True)
    level_means = within_subjects.mean(axis=SUBJECT_AXIS)
    scatter = (within_subjects - level_means).T @ (within_subjects - level_means)  # (n − 1) S
    f = n_subjects * (level_means @ level_means) / (np.trace(scatter) / (n_subjects - 1))
    df_effect = np.trace(scatter) ** 2 / (scatter**2).sum() if n_levels > 2 else 1.0
    df_error = df_effect * (n_subjects - 1)
    return Anova(f, df_effect, df_error, scipy.stats.f.sf(f, df_effect, df_error))


def _columns_of(term: FloatArray) -> FloatArray:
    """A covariate as it is, and a factor as an indicator for each level but the first."""
    if term.dtype.kind == "f":
        return term[:, None]
    return np.asarray(term[:, None] == np.unique(term)[1:])


def _least_squares(values: FloatArray, columns: Iterable[FloatArray]) -> tuple[float, int]:
    """The residual sum of squares and the rank of the model with an intercept and these columns."""
    design_matrix = np.column_stack([np.ones(len(values)), *columns])
    coefficients, _, rank, _ = np.linalg.lstsq(design_matrix, values)
    return float(np.sum((values - design_matrix @ coefficients) ** 2)), int(rank)


def additive_anova(values: FloatArray, terms: Mapping[str, FloatArray]) -> tuple[dict[str, Anova], float]:
    """The F of each term given all others, for independent `values`; and the residual mean square.

    F = ((RSS without the term − RSS) / df_effect) / (RSS / df_error), where RSS is the residual sum of squares.
    A term of floats is a covariate, and any other is a factor.
    """
    columns = {name: _columns_of(term) for name, term in terms.items()}
    rss, rank = _least_squares(values, columns.values())
    df_error = len(values) - rank
    mean_square_error = rss / df_error if df_error else np.nan

    tests = {}
    for name in terms:
        other_columns = [columns[other] for other in terms if other != name]
        rss_without, rank_without = _least_squares(values, other_columns)
        df_effect = rank - rank_without
        f = (rss_without - rss) / df_effect / mean_square_error if df_effect else np.nan
        tests[name] = Anova(f, df_effect, df_error, scipy.stats.f.sf(f, df_effect, df_error))
    return tests, mean_square_error
