"""What any cohort can say, with or without a score: the durations beside the nulls, and their reliability."""

from typing import Any

import numpy as np
import pandas as pd

from eegsync.arrays import FloatArray
from eegsync.group.cohort import cube, present, sites_present, subjects_in, tidy
from eegsync.group.findings import Findings
from eegsync.measures.moments import fisher_z, nanmean, pearson
from eegsync.papers.thatcher import chains, claims
from eegsync.papers.thatcher.metric import DURATIONS, HALVES, spearman_brown
from eegsync.papers.thatcher.sample import MEASURES
from eegsync.papers.thatcher.settings import Settings
from eegsync.recordings.sites import pairs_of
from eegsync.stats.estimates import mean_of
from eegsync.stats.verdicts import Untestable

NULLS = ("linear", "independent")


def gathered(rows: pd.DataFrame, nulls: pd.DataFrame, variants: pd.DataFrame, axes: dict[str, Any]) -> claims.Durations:
    """`axes` are the bands, pairs and subjects."""
    names = [*DURATIONS, "peak_rate"]
    series = np.stack([cube(rows, measure=names, **axes), cube(nulls, null=["linear"], measure=names, **axes)[0]])
    by_pair = pearson(cube(rows, measure=["coherence"], **axes).swapaxes(-1, -2), series[:, :2].swapaxes(-1, -2))
    factors = {"width_factor": ["1"], "threshold_factor": ["1", "2"]}
    both = cube(variants, **factors, measure=DURATIONS, band=axes["band"], subject=axes["subject"])[0]
    halves = [cube(rows, measure=[f"{name}_{half}" for name in DURATIONS], **axes) for half in HALVES]
    return claims.Durations(
        means=nanmean(series[:, :2], axis=-2),
        peak_rates=nanmean(series[:, 2], axis=-2),
        with_coherence=nanmean(fisher_z(by_pair), axis=-2),
        halves=nanmean(halves, axis=(2, 3)),
        by_threshold=nanmean(np.where(np.isfinite(both).all(axis=0), both, np.nan), axis=2),
    )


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
    claims.decide(findings, gathered(rows, nulls, variants, axes))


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


def _sensitivity(variants: pd.DataFrame, bands: list[str], subjects: list[str], threshold: float) -> pd.DataFrame:
    factors = {name: sorted(variants[name].unique(), key=float) for name in ("threshold_factor", "width_factor")}
    means = nanmean(cube(variants, measure=DURATIONS, band=bands, **factors, subject=subjects), axis=-1)
    table = tidy({"duration_ms": means, "n": len(subjects)}, measure=MEASURES, band=bands, **factors).dropna()
    table = table.astype(dict.fromkeys(factors, float))
    return table.assign(threshold=threshold * table["threshold_factor"])
