"""The verdicts on the claims about age."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from eegsync.group.findings import Findings
from eegsync.measures.moments import mean_z, nanmean, standardised
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.kaiser.age import ADULT_FROM, PAPERS_AGES, Ages, difference_p, need_comodulation, t5_alpha
from eegsync.papers.kaiser.metric import COHERENCE, COMODULATION
from eegsync.papers.kaiser.settings import Settings
from eegsync.stats.estimates import Estimate, correlation_estimate, holm, mean_of, partial_correlation, t_estimate
from eegsync.stats.model import ALPHA, slopes
from eegsync.stats.power import worth_of
from eegsync.stats.verdicts import (
    Untestable,
    Verdict,
    difference,
    effect,
    in_range,
    need_subjects,
    no_effect,
    p_text,
    provided,
)

FEWEST = 8
YOUNGEST_SHARES = {12: 0.1, ADULT_FROM: 0.25}
"""A claim about childhood needs at least these shares of its subjects under these ages; the paper has 43% under 18."""
FAST_FROM_HZ, PAPERS_TOP_HZ = 30, 36
FLAT_R = {"all": 0.4, "children": 0.6}
"""The paper's own "flat" r at the top of its 95% interval, rounded up: 0.17 in 101 subjects, and 0.32 in 43."""


def _reaching(ages: Ages, name: str) -> Ages:
    """The subjects of the paper's ages, if they cover half of its span, and its childhood where it has one."""
    low, high = PAPERS_AGES[name]
    _, oldest = PAPERS_AGES["all"]
    group = ages.where((ages.age >= low) & (ages.age < oldest + 1)).group(name)
    shares = {under: share for under, share in YOUNGEST_SHARES.items() if low < under < high}
    if (
        len(group.age) < FEWEST
        or np.ptp(np.minimum(group.age, high)) < (high - low) / 2
        or any(np.mean(group.age < under) < share for under, share in shares.items())
    ):
        young = " and ".join(f"{share:.0%} under {under}" for under, share in shares.items())
        have = f"{len(group.age)} aged {group.age.min():g}-{group.age.max():g}" if len(group.age) else "none"
        raise Untestable(
            f"The claim is about ages {low}-{high}, and needs {FEWEST} subjects over at least half of that span"
            f"{f', with {young}' if young else ''}; the study has {have}."
        )
    return group


def _with_age(values: FloatArray, ages: Ages) -> Estimate:
    if not values.size:
        raise Untestable("The study lacks the channels or bands that the claim is about.")
    return partial_correlation(mean_z(values), ages.age, ages.chance)


def _rises(values: FloatArray, ages: Ages, what: str) -> Verdict:
    return effect(_with_age(values, ages), f"{what} [rises|falls] with age")


def _no_rise(values: FloatArray, ages: Ages) -> Verdict:
    """The paper says only that the fast bands do not rise, so a fall is no refutation."""
    ours, limit = _with_age(values, ages), FLAT_R["all"]
    found = "is ruled out" if ours.ci_high <= limit else "is exceeded" if ours.ci_low > limit else "is not ruled out"
    verdict = in_range(ours, -np.inf, limit, f"In the fast bands, a rise with age of r = {limit} {found}.", 0.0)
    if ours.p < ALPHA and verdict.verdict != "contradicted":
        return verdict.adding(f"They do {'rise' if ours.value > 0 else 'fall'} ({p_text(ours.p)}).")
    return verdict


def _closer(these: FloatArray, those: FloatArray, ages: Ages, one: str, other: str) -> Verdict:
    """Two correlations with age are equal just when the difference of the z-scores has none."""
    if not (these.size and those.size):
        raise Untestable("The study lacks the channels or bands that the claim is about.")
    change = _with_age(mean_z(mean_z(these)) - mean_z(mean_z(those)), ages)
    verdict = effect(change, f"{one} rises [more|less] with age than {other}")
    return provided(verdict, _rises(these, ages, one), f"{one} rises with age")


def _t5_leads(ages: Ages) -> Verdict:
    """Of two relations that are equally strong, either ranks first half of the time. So a rank is not enough."""
    own, every = mean_z(t5_alpha(ages)), ages.by_site.reshape(len(ages.age), -1)
    ours, r = _with_age(own, ages), slopes(every, ages.age, ages.chance).fit().effect_size
    others = np.isfinite(r) & (np.abs(r - ours.value) > 1e-9)
    if not others.any():
        raise Untestable("The study has no other channel or band to compare it with.")
    leads = slopes(gaps := own[:, None] - standardised(every[:, others]), ages.age, ages.chance).fit()
    reason = f"It ranks {np.sum(r[others] > ours.value) + 1} of {others.sum() + 1} measures, channels and bands"
    nearest = int(leads.effect_size.argmin())
    least = correlation_estimate(leads.effect_size[nearest], ours.n)
    worth = worth_of(least, among=int(others.sum()) if least.value < 0 else 1)
    # Two correlations with age differ by that of the gap, times the gap's spread.
    worth = worth._replace(detectable=worth.detectable * float(np.nanstd(gaps[:, nearest])))
    # No one interval decides this, so none is shown; the null is the strongest of the others.
    judged = partial(Verdict, ours=Estimate(ours.value, n=ours.n), null=float(r[others].max()), worth=worth)
    if (behind := (leads.effect < 0) & (holm(leads.p) < ALPHA)).any():
        return judged("contradicted", f"{reason}; {behind.sum()} are significantly stronger.")
    if (ahead := (leads.effect > 0) & (leads.p < ALPHA)).all() and ours.value > 0 and ours.p < ALPHA:
        return judged("replicated", f"{reason}, and is significantly stronger than each.")
    return judged("inconclusive", f"{reason}; {ahead.sum()} are significantly weaker, and none stronger.")


