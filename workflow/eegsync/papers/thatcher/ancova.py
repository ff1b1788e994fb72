"""Durations by hemisphere, direction, distance, band and score group, in the paper's form and by subject."""

from itertools import combinations, compress
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.arrays import FloatArray
from eegsync.group.cohort import present, subjects_in
from eegsync.group.findings import Findings
from eegsync.measures.moments import nanmean
from eegsync.papers.thatcher.chains import DIRECTIONS, DISTANCES_CM, HEMISPHERES
from eegsync.papers.thatcher.durations import NEGLIGIBLE_PERCENT
from eegsync.papers.thatcher.sample import MEASURES, Sample, on_chains
from eegsync.papers.thatcher.settings import Settings
from eegsync.stats.anova import Anova, additive_anova, repeated_anova
from eegsync.stats.estimates import mean_of
from eegsync.stats.verdicts import dependence, effect, need_subjects, no_effect

CLAIMS = (
    *("shift_longer_left", "shift_longer_posterior", "lock_alike_by_hemisphere", "lock_alike_by_direction"),
    *(f"{measure}_depends_on_{factor}" for measure in MEASURES for factor in ("distance", "band")),
)
MAKES = ("ancova", "post_hoc", *CLAIMS)


def _by_level(values: FloatArray, factor: str, levels: dict[str, Any]) -> FloatArray:
    """(subjects, *levels) to (subjects that have every level, levels of one factor)."""
    # The 24 cm pair belongs to both directions, so it says nothing about direction.
    values = values[..., :-1] if factor == "direction" else values
    # A cell counts only where the subject has it at every level; locks differ too much between pairs to mix them.
    values = np.where(np.isfinite(values).all(axis=1 + list(levels).index(factor), keepdims=True), values, np.nan)
    means = nanmean(values, axis=tuple(axis for axis, name in enumerate(levels, 1) if name != factor))
    return means[np.isfinite(means).all(axis=1)]


def analyse(findings: Findings, rows: pd.DataFrame, sample: Sample | None, settings: Settings) -> None:
    """The paper's form takes the low and high scorers, if there are such. Tests within subjects take everyone."""
    subjects, bands = subjects_in(rows), present(rows, "band", list(settings["bands"]))
    levels = {"band": bands, "hemisphere": HEMISPHERES, "direction": DIRECTIONS, "distance": DISTANCES_CM}
    effects, post_hoc, sound, by_level = [], [], {}, {}
    chosen, between = _extremes(sample)
    for measure, everyone in zip(MEASURES, on_chains(rows, subjects, bands).swapaxes(0, 1), strict=True):
        values = everyone[np.isin(subjects, chosen)]
        subject, *positions = np.nonzero(known := np.isfinite(values))
        within = dict(zip(levels, positions, strict=True))
        papers, error = dict.fromkeys(levels, Anova(*[np.nan] * 4)), np.nan
        tests: dict[str, Anova] = {}
        if between:
            terms = {name: term[subject] for name, term in between.items()} | within
            papers, error = additive_anova(values[known], terms)
            # Deviations from each cell's mean, so that a subject who lacks a band is not shifted by that.
            means = nanmean((values - nanmean(values, axis=0)).reshape(len(values), -1), axis=1)
            has = np.isfinite(means)
            tests, _ = additive_anova(means[has], {name: term[has] for name, term in between.items()})
        counts = dict.fromkeys(between, len(chosen))
        for factor, names in levels.items():
            table = by_level[measure, factor] = _by_level(everyone, factor, levels)
            tests[factor] = sound[measure, factor] = repeated_anova(table)
            counts[factor] = len(table)
            cells = [values[known][within[factor] == level] for level in range(len(names))]
            labels = {"measure": measure, "factor": factor}
            post_hoc += [labels | row for row in _bonferroni(names, cells, table, error, papers[factor].df_error)]
        for name, paper in papers.items():
            row = {"measure": measure, "effect": name, "f_paper": paper.f, "df_error_paper": paper.df_error}
            effects.append(row | {"p_paper": paper.p} | tests[name]._asdict() | {"n": counts[name]})
    findings.tables["ancova"], findings.tables["post_hoc"] = pd.DataFrame(effects), pd.DataFrame(post_hoc)
    _claims(findings, sound, by_level)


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


def _claims(
    findings: Findings, tests: dict[tuple[str, str], Anova], by_level: dict[tuple[str, str], FloatArray]
) -> None:
    left, right = by_level["shift", "hemisphere"].T
    findings.verdicts["shift_longer_left"] = effect(mean_of(left - right), "shifts are longer on the [left|right]")
    front, back = by_level["shift", "direction"].T
    findings.verdicts["shift_longer_posterior"] = effect(
        mean_of(back - front), "shifts are longer in pairs with [O1 or O2|Fp1 or Fp2]"
    )
    for factor, what in (("hemisphere", "Locks on the left and right"), ("direction", "Locks in front and behind")):
        first, second = by_level["lock", factor].T
        percent = mean_of(200 * (first - second) / (first + second))
        findings.verdicts[f"lock_alike_by_{factor}"] = no_effect({"": percent}, NEGLIGIBLE_PERCENT, what, "%")
    for measure in MEASURES:
        for factor in ("distance", "band"):
            test, n = tests[measure, factor], len(by_level[measure, factor])
            with findings.attempt(claim := f"{measure}_depends_on_{factor}"):
                need_subjects(n if np.isfinite(test.p) else 0, f"with every {factor}")
                findings.verdicts[claim] = dependence(test, n, f"{measure} duration depends on the {factor}")
