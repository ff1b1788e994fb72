"""Durations by hemisphere, direction, distance, band and score group, in the paper's form and by subject."""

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
    subjects, bands = subjects_in(rows), present(rows, "band", list(settings["bands"]))
    levels = dict(zip(FACTORS, (bands, HEMISPHERES, DIRECTIONS, DISTANCES_CM), strict=True))
    effects, post_hoc, durations = [], [], np.moveaxis(on_chains(rows, subjects, bands), MEASURE_AXIS, 0)
    chosen, between = _extremes(sample)
    for measure, everyone in zip(MEASURES, durations, strict=True):
        values = everyone[np.isin(subjects, chosen)]
        subject, *positions = np.nonzero(known := np.isfinite(values))
        within = dict(zip(levels, positions, strict=True))
        papers, error = dict.fromkeys(levels, UNTESTED), np.nan
        tests: dict[str, Anova] = {}
        if between:
            terms = {name: term[subject] for name, term in between.items()} | within
            papers, error = additive_anova(values[known], terms)
            # Deviations from each cell's mean, so that a subject who lacks a band is not shifted by that.
            deviations = values - nanmean(values, axis=SUBJECT_AXIS)
            means = np.array([nanmean(cells) for cells in deviations.reshape(len(values), -1)])
            has = np.isfinite(means)
            tests, _ = additive_anova(means[has], {name: term[has] for name, term in between.items()})
        counts = dict.fromkeys(between, len(chosen))
        for factor, names in levels.items():
            tests[factor] = repeated_anova(table := claims.by_level(everyone, factor))
            counts[factor] = len(table)
            cells = [values[known][within[factor] == level] for level in range(len(names))]
            labels = {"measure": measure, "factor": factor}
            post_hoc += [labels | row for row in _bonferroni(names, cells, table, error, papers[factor].df_error)]
        for name, paper in papers.items():
            row = {"measure": measure, "effect": name, "f_paper": paper.f, "df_error_paper": paper.df_error}
            effects.append(row | {"p_paper": paper.p} | tests[name]._asdict() | {"n": counts[name]})
    findings.tables["ancova"], findings.tables["post_hoc"] = pd.DataFrame(effects), pd.DataFrame(post_hoc)
    claims.decide_levels(findings, durations)


def _extremes(sample: Sample | None) -> tuple[list[str], dict[str, FloatArray]]:
    """The low and high scorers, with their group and age; nobody, unless both groups have two."""
    if sample is None or min((sample.extremes == name).sum() for name in ("low", "high")) < 2:
        return [], {}
    chosen = sample.extremes != ""
    ages = {} if sample.age is None else {"age": sample.age[chosen]}
    return list(compress(sample.subjects, chosen)), {"score group": sample.extremes[chosen]} | ages


def _bonferroni(
    names: Any, cells: list[FloatArray], table: FloatArray, error: float, df: float
) -> list[dict[str, Any]]:
    """Each two levels by the paper's test, on the pooled error of all cells, and by a paired test of subjects."""
    rows, comparisons = [], list(combinations(range(len(names)), 2))
    for a, b in comparisons:
        paired, t = mean_of(table[:, a] - table[:, b]), np.nan
        if len(cells[a]) and len(cells[b]):
            t = (cells[a].mean() - cells[b].mean()) / np.sqrt(error * (1 / len(cells[a]) + 1 / len(cells[b])))
        p_paper = np.minimum(len(comparisons) * 2 * stats.t.sf(abs(t), df), 1)
        row = {"level_a": str(names[a]), "level_b": str(names[b]), "p_paper": p_paper}
        rows.append(row | paired.one_of(len(comparisons)).columns("difference_ms"))
    return rows
