"""What any cohort can say, with or without a score: the durations beside the nulls, and their reliability."""

from typing import Any

import numpy as np
import pandas as pd

from eegsync.arrays import FloatArray
from eegsync.group.cohort import cube, present, sites_present, subjects_in, tidy
from eegsync.group.findings import Findings
from eegsync.measures.moments import fisher_z, nanmean, pearson
from eegsync.papers.thatcher import chains
from eegsync.papers.thatcher.metric import DURATIONS, HALVES, spearman_brown
from eegsync.papers.thatcher.sample import MEASURES
from eegsync.papers.thatcher.settings import Settings
from eegsync.recordings.sites import pairs_of
from eegsync.stats.estimates import Estimate, mean_of, t_estimate
from eegsync.stats.verdicts import (
    Untestable,
    Verdict,
    effect,
    effect_in_all,
    in_range,
    need_subjects,
    provided,
)

PAPERS_RANGES_MS = {"shift": (40, 90), "lock": (100, 800)}
PAPERS_PEAK_RATES = (25, 45)
NEGLIGIBLE_PERCENT = 5.0
SAME_ORDER_R = 0.7
"""Two measures that correlate above this share half of their variance."""
NULLS = ("linear", "independent")
EXPLAINED_SHARE = 0.8
"""A null explains an effect if it gives at least this share of it."""


def analyse(
    findings: Findings, rows: pd.DataFrame, nulls: pd.DataFrame, variants: pd.DataFrame, settings: Settings
) -> None:
    bands, pairs = present(rows, "band", list(settings["bands"])), pairs_of(sites_present(rows, settings["sites"]))
    if not bands:
        raise Untestable("No recording has enough clean signal in any band.")
    axes: dict[str, Any] = {"band": bands, "pair": pairs, "subject": subjects_in(rows)}
    real, chance = cube(rows, measure=DURATIONS, **axes), cube(nulls, null=NULLS, measure=DURATIONS, **axes)
    uncensored = nanmean(cube(rows, measure=["lock_duration_uncensored"], **axes)[0], axis=(1, 2))
    table = _beside_nulls(real, chance, bands, pairs)
    table.loc[(table["measure"] == "lock") & (table["pairs"] == "all") & (table["band"] != "all"), "uncensored_ms"] = (
        uncensored
    )
    findings.tables["durations"] = table
    findings.plotted["nulls"] = table[(table["band"] == "all") != (table["pairs"] == "all")]
    findings.plotted["sensitivity"] = _sensitivity(variants, bands, axes["subject"], settings["threshold"])

    halves = cube(rows, measure=[f"{name}_{half}" for half in HALVES for name in DURATIONS], **axes)
    findings.tables["reliability"] = tidy(
        {
            "of_one_pair": spearman_brown(np.tanh(nanmean(fisher_z(pearson(halves[:2], halves[2:])), axis=2))),
            "of_the_mean": spearman_brown(pearson(nanmean(halves[:2], axis=2), nanmean(halves[2:], axis=2))),
            "n": len(axes["subject"]),
        },
        measure=MEASURES,
        band=bands,
    )

    coherence = cube(rows, measure=["coherence"], **axes)[0]
    means = {"coherence": coherence, "duration_ms": real, "linear_null_ms": chance[0]}
    findings.plotted["coherence"] = tidy(
        {name: nanmean(values, axis=-1) for name, values in means.items()}, measure=MEASURES, band=bands, pair=pairs
    ).assign(n=len(axes["subject"]))
    with findings.attempt("peak_rate_range", "threshold_hardly_matters"):
        need_subjects(len(axes["subject"]), "with a usable recording")
        rates = (
            cube(rows, measure=["peak_rate"], **axes),
            cube(nulls, null=["linear"], measure=["peak_rate"], **axes)[0],
        )
        findings.verdicts["peak_rate_range"] = _peak_rate(*(nanmean(own[0], axis=1) for own in rates))
        by_half = nanmean(halves, axis=(1, 2)).reshape(len(HALVES), len(MEASURES), -1)
        findings.verdicts["threshold_hardly_matters"] = _doubled_threshold(variants, by_half, bands, axes["subject"])
    for position, measure in enumerate(MEASURES):
        with findings.attempt(f"{measure}_range", f"coherence_and_{measure}"):
            need_subjects(len(axes["subject"]), "with a usable recording")
            own = table[(table["measure"] == measure) & (table["pairs"] == "all")]
            findings.verdicts[f"{measure}_range"] = _in_range(own, *PAPERS_RANGES_MS[measure])
            findings.verdicts[f"coherence_and_{measure}"] = _with_coherence(
                measure, coherence, real[position], chance[0, position]
            )


def _beside_nulls(real: FloatArray, chance: FloatArray, bands: list[str], pairs: list[tuple[str, str]]) -> pd.DataFrame:
    sets = {"all": list(range(len(pairs)))}
    for position, cm in enumerate(chains.DISTANCES_CM):
        if members := sorted({pairs.index(pair) for pair in chains.PAIRS[position::4] if pair in pairs}):
            sets[f"{cm} cm"] = members
    rows = []
    for position, measure in enumerate(MEASURES):
        for name, members in sets.items():
            values = nanmean(np.stack([real[position][:, members], *chance[:, position][:, :, members]]), axis=2)
            for band, (own, *under) in zip(
                [*bands, "all"], [*values.swapaxes(0, 1), nanmean(values, axis=1)], strict=True
            ):
                row = {"measure": measure, "band": band, "pairs": name} | mean_of(own).columns("duration_ms")
                del row["p"]
                for null, surrogate in zip(NULLS, under, strict=True):
                    row |= {f"{null}_null_ms": float(nanmean(surrogate)), f"p_{null}": mean_of(own - surrogate).p}
                rows.append(row)
    return pd.DataFrame(rows)


