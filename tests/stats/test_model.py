"""The one engine, against SciPy, statsmodels, bctpy and full enumeration."""

from itertools import combinations, product

import bct
import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats import power
from statsmodels.stats.oneway import anova_oneway

from eegsync.numerics.pairs import square
from eegsync.questions.design import detectable, smallest_p
from eegsync.stats.design import Design
from eegsync.stats.draws import draws_for
from eegsync.stats.family import Block, family_of
from eegsync.stats.model import Model
from eegsync.stats.networks import Neighbours

RNG = np.random.default_rng(0)
N, GROUPS = 30, np.repeat([0, 1, 2], [6, 10, 14])
COVARIATES = RNG.normal(size=(N, 2)) + GROUPS[:, None] / 2
VALUES = 100 + RNG.normal(size=(N, 4)) * (3 - GROUPS[:, None]) + COVARIATES[:, :1]
VALUES[[0, 7, 20], 1] = np.nan


def family(design, values, n_perm=999, edges=None, level="pair", seed=0):
    blocks = [Block(level, values.reshape(1, len(values), -1, values.shape[-1]), Neighbours(edges))]
    return family_of(design, blocks, draws_for(design, np.random.default_rng(seed), n_perm), 0.01)


def agrees(fit, effect, interval, p):
    return np.allclose([fit.effect, *fit.interval, fit.p], [effect, *interval, p], rtol=1e-7, atol=0)


def test_two_groups_are_welchs_test_on_those_who_have_a_value():
    fit = Model(Design.of_groups(GROUPS > 0), VALUES).fit()
    a, b = np.split(VALUES, [6])
    theirs = stats.ttest_ind(a, b, equal_var=False, nan_policy="omit")
    assert agrees(fit, np.nanmean(a, axis=0) - np.nanmean(b, axis=0), theirs.confidence_interval(), theirs.pvalue)
    assert fit.n.tolist() == [30, 27, 30, 30]
    assert fit.effect_size[0] == pytest.approx(stats.ttest_ind(a, b).statistic[0] * np.sqrt(1 / 6 + 1 / 24))


def test_more_groups_are_welchs_anova():
    theirs = []
    for column in VALUES.T:
        groups = [group[np.isfinite(group)] for group in np.split(column, [6, 16])]
        theirs.append(anova_oneway(groups))
    fit = Model(Design.of_groups(GROUPS), VALUES).fit()
    assert np.allclose([fit.statistic, fit.p], np.transpose([(test.statistic, test.pvalue) for test in theirs]))


def test_an_omnibus_test_has_the_partial_eta_squared_and_scheffes_interval():
    y = VALUES[:, 0]
    members = Design.of_groups(GROUPS).members.T
    full, null = (sm.OLS(y, np.column_stack([first, COVARIATES])).fit() for first in (members, np.ones(N)))
    fit = Model(Design.of_groups(GROUPS, COVARIATES), VALUES).fit()
    assert fit.effect_size[0] == pytest.approx(1 - full.ssr / null.ssr)
    fit = Model(Design.of_groups(GROUPS), VALUES).fit()
    groups = sorted(np.split(y, [6, 16]), key=np.mean)
    half = np.hypot(stats.sem(groups[0]), stats.sem(groups[2])) * np.sqrt(2 * stats.f.isf(0.05, 2, fit.df[0]))
    assert np.array(fit.interval)[:, 0] == pytest.approx(groups[2].mean() - groups[0].mean() + np.array([-half, half]))


@pytest.mark.parametrize("covariates", [None, COVARIATES])
@pytest.mark.parametrize("kind", ["slope", "mean"])
def test_a_slope_and_a_mean_are_least_squares(kind, covariates):
    x = np.linspace(5, 60, N)
    others = np.empty((N, 0)) if covariates is None else covariates - covariates.mean(axis=0)
    design = Design.of_slope(x, covariates) if kind == "slope" else Design.of_mean(N, covariates)
    columns = np.column_stack([x, np.ones(N), others] if kind == "slope" else [np.ones(N), others])
    fits = [sm.OLS(column, columns, missing="drop").fit() for column in (VALUES - 100).T]
    effect, interval, p = zip(*((ols.params[0], ols.conf_int()[0], ols.pvalues[0]) for ols in fits), strict=True)
    assert agrees(Model(design, VALUES - 100).fit(), effect, np.transpose(interval), p)


