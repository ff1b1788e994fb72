"""What any cohort can say, with or without a score: the durations beside the nulls, and their reliability."""

from typing import Any

import numpy as np
import pandas as pd

from eegsync.group.cohort import cube, cube_of, known_in_all, present, sites_present, subjects_in, tidy
from eegsync.group.findings import Findings
from eegsync.measures.moments import fisher_z, nanmean, pearson
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.thatcher import chains, claims
from eegsync.papers.thatcher.metric import DURATIONS, HALVES, spearman_brown
from eegsync.papers.thatcher.sample import MEASURES
from eegsync.papers.thatcher.settings import Settings
from eegsync.recordings.sites import pairs_of
from eegsync.stats.estimates import mean_of
from eegsync.stats.verdicts import Untestable

NULLS = ("linear", "independent")
BAND_AXIS, PAIR_AXIS, SUBJECT_AXIS = -3, -2, -1
"""Of the cubes here. Measures and nulls come before them."""


def _halves(rows: pd.DataFrame, axes: dict[str, Any]) -> list[FloatArray]:
    return [cube(rows, measure=[f"{name}_{half}" for name in DURATIONS], **axes) for half in HALVES]


def gathered(rows: pd.DataFrame, nulls: pd.DataFrame, variants: pd.DataFrame, axes: dict[str, Any]) -> claims.Durations:
    """`axes` are the bands, pairs and subjects."""
    series = (rows, nulls[nulls["null"] == "linear"])
    durations = np.stack([cube(own, measure=DURATIONS, **axes) for own in series])
    peak_rates = np.stack([cube_of(own, "peak_rate", **axes) for own in series])
    coherence = cube_of(rows, "coherence", **axes)
    over_pairs = pearson(coherence.swapaxes(PAIR_AXIS, SUBJECT_AXIS), durations.swapaxes(PAIR_AXIS, SUBJECT_AXIS))
    factors = {"width_factor": ["1"], "threshold_factor": ["1", "2"]}
    (by_threshold,) = cube(variants, **factors, measure=DURATIONS, band=axes["band"], subject=axes["subject"])
    return claims.Durations(
        means=nanmean(durations, axis=PAIR_AXIS),
        peak_rates=nanmean(peak_rates, axis=PAIR_AXIS),
        with_coherence=nanmean(fisher_z(over_pairs), axis=claims.BAND_AXIS),
        halves=nanmean(_halves(rows, axes), axis=(BAND_AXIS, PAIR_AXIS)),
        by_threshold=nanmean(known_in_all(by_threshold), axis=claims.BAND_AXIS),
    )


def analyse(
    findings: Findings, rows: pd.DataFrame, nulls: pd.DataFrame, variants: pd.DataFrame, settings: Settings
) -> None:
    bands, pairs = present(rows, "band", list(settings["bands"])), pairs_of(sites_present(rows, settings["sites"]))
    if not bands:
        raise Untestable("No recording has enough clean signal in any band.")
    axes: dict[str, Any] = {"band": bands, "pair": pairs, "subject": subjects_in(rows)}
    real, chance = cube(rows, measure=DURATIONS, **axes), cube(nulls, null=NULLS, measure=DURATIONS, **axes)
    uncensored = nanmean(cube_of(rows, "lock_duration_uncensored", **axes), axis=(PAIR_AXIS, SUBJECT_AXIS))
    table = _beside_nulls(real, chance, bands, pairs)
    table.loc[(table["measure"] == "lock") & (table["pairs"] == "all") & (table["band"] != "all"), "uncensored_ms"] = (
        uncensored
    )
    findings.tables["durations"] = table
    findings.plotted["nulls"] = table[(table["band"] == "all") != (table["pairs"] == "all")]
    findings.plotted["sensitivity"] = _sensitivity(variants, bands, axes["subject"], settings["threshold"])

    first, second = _halves(rows, axes)
    of_each_pair = fisher_z(pearson(first, second))  # (MEASURES, bands, pairs)
    findings.tables["reliability"] = tidy(
        {
            "of_one_pair": spearman_brown(np.tanh(nanmean(of_each_pair, axis=-1))),
            "of_the_mean": spearman_brown(pearson(nanmean(first, axis=PAIR_AXIS), nanmean(second, axis=PAIR_AXIS))),
            "n": len(axes["subject"]),
        },
        measure=MEASURES,
        band=bands,
    )

    coherence, linear = cube_of(rows, "coherence", **axes), chance[NULLS.index("linear")]
    means = {"coherence": coherence, "duration_ms": real, "linear_null_ms": linear}
    findings.plotted["coherence"] = tidy(
        {name: nanmean(values, axis=SUBJECT_AXIS) for name, values in means.items()},
        measure=MEASURES,
        band=bands,
        pair=pairs,
    ).assign(n=len(axes["subject"]))
    claims.decide(findings, gathered(rows, nulls, variants, axes))


def _beside_nulls(real: FloatArray, chance: FloatArray, bands: list[str], pairs: list[tuple[str, str]]) -> pd.DataFrame:
    sets = {"all": list(range(len(pairs)))}
    for position, cm in enumerate(chains.DISTANCES_CM):
        so_far_apart = chains.PAIRS[position :: len(chains.DISTANCES_CM)]
        if members := sorted({pairs.index(pair) for pair in so_far_apart if pair in pairs}):
            sets[f"{cm} cm"] = members
    rows = []
    for position, measure in enumerate(MEASURES):
        for name, members in sets.items():
            series = np.stack([real[position], *chance[:, position]])
            means = nanmean(series.take(members, PAIR_AXIS), axis=PAIR_AXIS)  # (series, bands, subjects)
            by_band = [*np.moveaxis(means, claims.BAND_AXIS, 0), nanmean(means, axis=claims.BAND_AXIS)]
            for band, (own, *under) in zip([*bands, "all"], by_band, strict=True):
                row = {"measure": measure, "band": band, "pairs": name} | mean_of(own).columns("duration_ms")
                del row["p"]
                for null, surrogate in zip(NULLS, under, strict=True):
                    row |= {f"{null}_null_ms": float(nanmean(surrogate)), f"p_{null}": mean_of(own - surrogate).p}
                rows.append(row)
    return pd.DataFrame(rows)


def _sensitivity(variants: pd.DataFrame, bands: list[str], subjects: list[str], threshold: float) -> pd.DataFrame:
    factors = {name: sorted(variants[name].unique(), key=float) for name in ("threshold_factor", "width_factor")}
    means = nanmean(cube(variants, measure=DURATIONS, band=bands, **factors, subject=subjects), axis=SUBJECT_AXIS)
    table = tidy({"duration_ms": means, "n": len(subjects)}, measure=MEASURES, band=bands, **factors).dropna()
    table = table.astype(dict.fromkeys(factors, float))
    return table.assign(threshold=threshold * table["threshold_factor"])
