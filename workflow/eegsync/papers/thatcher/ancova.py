"""Durations by hemisphere, direction, distance, band and score group, in the paper's form and by subject."""

from collections.abc import Mapping, Sequence
from itertools import combinations, compress
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.group.cohort import present, subjects_in
from eegsync.group.findings import Findings
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.thatcher import claims
from eegsync.papers.thatcher.chains import DIRECTIONS, DISTANCES_CM, FACTORS, HEMISPHERES
from eegsync.papers.thatcher.sample import MEASURES, Sample, on_chains
from eegsync.papers.thatcher.settings import Settings
from eegsync.stats.anova import UNTESTED, Anova, additive_anova, repeated_anova
from eegsync.stats.estimates import mean_of

MAKES = ("ancova", "post_hoc", *claims.OF_LEVELS)
SUBJECT_AXIS, MEASURE_AXIS = range(2)


def analyse(findings: Findings, rows: pd.DataFrame, sample: Sample | None, settings: Settings) -> None:
    """The paper's form takes the low and high scorers, if there are such. Tests within subjects take everyone."""
    subjects = subjects_in(rows)
    bands = present(rows, "band", list(settings["bands"]))
    levels: dict[str, Sequence[object]] = dict(
        zip(FACTORS, (bands, HEMISPHERES, DIRECTIONS, DISTANCES_CM), strict=True)
    )
    durations = np.moveaxis(on_chains(rows, subjects, bands), MEASURE_AXIS, 0)
    extreme_scorers, between = _low_and_high_scorers(sample)

    effects, post_hoc = [], []
    for measure, of_everyone in zip(MEASURES, durations, strict=True):
        of_extremes = of_everyone[np.isin(subjects, extreme_scorers)]
        papers_tests, error_variance = _over_cells(of_extremes, between)
        our_tests = _between_subjects(of_extremes, between)
        n_subjects = dict.fromkeys(between, len(extreme_scorers))
        for factor, level_names in levels.items():
            level_means = claims.by_level(of_everyone, factor)
            our_tests[factor] = repeated_anova(level_means)
            n_subjects[factor] = len(level_means)
            cells = _cells_by_level(of_extremes, factor)
            for row in _post_hoc(level_names, cells, level_means, error_variance, papers_tests[factor].df_error):
                post_hoc.append({"measure": measure, "factor": factor} | row)
        for effect, papers_test in papers_tests.items():
            effects.append(
                {
                    "measure": measure,
                    "effect": effect,
                    "f_paper": papers_test.f,
                    "df_error_paper": papers_test.df_error,
                    "p_paper": papers_test.p,
                    **our_tests[effect]._asdict(),
                    "n": n_subjects[effect],
                }
            )
    findings.tables["ancova"] = pd.DataFrame(effects)
    findings.tables["post_hoc"] = pd.DataFrame(post_hoc)
    claims.decide_levels(findings, durations)


def _low_and_high_scorers(sample: Sample | None) -> tuple[list[str], dict[str, FloatArray]]:
    """Return these subjects, and their score group and age as terms of a model; nobody, unless both groups have two."""
    if sample is None or min((sample.extremes == group).sum() for group in ("low", "high")) < 2:
        return [], {}
    is_extreme = sample.extremes != ""
    between = {"score group": sample.extremes[is_extreme]}
    if sample.age is not None:
        between["age"] = sample.age[is_extreme]
    return list(compress(sample.subjects, is_extreme)), between


def _over_cells(durations: FloatArray, between: Mapping[str, FloatArray]) -> tuple[dict[str, Anova], float]:
    """The paper's analysis takes each cell of `durations`, shape (subjects, *FACTORS), as an independent value.

    The model is duration ~ score group + age + band + hemisphere + direction + distance (Thatcher et al. 2008).
    The result is each term's test, and the residual mean square.
    """
    if not between:
        return dict.fromkeys(FACTORS, UNTESTED), np.nan
    is_measured = np.isfinite(durations)
    subject_of_cell, *levels_of_cell = np.nonzero(is_measured)
    terms = {name: term[subject_of_cell] for name, term in between.items()}
    terms |= dict(zip(FACTORS, levels_of_cell, strict=True))
    return additive_anova(durations[is_measured], terms)


def _between_subjects(durations: FloatArray, between: Mapping[str, FloatArray]) -> dict[str, Anova]:
    """Test the score group and age on one value a subject: mean duration ~ score group + age."""
    if not between:
        return {}
    # Deviations from each cell's mean, so that a subject who lacks a band is not shifted by that.
    deviations = durations - nanmean(durations, axis=SUBJECT_AXIS)
    subject_means = np.array([nanmean(cells) for cells in deviations.reshape(len(durations), -1)])
    has_mean = np.isfinite(subject_means)
    tests, _ = additive_anova(subject_means[has_mean], {name: term[has_mean] for name, term in between.items()})
    return tests


def _cells_by_level(durations: FloatArray, factor: str) -> list[FloatArray]:
    """Collect the measured cells of `durations`, shape (subjects, *FACTORS), at each level of one factor."""
    factor_axis = 1 + FACTORS.index(factor)
    return [cells[np.isfinite(cells)] for cells in np.moveaxis(durations, factor_axis, 0)]


def _post_hoc(
    level_names: Sequence[object],
    cells: Sequence[FloatArray],
    level_means: FloatArray,
    error_variance: float,
    df_error: float,
) -> list[dict[str, Any]]:
    """Compare each two levels by the paper's test, and by a paired t test of `level_means` (subjects, levels).

    The paper's test pools the error of all cells: t = (mean_a − mean_b) / √(error_variance (1 / n_a + 1 / n_b)).
    Both p values are multiplied by the number of comparisons (Bonferroni's correction; Dunn 1961).
    """
    comparisons = list(combinations(range(len(level_names)), 2))
    rows = []
    for a, b in comparisons:
        n_a, n_b = len(cells[a]), len(cells[b])
        t = np.nan
        if n_a and n_b:
            t = (cells[a].mean() - cells[b].mean()) / np.sqrt(error_variance * (1 / n_a + 1 / n_b))
        p_paper = np.minimum(len(comparisons) * 2 * stats.t.sf(abs(t), df_error), 1)
        paired = mean_of(level_means[:, a] - level_means[:, b]).one_of(len(comparisons))
        row = {"level_a": str(level_names[a]), "level_b": str(level_names[b]), "p_paper": p_paper}
        rows.append(row | paired.columns("difference_ms"))
    return rows