@pytest.mark.parametrize("groups", [GROUPS > 0, GROUPS])
def test_groups_with_covariates_have_statsmodels_effect_and_a_variance_each(groups):
    y = VALUES[:, 0]
    members = Design.of_groups(groups).members.T
    columns = np.column_stack([members, COVARIATES])
    ols = sm.OLS(y, columns).fit()
    df = (1 - ols.get_influence().hat_matrix_diag) @ members
    variances = ols.resid**2 @ members / df
    weights = np.linalg.pinv(columns)
    contrasts = weights[0] - weights[1 : len(df)]
    wald = contrasts @ y @ np.linalg.solve(contrasts * (members @ variances) @ contrasts.T, contrasts @ y)
    fit = Model(Design.of_groups(groups, np.column_stack([COVARIATES, 2 * COVARIATES, np.ones(N)])), VALUES).fit()
    if len(df) == 2:
        parts = contrasts[0] ** 2 @ members * variances
        expected = ols.params[0] - ols.params[1], wald, parts.sum() ** 2 / np.sum(parts**2 / df)
        assert (fit.effect[0], fit.statistic[0] ** 2, fit.df[0]) == pytest.approx(expected)
    else:
        assert (fit.effect[0], fit.statistic[0] * (2 + 4 / (3 * fit.df[0]))) == pytest.approx(
            (np.ptp(ols.params[:3]), wald)
        )


@pytest.mark.parametrize(
    "design",
    [Design.of_groups(np.arange(N) % 2, COVARIATES), Design.of_groups(np.arange(N) % 3), Design.of_slope(GROUPS)],
)
def test_a_draws_score_is_that_of_the_residuals_in_that_order(design):
    values = VALUES[:, [0, 2]]
    draws = draws_for(design, np.random.default_rng(0), 3).first(4)
    residuals = sm.OLS(values, sm.add_constant(design.nuisance) if design.nuisance.size else np.ones(N)).fit().resid
    for order, scores in zip(draws.order, Model(design, values).scores(draws), strict=True):
        fit = Model(design, residuals[np.argsort(order)]).fit()
        p = (
            2 * stats.t.sf(np.abs(fit.statistic), N - 4)
            if design.tested == "groups" and design.df_effect == 1
            else fit.p
        )
        assert stats.chi2.sf(scores**2, design.df_effect) == pytest.approx(p, rel=0.01)