def beyond_coherence(real: FloatArray, linear: FloatArray) -> Verdict:
    """Global comodulation and its linear null, both of the shape (bands, subjects)."""
    band_axis = 0
    ours, linear = nanmean(real, axis=band_axis), nanmean(linear, axis=band_axis)
    need_subjects(len(ours), "with all of the channels")
    sentence = "comodulation is [higher|lower] than the cross-spectra alone give"
    verdict = difference(mean_of(ours - linear), sentence).around(float(nanmean(linear)))
    if verdict.ours.value > verdict.null > 0:
        return verdict.adding(f"The linear surrogate gives {verdict.null / verdict.ours.value:.0%} of it.")
    return verdict


def _top_hz(band: str, settings: Settings) -> float:
    _, high_hz = settings["bands"][band]
    return high_hz


def is_judged(band: str, settings: Settings) -> bool:
    """The paper draws no conclusion from gamma2, which one of its amplifiers cut off."""
    return _top_hz(band, settings) <= PAPERS_TOP_HZ


def decide(findings: Findings, everyone: Ages, settings: Settings) -> None:
    judged = [is_judged(band, settings) for band in everyone.bands]
    bands = list(compress(everyone.bands, judged))
    by_site = everyone.by_site[..., judged]
    overall = everyone.overall[..., judged]
    everyone = replace(everyone, bands=bands, by_site=by_site, overall=overall)
    slow = np.array([_top_hz(band, settings) <= FAST_FROM_HZ for band in everyone.bands], bool)
    front, back = (np.array([site.startswith(rows) for site in everyone.sites]) for rows in (("F", "AF"), ("P", "O")))

    def anterior(ages: Ages) -> FloatArray:
        """Shape (subjects, SYNCHRONY, sites, bands)."""
        return ages.by_site[..., front, :][..., slow]

    def comodulation_closer(ages: Ages) -> Verdict:
        comodulation, coherence = anterior(ages)[:, COMODULATION], anterior(ages)[:, COHERENCE]
        return _closer(comodulation, coherence, ages, "anterior comodulation", "anterior coherence")

    def coherence_posterior(ages: Ages) -> Verdict:
        coherence = ages.by_site[:, COHERENCE][..., slow]
        return _closer(coherence[:, back], coherence[:, front], ages, "posterior coherence", "anterior coherence")

    def flat_in_children(children: Ages) -> Verdict:
        what = "In anterior connectivity, younger and older subjects"
        return no_effect({"": _with_age(anterior(children), children)}, FLAT_R["children"], what, " in r")

    def steeper_in_adults(adults: Ages) -> Verdict:
        children = _reaching(everyone, "children")
        older, younger = (_with_age(anterior(group), group) for group in (adults, children))
        change, error, _ = difference_p(older.value, older.n, younger.value, younger.n)
        estimate = t_estimate(float(change), float(error), older.n + younger.n)
        verdict = effect(estimate, "anterior connectivity rises more with age in [adults|children]")
        return provided(verdict, effect(older, ""), "adults' anterior connectivity rises with age")

    rules: dict[str, tuple[str, Callable[[Ages], Verdict]]] = {
        "coherence_rises": ("all", lambda a: _rises(a.overall[:, COHERENCE, slow], a, "global coherence")),
        "comodulation_rises": ("all", lambda a: _rises(a.overall[:, COMODULATION, slow], a, "global comodulation")),
        "fast_bands_flat": ("all", lambda a: _no_rise(a.overall[..., ~slow], a)),
        "comodulation_closer": ("all", comodulation_closer),
        "coherence_posterior": ("all", coherence_posterior),
        "t5_alpha_comodulation_rises": ("all", lambda a: _rises(t5_alpha(a), a, "alpha comodulation at P7 (T5)")),
        "t5_alpha_comodulation_leads": ("all", _t5_leads),
        "anterior_rises_in_adults": ("adults", lambda a: _rises(anterior(a), a, "adults' anterior connectivity")),
        "anterior_flat_in_children": ("children", flat_in_children),
        "anterior_closer_in_adults": ("adults", steeper_in_adults),
    }
    stored = np.array([np.isnan(own).all() for own in everyone.by_site[:, COMODULATION]])
    for claim, (group, rule) in rules.items():
        with findings.attempt(claim):
            if "comodulation" in claim:
                need_comodulation(everyone.by_site[:, COMODULATION])
            alone = claim.startswith("anterior") and stored.all()
            findings.verdicts[claim] = rule(_reaching(everyone, group)).adding("That is coherence alone." * bool(alone))
    if stored.any() and not stored.all():
        findings.adding(
            f"Only cross-spectra were stored of {stored.sum()} of the {stored.size} subjects. They lack comodulation, "
            "and their other windows and bands can pass for an effect of age."
        )
