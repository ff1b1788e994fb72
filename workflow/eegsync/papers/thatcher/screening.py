"""Every pair and band against the score: Tables 1-3, Figure 4, and the same on permuted scores."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.group.cohort import tidy
from eegsync.group.findings import Findings
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.numerics.seeds import generator
from eegsync.papers.thatcher.sample import MEASURES, Sample
from eegsync.papers.thatcher.settings import Settings
from eegsync.stats.estimates import Estimate, permutation_p
from eegsync.stats.model import ALPHA, slopes
from eegsync.stats.permutation import draws_for, familywise_p, null_blocks
from eegsync.stats.power import worth_of_draws
from eegsync.stats.residuals import Residuals
from eegsync.stats.stepwise import Stepwise, cross_validated_r
from eegsync.stats.verdicts import Verdict, p_text


def _signed_counts(scores: FloatArray, limit: float, sample: Sample) -> FloatArray:
    """Significant correlations above and below zero, shape (2, ..., measures, bands)."""
    signed = np.array([scores > limit, scores < -limit]).reshape(2, *scores.shape[:-1], *sample.durations.shape[1:])
    return np.asarray(signed.sum(axis=-1))


def analyse(findings: Findings, sample: Sample, settings: Settings) -> None:
    features, shape = sample.durations.reshape(len(sample.subjects), -1), sample.durations.shape[1:]
    fit = (model := slopes(features, sample.score, sample.age)).fit()
    draws, seed = settings["permutations"], settings["seed"]
    familywise = familywise_p(model, generator(seed, "family-wise"), draws).reshape(shape)
    axes = {"measure": MEASURES, "band": sample.bands}
    columns = {"r": fit.effect_size, "p": fit.p, "p_familywise": familywise, "n": fit.n}
    pairs = tidy({name: values.reshape(shape) for name, values in columns.items()}, **axes, pair=sample.pairs)
    findings.tables["strongest_pairs"] = pairs.sort_values("p", kind="stable").head(20)

    positive, negative = _signed_counts(np.sign(fit.effect) * (fit.p < ALPHA), 0, sample)
    _, *blocks = (
        _signed_counts(own, model.score_at(ALPHA), sample)
        for own in null_blocks(model, draws_for(model.design, generator(seed, "counts"), draws))
    )
    null_up, null_down = np.concatenate(blocks, axis=1)
    count, tested = positive + negative, np.isfinite(fit.p).reshape(shape).sum(axis=-1)
    with np.errstate(invalid="ignore", divide="ignore"):
        above_chance = (count - ALPHA * tested) ** 2 / (tested * ALPHA * (1 - ALPHA))
        lopsided = (positive - negative) ** 2 / count
    findings.tables["table1"] = tidy(
        {"significant": count, "expected": ALPHA * tested}
        | {"p_paper": np.where(count > ALPHA * tested, stats.chi2.sf(above_chance, 1), np.nan)}
        | {"p_permuted": permutation_p(count, null_up + null_down), "familywise": (familywise < ALPHA).sum(axis=-1)},
        **axes,
    )
    findings.tables["table3"] = tidy(
        {"positive": positive, "negative": negative, "chi2": lopsided, "p_paper": stats.chi2.sf(lopsided, 1)}
        | {"p_permuted": permutation_p(np.abs(positive - negative), np.abs(null_up - null_down))},
        **axes,
    )

    for position, claim in enumerate(("shift_rises_with_score", "lock_falls_with_score")):
        findings.verdicts[claim] = findings.verdicts[claim].adding(
            f"Of {tested[position].sum()} pairs and bands, {count[position].sum()} pass p < 0.05 and "
            f"{(familywise[position] < ALPHA).sum()} the family-wise test."
        )
    regressions(findings, sample, settings, sample.bands)


def regressions(findings: Findings, sample: Sample, settings: Settings, bands: Sequence[str]) -> None:
    """Over all bands, which the claims are about, and in each of `bands`."""
    residuals = Residuals(features := sample.durations.reshape(len(sample.subjects), -1), sample.age)
    measure, band, _ = np.indices(sample.durations.shape[1:]).reshape(3, -1)
    families: dict[tuple[str, str], BoolArray] = {}
    for m, name in enumerate(MEASURES):
        families |= {(name, label): (measure == m) & (band == sample.bands.index(label)) for label in bands}
        families[name, "overall"] = measure == m
    families["both", "overall"] = measure >= 0
    masks, stepwise = list(families.values()), Stepwise(residuals, settings["enter_p"])
    fits = stepwise.fit(sample.score, masks)
    scores = residuals.permuted(
        sample.score, generator(settings["seed"], "regression"), settings["regression_permutations"]
    )
    refits = [stepwise.fit(score, masks, with_p=False) for score in scores]
    null = np.array([[fit.r for fit in draw] for draw in refits])  # (draws, families)
    null_all = np.array([[fit.r_all for fit in draw] for draw in refits])
    rng = generator(settings["seed"], "folds")
    table = pd.DataFrame(list(families), columns=["measure", "band"]).assign(
        r=[fit.r for fit in fits],
        p_paper=[fit.p for fit in fits],
        variables=[len(fit.chosen) for fit in fits],
        r_permuted=null.mean(axis=0),
        r_permuted_95=np.quantile(null, 1 - ALPHA, axis=0),
        p_permuted=permutation_p([fit.r for fit in fits], null),
        r_cross_validated=cross_validated_r(features, sample.score, sample.age, masks, settings["enter_p"], rng),
        r_all_survivors=[fit.r_all for fit in fits],
        r_all_permuted=null_all.mean(axis=0),
        n=len(sample.subjects),
    )
    findings.tables["table2"] = table
    findings.plotted["figure4"] = table.drop(columns=["r_all_survivors", "r_all_permuted"]).assign(
        score=sample.score_name
    )
    for row in table[table["band"] == "overall"].itertuples():
        holds = row.p_permuted < ALPHA and row.r_cross_validated > 0
        claim = "both_predict_score" if row.measure == "both" else f"{row.measure}_predicts_score"
        findings.verdicts[claim] = Verdict(
            "replicated" if holds else "inconclusive",
            f"The paper's procedure gives R = {row.r:.2f}, and R = {row.r_permuted:.2f} on permuted scores "
            f"({p_text(row.p_permuted)}). For subjects that it has not seen, r = {row.r_cross_validated:.2f}.",
            ours=Estimate(row.r, p=row.p_permuted, n=row.n),
            null=row.r_permuted,
            worth=worth_of_draws(row.p_permuted, null[:, row.Index], row.n),
        )
