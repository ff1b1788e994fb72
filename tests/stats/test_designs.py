"""Contrasts, repeated measures and simultaneous intervals, against SciPy, statsmodels and their formulas."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import linalg, stats
from statsmodels.stats.anova import AnovaRM
from statsmodels.stats.oneway import anova_oneway

from eegsync.stats.anova import repeated_anova
from eegsync.stats.design import Design
from eegsync.stats.draws import draws_for
from eegsync.stats.family import Block, family_of
from eegsync.stats.repeated import model_of, shifted_model

RNG = np.random.default_rng(0)
N, GROUPS = 24, np.repeat([0, 1, 2, 3], [4, 5, 6, 9])
COVARIATES = RNG.normal(size=(N, 2)) + GROUPS[:, None] / 2
VALUES = RNG.normal(size=(4, N, 3)) * (4 - GROUPS[:, None]) * np.array([1, 1, 2, 3])[:, None, None] + COVARIATES[:, :1]
VALUES[2, [0, 12], 1] = np.nan


def family(design, values, n_perm=199, seed=0, **options):
    blocks = [Block("site", values[:, :, None])]
    return family_of(design, blocks, draws_for(design, np.random.default_rng(seed), n_perm), 0.01, **options)


def test_weights_of_one_and_minus_one_are_the_paired_test_whatever_the_other_occasions_hold():
    fit = model_of(Design.of_mean(N).within([1, 0, 0, -1]), VALUES).fit()
    theirs = stats.ttest_rel(VALUES[0], VALUES[3])
    assert np.allclose([fit.statistic, fit.p, *fit.interval], [*theirs, *theirs.confidence_interval()])
    assert model_of(Design.of_mean(N).within([1, 1, -2, 0]), VALUES).fit().n.tolist() == [N, N - 2, N]


@pytest.mark.parametrize("covariates", [np.empty((N, 0)), COVARIATES])
@pytest.mark.parametrize("weights", [[1, -1, -1, 1], [-3, -1, 1, 3], [0, 1, 0, -1]])
def test_a_contrast_of_groups_has_statsmodels_effect_and_satterthwaites_df(weights, covariates):
    y, members = VALUES[0, :, 0], np.eye(4)[GROUPS]
    columns = np.column_stack([members, covariates])
    ols = sm.OLS(y, columns).fit()
    df = (1 - ols.get_influence().hat_matrix_diag) @ members
    parts = (weights @ np.linalg.pinv(columns)[:4]) ** 2 @ members * (ols.resid**2 @ members / df)
    fit = model_of(Design.of_groups(GROUPS, covariates, weights), VALUES[:1]).fit()
    expected = weights @ ols.params[:4], np.sqrt(parts.sum()), parts.sum() ** 2 / np.sum(parts**2 / df)
    assert (fit.effect[0], fit.error[0], fit.df[0]) == pytest.approx(expected)


def test_groups_with_the_weight_zero_change_nothing():
    compared = GROUPS % 2 == 1
    among_all = family(Design.of_groups(GROUPS, weights=[0, 1, 0, -1]), VALUES[:1]).tests
    alone = family(Design.of_groups(GROUPS[compared] // 2), VALUES[:1, compared]).tests
    pd.testing.assert_frame_equal(among_all.drop(columns="n"), alone.drop(columns="n"), rtol=1e-4)


def test_main_effects_change_no_p_of_an_interaction():
    design = Design.of_groups(GROUPS, COVARIATES, [1, -1, -1, 1])
    main_effects = (50 * (GROUPS // 2) + 20 * (GROUPS % 2))[:, None]
    pd.testing.assert_frame_equal(
        family(design, VALUES[:1]).tests, family(design, VALUES[:1] + main_effects).tests, rtol=1e-4
    )


def test_one_repeated_group_has_statsmodels_f_with_the_df_of_greenhouse_and_geisser():
    fit = model_of(Design.of_mean(N).repeated(4), VALUES).fit()
    for value, table in enumerate(VALUES.T):
        table = table[np.isfinite(table).all(axis=1)]
        long = pd.DataFrame(table).reset_index().melt("index")
        f, df_effect, df, _ = AnovaRM(long, "value", "index", ["variable"]).fit().anova_table.iloc[0]
        assert fit.statistic[value] == pytest.approx(f)
        assert (f, fit.df_effect[value], fit.df[value], fit.p[value]) == pytest.approx(repeated_anova(table))
        assert fit.effect_size[value] == pytest.approx(f * df_effect / (f * df_effect + df))
        assert fit.effect[value] == pytest.approx(np.ptp(table.mean(axis=0)))
    assert np.isnan(fit.interval).all()


def test_equal_repeated_groups_have_the_interaction_of_statsmodels_anova():
    groups, y = np.arange(N) % 3, VALUES[:, :, 0]
    occasions = np.repeat(np.eye(4), N, axis=0)
    subjects = np.tile(np.eye(N), (4, 1))
    cells = np.eye(12)[(3 * np.arange(4)[:, None] + groups).ravel()]
    full, null = (sm.OLS(y.ravel(), linalg.orth(np.hstack([subjects, terms]))).fit() for terms in (cells, occasions))
    fit = model_of(Design.of_groups(groups).repeated(4), VALUES).fit()
    assert (fit.statistic[0], fit.effect_size[0]) == pytest.approx(
        (full.compare_f_test(null)[0], 1 - full.ssr / null.ssr)
    )
    means = y @ np.eye(3)[groups] / 8
    assert fit.effect[0] == pytest.approx(np.ptp(means - means.mean(axis=0) - means.mean(axis=1, keepdims=True)))


def test_where_the_occasions_differ_in_one_way_the_repeated_f_is_brown_and_forsythes():
    y = VALUES[0, :, 0]
    fit = model_of(Design.of_groups(GROUPS).repeated(3), np.multiply.outer([1, 2, 4], y[:, None])).fit()
    theirs = anova_oneway(y, GROUPS, use_var="bf")
    assert np.ravel([fit.statistic, fit.df_effect, fit.df, fit.p]) == pytest.approx(
        [theirs.statistic, *theirs.df, theirs.pvalue]
    )


@pytest.mark.parametrize("groups", [np.zeros(N, int), GROUPS])
def test_with_covariates_the_repeated_f_is_boxs_ratio_of_quadratic_forms(groups):
    def projection(*columns):
        basis = linalg.orth(np.column_stack(columns))
        return basis @ basis.T

    y = VALUES[:, :, 0].T - VALUES[:, :, 0].mean(axis=0)[:, None]
    members, x = np.eye(groups.max() + 1)[groups], COVARIATES - COVARIATES.mean(axis=0)
    full = projection(members, x)
    tested = full - (projection(np.ones(N), x) if groups.any() else projection(x))
    residuals, df = y - full @ y, (1 - np.diag(full)) @ members
    covariances = np.einsum("ig,ia,ib->gab", members, residuals, residuals) / df[:, None, None]
    products = np.einsum("gab,hab->gh", covariances, covariances)
    weights = np.diag(tested) @ members
    expected = weights @ np.trace(covariances, axis1=1, axis2=2)

    design = Design.of_groups(groups, COVARIATES) if groups.any() else Design.of_mean(N, COVARIATES)
    fit = model_of(design.repeated(4), VALUES).fit()
    assert fit.statistic[0] == pytest.approx(np.trace(y.T @ tested @ y) / expected)
    assert fit.df_effect[0] == pytest.approx(expected**2 / np.sum(members.T @ tested**2 @ members * products))
    assert fit.df[0] == pytest.approx(expected**2 / np.sum(weights**2 * np.diag(products) / df))


def test_occasions_that_are_equal_in_everyone_are_not_tested():
    values = np.tile(VALUES[:1], (3, 1, 1))
    for design in (Design.of_mean(N).repeated(3), Design.of_mean(N).within([0.1, 0.2, -0.3])):
        assert np.isnan(model_of(design, values).fit().p).all()


@pytest.mark.parametrize(
    ("weights", "is_lopsided"),
    [([1], False), ([1, -1], False), ([-3, -1, 1, 3], False), ([0.5, 0.5], False), ([3, -1, -1, -1], True)],
)
def test_weights_are_lopsided_if_they_are_a_contrast_unlike_its_negative(weights, is_lopsided):
    assert Design.of_mean(N).within(weights).is_lopsided == is_lopsided
    assert not Design.of_groups(GROUPS).within(weights).is_lopsided


def test_a_shift_is_the_t_test_of_each_subjects_weighted_occasions_in_a_rotated_order():
    weights = np.array([2, -1, 0, -1])
    design = Design.of_mean(N).within(weights)
    values = VALUES - VALUES.mean(axis=1, keepdims=True)
    # The second and the last occasion may differ without any effect.
    model = shifted_model(design, values + np.array([0, 30, 0, -30])[:, None, None])
    draws = next(draws_for(design, np.random.default_rng(0), 5).second.batches(5))
    for chosen, scores in zip(draws.weights.reshape(5, 3, N), model.scores(draws), strict=True):
        assert (chosen.sum(axis=0) == 1).all()
        rotated = [np.roll([2, -1, -1], shift) for shift in chosen.argmax(axis=0)]
        theirs = stats.ttest_1samp(np.einsum("ik,kiv->iv", rotated, values[[0, 1, 3]]), 0)
        assert 2 * stats.norm.sf(np.abs(scores)) == pytest.approx(theirs.pvalue, rel=0.01)


def lopsided_and_skewed(rng):
    return Design.of_mean(16).within([3, -1, -1, -1]), rng.gamma(2, size=(4, 16, 171))


def one_occasion_wide_in_the_small_group(rng):
    groups = np.arange(32) >= 8
    values = rng.normal(size=(3, 32, 171))
    values[2, ~groups] *= 3
    return Design.of_groups(groups).repeated(3), values


@pytest.mark.slow
@pytest.mark.parametrize("cohort", [lopsided_and_skewed, one_occasion_wide_in_the_small_group])
def test_two_nulls_keep_the_5_percent_that_the_first_alone_exceeds(cohort):
    p = []
    for seed in range(300):
        rng = np.random.default_rng(seed)
        design, values = cohort(rng)
        draws, blocks = draws_for(design, rng, 99), [Block("site", values[:, :, None])]
        p.append([family_of(design, blocks, nulls, 0.01).p for nulls in (draws, replace(draws, second=None))])
    with_both, with_first = np.sum(np.array(p) <= 0.05, axis=0)
    assert with_both <= stats.binom.isf(0.01, 300, 0.05) < with_first


@pytest.mark.parametrize("weights", [[1, -1], [1, 1, 1, -1], [0, 0, 0, 0]])
def test_weights_that_are_no_contrast_of_the_groups_are_refused(weights):
    with pytest.raises(ValueError, match="one for each group, sum to zero"):
        Design.of_groups(GROUPS, weights=weights)


DESIGNS = {
    "paired": Design.of_mean(N).within([1, -1]),
    "a mean with covariates": Design.of_mean(N, COVARIATES),
    "lopsided": Design.of_mean(N, COVARIATES).within([3, -1, -1, -1]),
    "a slope": Design.of_slope(np.arange(N) ** 2, COVARIATES),
    "equal groups": Design.of_groups(np.arange(N) % 2, COVARIATES),
    "unequal groups": Design.of_groups(GROUPS > 1).within([0, 1, -1]),
    "unequal groups with covariates": Design.of_groups(GROUPS > 0, COVARIATES),
    "crossed": Design.of_groups(GROUPS, COVARIATES, [1, -1, -1, 1]),
    "two of four groups": Design.of_groups(GROUPS, weights=[0, 0, 1, -1]),
    "few": Design.of_groups(np.arange(9) > 3),
}


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_the_simultaneous_interval_excludes_zero_just_if_the_familywise_p_reaches_alpha(design):
    rng = np.random.default_rng(1)
    shape = (design.n_occasions, design.n, 300)
    tested = design.covariates[:, -1] if design.tested == "slope" else design.group_contrasts[0, design.groups]
    effects = np.multiply.outer(np.outer(np.sign(design.occasion_weights), tested), np.linspace(-3, 3, 300))
    values = rng.gamma(4, 0.5, shape) + effects
    values[rng.random(shape) < 0.02] = np.nan
    for alpha in (0.05, 0.05 / 3, 0.3):
        tests = family(design, values, alpha=alpha).tests.dropna(subset="p")
        excludes_zero = (tests["ci_low_fwe"] > 0) | (tests["ci_high_fwe"] < 0)
        assert excludes_zero.equals(tests["p_fwe"] <= alpha)
        assert np.allclose(tests["ci_low_fwe"] + tests["ci_high_fwe"], 2 * tests["effect"])
    assert 0 < excludes_zero.mean() < 1


def test_the_simultaneous_interval_of_a_mean_takes_the_quantile_of_the_largest_t():
    design, values = Design.of_mean(N), VALUES[0]
    signs = draws_for(design, np.random.default_rng(0), 199).first(200).weights
    largest = np.abs(stats.ttest_1samp(signs[:, :, None] * values, 0, axis=1).statistic).max(axis=1)
    tests = family(design, values[None]).tests
    margins = np.sort(largest)[-11] * stats.sem(values)
    assert tests["ci_high_fwe"].tolist() == pytest.approx(values.mean(axis=0) + margins, rel=1e-3)


def test_the_simultaneous_interval_is_endless_if_no_p_can_reach_alpha_and_an_omnibus_test_has_none():
    columns = ["ci_low_fwe", "ci_high_fwe"]
    assert (family(Design.of_mean(5), VALUES[:1, :5]).tests[columns] == [-np.inf, np.inf]).all(axis=None)
    assert (family(Design.of_mean(N), VALUES[:1], n_perm=18).tests[columns] == [-np.inf, np.inf]).all(axis=None)
    assert family(Design.of_groups(GROUPS), VALUES[:1]).tests[columns].isna().all(axis=None)
    assert family(Design.of_mean(N).repeated(4), VALUES).tests[columns].isna().all(axis=None)
