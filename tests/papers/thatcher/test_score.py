import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

from eegsync.files.layout import catalogue
from eegsync.group.cohort import tidy
from eegsync.group.findings import found_by
from eegsync.papers.thatcher import chains
from eegsync.papers.thatcher.claims import NEGLIGIBLE_PERCENT, OF_LEVELS, Durations, _doubled_threshold, by_level
from eegsync.papers.thatcher.stats import analyse_score
from eegsync.recordings.sites import in_order, pairs_of
from eegsync.stats.anova import additive_anova
from eegsync.stats.model import slopes
from eegsync.stats.permutation import familywise_p
from eegsync.stats.residuals import Residuals
from eegsync.stats.stepwise import Stepwise, cross_validated_r
from support.making import defaults


def cohort(seed, n=40, features=30):
    """Features and score both grow with age, and have nothing else in common."""
    rng = np.random.default_rng(seed)
    age = rng.uniform(5, 18, n)
    values = rng.normal(size=(n, features)) + rng.normal(size=(n, 1)) / 2 + age[:, None] / 4
    score = rng.normal(age, 3)
    return values, score, age, rng


def ols(y, *columns):
    return sm.OLS(y, sm.add_constant(np.column_stack(columns)), missing="drop").fit()


def test_partial_correlations_agree_with_statsmodels_also_where_values_are_missing():
    features, score, age, _ = cohort(0, features=4)
    features[:7, 1] = np.nan
    features[3:, 2] = np.nan
    features[:, 3] = 5
    ours = slopes(features, score, age).fit()
    r = Residuals(features, age).r(score)
    assert ours.effect_size == pytest.approx(r, nan_ok=True)
    for column in (0, 1):
        fit = ols(score, features[:, column], age)
        assert (ours.statistic[column], ours.p[column]) == pytest.approx((fit.tvalues[1], fit.pvalues[1]))
    assert np.isnan(r[2:]).all()


def test_screening_and_forward_selection_agree_with_statsmodels():
    features, score, age, _ = cohort(1, n=80)
    score = score + features[:, :4] @ [2, -2, 1.5, 1.5]
    features[:, 9] = features[:, 0] + features[:, 9] / 2
    survivors = [column for column in range(30) if ols(score, features[:, column], age).pvalues[1] < 0.05]
    chosen = []
    while len(chosen) < len(survivors):
        candidates = [column for column in survivors if column not in chosen]
        p_to_enter = {column: ols(score, features[:, [column, *chosen]], age).pvalues[1] for column in candidates}
        if min(p_to_enter.values()) >= 0.05:
            break
        chosen.append(min(p_to_enter, key=p_to_enter.get))
    (fit,) = Stepwise(Residuals(features, age), 0.05).fit(score, [np.ones(30, bool)])
    base, full = ols(score, age), ols(score, features[:, chosen], age)
    assert 1 < len(chosen) < len(survivors)
    assert fit.chosen.tolist() == chosen
    assert (fit.r, fit.p) == pytest.approx(
        (np.sqrt(1 - full.ssr / base.ssr), full.compare_f_test(base)[1]), rel=1e-6, abs=0
    )
    assert fit.r_all == pytest.approx(np.sqrt(1 - ols(score, features[:, survivors], age).ssr / base.ssr))


def test_a_feature_enters_exactly_at_its_p_value():
    features, score, age, _ = cohort(3, n=20, features=1)
    score = score + 3 * features[:, 0]
    p = ols(score, features[:, 0], age).pvalues[1]
    for enter_p, entered in ((1.001 * p, 1), (0.999 * p, 0)):
        assert len(Stepwise(Residuals(features, age), enter_p).fit(score, [np.ones(1, bool)])[0].chosen) == entered


def test_the_fit_is_defined_with_more_survivors_than_subjects():
    features, score, age, _ = cohort(2, n=12, features=3000)
    (fit,) = Stepwise(Residuals(features, age), 1.0).fit(score, [np.ones(3000, bool)])
    assert len(fit.chosen) == 5
    assert 0.9 < fit.r < 1


def test_the_analysis_of_covariance_agrees_with_statsmodels():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {"group": rng.choice(["low", "high"], 90), "band": rng.integers(4, size=90), "age": rng.random(90)}
    )
    table["y"] = rng.normal(table["band"] / 4 + table["age"])
    ours, error = additive_anova(
        table["y"].to_numpy(), {name: table[name].to_numpy() for name in ("group", "band", "age")}
    )
    fit = smf.ols("y ~ C(group) + C(band) + age", table).fit()
    expected = sm.stats.anova_lm(fit, typ=2)[["F", "df", "PR(>F)"]].to_numpy()[:3]
    assert np.array([(test.f, test.df_effect, test.p) for test in ours.values()]) == pytest.approx(expected)
    assert error == pytest.approx(fit.mse_resid)


def test_with_nothing_planted_the_permutation_test_keeps_its_level_although_age_drives_both():
    rejected = []
    for seed in range(500):
        features, score, age, rng = cohort(seed)
        rejected.append(familywise_p(slopes(features, score, age), rng, 99).min() <= 0.05)
    assert np.mean(rejected) == pytest.approx(0.05, abs=0.025)


def test_with_nothing_planted_the_papers_r_is_high_and_the_cross_validated_one_is_zero():
    everything = [np.ones(600, bool)]
    papers, honest = [], []
    for seed in range(40):
        features, score, age, rng = cohort(seed, n=60, features=600)
        papers.append(Stepwise(Residuals(features, age), 0.05).fit(score, everything)[0].r)
        honest.append(cross_validated_r(features, score, age, everything, 0.05, rng)[0])
    assert np.mean(papers) > 0.7
    assert np.mean(honest) == pytest.approx(0, abs=0.07)
    assert cross_validated_r(features, score + 5 * features[:, 0], age, everything, 0.05, rng)[0] > 0.6


