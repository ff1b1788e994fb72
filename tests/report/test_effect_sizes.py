"""The intervals that robustness.tsv gives a question's effect size."""

import numpy as np
import pytest
from scipy import stats

from eegsync.report.robustness import effect_size

N = 12


def two_groups(rng, d):
    first, second = rng.normal([[d], [0]], size=(2, N))
    size = (first.mean() - second.mean()) / np.sqrt((first.var(ddof=1) + second.var(ddof=1)) / 2)
    return {"effect_size": size, "statistic": stats.ttest_ind(first, second).statistic, "df": 2 * N - 2}


def slope(rng, r):
    return {"effect_size": np.corrcoef(rng.multivariate_normal([0, 0], [[1, r], [r, 1]], N).T)[0, 1], "df": N - 2}


def three_groups(rng, share):
    means = np.sqrt(1.5 * share / (1 - share)) * np.array([[-1], [0], [1]])
    f = stats.f_oneway(*rng.normal(means, size=(3, N))).statistic
    return {"effect_size": 2 * f / (2 * f + 3 * N - 3), "n": 3 * N}


@pytest.mark.parametrize(
    ("size", "draw", "truth"),
    [("d", two_groups, 0.5), ("d", two_groups, -6), ("r", slope, 0.6), ("η²", three_groups, 0.3)],
)
def test_the_interval_holds_the_truth_19_times_in_20(size, draw, truth):
    rng, empty = (
        np.random.default_rng(0),
        dict.fromkeys(("ci_low", "ci_high", "statistic", "df", "n"), "") | {"df_effect": 2},
    )
    _, low, high = np.transpose([effect_size(empty | draw(rng, truth), size) for _ in range(500)])
    assert np.mean((low < truth) & (truth < high)) == pytest.approx(0.95, abs=0.03)
