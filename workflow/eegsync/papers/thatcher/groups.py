"""The seven score groups on the paper's chains of pairs: Tables 4-5 and Figures 5-7."""

import numpy as np
import pandas as pd

from eegsync.group.cohort import tidy
from eegsync.group.findings import Findings
from eegsync.measures.moments import nanmean, pearson
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.seeds import generator
from eegsync.papers.thatcher.chains import (
    AT_6_CM,
    DIRECTIONS,
    DISTANCES_CM,
    FROM_BACK,
    FROM_FRONT,
    HEMISPHERES,
    LEFT,
    RIGHT,
)
from eegsync.papers.thatcher.sample import MEASURES, Sample
from eegsync.papers.thatcher.settings import Settings
from eegsync.recordings.bands import bands_of
from eegsync.stats.estimates import correlation_p
from eegsync.stats.model import ALPHA, slopes
from eegsync.stats.permutation import familywise_p
from eegsync.stats.verdicts import Untestable

MAKES = ("table4", "table5", "figure5", "figure6", "figure7")
FIGURE5_PAIRS = {"P3-O1": (LEFT, FROM_BACK), "P4-O2": (RIGHT, FROM_BACK), "Fp1-F3": (LEFT, FROM_FRONT)}
SUBJECT_AXIS, MEASURE_AXIS, BAND_AXIS = range(3)


def analyse(findings: Findings, sample: Sample, settings: Settings) -> None:
    table = _correlations(sample, settings)
    for name, measure in zip(("table4", "table5"), MEASURES, strict=True):
        findings.tables[name] = table[table["measure"] == measure].drop(columns="measure")
    findings.plotted["figure7"] = _counts_by_distance(table).assign(score=sample.score_name, n=len(sample.subjects))

    at_6_cm = nanmean(sample.on_chains(sample.bands)[..., AT_6_CM], axis=BAND_AXIS)
    findings.plotted["figure5"] = _lines(at_6_cm, sample)
    with findings.attempt("figure6"):
        findings.plotted["figure6"] = _histograms(at_6_cm, sample)


def table_bands(settings: Settings) -> list[str]:
    """The bands of Tables 4 and 5, where 8-13 Hz stands for alpha1 and alpha2."""
    wide_bands = bands_of(settings["extra_bands"])
    names = []
    for band in bands_of(settings["bands"], settings["extra_bands"]):
        is_covered = any(wide.low_hz <= band.low_hz and band.high_hz <= wide.high_hz for wide in wide_bands)
        if band in wide_bands or not is_covered:
            names.append(band.name)
    return names


def _group_means(values: FloatArray, sample: Sample) -> FloatArray:
    """Average within each score group: subjects on the first axis become groups on the last."""
    means = [nanmean(values[sample.groups == group], axis=SUBJECT_AXIS) for group in np.unique(sample.groups)]
    return np.stack(means, axis=-1)


def _correlations(sample: Sample, settings: Settings) -> pd.DataFrame:
    """Correlate each duration with the score: over the groups' means as in the paper, and over subjects given age."""
    bands = table_bands(settings)
    durations = sample.on_chains(bands)
    group_scores = _group_means(sample.score, sample)
    if len(group_scores) < 3:
        raise Untestable("The scores fall into fewer than three of the seven groups.")
    r_groups = pearson(_group_means(durations, sample), group_scores)
    model = slopes(durations.reshape(len(durations), -1), sample.score, sample.age)
    fit = model.fit()
    columns = {
        "r_groups": r_groups,
        "p_groups": correlation_p(r_groups, len(group_scores) - 2),
        "r_subjects": fit.effect_size,
        "p_subjects": fit.p,
        "n": fit.n,
        "p_familywise": familywise_p(model, generator(settings["seed"], "chains"), settings["permutations"]),
    }
    # The paper's tables have the distances, which are the last axis, before the bands.
    return tidy(
        {name: np.moveaxis(column.reshape(r_groups.shape), -1, 1) for name, column in columns.items()},
        measure=MEASURES,
        distance_cm=DISTANCES_CM,
        band=bands,
        hemisphere=HEMISPHERES,
        direction=DIRECTIONS,
    )


def _counts_by_distance(table: pd.DataFrame) -> pd.DataFrame:
    """Count the significant correlations, and those expected by chance. Each 24 cm pair counts once."""
    distinct = table[(table["distance_cm"] < DISTANCES_CM[-1]) | (table["direction"] == DIRECTIONS[FROM_FRONT])]
    passed = distinct.assign(groups=distinct["p_groups"] < ALPHA, subjects=distinct["p_subjects"] < ALPHA, chance=ALPHA)
    return passed.groupby(["measure", "distance_cm"], sort=False)[["groups", "subjects", "chance"]].sum().reset_index()


def _lines(at_6_cm: FloatArray, sample: Sample) -> pd.DataFrame:
    """The groups' means for Figure 5. `at_6_cm` has the shape (subjects, MEASURES, hemispheres, directions)."""
    group_scores = _group_means(sample.score, sample)
    _, group_sizes = np.unique(sample.groups, return_counts=True)
    parts = []
    for position, measure in enumerate(MEASURES):
        for pair, (hemisphere, direction) in FIGURE5_PAIRS.items():
            durations = at_6_cm[:, position, hemisphere, direction]
            group_durations = _group_means(durations, sample)
            columns = {
                "measure": measure,
                "pair": pair,
                "duration_ms": group_durations,
                "mean_score": group_scores,
                "subjects": group_sizes,
                "r_groups": float(pearson(group_durations, group_scores)),
                "r_subjects": sample.with_score(durations).value,
                "score": sample.score_name,
            }
            parts.append(pd.DataFrame(columns))
    return pd.concat(parts)


def _histograms(at_6_cm: FloatArray, sample: Sample) -> pd.DataFrame:
    """Count the low and the high scorers by their mean duration in the 6 cm pairs, for Figure 6."""
    hemispheres_and_directions = (-2, -1)
    means = nanmean(at_6_cm, axis=hemispheres_and_directions)
    extremes = sample.extremes
    n_bins = "sqrt" if len(sample.subjects) > 100 else 8
    parts = []
    for measure, durations in zip(MEASURES, means.T, strict=True):
        is_measured = np.isfinite(durations)
        if not {"low", "high"} <= set(extremes[is_measured]):
            raise Untestable("The cohort lacks low or high scorers.")
        edges = np.histogram_bin_edges(durations[is_measured & (extremes != "")], n_bins)
        for group in ("low", "high"):
            counts, _ = np.histogram(durations[is_measured & (extremes == group)], edges)
            bins = {"measure": measure, "group": group, "from_ms": edges[:-1], "to_ms": edges[1:], "subjects": counts}
            parts.append(pd.DataFrame(bins))
    return pd.concat(parts).assign(score=sample.score_name)
