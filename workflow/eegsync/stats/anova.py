"""Analysis of variance, for independent values and for those repeated within subjects.

statsmodels' `AnovaRM` has no correction for sphericity, and MNE's `f_mway_rm` does not return the corrected degrees of
freedom. `anova_lm` needs the formula interface, which is slow to import. The tests hold both functions to statsmodels.
"""

from collections.abc import Mapping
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
    """Do the levels differ? `table` is (subjects, levels); the df carry Greenhouse and Geisser's correction.

    All is NaN if there are too few of either.
    """
    n, levels = table.shape
    if n < FEWEST_SUBJECTS or levels < 2:
        return UNTESTED
    within = table - table.mean(axis=LEVEL_AXIS, keepdims=True)
    effect = within.mean(axis=SUBJECT_AXIS)
    scatter = (within - effect).T @ (within - effect)
    f = n * (effect @ effect) / (np.trace(scatter) / (n - 1))
    df = np.trace(scatter) ** 2 / (scatter**2).sum() if levels > 2 else 1.0
    return Anova(f, df, df * (n - 1), scipy.stats.f.sf(f, df, df * (n - 1)))


def additive_anova(values: FloatArray, terms: Mapping[str, FloatArray]) -> tuple[dict[str, Anova], float]:
    """The F of each term given all others, for independent `values`; and the residual mean square.

    A term of floats is a covariate, and any other is a factor.
    """
    columns = {
        name: term[:, None] if term.dtype.kind == "f" else term[:, None] == np.unique(term)[1:]
        for name, term in terms.items()
    }

    def fit(without: str | None) -> tuple[float, int]:
        model = np.column_stack([np.ones(len(values)), *(part for name, part in columns.items() if name != without)])
        weights, _, rank, _ = np.linalg.lstsq(model, values)
        return float(np.sum((values - model @ weights) ** 2)), int(rank)

    error, rank = fit(None)
    df_error, tests = len(values) - rank, {}
    for name in terms:
        larger, smaller_rank = fit(name)
        df = rank - smaller_rank
        f = (larger - error) / df / (error / df_error) if df and df_error else np.nan
        tests[name] = Anova(f, df, df_error, scipy.stats.f.sf(f, df, df_error))
    return tests, error / df_error if df_error else np.nan
