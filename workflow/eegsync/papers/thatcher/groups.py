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


def table_bands(settings: Settings) -> list[str]:
    """The bands of Tables 4 and 5, where 8-13 Hz stands for alpha1 and alpha2."""
    wide = bands_of(settings["extra_bands"])
    return [
        band.name
        for band in bands_of(settings["bands"], settings["extra_bands"])
        if band in wide or not any(w.low_hz <= band.low_hz and band.high_hz <= w.high_hz for w in wide)
    ]


def _group_means(values: FloatArray, sample: Sample) -> FloatArray:
    """Subjects on the first axis become groups on the last."""
    return np.stack(
        [nanmean(values[sample.groups == group], axis=SUBJECT_AXIS) for group in np.unique(sample.groups)], axis=-1
    )


def analyse(findings: Findings, sample: Sample, settings: Settings) -> None:
    bands = table_bands(settings)
    values, levels = sample.on_chains(bands), _group_means(sample.score, sample)
    if len(levels) < 3:
        raise Untestable("The scores fall into fewer than three of the seven groups.")
    over_groups = pearson(_group_means(values, sample), levels)
    fit = (model := slopes(values.reshape(len(values), -1), sample.score, sample.age)).fit()
    columns = {"r_groups": over_groups, "p_groups": correlation_p(over_groups, len(levels) - 2)}
    columns |= {"r_subjects": fit.effect_size, "p_subjects": fit.p, "n": fit.n}
    columns["p_familywise"] = familywise_p(model, generator(settings["seed"], "chains"), settings["permutations"])
    # The paper's tables have the distances, which are the last axis, before the bands.
    table = tidy(
        {name: np.moveaxis(column.reshape(over_groups.shape), -1, 1) for name, column in columns.items()},
        measure=MEASURES,
        distance_cm=DISTANCES_CM,
        band=bands,
        hemisphere=HEMISPHERES,
        direction=DIRECTIONS,
    )
    for name, measure in zip(("table4", "table5"), MEASURES, strict=True):
        findings.tables[name] = table[table["measure"] == measure].drop(columns="measure")
    distinct = table[(table["distance_cm"] < DISTANCES_CM[-1]) | (table["direction"] == DIRECTIONS[FROM_FRONT])]
    passed = distinct.assign(groups=distinct["p_groups"] < ALPHA, subjects=distinct["p_subjects"] < ALPHA, chance=ALPHA)
    counts = (
        passed.groupby(["measure", "distance_cm"], sort=False)[["groups", "subjects", "chance"]].sum().reset_index()
    )
    findings.plotted["figure7"] = counts.assign(score=sample.score_name, n=len(values))

    nearest = nanmean(sample.on_chains(sample.bands)[..., AT_6_CM], axis=BAND_AXIS)
    findings.plotted["figure5"] = _lines(nearest, levels, sample)
    with findings.attempt("figure6"):
        findings.plotted["figure6"] = _histograms(nearest, sample)


def _lines(nearest: FloatArray, levels: FloatArray, sample: Sample) -> pd.DataFrame:
    """`nearest` has the shape (subjects, measures, hemispheres, directions)."""
    parts = []
    for position, measure in enumerate(MEASURES):
        for pair, (hemisphere, direction) in FIGURE5_PAIRS.items():
            own = nearest[:, position, hemisphere, direction]
            means = _group_means(own, sample)
            parts.append(
                pd.DataFrame({"measure": measure, "pair": pair, "duration_ms": means, "mean_score": levels}).assign(
                    subjects=np.unique(sample.groups, return_counts=True)[1],
                    r_groups=float(pearson(means, levels)),
                    r_subjects=sample.with_score(own).value,
                    score=sample.score_name,
                )
            )
    return pd.concat(parts)


def _histograms(nearest: FloatArray, sample: Sample) -> pd.DataFrame:
    hemispheres_and_directions = (-2, -1)
    parts, extremes, means = [], sample.extremes, nanmean(nearest, axis=hemispheres_and_directions)
    for measure, values in zip(MEASURES, means.T, strict=True):
        if not {"low", "high"} <= set(extremes[known := np.isfinite(values)]):
            raise Untestable("The cohort lacks low or high scorers.")
        edges = np.histogram_bin_edges(values[known & (extremes != "")], "sqrt" if len(values) > 100 else 8)
        for group in ("low", "high"):
            counts = np.histogram(values[known & (extremes == group)], edges)[0]
            bins = {"measure": measure, "group": group, "from_ms": edges[:-1], "to_ms": edges[1:], "subjects": counts}
            parts.append(pd.DataFrame(bins))
    return pd.concat(parts).assign(score=sample.score_name)
