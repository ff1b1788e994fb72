"""Whole-head ρ by band and condition: Figures 1 and 5, the t tests and the ANOVA."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.declarations.settings import Bands
from eegsync.errors import listing
from eegsync.group.cohort import complete, conditions_in_order, cube, cube_of, need_two, present, subjects_in
from eegsync.group.findings import Findings
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.faustino import polynomials
from eegsync.papers.faustino.distance import papers_t_test
from eegsync.papers.faustino.settings import Settings
from eegsync.recordings.bands import Band, bands_of
from eegsync.stats.anova import Anova, repeated_anova
from eegsync.stats.estimates import Estimate, holm, mean_of
from eegsync.stats.surrogates import NULLS
from eegsync.stats.verdicts import Untestable, Verdict


@dataclass(frozen=True)
class Profile:
    """One set of bands. The arrays have the shape (conditions, bands, subjects)."""

    name: str
    conditions: list[str]
    bands: list[Band]
    left_out: list[str]
    rho: FloatArray
    rho_without_drift: FloatArray
    metastability: FloatArray
    nulls: dict[str, FloatArray]

    def by_band(self, values: FloatArray) -> dict[str, Estimate]:
        return {band.name: mean_of(row) for band, row in zip(self.bands, values, strict=True)}

    def noting_gaps(self, verdict: Verdict) -> Verdict:
        return verdict.adding(f"The recordings do not reach {listing(self.left_out)}." if self.left_out else "")


def _profile(name: str, edges: Bands, metrics: pd.DataFrame, nulls: pd.DataFrame, settings: Settings) -> Profile:
    names = present(metrics, "band", list(edges))
    axes = {"condition": conditions_in_order(metrics, settings), "band": names, "subject": subjects_in(metrics)}
    measures = cube(metrics, measure=["rho", "rho_without_drift", "metastability"], **axes)
    chance = dict(zip(NULLS, cube_of(nulls, "rho", null=NULLS, **axes), strict=True))
    bands = [band for band in bands_of(edges) if band.name in names]
    left_out = [band for band in edges if band not in names]
    rho, steady, metastability = measures
    return Profile(name, axes["condition"], bands, left_out, rho, steady, metastability, chance)


def analyse(
    findings: Findings, metrics: pd.DataFrame, nulls: pd.DataFrame, settings: Settings
) -> tuple[Profile, Profile]:
    """Returns the profiles of the clinical and the fine bands."""
    metrics, nulls = (rows[rows["site_a"].isna()] for rows in (metrics, nulls))
    if metrics.empty:
        raise Untestable(
            "No recording has all of the channels, so there is no whole-head ρ. The QC table names the missing "
            "ones; leave them out of papers.faustino.sites."
        )
    clinical = _profile("clinical", settings["bands"], metrics, nulls, settings)
    fine = _profile("fine", settings["fine_bands"], metrics, nulls, settings)
    means = pd.DataFrame([row for profile in (clinical, fine) for row in _means(profile)])
    findings.tables["band_means"] = findings.plotted["figure5"] = means
    findings.tables["band_anova"] = pd.DataFrame([row for profile in (clinical, fine) for row in _anovas(profile)])
    with findings.attempt("condition_tests"):
        need_two(clinical.conditions)
        findings.tables["condition_tests"] = pd.concat([_t_tests(profile) for profile in (clinical, fine)])
    with findings.attempt(*polynomials.MAKES):
        polynomials.analyse(findings, fine.rho, fine.bands, fine.conditions, means[means["bands"] == "fine"], settings)
    return clinical, fine


def _means(profile: Profile) -> list[dict[str, Any]]:
    rows = []
    for c, b in np.ndindex(len(profile.conditions), len(profile.bands)):
        band, rho = profile.bands[b], mean_of(profile.rho[c, b])
        row: dict[str, Any] = {"bands": profile.name, "condition": profile.conditions[c], "band": band.name}
        row |= {"f_low": band.low_hz, "f_high": band.high_hz, "rho": rho.value, "ci_low": rho.ci_low}
        row |= {"ci_high": rho.ci_high, "n": rho.n, "metastability": float(nanmean(profile.metastability[c, b]))}
        for null, values in profile.nulls.items():
            row |= {
                f"{null}_null": float(nanmean(values[c, b])),
                f"p_{null}": mean_of(profile.rho[c, b] - values[c, b]).p,
            }
        excess = mean_of(profile.rho[c, b] - profile.nulls["linear"][c, b])
        row |= {"over_linear": excess.value, "over_linear_ci_low": excess.ci_low, "over_linear_ci_high": excess.ci_high}
        rows.append(row | {"rho_without_drift": float(nanmean(profile.rho_without_drift[c, b]))})
    return rows


def band_anova(values: FloatArray) -> Anova:
    return repeated_anova(complete(values))


def papers_anova(values: FloatArray) -> Anova:
    """One-way, as if each band had people of its own."""
    table = complete(values)
    f, p = stats.f_oneway(*table.T) if np.isfinite(band_anova(values).f) else (np.nan, np.nan)
    return Anova(f, df_effect=len(values) - 1, df_error=table.size - len(values), p=p)


def _anovas(profile: Profile) -> list[dict[str, Any]]:
    """The paper's one-way ANOVA over bands, and the repeated-measures one; then the condition × band interaction."""
    rows = []
    for condition, values in zip(profile.conditions, profile.rho, strict=True):
        table, sound, papers = complete(values), band_anova(values), papers_anova(values)
        paper = {"f_paper": papers.f, "df_error_paper": papers.df_error, "p_paper": papers.p}
        rows.append(
            {"bands": profile.name, "effect": f"band in {condition}", "n": len(table)} | paper | sound._asdict()
        )
    for a, b in combinations(range(len(profile.conditions)), 2):
        change = profile.rho[a] - profile.rho[b]
        name = f"band × ({profile.conditions[a]} − {profile.conditions[b]})"
        rows.append({"bands": profile.name, "effect": name, "n": len(complete(change))} | band_anova(change)._asdict())
    return rows


def _t_tests(profile: Profile) -> pd.DataFrame:
    rows = []
    for a, b in combinations(range(len(profile.conditions)), 2):
        paired = profile.by_band(profile.rho[a] - profile.rho[b])
        for index, corrected in enumerate(holm([part.p for part in paired.values()])):
            name = profile.bands[index].name
            t, p = papers_t_test(profile.rho[a, index], profile.rho[b, index])
            rows.append(
                {"bands": profile.name, "condition_a": profile.conditions[a], "condition_b": profile.conditions[b]}
                | {"band": name, "t_paper": t, "p_paper": p, "t_paired": paired[name].statistic}
                | paired[name].columns("difference")
                | {"p_holm": corrected}
            )
    return pd.DataFrame(rows)