@pytest.mark.parametrize("effect", [3, 10, 30, 100])
def test_however_large_the_effect_a_mirrored_draw_ties_with_it(effect):
    for seed in range(20):
        values = np.random.default_rng(seed).normal(size=(6, 1))
        assert family(Design.of_mean(5), values[:5] + effect).p >= 2 / 2**5
        assert family(Design.of_groups(np.arange(6) // 3), values + effect * (np.arange(6) // 3)[:, None]).p >= 2 / 20


def test_small_designs_equal_full_enumeration():
    values = np.random.default_rng(1).normal(size=(8, 3)) + np.array([1.5, 0.5, 0])
    flipped = [
        np.abs(stats.ttest_1samp(values * np.array(signs)[:, None], 0).statistic)
        for signs in product([1, -1], repeat=8)
    ]
    expected = np.mean(np.max(flipped, axis=1)[:, None] >= flipped[0] - 1e-9, axis=0)
    assert family(Design.of_mean(8), values).tests["p_fwe"].tolist() == pytest.approx(expected)
    values[:4, 0] += 2
    for size in (3, 4):
        splits = [np.isin(range(8), first) for first in combinations(range(8), size)]
        t = np.abs([stats.ttest_ind(values[first], values[~first], equal_var=False).statistic for first in splits])
        result = family(Design.of_groups(np.arange(8) >= size), values)
        assert result.tests["p_fwe"].tolist() == pytest.approx(np.mean(t.max(axis=1)[:, None] >= t[0] - 1e-9, axis=0))
        assert result.p == result.tests["p_fwe"].min()
    assert (smallest_p(Design.of_mean(8)), smallest_p(Design.of_groups(splits[0]))) == pytest.approx((2 / 256, 2 / 70))


def planted(seed=0):
    values = np.random.default_rng(seed).standard_normal((40, 2, 190))
    edges = np.array(np.triu_indices(20, 1))
    values[:20, 1, (edges < 6).all(axis=0)] += 1.2
    return Design.of_groups(np.arange(40) // 20), values, edges


def test_a_planted_network_is_found_and_located_with_bctpys_components():
    design, values, edges = planted()
    result = family(design, values, edges=edges)
    tests = result.tests.iloc[190:]
    matrices = square(values[:, 1], 0).T
    p, labels, _ = bct.nbs_bct(matrices[..., :20], matrices[..., 20:], stats.t.isf(0.005, 38), 20, "right", seed=0)
    ours = (tests["network"] == 1).fillna(False).to_numpy()
    assert np.array_equal(ours, labels[*edges] == 1 + p.argmin())
    assert (ours & (edges < 6).all(axis=0)).sum() >= max(12, ours.sum() - 2)
    assert (result.tests.query("p_network <= 0.05")["network"] == 1).all()
    assert result.p < 0.01
    assert result.tests["p_fdr"].tolist() == pytest.approx(stats.false_discovery_control(result.tests["p"]))


def test_pairs_of_another_sign_or_band_do_not_join_a_network():
    design, values, edges = planted()
    values[:20, 1, (edges[0] == 0) & (edges[1] > 14)] -= 3
    values[:20, 0, (edges[0] == 0) & (edges[1] > 14)] += 3
    tests = family(design, values, edges=edges).tests.assign(band=np.repeat([0, 1], 190)).dropna(subset="network")
    assert tests.assign(sign=tests["effect"] > 0).groupby("network")[["sign", "band"]].nunique().max(axis=None) == 1


@pytest.mark.slow
@pytest.mark.parametrize("widening", [1, 3])
def test_with_no_effect_the_answer_and_each_correction_err_in_at_most_5_percent(widening):
    """Skewed, correlated values in groups of 8 and 28, of which the small one may vary more."""
    groups = (np.arange(36) >= 8).astype(int)
    edges = np.array(np.triu_indices(10, 1))
    errors = []
    for seed in range(300):
        rng = np.random.default_rng(seed)
        values = rng.gamma(2, size=(36, 3, 45)) + rng.gamma(2, size=(36, 3, 1)) - 4
        values[groups == 0] *= widening
        design = Design.of_groups(groups)
        blocks = [
            Block("whole", values.mean(axis=2, keepdims=True)[None]),
            Block("pair", values[None], Neighbours(edges)),
        ]
        result = family_of(design, blocks, draws_for(design, rng, 99), 0.01)
        errors.append([result.p, *result.tests.query("level == 'pair'")[["p_fwe", "p_fdr", "p_network"]].min()])
    rates = np.mean(np.array(errors) <= 0.05, axis=0)
    assert rates.max() <= stats.binom.isf(0.01, 300, 0.05) / 300
    assert rates[0] > 0.01


def test_leaving_a_subject_out_gives_the_answer_without_them():
    x = np.arange(12.0)
    values = np.random.default_rng(0).normal(size=(12, 1))
    x[5], values[5] = 100, 30
    result = family(Design.of_slope(x), values)
    assert result.p_without.argmax() == 5
    assert result.p_without[5] > 0.2 > result.p


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.floats(1e-6, 1e6), st.floats(-1e3, 1e3), st.permutations(range(N)))
def test_no_p_depends_on_the_unit_the_offset_or_the_order_of_subjects(gain, offset, order):
    expected = Model(Design.of_groups(GROUPS > 0, COVARIATES), VALUES).fit().p
    design = Design.of_groups((GROUPS > 0)[order], COVARIATES[order] * gain + offset)
    assert Model(design, (VALUES[order] + offset) * gain).fit().p == pytest.approx(expected, rel=1e-4)


def test_the_detectable_effect_is_that_of_statsmodels_power_analysis():
    assert detectable(Design.of_groups(GROUPS > 0)) == pytest.approx(
        power.tt_ind_solve_power(None, 6, 0.05, 0.8, 4), rel=1e-3
    )
    assert detectable(Design.of_mean(13)) == pytest.approx(power.tt_solve_power(None, 13, 0.05, 0.8), rel=1e-3)
    assert detectable(Design.of_slope(np.arange(84))) == pytest.approx(0.3, abs=0.01)  # Cohen (1992), Table 2
