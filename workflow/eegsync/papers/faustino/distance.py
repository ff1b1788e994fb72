"""Synchrony against the distance between sites: Table 2, Figures 2-4 and their claims."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.arrays import FloatArray, square, upper_pairs
from eegsync.errors import listing
from eegsync.papers.cohort import (
    conditions_in_order,
    cube,
    present,
    role_index,
    sites_present,
    subjects_in,
    tidy,
)
from eegsync.papers.findings import Findings
from eegsync.recordings.positions import arcs_cm
from eegsync.recordings.sites import pairs_of
from eegsync.seeds import generator
from eegsync.stats.estimates import (
    ALPHA,
    Estimate,
    correlation_p,
    fisher_z,
    mean_correlation,
    mean_of,
    nanmean,
    pearson,
    permutation_p,
)
from eegsync.stats.verdicts import Untestable, Verdict, effect, effect_in_all, need_subjects

MAKES = (
    *("table2", "figure2", "figure3", "figure4", "distance", "distance_contrast", "zero_lag"),
    *("distance_eyes_closed", "distance_eyes_open", "steeper_eyes_closed"),
    *("alpha_steepest_eyes_closed", "alpha_flattest_eyes_open"),
)
LINEAR_NULL = "rho_linear_null"
LAGGED = {"imaginary_coherency": "imaginary coherency", "wpli": "wPLI"}
MEASURES = ("rho", LINEAR_NULL, *LAGGED)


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


def site_permutation_p(values: FloatArray, distances: FloatArray, rng: np.random.Generator, draws: int) -> float:
    """Two-sided p of `distance_r` when the sites swap places. Pairs share sites, so they cannot be shuffled."""
    matrix = square(values)
    orders = rng.permuted(np.tile(np.arange(len(matrix)), (draws, 1)), axis=1)
    first, second = np.triu_indices(len(matrix), 1)
    null = distance_r(matrix[orders[:, first], orders[:, second]], distances)
    return float(permutation_p(np.abs(distance_r(values, distances)), np.abs(null)))


@dataclass(frozen=True)
class Correlations:
    """`of_subjects` has the shape (measures, conditions, bands, subjects); `table` has a row for the first three."""

    conditions: list[str]
    bands: list[str]
    of_subjects: FloatArray
    table: pd.DataFrame

    def rows(self, measure: str, condition: int) -> pd.DataFrame:
        return self.table[(self.table["measure"] == measure) & (self.table["condition"] == self.conditions[condition])]


def analyse(findings: Findings, metrics: pd.DataFrame, nulls: pd.DataFrame, settings: Mapping[str, Any]) -> None:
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
    values[1], chance = cube(nulls, null=["linear", "independent"], measure=["rho"], **axes)[:, 0]
    found = _correlations(values, distances, conditions, bands, settings)
    findings.tables["distance"] = found.table
    findings.plotted["figure4"] = found.table[found.table["measure"] == "rho"].drop(columns="measure")

    means = by_distance(nanmean(values, axis=3), distances)
    labels = {"condition": conditions, "band": bands, "distance_cm": np.unique(distances)}
    findings.plotted["zero_lag"] = tidy({"mean": means}, measure=MEASURES, **labels).merge(
        found.table[["measure", "condition", "band", "r", "n"]]
    )
    scatter = tidy({"rho": means[0], "independent_null": by_distance(nanmean(chance, axis=2), distances)}, **labels)
    scatter = scatter.merge(findings.plotted["figure4"][["condition", "band", "r", "slope_per_cm", "intercept", "n"]])
    # Figure 3 is the paper's eyes open, so that condition never stands in for Figure 2.
    in_figure2 = (scatter["condition"] == conditions[0]) & (conditions[0] != settings["roles"]["eyes_open"])
    for name, rows in (("figure2", scatter[in_figure2]), ("figure3", scatter[~in_figure2])):
        with findings.attempt(name):
            if rows.empty:
                raise Untestable(f"The study has one condition, {conditions[0]}.")
            findings.plotted[name] = rows
    with findings.attempt("distance_contrast"):
        findings.tables["distance_contrast"] = _contrasts(found)
    _claims(findings, found, settings)


def _correlations(
    values: FloatArray,
    distances: FloatArray,
    conditions: list[str],
    bands: list[str],
    settings: Mapping[str, Any],
) -> Correlations:
    of_subjects, means = distance_r(values, distances), nanmean(values, axis=3)
    rows = []
    for index in np.ndindex(means.shape[:3]):
        names = {"measure": MEASURES[index[0]], "condition": conditions[index[1]], "band": bands[index[2]]}
        y = by_distance(means[index], distances)
        x, y = np.unique(distances)[np.isfinite(y)], y[np.isfinite(y)]
        slope, intercept = np.polyfit(x, y, 1) if len(x) > 2 else (np.nan, np.nan)
        r, own = float(pearson(x, y)), mean_correlation(of_subjects[index])
        rng = generator(settings["seed"], "site permutation", *names.values())
        rows.append(
            names
            | {
                "r": r,
                "slope_per_cm": slope,
                "intercept": intercept,
                "p_paper": float(correlation_p(r, len(x) - 2)),
            }
            | {"p_sites_permuted": site_permutation_p(means[index], distances, rng, settings["permutations"])}
            | {
                "r_subjects": own.value,
                "ci_low": own.ci_low,
                "ci_high": own.ci_high,
                "p_subjects": own.p,
                "n": own.n,
            }
        )
    return Correlations(conditions, bands, of_subjects, pd.DataFrame(rows))


def _contrasts(found: Correlations) -> pd.DataFrame:
    """The paper's t test takes the bands' r as the sample; the paired one takes subjects."""
    if len(found.conditions) < 2:
        raise Untestable(f"The study has one condition, {found.conditions[0]}.")
    rows = []
    for a, b in combinations(range(len(found.conditions)), 2):
        first, second = (found.rows("rho", index)["r"].dropna() for index in (a, b))
        t, p = stats.ttest_ind(first, second) if min(len(first), len(second)) > 1 else (np.nan, np.nan)
        paired = _steepening(found, a, b)
        rows.append(
            {"condition_a": found.conditions[a], "condition_b": found.conditions[b]}
            | {"mean_r_a": first.mean(), "mean_r_b": second.mean(), "t_paper": t, "p_paper": p}
            | paired.columns("difference_z")
        )
    return pd.DataFrame(rows)


def _steepening(found: Correlations, a: int, b: int) -> Estimate:
    z = fisher_z(found.of_subjects[0])
    return mean_of(nanmean(z[a] - z[b], axis=0))


def _falling(rows: pd.DataFrame) -> dict[str, Estimate]:
    """By band: both the subjects and the permutation of sites must agree that the measure falls."""
    return {
        row.band: Estimate(-row.r, p=max(row.p_subjects, row.p_sites_permuted) if row.r * row.r_subjects > 0 else 1.0)
        for row in rows.itertuples()
    }


def _falls_with_distance(found: Correlations, condition: int) -> Verdict:
    ours = mean_correlation(np.tanh(nanmean(fisher_z(found.of_subjects[0, condition]), axis=0)))
    need_subjects(ours.n, f"in {found.conditions[condition]}")
    falling = _falling(found.rows("rho", condition))
    verdict = effect_in_all(falling, "ρ falls with distance in", "ρ rises with distance in", ours)
    if verdict.verdict != "replicated":
        return verdict

    def bands_where_it_falls(measure: str) -> list[str]:
        return [b for b, part in _falling(found.rows(measure, condition)).items() if part.value > 0 and part.p < ALPHA]

    lagged = [f"{name} in {listing(bands_where_it_falls(key)) or 'no band'}" for key, name in LAGGED.items()]
    verdict = verdict.adding(
        f"The linear null gives the same fall (r = {found.rows(LINEAR_NULL, condition)['r_subjects'].mean():.2f})."
        if len(bands_where_it_falls(LINEAR_NULL)) == len(found.bands)
        else ""
    ).adding(f"Without zero lag the fall remains for {' and for '.join(lagged)}.")
    if all(len(bands_where_it_falls(key)) < len(found.bands) / 2 for key in LAGGED):
        return verdict.adding("So volume conduction can explain it.")
    return verdict


def _alpha_stands_out(found: Correlations, condition: int, *, steepest: bool) -> Verdict:
    if "alpha" not in found.bands or len(found.bands) < 2:
        raise Untestable('The claim compares a band named "alpha" with the other clinical bands.')
    z = dict(zip(found.bands, fisher_z(found.of_subjects[0, condition]), strict=True))
    alpha = z.pop("alpha")
    ours = mean_of(alpha).mapped(np.tanh)
    need_subjects(ours.n, f"in {found.conditions[condition]}")
    parts = {band: mean_of(other - alpha if steepest else alpha - other) for band, other in z.items()}
    more, less = "alpha's correlation is stronger than that of", "alpha's correlation is weaker than that of"
    others = float(np.tanh(nanmean(list(z.values()))))
    return effect_in_all(parts, *((more, less) if steepest else (less, more)), ours=ours, null=others)


def _claims(findings: Findings, found: Correlations, settings: Mapping[str, Any]) -> None:
    def index(role: str) -> int:
        return role_index(role, found.conditions, settings)

    for role, alpha_claim in (
        ("eyes_closed", "alpha_steepest_eyes_closed"),
        ("eyes_open", "alpha_flattest_eyes_open"),
    ):
        with findings.attempt(f"distance_{role}"):
            findings.verdicts[f"distance_{role}"] = _falls_with_distance(found, index(role))
        with findings.attempt(alpha_claim):
            findings.verdicts[alpha_claim] = _alpha_stands_out(found, index(role), steepest=role == "eyes_closed")
    with findings.attempt("steeper_eyes_closed"):
        closed, opened = index("eyes_closed"), index("eyes_open")
        change = _steepening(found, closed, opened)
        need_subjects(change.n, "with both conditions")
        findings.verdicts["steeper_eyes_closed"] = effect(
            -change,
            "ρ follows distance more closely with eyes closed",
            "ρ follows distance more closely with eyes open",
            ours=change,
        )
