"""The verdicts on the claims about distance, bands and conditions."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.errors import listing
from eegsync.group.cohort import complete, role_index
from eegsync.group.findings import Findings
from eegsync.measures.moments import fisher_z, nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.faustino.distance import LAGGED, LINEAR_NULL, Correlations, steepening
from eegsync.papers.faustino.frequency import Profile, band_anova, papers_anova
from eegsync.papers.faustino.phase import DRIFT_HZ
from eegsync.papers.faustino.settings import Settings
from eegsync.stats.estimates import Estimate, mean_of, t_estimate
from eegsync.stats.model import ALPHA
from eegsync.stats.power import worth_of
from eegsync.stats.verdicts import (
    Untestable,
    Verdict,
    dependence,
    effect,
    effect_in_all,
    need_subjects,
    no_effect,
    p_text,
)

BAND_AXIS, SUBJECT_AXIS = -2, -1
PAPERS_N, UNSEEN_SDS = 13, 0.8
"""The paper says that differences vanish in the spread between subjects. Its t test of 13 against 13 overlooks one
of up to this many standard deviations, and its own reach 0.43."""
NEGLIGIBLE_RHO = 0.05
"""The least margin, so that a cohort of very like people is not judged more harshly."""


def whatever_the_drift(claim: str, verdict: Verdict, without: Verdict) -> Verdict:
    """A verdict stands only if it is the same `without` what lies below 1 Hz, which amplifiers keep or cut."""
    cut = f"the drift below {DRIFT_HZ:g} Hz"
    if verdict.verdict not in (without.verdict, "inconclusive"):
        reason = f"It turns on {cut}, and so on the amplifier's high-pass. With it: {verdict.reason} Without it: "
        reason += without.reason
        return replace(without, reason=reason) if without.verdict == "inconclusive" else verdict.undecided(reason)
    if claim.startswith("delta_highest") or verdict.verdict != without.verdict:
        return verdict.adding(
            f"Delta holds {cut}, which depends on the amplifier's high-pass; without it the claim is "
            f"{without.verdict}{' too' * (verdict.verdict == without.verdict)}."
        )
    return verdict


def regardless_of_drift(findings: Findings, without: Findings) -> None:
    for claim, verdict in findings.verdicts.items():
        findings.verdicts[claim] = whatever_the_drift(claim, verdict, without.verdict(claim))


def _falling(rows: pd.DataFrame) -> dict[str, Estimate]:
    """By band, on Fisher's z. The subjects and the permutation of sites must agree, so the larger p sets the error."""
    parts = {}
    for row in rows.itertuples():
        p = max(row.p_subjects, row.p_sites_permuted) if row.r * row.r_subjects > 0 else 1.0
        z = -float(fisher_z(row.r_subjects))
        parts[row.band] = t_estimate(z, abs(z) / stats.norm.isf(min(p, 0.999) / 2), row.n) if z else Estimate(z)
    return parts


def _falls_with_distance(found: Correlations, condition: int) -> Verdict:
    rows = found.rows("rho", condition)
    need_subjects(rows["n"].max(), f"in {found.conditions[condition]}")
    verdict = effect_in_all(_falling(rows), "ρ [falls|rises] with distance in").negated().as_r()
    # More people narrow the subjects' interval, and leave the permutation of the sites as it is.
    row = rows.iloc[np.argmin((rows["r_subjects"] - verdict.ours.value).abs().fillna(np.inf))]
    interval = {"ci_low": row["ci_low"], "ci_high": row["ci_high"]}
    worth = worth_of(-Estimate(row["r_subjects"], **interval, n=row["n"], df=row["n"] - 1, is_r=True))
    verdict = replace(verdict, worth=worth if row["p_sites_permuted"] < ALPHA else worth._replace(people=np.nan))
    if verdict.verdict != "replicated":
        return verdict

    def bands_where_it_falls(measure: str) -> list[str]:
        return [b for b, part in _falling(found.rows(measure, condition)).items() if part.value > 0 and part.p < ALPHA]

    lagged = [f"{name} falls in {listing(bands_where_it_falls(key)) or 'no band'}" for key, name in LAGGED.items()]
    verdict = verdict.adding(
        f"The linear surrogate gives the same fall (r = {found.rows(LINEAR_NULL, condition)['r_subjects'].mean():.2f})."
        if len(bands_where_it_falls(LINEAR_NULL)) == len(found.bands)
        else ""
    ).adding(f"Of the measures without zero lag, {'; '.join(lagged)}.")
    if all(len(bands_where_it_falls(key)) < len(found.bands) / 2 for key in LAGGED):
        return verdict.adding("So volume conduction can explain it.")
    return verdict


def _alpha_stands_out(found: Correlations, condition: int, *, steepest: bool) -> Verdict:
    if "alpha" not in found.bands or len(found.bands) < 2:
        raise Untestable('The claim compares a band named "alpha" with the other clinical bands.')
    z = dict(zip(found.bands, found.pseudovalues_of("rho", condition), strict=True))
    alpha = z.pop("alpha")
    need_subjects(np.isfinite(alpha).sum(), f"in {found.conditions[condition]}")
    parts = {band: mean_of(other - alpha if steepest else alpha - other) for band, other in z.items()}
    sentence = f"alpha's correlation is {'[stronger|weaker]' if steepest else '[weaker|stronger]'} than that of"
    return effect_in_all(parts, sentence)


