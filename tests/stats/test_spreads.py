"""The correction for unequal spreads, against the algebra of docs/methods/statistics.md."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from eegsync.stats.design import Design
from eegsync.stats.draws import draws_for
from eegsync.stats.model import Model
from eegsync.stats.screen import Screen
from eegsync.stats.spreads import centring_factor, unequal_spreads, with_spreads_restored


def cohort(sizes, sds, n_perm=199):
    rng = np.random.default_rng(0)
    groups = np.repeat(range(len(sizes)), sizes)
    values = rng.standard_normal((len(groups), 50)) * np.array(sds)[groups, None]
    design = Design.of_groups(groups)
    return groups, values, Model(design, values), draws_for(design, rng, n_perm)


def log_sd_ratios(values, groups):
    variances = np.array([values[groups == group].var(axis=0, ddof=1) for group in (0, 1)])
    pooled = np.average(variances, axis=0, weights=np.bincount(groups) - 1)
    return np.log(np.maximum(variances / pooled, 0.01)).mean(axis=1) / 2


def weaker_z(values, groups):
    """Welch's or Student's test, whichever is nearer to zero as the z of Peizer and Pratt (1968)."""
    z = []
    for equal_var in (False, True):
        test = stats.ttest_ind(values[groups == 0], values[groups == 1], equal_var=equal_var)
        t, df = test.statistic, test.df
        z.append((df - 2 / 3 + 0.1 / df) * np.sqrt(np.log1p(t**2 / df) / (df - 5 / 6)))
    return np.sign(t) * np.min(z, axis=0)


def test_the_corrected_null_is_the_weaker_t_test_of_evened_permuted_and_rescaled_residuals():
    groups, values, model, draws = cohort([8, 28], [2, 1])
    log_ratios = np.array([log_sd_ratios(values, groups[order]) for order in draws.first(100).order])
    log_sigma = log_ratios[0] - log_ratios[1:].mean(axis=0)
    sigma = np.exp(log_sigma)
    tau = np.exp(log_sigma + np.sign(log_sigma) * log_ratios[1:].std(axis=0))
    spreads = unequal_spreads(Screen(model), draws)
    assert np.allclose(spreads, [sigma, tau], rtol=1e-5)
    assert sigma[0] / sigma[1] == pytest.approx(2, rel=0.1)

    evened = (values - values.mean(axis=0)) / sigma[groups, None]
    evened -= evened.mean(axis=0)
    missing_share = (tau[0] - tau[1]) ** 2 / (36 * (tau[0] ** 2 / 8 + tau[1] ** 2 / 28))
    expected = []
    for drawn_groups in groups[draws.first(200).order[1:]]:
        expected.append(weaker_z(evened * tau[drawn_groups, None], drawn_groups) / np.sqrt(1 - missing_share))
    # Squared, because in single precision the root of log(1 + t²/df) has few digits near zero.
    scores = np.zeros((199, 50))
    for strong in with_spreads_restored(model, spreads).scores(next(draws.batches(199)), 0):
        scores[strong.draws, strong.values] = strong.scores
    assert np.allclose(scores * np.abs(scores), expected * np.abs(expected), rtol=1e-4, atol=1e-5)


def every_grouping(sizes):
    """Each way to label the subjects with groups of these sizes."""
    if len(sizes) == 1:
        yield np.zeros(sizes[0], int)
        return
    for last_group in combinations(range(sum(sizes)), sizes[-1]):
        for other_groups in every_grouping(sizes[:-1]):
            groups = np.full(sum(sizes), len(sizes) - 1)
            groups[np.setdiff1d(range(sum(sizes)), last_group)] = other_groups
            yield groups


@pytest.mark.parametrize(("sizes", "tau"), [([3, 7], [3, 1]), ([2, 3, 4], [4, 1, 2]), ([4, 4], [1, 1])])
def test_over_all_permutations_the_centring_factor_restores_the_mean_of_walds_statistic(sizes, tau):
    n, tau = np.array(sizes), np.array(tau, float)
    residuals = stats.zscore(np.random.default_rng(0).exponential(size=n.sum()), ddof=1)
    weights = n / tau**2
    wald = []
    for groups in every_grouping(sizes):
        means = tau * np.bincount(groups, residuals) / n
        wald.append(weights @ (means - np.average(means, weights=weights)) ** 2)
    assert np.mean(wald) * centring_factor(tau, Design.of_groups(groups)) ** 2 == pytest.approx(len(sizes) - 1)


@pytest.mark.parametrize(
    ("sizes", "sds", "n_perm", "corrected"),
    [
        ([8, 28], [2, 1], 199, True),
        ([18, 18], [2, 1], 199, True),
        ([6, 10, 14], [2, 1, 1], 199, True),
        ([8, 28], [1, 2], 199, False),
        ([8, 28], [1, 1], 199, False),
        ([4, 6], [3, 1], 208, True),
        ([4, 6], [3, 1], 209, False),  # with the observed one, these are all 210 groupings
    ],
)
def test_spreads_are_corrected_if_a_group_that_is_no_larger_varies_more_and_draws_are_random(
    sizes, sds, n_perm, corrected
):
    *_, model, draws = cohort(sizes, sds, n_perm)
    assert (unequal_spreads(Screen(model), draws) is not None) == corrected
