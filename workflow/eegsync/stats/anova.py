"""Analysis of variance for measures that are repeated within subjects."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from eegsync.arrays import FloatArray


class Anova(NamedTuple):
    f: float
    df_effect: float
    df_error: float
    p: float


def repeated_anova(table: FloatArray) -> Anova:
    """Do the levels differ? `table` is (subjects, levels); the df carry Greenhouse and Geisser's correction."""
    n, levels = table.shape
    within = table - table.mean(axis=1, keepdims=True)
    effect = within.mean(axis=0)
    scatter = (within - effect).T @ (within - effect)
    f = n * (effect @ effect) / (np.trace(scatter) / (n - 1))
    df = np.trace(scatter) ** 2 / (scatter**2).sum() if levels > 2 else 1.0
    return Anova(f, df, df * (n - 1), stats.f.sf(f, df, df * (n - 1)))