def add_linear_null(findings: Findings) -> None:
    """Say where the linear null shows the same dependence on band or distance as the recordings."""
    table = findings.tables["durations"]
    for measure in MEASURES:
        for factor, varied, pooled in (("band", "band", "pairs"), ("distance", "pairs", "band")):
            rows = table[(table["measure"] == measure) & (table[pooled] == "all") & (table[varied] != "all")]
            verdict = findings.verdicts.get(claim := f"{measure}_depends_on_{factor}")
            unexplained = (rows["duration_ms"] - rows["linear_null_ms"]).var()
            if (
                verdict
                and verdict.verdict == "replicated"
                and unexplained < (1 - EXPLAINED_SHARE) * rows["duration_ms"].var()
            ):
                findings.verdicts[claim] = verdict.adding("The linear null depends on it in the same way.")


def _sensitivity(variants: pd.DataFrame, bands: list[str], subjects: list[str], threshold: float) -> pd.DataFrame:
    factors = {name: sorted(variants[name].unique(), key=float) for name in ("threshold_factor", "width_factor")}
    means = nanmean(cube(variants, measure=DURATIONS, band=bands, **factors, subject=subjects), axis=-1)
    table = tidy({"duration_ms": means, "n": len(subjects)}, measure=MEASURES, band=bands, **factors).dropna()
    table = table.astype(dict.fromkeys(factors, float))
    return table.assign(threshold=threshold * table["threshold_factor"])


def _in_range(rows: pd.DataFrame, low: float, high: float) -> Verdict:
    overall, bands = rows[rows["band"] == "all"].iloc[0], rows[rows["band"] != "all"]
    ours = Estimate(overall["duration_ms"], overall["ci_low"], overall["ci_high"], n=overall["n"])
    gap = (bands["linear_null_ms"] / bands["duration_ms"] - 1).abs().max()
    reason = (
        f"The bands' means run from {bands['duration_ms'].min():.0f} to {bands['duration_ms'].max():.0f} ms. "
        f"The linear null gives the same to within {np.ceil(100 * gap):.0f}% in every band"
        + (", so filtered noise with these cross-spectra explains the durations." if gap < 1 - EXPLAINED_SHARE else ".")
    )
    return in_range(ours, low, high, reason, overall["linear_null_ms"])


def _peak_rate(real: FloatArray, linear: FloatArray) -> Verdict:
    """The arrays are (bands, subjects)."""
    ours, null, bands = mean_of(nanmean(real, axis=0)), float(nanmean(linear)), nanmean(real, axis=1)
    reason = f"The bands' means run from {bands.min():.0f} to {bands.max():.0f}° in 10 ms."
    if abs(null / ours.value - 1) < 1 - EXPLAINED_SHARE:
        reason += f" The linear null gives {null:.1f}, so filtered noise with these cross-spectra explains the rate."
    return in_range(ours, *PAPERS_PEAK_RATES, reason, null)


def _same_order(these: FloatArray, those: FloatArray, sentence: str) -> Verdict:
    """The arrays are (MEASURES, subjects)."""
    parts, least = {}, float(fisher_z(SAME_ORDER_R))
    for name, r, n in zip(MEASURES, pearson(these, those), np.isfinite(these + those).sum(axis=1), strict=True):
        parts[f"{name}s"] = t_estimate(float(fisher_z(r)) - least, 1 / np.sqrt(n - 3), int(n)) if n > 3 else Estimate()
    return effect_in_all(parts, sentence).around(least).mapped(np.tanh)


def _doubled_threshold(variants: pd.DataFrame, halves: FloatArray, bands: list[str], subjects: list[str]) -> Verdict:
    """Any signal's durations change with the threshold; the question is whether people keep their order.

    `halves` is (HALVES, MEASURES, subjects). People who do not differ have no order to keep.
    """
    axes = {"measure": DURATIONS, "band": bands, "subject": subjects}
    both = cube(variants, width_factor=["1"], threshold_factor=["1", "2"], **axes)[0]
    usual, doubled = nanmean(np.where(np.isfinite(both).all(axis=0), both, np.nan), axis=2)
    sentence = f"people's durations at the threshold and at twice it correlate [above|below] {SAME_ORDER_R} for"
    verdict = _same_order(usual, doubled, sentence)
    premise = _same_order(halves[0], halves[1], "")
    verdict = provided(verdict, premise, "the halves of a recording agree any better", of=("contradicted",))
    changes = 100 * nanmean(doubled / usual - 1, axis=1)
    return verdict.adding("The durations do change: shifts by {:+.0f}% and locks by {:+.0f}%.".format(*changes))


def _with_coherence(measure: str, coherence: FloatArray, real: FloatArray, linear: FloatArray) -> Verdict:
    """Each subject's correlation over pairs, as a mean over bands. The arrays are (bands, pairs, subjects)."""
    ours, null = (
        mean_of(nanmean(fisher_z(pearson(coherence.swapaxes(1, 2), values.swapaxes(1, 2))), axis=0)).mapped(np.tanh)
        for values in (real, linear)
    )
    sentence = f"more coherent pairs have {'[longer|shorter]' if measure == 'lock' else '[shorter|longer]'} {measure}s"
    verdict = effect(ours, sentence) if measure == "lock" else effect(-ours, sentence).negated()
    if verdict.verdict != "inconclusive" and null.value / ours.value > EXPLAINED_SHARE:
        return verdict.adding(f"The linear null gives r = {null.value:.2f}, so this follows from coherence alone.")
    return verdict