def findings_for(n=70, score="iq", with_age=True):
    """Shifts rise with the score in the 6 cm pairs at the back, and are 2 ms longer on the left."""
    rng = np.random.default_rng(0)
    pairs = pairs_of(in_order(chains.SITES))
    settings = defaults(
        "thatcher", score=score, permutations=99, regression_permutations=99, bands={"theta": [4, 8], "beta": [13, 20]}
    )
    subjects = [f"s{number:02}" for number in range(n)]
    scores = np.linspace(72, 140, n)
    values = rng.normal(size=(n, 2, 2, len(pairs))) + np.array([55, 400])[:, None, None]
    values[:, 0] += [2 if set(pair) <= set(chains.LEFT_CHAIN) else 0 for pair in pairs]
    for pair in (("P3", "O1"), ("P4", "O2")):
        values[:, 0, :, pairs.index(pair)] += (scores[:, None] - 106) / 5
    rows = tidy(
        {"value": values},
        subject=subjects,
        measure=["shift_duration", "lock_duration"],
        band=["theta", "beta"],
        pair=pairs,
    )
    traits = {}
    if score:
        traits["score"] = dict(zip(subjects, scores, strict=True))
    if with_age:
        traits["age"] = dict(zip(subjects[1:], rng.uniform(5, 18, n), strict=False))
    return found_by(lambda findings: analyse_score(findings, rows, settings | {"traits": traits}))


def test_planted_effects_land_in_their_rows_of_the_tables():
    findings = findings_for()
    strong = findings.tables["table4"].query("p_familywise < 0.05")
    assert set(zip(strong["distance_cm"], strong["direction"], strict=True)) == {(6, "P-A")}
    assert (len(strong), set(strong["n"])) == (4, {69})
    assert (strong["r_groups"] > strong["r_subjects"]).all()
    assert findings.verdicts["shift_longer_left"].ours.value == pytest.approx(2, abs=0.2)
    for claim in ("shift_predicts_score", "strongest_at_6_cm", "stronger_posterior", "lock_alike_by_hemisphere"):
        assert findings.verdicts[claim].verdict == "replicated", claim
    assert findings.verdicts["lock_predicts_score"].verdict == "inconclusive"


def test_another_score_is_cut_into_sevenths_and_named():
    findings = findings_for(score="digit_span", with_age=False)
    assert set(findings.plotted["figure5"]["subjects"]) == {10}
    assert "The score is digit_span, not an IQ" in findings.verdicts["shift_rises_with_score"].reason


@pytest.mark.parametrize(("changes", "reason"), [({"score": None}, "no cognitive score"), ({"n": 6}, "at least 10")])
def test_without_scores_the_claims_are_untestable(changes, reason):
    findings = findings_for(**changes)
    assert all(
        reason in findings.verdict(claim).reason for claim in catalogue("thatcher")["claims"].keys() - {*OF_LEVELS}
    )


@pytest.mark.parametrize("score", ["iq", None])
def test_claims_that_do_not_involve_the_score_take_everyone(score):
    findings = findings_for(score=score)
    assert {findings.verdicts[claim].ours.n for claim in OF_LEVELS} == {70}
    assert findings.verdicts["shift_longer_left"].verdict == "replicated"
    assert ("score group" in set(findings.tables["ancova"]["effect"])) == bool(score)


def test_the_last_panel_of_figure_9_holds_the_cohort():
    points = findings_for().plotted["figure9"]
    assert points["y"].to_numpy() == pytest.approx(np.linspace(72, 140, 70)[1:])
    assert points["x"].to_numpy() == pytest.approx(55.5 / 400, rel=0.02)


@pytest.mark.parametrize(
    ("kept", "reliable", "verdict"), [(1, 1, "replicated"), (0, 1, "contradicted"), (0, 0, "inconclusive")]
)
def test_the_threshold_matters_only_if_it_upsets_an_order_that_people_have(kept, reliable, verdict):
    rng = np.random.default_rng(0)
    people = rng.normal(0, 5, (2, 30))
    errors = rng.normal(100, 1, (4, 2, 30))
    values = np.array([reliable * people + errors[0], 1.5 * (kept * people + errors[1])])
    durations = Durations(None, None, None, halves=reliable * people + errors[2:], by_threshold=values)
    assert _doubled_threshold(durations).verdict == verdict


def test_the_margin_lets_the_papers_own_difference_between_hemispheres_pass():
    """Its F for the bands bounds the error: their means lie in 100-800 ms, so they spread by 350 ms at most."""
    error_variance = 350**2 * 8 / 7 / 8 / 6996  # of the mean of all cells
    upper_limit_ms = (np.sqrt(1.82) + 1.96) * 2 * np.sqrt(error_variance)
    assert 100 * upper_limit_ms / 450 < NEGLIGIBLE_PERCENT


def test_a_missing_site_makes_no_difference_between_hemispheres_or_directions():
    locks = np.tile([625.0, 470, 426, 420], (1, 1, 2, 2, 1))
    locks[0, 0, 0, 0, 0] = locks[0, 0, 0, 1, 2] = np.nan  # the pairs of F3
    assert all(np.ptp(by_level(locks, factor)) == 0 for factor in ("hemisphere", "direction"))
