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
"""The last axes of this module's arrays. Nulls and measures come before them."""
Axes = dict[str, Any]
"""The labels along those axes, under the keys "band", "pair" and "subject"."""


def analyse(
    findings: Findings, rows: pd.DataFrame, nulls: pd.DataFrame, variants: pd.DataFrame, settings: Settings
) -> None:
    bands = present(rows, "band", list(settings["bands"]))
    if not bands:
        raise Untestable("No recording has enough clean signal in any band.")
    pairs = pairs_of(sites_present(rows, settings["sites"]))
    subjects = subjects_in(rows)
    axes: Axes = {"band": bands, "pair": pairs, "subject": subjects}
    real = cube(rows, measure=DURATIONS, **axes)
    surrogates = cube(nulls, null=NULLS, measure=DURATIONS, **axes)

    table = _beside_nulls(real, surrogates, bands, pairs)
    all_bands = table["band"] == "all"
    all_pairs = table["pairs"] == "all"
    uncensored = nanmean(cube_of(rows, "lock_duration_uncensored", **axes), axis=(PAIR_AXIS, SUBJECT_AXIS))
    table.loc[(table["measure"] == "lock") & all_pairs & ~all_bands, "uncensored_ms"] = uncensored
    findings.tables["durations"] = table
    findings.plotted["nulls"] = table[all_bands != all_pairs]

    findings.plotted["sensitivity"] = _sensitivity(variants, bands, subjects, settings["threshold"])
    findings.tables["reliability"] = _reliability(rows, axes)
    findings.plotted["coherence"] = _against_coherence(rows, real, surrogates[NULLS.index("linear")], axes)
    claims.decide(findings, gathered(rows, nulls, variants, axes))


def gathered(rows: pd.DataFrame, nulls: pd.DataFrame, variants: pd.DataFrame, axes: Axes) -> claims.Durations:
    """Reduce the tables to the few numbers of each subject that the claims need."""
    real_and_linear = (rows, nulls[nulls["null"] == "linear"])
    durations = np.stack([cube(table, measure=DURATIONS, **axes) for table in real_and_linear])
    peak_rates = np.stack([cube_of(table, "peak_rate", **axes) for table in real_and_linear])
    coherence = cube_of(rows, "coherence", **axes)
    r_over_pairs = pearson(coherence.swapaxes(PAIR_AXIS, SUBJECT_AXIS), durations.swapaxes(PAIR_AXIS, SUBJECT_AXIS))
    factors = {"width_factor": ["1"], "threshold_factor": ["1", "2"]}
    (by_threshold,) = cube(variants, **factors, measure=DURATIONS, band=axes["band"], subject=axes["subject"])
    return claims.Durations(
        means=nanmean(durations, axis=PAIR_AXIS),
        peak_rates=nanmean(peak_rates, axis=PAIR_AXIS),
        with_coherence=nanmean(fisher_z(r_over_pairs), axis=claims.BAND_AXIS),
        halves=nanmean(_halves(rows, axes), axis=(BAND_AXIS, PAIR_AXIS)),
        by_threshold=nanmean(known_in_all(by_threshold), axis=claims.BAND_AXIS),
    )


def _halves(rows: pd.DataFrame, axes: Axes) -> list[FloatArray]:
    """The durations in the recordings' first and second half, each of the shape (MEASURES, bands, pairs, subjects)."""
    return [cube(rows, measure=[f"{name}_{half}" for name in DURATIONS], **axes) for half in HALVES]


def _reliability(rows: pd.DataFrame, axes: Axes) -> pd.DataFrame:
    """Correlate the halves across subjects, for one pair (averaged as Fisher's z) and for the mean over pairs."""
    first, second = _halves(rows, axes)
    z_by_pair = fisher_z(pearson(first, second))  # (MEASURES, bands, pairs)
    r_of_one_pair = np.tanh(nanmean(z_by_pair, axis=-1))
    r_of_the_mean = pearson(nanmean(first, axis=PAIR_AXIS), nanmean(second, axis=PAIR_AXIS))
    columns = {
        "of_one_pair": spearman_brown(r_of_one_pair),
        "of_the_mean": spearman_brown(r_of_the_mean),
        "n": len(axes["subject"]),
    }
    return tidy(columns, measure=MEASURES, band=axes["band"])


def _against_coherence(rows: pd.DataFrame, real: FloatArray, linear: FloatArray, axes: Axes) -> pd.DataFrame:
    """Each pair's coherence and durations, as means over subjects."""
    columns = {
        "coherence": nanmean(cube_of(rows, "coherence", **axes), axis=SUBJECT_AXIS),
        "duration_ms": nanmean(real, axis=SUBJECT_AXIS),
        "linear_null_ms": nanmean(linear, axis=SUBJECT_AXIS),
    }
    return tidy(columns, measure=MEASURES, band=axes["band"], pair=axes["pair"]).assign(n=len(axes["subject"]))


def _pair_sets(pairs: list[tuple[str, str]]) -> dict[str, list[int]]:
    """The positions of all pairs, and of those at each distance along the chains."""
    pair_sets = {"all": list(range(len(pairs)))}
    for position, distance_cm in enumerate(chains.DISTANCES_CM):
        at_distance = chains.PAIRS[position :: len(chains.DISTANCES_CM)]
        members = sorted({pairs.index(pair) for pair in at_distance if pair in pairs})
        if members:
            pair_sets[f"{distance_cm} cm"] = members
    return pair_sets


def _beside_nulls(
    real: FloatArray, surrogates: FloatArray, bands: list[str], pairs: list[tuple[str, str]]
) -> pd.DataFrame:
    """A row for each measure, set of pairs and band, with the mean duration and a test against each null."""
    rows = []
    for position, measure in enumerate(MEASURES):
        series = np.stack([real[position], *surrogates[:, position]])
        for set_name, members in _pair_sets(pairs).items():
            means = nanmean(series.take(members, PAIR_AXIS), axis=PAIR_AXIS)  # (series, bands, subjects)
            by_band = [*np.moveaxis(means, claims.BAND_AXIS, 0), nanmean(means, axis=claims.BAND_AXIS)]
            for band, band_means in zip([*bands, "all"], by_band, strict=True):
                rows.append({"measure": measure, "band": band, "pairs": set_name} | _tests_against_nulls(*band_means))
    return pd.DataFrame(rows)


def _tests_against_nulls(real: FloatArray, *surrogates: FloatArray) -> dict[str, Any]:
    """The mean of one duration a subject, each null's mean, and the p of a paired t test against it."""
    columns = mean_of(real).columns("duration_ms")
    del columns["p"]
    for null, surrogate in zip(NULLS, surrogates, strict=True):
        columns[f"{null}_null_ms"] = float(nanmean(surrogate))
        columns[f"p_{null}"] = mean_of(real - surrogate).p
    return columns


def _sensitivity(variants: pd.DataFrame, bands: list[str], subjects: list[str], threshold: float) -> pd.DataFrame:
    """The mean durations at each threshold and filter width that was tried."""
    factors = {name: sorted(variants[name].unique(), key=float) for name in ("threshold_factor", "width_factor")}
    means = nanmean(cube(variants, measure=DURATIONS, band=bands, **factors, subject=subjects), axis=SUBJECT_AXIS)
    table = tidy({"duration_ms": means, "n": len(subjects)}, measure=MEASURES, band=bands, **factors).dropna()
    table = table.astype(dict.fromkeys(factors, float))
    return table.assign(threshold=threshold * table["threshold_factor"])
