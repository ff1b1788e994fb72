"""The scale on which the corrections compare values whose degrees of freedom differ.

A score is the root of a χ² that has nearly the test's own p. The χ² has one degree of freedom, so that the score is
a z; only for Welch's F it has as many as the effect. Exact p values would take far longer.
"""

import numpy as np
from scipy import special

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.box import repeated_test
from eegsync.stats.design import Design
from eegsync.stats.welch import Effects, contrast, omnibus, variance_of

NO_FAR_TAIL = 12
"""Up to this many subjects cannot give the small p at which skew matters."""


def _score_df(design: Design) -> int:
    return 1 if design.is_repeated else design.df_effect


def score_at(design: Design, p: float) -> float:
    """The absolute score that has this uncorrected p."""
    return float(np.sqrt(special.chdtri(_score_df(design), p)))


def p_of(design: Design, scores: FloatArray) -> FloatArray:
    """The uncorrected p of each score."""
    return np.asarray(special.chdtrc(_score_df(design), scores**2))


def z_of(log_ratio: FloatArray | float, df: FloatArray) -> FloatArray:
    """The |z| that has nearly the same p as a t, from `log_ratio` = log(1 + t² / df).

    z = (df − 2/3 + 0.1 / df) √(log(1 + t² / df) / (df − 5/6)), after Peizer and Pratt (1968).
    """
    return np.asarray((df - 2 / 3 + 0.1 / df) * np.sqrt(log_ratio / (df - 5 / 6)))


def t_of(z: float, df: FloatArray) -> FloatArray:
    """The |t| that `z_of` turns into this z."""
    return np.asarray(np.sqrt(df * np.expm1((z / z_of(1, df)) ** 2)))


def _chi_squared_of(f: FloatArray, q: FloatArray | int, df: FloatArray) -> FloatArray:
    """The χ² with nearly the same p as an F: (df + q/2 − 1) log(1 + q F / df), after Bartlett (1938)."""
    return np.asarray((df + q / 2 - 1) * np.log(1 + q * f / df))


def _with_other_df(chi_squared: FloatArray | float, df: FloatArray | int, other_df: FloatArray | int) -> FloatArray:
    """The χ² of `other_df` with nearly the same p, because ∛(χ² / df) is nearly normal (Wilson and Hilferty 1931)."""
    variance, other_variance = 2 / (9 * df), 2 / (9 * other_df)
    z = (np.cbrt(chi_squared / df) - 1 + variance) / variance**0.5
    root = np.maximum(1 - other_variance + z * other_variance**0.5, 0)
    return np.asarray(other_df * root * root * root)


def _is_weaker_of_two(design: Design) -> bool:
    """Whether the score is the weaker of the tests with separate and with pooled variances.

    In skewed values, a small group that lacks the few large ones has both a low mean and a tiny variance.
    """
    return bool(np.ptp(design.effective_sizes) > 0 and design.group_sizes[design.compared].sum() > NO_FAR_TAIL)


def t_tests(design: Design, effects: Effects) -> list[tuple[FloatArray, FloatArray]]:
    """The variance and the df of each t test that the score is the weakest of."""
    residual_df = effects.df[design.compared].sum(axis=0)
    if not _is_weaker_of_two(design):
        return [(variance_of(effects), residual_df)]
    return [contrast(effects), (variance_of(effects.pooled(design.compared)), residual_df)]


def _t_scores(design: Design, effects: Effects) -> FloatArray:
    effect = effects.delta[0]
    # `log1p` takes five times as long as `log`, and gains only among scores near zero.
    z = [z_of(np.log(1 + effect**2 / (variance * df)), df) for variance, df in t_tests(design, effects)]
    return np.asarray(np.copysign(np.minimum(z[0], z[-1]), effect))


def _omnibus_scores(design: Design, effects: Effects) -> FloatArray:
    f, df = omnibus(effects)
    chi_squared = _chi_squared_of(f, design.df_effect, df)
    if _is_weaker_of_two(design):
        f, df = omnibus(effects.pooled(design.compared))
        chi_squared = np.minimum(chi_squared, _chi_squared_of(f, design.df_effect, df))
    return np.asarray(np.sqrt(chi_squared))


def _repeated_scores(design: Design, effects: Effects) -> FloatArray:
    r = len(design.occasion_weights)
    f, df_effect, df, _ = repeated_test(effects, r)
    chi_squared = _with_other_df(_chi_squared_of(f, df_effect, df), df_effect, 1)
    if _is_weaker_of_two(design):
        # The classical test of a mixed design, with the df of Greenhouse and Geisser.
        f, df_effect, *_ = repeated_test(effects.pooled(design.compared), r)
        df = df_effect / len(effects.delta) * effects.df[design.compared, 0].sum(axis=0)
        chi_squared = np.minimum(chi_squared, _with_other_df(_chi_squared_of(f, df_effect, df), df_effect, 1))
    return np.asarray(np.sqrt(chi_squared))


def scores_of(design: Design, effects: Effects) -> FloatArray:
    """The score of each test, with the effect's sign if it has one. It is 0 where there is no test."""
    has_df = effects.df.min(axis=0) > 0.5
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        if design.is_repeated:
            scores, has_df = _repeated_scores(design, effects), has_df[0]
        else:
            scores = _omnibus_scores(design, effects) if design.is_omnibus else _t_scores(design, effects)
    return np.where(np.isfinite(scores) & has_df, scores, np.float32(0))


def least_statistic(design: Design, score: float) -> float:
    """The least t², Wald's Q or repeated F that can have this score, whatever the degrees of freedom."""
    if design.is_repeated:
        df_effect = np.linspace(1, design.df_effect, 100)
        f = np.min(_with_other_df(score**2, 1, df_effect) / df_effect)
        # Below 1, Bartlett's χ² can exceed q F.
        return float(f) if f >= 1 else 0.0
    return score**2 if design.is_omnibus else float(t_of(score, np.array(design.n)) ** 2)