def decide_distance(findings: Findings, found: Correlations, settings: Settings) -> None:
    def index(role: str) -> int:
        return role_index(role, found.conditions, settings)

    for role, alpha_claim in (("eyes_closed", "alpha_steepest_eyes_closed"), ("eyes_open", "alpha_flattest_eyes_open")):
        with findings.attempt(f"distance_{role}"):
            findings.verdicts[f"distance_{role}"] = _falls_with_distance(found, index(role))
        with findings.attempt(alpha_claim):
            findings.verdicts[alpha_claim] = _alpha_stands_out(found, index(role), steepest=role == "eyes_closed")
    with findings.attempt("steeper_eyes_closed"):
        closed, opened = index("eyes_closed"), index("eyes_open")
        change = steepening(found, closed, opened)
        need_subjects(change.n, "with both conditions")
        verdict = effect(-change, "ρ follows distance more closely with eyes [closed|open]").negated()
        linear = steepening(found, closed, opened, LINEAR_NULL).value
        findings.verdicts["steeper_eyes_closed"] = verdict.adding(f"The linear surrogate gives {linear:z.2f}.")


def _band_differences(profile: Profile, condition: int) -> dict[str, Estimate]:
    rho = profile.rho[condition]
    pairs = combinations(range(len(profile.bands)), 2)
    return {f"{profile.bands[a].name} from {profile.bands[b].name}": mean_of(rho[a] - rho[b]) for a, b in pairs}


def _margin(rho: FloatArray) -> float:
    """`rho` has the subjects on its last axis."""
    spread = np.sqrt(nanmean(pd.DataFrame(rho.reshape(-1, rho.shape[SUBJECT_AXIS])).var(axis="columns")))
    return float(np.fmax(UNSEEN_SDS * spread, NEGLIGIBLE_RHO))


def _bands_alike(profile: Profile, condition: int) -> Verdict:
    rho = profile.rho[condition]
    need_subjects(len(complete(rho)), "with every band")
    verdict = no_effect(_band_differences(profile, condition), _margin(rho), "The bands")
    papers, ours = papers_anova(rho), band_anova(rho)
    k, n = len(rho), len(complete(rho))
    if verdict.verdict == "contradicted" and stats.f.sf(papers.f * PAPERS_N / n, k - 1, k * (PAPERS_N - 1)) >= ALPHA:
        unseen = f"But the paper's ANOVA of {PAPERS_N} people would overlook differences of this size."
        verdict = verdict.undecided(f"{verdict.reason} {unseen}")
    return profile.noting_gaps(
        verdict.adding(
            f"The paper's one-way ANOVA gives F = {papers.f:.3g} ({p_text(papers.p)}), and that within subjects "
            f"F = {ours.f:.3g} ({p_text(ours.p)})."
        )
    )


def _delta_highest(profile: Profile, condition: int) -> Verdict:
    rho = {band.name: values for band, values in zip(profile.bands, profile.rho[condition], strict=True)}
    if (delta := rho.pop("delta", None)) is None or not rho:
        raise Untestable('The claim compares a band named "delta" with the other clinical bands.')
    need_subjects(np.isfinite(delta).sum(), "with a whole-head ρ")
    parts = {band: mean_of(delta - values) for band, values in rho.items()}
    verdict = effect_in_all(parts, "delta lies [above|below]")
    linear = nanmean(profile.nulls["linear"][condition], axis=SUBJECT_AXIS)
    highest = profile.bands[np.argmax(np.nan_to_num(linear))].name
    if verdict.verdict == "replicated" and highest == "delta":
        verdict = verdict.adding("Delta is also highest in the linear surrogate, so shared sources can explain it.")
    return profile.noting_gaps(verdict)


def _profile_changes(profile: Profile, change: FloatArray) -> Verdict:
    anova, n = band_anova(change), len(complete(change))
    need_subjects(n if len(profile.bands) > 1 else 0, "with both conditions and several bands")
    return profile.noting_gaps(dependence(anova, n, "opening the eyes changes the bands unequally"))


def decide_frequency(findings: Findings, clinical: Profile, fine: Profile, settings: Settings) -> None:
    def index(role: str) -> int:
        return role_index(role, clinical.conditions, settings)

    for role in ("eyes_closed", "eyes_open"):
        for claim, decide, profile in (
            (f"delta_highest_{role}", _delta_highest, clinical),
            (f"bands_alike_{role}", _bands_alike, clinical),
            (f"fine_bands_alike_{role}", _bands_alike, fine),
        ):
            with findings.attempt(claim):
                findings.verdicts[claim] = decide(profile, index(role))

    for claim, profile in (("conditions_alike", clinical), ("conditions_alike_fine_bands", fine)):
        other = "higher_eyes_closed" if profile is clinical else "profile_changes"
        with findings.attempt(claim, other):
            closed, opened = both = profile.rho[[index("eyes_closed"), index("eyes_open")]]
            parts = profile.by_band(change := closed - opened)
            need_subjects(np.isfinite(change).any(axis=BAND_AXIS).sum(), "with a whole-head ρ in both conditions")
            alike = no_effect(parts, _margin(both), "Eyes closed and open")
            findings.verdicts[claim] = profile.noting_gaps(alike)
            if profile is fine:
                findings.verdicts[other] = _profile_changes(profile, change)
            else:
                # A few people with a strong alpha rhythm lose much ρ as they close their eyes.
                sentence = "ρ is [higher|lower] with eyes closed in"
                findings.verdicts[other] = profile.noting_gaps(effect_in_all(parts, sentence, skewed=True))
