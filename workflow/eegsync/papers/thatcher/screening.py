"""Every pair and band against the score: Tables 1-3, Figure 4, and the same on permuted scores."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.group.cohort import tidy
from eegsync.group.findings import Findings
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.numerics.seeds import generator
from eegsync.papers.numerals import CARDINALS
from eegsync.papers.thatcher.sample import MEASURES, Sample
from eegsync.papers.thatcher.settings import Settings
from eegsync.stats.draws import draws_for
from eegsync.stats.estimates import Estimate, permutation_p
from eegsync.stats.model import ALPHA, Model, slopes
from eegsync.stats.permutation import familywise_p, null_blocks
from eegsync.stats.power import worth_of_draws
from eegsync.stats.residuals import Residuals
from eegsync.stats.scores import score_at
from eegsync.stats.stepwise import FOLDS, Stepwise, cross_validated_r
from eegsync.stats.verdicts import Verdict, p_text

STRONGEST_SHOWN = 20

PAPERS_N = 378


def methods_text(settings: Settings) -> str:
    """The text is empty if the study names no score."""
    if not settings["score"]:
        return ""
    given_age = ", controlling for age," if settings["age"] else ""
    return (
        f"Durations were correlated with {settings['score']}{given_age} and family-wise p values came from the largest "
        f"statistic of {settings['permutations']} permutations (Freedman and Lane 1983). Features with p < {ALPHA:g} "
        f"entered a forward stepwise regression (p to enter {settings['enter_p']:g}); the whole procedure was repeated "
        f"on {settings['regression_permutations']} permuted scores and inside {CARDINALS[FOLDS]}-fold cross-validation."
    )


def analyse(findings: Findings, sample: Sample, settings: Settings) -> None:
    """Make the tables, and add their counts to the verdicts of `contrasts.decide`."""
    shape = sample.durations.shape[1:]  # (MEASURES, bands, pairs)
    model = slopes(sample.durations.reshape(len(sample.subjects), -1), sample.score, sample.age)
    fit = model.fit()
    p_familywise = familywise_p(model, generator(settings["seed"], "family-wise"), settings["permutations"])
    axes = {"measure": MEASURES, "band": sample.bands}
    columns = {"r": fit.effect_size, "p": fit.p, "p_familywise": p_familywise, "n": fit.n}
    by_pair = tidy({name: values.reshape(shape) for name, values in columns.items()}, **axes, pair=sample.pairs)
    findings.tables["strongest_pairs"] = by_pair.sort_values("p", kind="stable").head(STRONGEST_SHOWN)

    n_tested = _count_pairs(np.isfinite(fit.p), sample)
    n_positive = _count_pairs((fit.p < ALPHA) & (fit.effect > 0), sample)
    n_negative = _count_pairs((fit.p < ALPHA) & (fit.effect < 0), sample)
    n_significant = n_positive + n_negative
    n_familywise = _count_pairs(p_familywise < ALPHA, sample)
    null_positive, null_negative = _permuted_counts(model, sample, settings)
    table1 = _counts_against_chance(n_significant, n_tested, null_positive + null_negative)
    findings.tables["table1"] = tidy(table1 | {"familywise": n_familywise}, **axes)
    findings.tables["table3"] = tidy(_balance_of_signs(n_positive, n_negative, null_positive - null_negative), **axes)

    for position, claim in enumerate(("shift_rises_with_score", "lock_falls_with_score")):
        findings.verdicts[claim] = findings.verdicts[claim].adding(
            f"Of {n_tested[position].sum()} pairs and bands, {n_significant[position].sum()} pass p < {ALPHA:g} and "
            f"{n_familywise[position].sum()} the family-wise test."
        )
    regressions(findings, sample, settings, sample.bands)


def _count_pairs(passes: BoolArray, sample: Sample) -> IntArray:
    """Count the pairs that pass: the shape (..., features) becomes (..., MEASURES, bands)."""
    return np.asarray(passes.reshape(*passes.shape[:-1], *sample.durations.shape[1:]).sum(axis=-1))


def _permuted_counts(model: Model, sample: Sample, settings: Settings) -> tuple[IntArray, IntArray]:
    """Count the significant correlations above zero and below it, each of the shape (permutations, MEASURES, bands)."""
    permutations = draws_for(model.design, generator(settings["seed"], "counts"), settings["permutations"])
    critical = score_at(model.design, ALPHA)
    positive, negative = [], []
    # The first block holds the scores as they were observed.
    for statistics in islice(null_blocks(model, permutations), 1, None):
        positive.append(_count_pairs(statistics > critical, sample).astype(np.int32))
        negative.append(_count_pairs(statistics < -critical, sample).astype(np.int32))
    return np.concatenate(positive), np.concatenate(negative)


def _counts_against_chance(n_significant: IntArray, n_tested: IntArray, null_counts: IntArray) -> dict[str, Any]:
    """Table 1 asks whether k significant pairs of n are more than chance gives.

    The paper's test takes the pairs as independent: χ² = (k − αn)² / (nα(1 − α)), with one degree of freedom.
    """
    expected = ALPHA * n_tested
    with np.errstate(invalid="ignore", divide="ignore"):
        chi2 = (n_significant - expected) ** 2 / (expected * (1 - ALPHA))
    return {
        "significant": n_significant,
        "expected": expected,
        "p_paper": np.where(n_significant > expected, stats.chi2.sf(chi2, 1), np.nan),
        "p_permuted": permutation_p(n_significant, null_counts),
    }


def _balance_of_signs(n_positive: IntArray, n_negative: IntArray, null_excess: IntArray) -> dict[str, Any]:
    """Table 3 asks whether one sign prevails among the significant pairs.

    The paper's test is χ² = (positive − negative)² / (positive + negative), with one degree of freedom.
    """
    excess = n_positive - n_negative
    with np.errstate(invalid="ignore", divide="ignore"):
        chi2 = excess**2 / (n_positive + n_negative)
    return {
        "positive": n_positive,
        "negative": n_negative,
        "chi2": chi2,
        "p_paper": stats.chi2.sf(chi2, 1),
        "p_permuted": permutation_p(np.abs(excess), np.abs(null_excess)),
    }


def regressions(findings: Findings, sample: Sample, settings: Settings, bands: Sequence[str]) -> None:
    """Regress the score on the durations of all bands, which the claims are about, and of each of `bands`."""
    features = sample.durations.reshape(len(sample.subjects), -1)
    residuals = Residuals(features, sample.age)
    families = _families(sample, bands)
    masks = list(families.values())
    stepwise = Stepwise(residuals, settings["enter_p"])
    fits = stepwise.fit(sample.score, masks)
    multiple_r = [fit.r for fit in fits]

    permuted_scores = residuals.permuted(
        sample.score, generator(settings["seed"], "regression"), settings["regression_permutations"]
    )
    null_r, null_r_all = np.empty((2, settings["regression_permutations"], len(masks)))
    for draw, score in enumerate(permuted_scores):
        permuted_fits = stepwise.fit(score, masks, with_p=False)
        null_r[draw] = [fit.r for fit in permuted_fits]
        null_r_all[draw] = [fit.r_all for fit in permuted_fits]

    folds_rng = generator(settings["seed"], "folds")
    table = pd.DataFrame(list(families), columns=["measure", "band"]).assign(
        r=multiple_r,
        p_paper=[fit.p for fit in fits],
        variables=[len(fit.chosen) for fit in fits],
        r_permuted=null_r.mean(axis=0),
        r_permuted_95=np.quantile(null_r, 1 - ALPHA, axis=0),
        p_permuted=permutation_p(multiple_r, null_r),
        r_cross_validated=cross_validated_r(features, sample.score, sample.age, masks, settings["enter_p"], folds_rng),
        r_all_survivors=[fit.r_all for fit in fits],
        r_all_permuted=null_r_all.mean(axis=0),
        n=len(sample.subjects),
    )
    findings.tables["table2"] = table
    plotted = table.drop(columns=["r_all_survivors", "r_all_permuted"])
    findings.plotted["figure4"] = plotted.assign(score=sample.score_name)
    for row in table[table["band"] == "overall"].itertuples():
        claim = "both_predict_score" if row.measure == "both" else f"{row.measure}_predicts_score"
        findings.verdicts[claim] = _predicts_score(row, null_r[:, row.Index])


def _families(sample: Sample, bands: Sequence[str]) -> dict[tuple[str, str], BoolArray]:
    """For each regression, named by its measure and band, mark the features that it may choose from."""
    measure_of_feature, band_of_feature, _ = np.indices(sample.durations.shape[1:]).reshape(3, -1)
    families = {}
    for position, measure in enumerate(MEASURES):
        is_measure = measure_of_feature == position
        for band in bands:
            families[measure, band] = is_measure & (band_of_feature == sample.bands.index(band))
        families[measure, "overall"] = is_measure
    families["both", "overall"] = np.ones(len(measure_of_feature), bool)
    return families


def _predicts_score(row: Any, null_r: FloatArray) -> Verdict:
    """A row of Table 2 replicates if its R beats that of permuted scores and its cross-validated r is positive."""
    holds = row.p_permuted < ALPHA and row.r_cross_validated > 0
    reason = (
        f"In these {row.n} people the paper's procedure gives R = {row.r:.2f}, and R = {row.r_permuted:.2f} on "
        f"permuted scores ({p_text(row.p_permuted)}). For unseen people, r = {row.r_cross_validated:.2f}."
    )
    if not holds and row.n < PAPERS_N:
        reason += f" Chance gives less in the paper's {PAPERS_N} people, so this does not show that its R is chance."
    return Verdict(
        "replicated" if holds else "inconclusive",
        reason,
        ours=Estimate(row.r, p=row.p_permuted, n=row.n),
        null=row.r_permuted,
        worth=worth_of_draws(row.p_permuted, null_r, row.n),
    )
