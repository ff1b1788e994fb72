"""The interval of a standardised effect, and what that lets an answer rule out."""

from typing import Any

import numpy as np
from scipy import special

from eegsync.measures.moments import fisher_z
from eegsync.stats.model import ALPHA

TAILS = np.array([1 - ALPHA / 2, ALPHA / 2])
LARGE = {"d": 0.8, "r": 0.5, "η²": 0.14}
"""Cohen's (1988) large effects."""
BEYOND_BELIEF = {"d": 2.0, "r": 0.7, "η²": 0.5}
"""About the same size in each form. That no effect is larger than this is not worth saying."""


def size_interval(test: Any, size: str, *, is_repeated: bool) -> tuple[float, float]:
    """The 95% interval of one test's effect size, whose name is `size`.

    For r that is tanh(z ± 1.96 / √(df − 1)), with Fisher's z. For d it is the interval of the t's noncentrality,
    times d / t. For η² it is λ / (λ + df_effect + df_error + 1) at the ends of the interval of the F's noncentrality λ
    (Steiger 2004).
    """
    value = test.effect_size
    if size.endswith("r"):
        low, high = np.tanh(fisher_z(value) - special.ndtri(TAILS) / np.sqrt(max(test.df - 1, 1)))
    elif size.endswith("d"):
        d_per_t = value / test.statistic if test.statistic else np.nan
        low, high = special.nctdtrinc(test.df, TAILS, test.statistic) * d_per_t
    elif size.endswith("η²"):
        df_error = test.df if is_repeated else test.n - test.df_effect - 1
        f = value / max(1 - value, 1e-12) * df_error / test.df_effect
        is_above_zero = special.fdtr(test.df_effect, df_error, f) > TAILS
        noncentrality = np.where(is_above_zero, special.ncfdtrinc(test.df_effect, df_error, TAILS, f), 0)
        low, high = noncentrality / (noncentrality + test.df_effect + df_error + 1)
    else:
        low, high = test.ci_low, test.ci_high
    return float(low), float(high)


def largest_not_ruled_out(test: Any, size: str, *, is_repeated: bool) -> float:
    """The far end of the effect size's interval. For d it is that of the effect's own interval, in SDs."""
    if size.endswith("d"):
        return float(max(abs(test.ci_low), abs(test.ci_high)) / test.spread)
    return max(map(abs, size_interval(test, size, is_repeated=is_repeated)))


def ruled_out_text(bound: float, size: str, where: str = "") -> str:
    """What it means that effects beyond `bound` are ruled out. `where` is such as ' over the whole head'."""
    kind, too_small = size.split()[-1], "The study is too small to rule out even large effects"
    if not bound < BEYOND_BELIEF[kind]:
        return f"{too_small}."
    if bound > LARGE[kind]:
        return f"{too_small}: only effects beyond {size} = {bound:.2f} are ruled out{where}."
    return f"Effects beyond {size} = {bound:.2f} are ruled out{where}, but smaller ones are not."
