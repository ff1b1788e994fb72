"""Synchrony against the distance between sites: Table 2 and Figures 2-4."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.group.cohort import conditions_in_order, cube, cube_of, need_two, present, sites_present, subjects_in, tidy
from eegsync.group.findings import Findings
from eegsync.measures.moments import fisher_z, nanmean, pearson
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.pairs import square, upper_pairs
from eegsync.numerics.seeds import generator
from eegsync.papers.faustino.settings import Settings
from eegsync.recordings.positions import arcs_cm
from eegsync.recordings.sites import pairs_of
from eegsync.stats.estimates import Estimate, correlation_p, mean_correlation, mean_of, permutation_p
from eegsync.stats.verdicts import Untestable

MAKES = (
    *("table2", "figure2", "figure3", "figure4", "distance", "distance_contrast", "zero_lag"),
    *("distance_eyes_closed", "distance_eyes_open", "steeper_eyes_closed"),
    *("alpha_steepest_eyes_closed", "alpha_flattest_eyes_open"),
)
LINEAR_NULL = "rho_linear_null"
LAGGED = {"imaginary_coherency": "imaginary coherency", "wpli": "wPLI"}
MEASURES = ("rho", LINEAR_NULL, *LAGGED)
SUBJECT_AXIS, PAIR_AXIS = -2, -1


def pair_distances(sites: Sequence[str], published: Mapping[str, float]) -> tuple[FloatArray, str]:
    """The paper's distances if it has every pair; otherwise arcs for all, to the half centimetre as the paper's."""
    known = {frozenset(pair.split("-")): cm for pair, cm in published.items()}
    if all(frozenset(pair) in known for pair in pairs_of(sites)):
        return np.array([known[frozenset(pair)] for pair in pairs_of(sites)], float), "Faustino et al. 2012"
    return np.round(2 * upper_pairs(arcs_cm(sites))) / 2, "arc on a standard head"


def by_distance(values: FloatArray, distances: FloatArray) -> FloatArray:
    """(..., pairs) to (..., distinct distances): pairs that are equally far apart are averaged."""
    member = distances[:, None] == np.unique(distances)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nan_to_num(values) @ member / (np.isfinite(values) @ member.astype(float)))


def distance_r(values: FloatArray, distances: FloatArray) -> FloatArray:
    return pearson(by_distance(values, distances), np.unique(distances))


def pseudovalues(values: FloatArray, distances: FloatArray) -> FloatArray:
    """(..., subjects, pairs) to (..., subjects): the jackknife's, of Fisher's z of the cohort's mean with distance.

    A subject's own r is the weaker, the narrower the band or the shorter the recording, even in noise. The r of the
    cohort's mean is the paper's, and nearly free of that; these values let a t test over subjects compare two of them.
    """
    known, filled = np.isfinite(values), np.nan_to_num(values)
    total, count = filled.sum(axis=SUBJECT_AXIS, keepdims=True), known.sum(axis=SUBJECT_AXIS, keepdims=True)
    with np.errstate(invalid="ignore", divide="ignore"):
        of_all, without = (
            fisher_z(distance_r(own, distances)) for own in (total / count, (total - filled) / (count - known))
        )
    n = (has := known.any(axis=PAIR_AXIS)).sum(axis=-1, keepdims=True)
    return np.where(has, n * of_all - (n - 1) * without, np.nan)


def site_permutation_p(values: FloatArray, distances: FloatArray, rng: np.random.Generator, draws: int) -> float:
    """Two-sided p of `distance_r` when the sites swap places. Pairs share sites, so they cannot be shuffled."""
    matrix = square(values)
    orders = rng.permuted(np.tile(np.arange(len(matrix)), (draws, 1)), axis=1)
    first, second = np.triu_indices(len(matrix), 1)
    null = distance_r(matrix[orders[:, first], orders[:, second]], distances)
    return float(permutation_p(np.abs(distance_r(values, distances)), np.abs(null)))


@dataclass(frozen=True)
class Correlations:
    """`pseudovalues` has the shape (measures, conditions, bands, subjects); `table` has a row for the first three."""

    conditions: list[str]
    bands: list[str]
    pseudovalues: FloatArray
    table: pd.DataFrame

    def pseudovalues_of(self, measure: str, condition: int) -> FloatArray:
        """Shape (bands, subjects)."""
        return np.asarray(self.pseudovalues[MEASURES.index(measure), condition])

    def rows(self, measure: str, condition: int) -> pd.DataFrame:
        return self.table[(self.table["measure"] == measure) & (self.table["condition"] == self.conditions[condition])]


def analyse(findings: Findings, metrics: pd.DataFrame, nulls: pd.DataFrame, settings: Settings) -> Correlations:
    sites = sites_present(metrics, settings["sites"])
    pairs, conditions = pairs_of(sites), conditions_in_order(metrics, settings)
    bands, subjects = present(metrics, "band", list(settings["bands"])), subjects_in(metrics)
    distances, origin = pair_distances(sites, settings["published"]["distances_cm"])
    table2 = tidy({"distance_cm": distances, "source": origin}, pair=pairs)
    findings.tables["table2"] = table2.sort_values("distance_cm", kind="stable")
    if len(set(distances)) < 3 or not bands:
        raise Untestable("A correlation with distance needs a clinical band and three different distances.")

    axes = {"condition": conditions, "band": bands, "subject": subjects, "pair": pairs}
    values = cube(metrics, measure=MEASURES, **axes)
    values[MEASURES.index(LINEAR_NULL)], chance = cube_of(nulls, "rho", null=["linear", "independent"], **axes)
    found = correlations(values, distances, conditions, bands, settings)
    findings.tables["distance"] = found.table
    findings.plotted["figure4"] = found.table[found.table["measure"] == "rho"].drop(columns="measure")

    means = by_distance(nanmean(values, axis=SUBJECT_AXIS), distances)
    labels = {"condition": conditions, "band": bands, "distance_cm": np.unique(distances)}
    findings.plotted["zero_lag"] = tidy({"mean": means}, measure=MEASURES, **labels).merge(
        found.table[["measure", "condition", "band", "r", "n"]]
    )
    independent = by_distance(nanmean(chance, axis=SUBJECT_AXIS), distances)
    scatter = tidy({"rho": means[MEASURES.index("rho")], "independent_null": independent}, **labels)
    scatter = scatter.merge(findings.plotted["figure4"][["condition", "band", "r", "slope_per_cm", "intercept", "n"]])
    # Figure 3 is the paper's eyes open, so that condition never stands in for Figure 2.
    in_figure2 = (scatter["condition"] == conditions[0]) & (conditions[0] != settings["roles"]["eyes_open"])
    for name, rows in (("figure2", scatter[in_figure2]), ("figure3", scatter[~in_figure2])):
        with findings.attempt(name):
            if rows.empty:
                need_two(conditions)
            findings.plotted[name] = rows
    with findings.attempt("distance_contrast"):
        findings.tables["distance_contrast"] = _contrasts(found)
    return found


def correlations(
    values: FloatArray, distances: FloatArray, conditions: list[str], bands: list[str], settings: Settings
) -> Correlations:
    of_subjects, means = distance_r(values, distances), nanmean(values, axis=SUBJECT_AXIS)
    rows = []
    for index in np.ndindex(len(MEASURES), len(conditions), len(bands)):
        measure, condition, band = index
        names = {"measure": MEASURES[measure], "condition": conditions[condition], "band": bands[band]}
        y = by_distance(means[index], distances)
        x, y = np.unique(distances)[np.isfinite(y)], y[np.isfinite(y)]
        slope, intercept = np.polyfit(x, y, 1) if len(x) > 2 else (np.nan, np.nan)
        r, own = float(pearson(x, y)), mean_correlation(of_subjects[index])
        rng = generator(settings["seed"], "site permutation", *names.values())
        rows.append(
            names
            | {"r": r, "slope_per_cm": slope, "intercept": intercept, "p_paper": float(correlation_p(r, len(x) - 2))}
            | {"p_sites_permuted": site_permutation_p(means[index], distances, rng, settings["permutations"])}
            | {"r_subjects": own.value, "ci_low": own.ci_low, "ci_high": own.ci_high, "p_subjects": own.p, "n": own.n}
        )
    return Correlations(conditions, bands, pseudovalues(values, distances), pd.DataFrame(rows))


def papers_t_test(first: FloatArray, second: FloatArray) -> tuple[float, float]:
    """Student's t and its p, as if the two samples were independent. NaN is left out."""
    first, second = first[np.isfinite(first)], second[np.isfinite(second)]
    t, p = stats.ttest_ind(first, second) if min(len(first), len(second)) > 1 else (np.nan, np.nan)
    return t, p


def _contrasts(found: Correlations) -> pd.DataFrame:
    """The paper's t test takes the bands' r as the sample; the paired one takes subjects."""
    need_two(found.conditions)
    rows = []
    for a, b in combinations(range(len(found.conditions)), 2):
        first, second = (found.rows("rho", index)["r"].dropna() for index in (a, b))
        t, p = papers_t_test(first.to_numpy(), second.to_numpy())
        paired = steepening(found, a, b)
        rows.append(
            {"condition_a": found.conditions[a], "condition_b": found.conditions[b]}
            | {"mean_r_a": first.mean(), "mean_r_b": second.mean(), "t_paper": t, "p_paper": p}
            | paired.columns("difference_z")
        )
    return pd.DataFrame(rows)


def steepening(found: Correlations, a: int, b: int, measure: str = "rho") -> Estimate:
    """Condition a less condition b, as a mean over the bands."""
    change = found.pseudovalues_of(measure, a) - found.pseudovalues_of(measure, b)
    return mean_of([nanmean(bands) for bands in change.T])
