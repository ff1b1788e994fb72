"""The verdicts on the claims about transitions and synchrocomplexes."""

from collections.abc import Callable
from functools import partial

from eegsync.errors import listing
from eegsync.group.cohort import role_index
from eegsync.group.findings import Findings
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.fingelkurts.phase import STEPS_A_MINUTE
from eegsync.papers.fingelkurts.sets import PAPERS_SITES, ROLES
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.papers.fingelkurts.values import (
    COMMON,
    LARGE,
    MIDDLE,
    SITE_AXIS,
    SMALL,
    SUBJECT_AXIS,
    Series,
    Span,
    Values,
    orders_between,
)
from eegsync.stats.estimates import Estimate, wilcoxon
from eegsync.stats.verdicts import (
    Untestable,
    Verdict,
    beyond_noise,
    effect,
    effect_in_all,
    need_subjects,
    no_effect,
    provided,
)

NEGLIGIBLE_COMPLEXES = 5.0
TWO_READINGS = (
    "The paper's Results say 3 or 4 channels (middle_complexes); coupling moves complexes from the middle to both ends."
)
SO_DOES_NOISE = "the linear surrogate, and so volume conduction, gives that too"
REVERSED_SITES = ("C3", "C4")
"""Where the paper finds less intensity with eyes open."""


def paired(these: FloatArray, those: FloatArray | float) -> Estimate:
    change = wilcoxon(these - those)
    need_subjects(change.n, "with all of the channels, and with both conditions where they are compared")
    return change


def _against_shifted(series: Series, sentence: str, *, fewer: bool = False) -> Verdict:
    """The numbers are levels, and not their difference."""
    real, shifted = series.real, series.shifted
    verdict = effect(paired(shifted, real), sentence).negated() if fewer else effect(paired(real, shifted), sentence)
    return verdict.around(float(nanmean(shifted)))


def _coincidences(values: Values, condition: int) -> Verdict:
    series = Series.of(values.spread(), condition)
    verdict = _against_shifted(series, "transitions coincide [more|less] often than with shifted channels")
    if verdict.verdict != "replicated":
        return verdict
    share = nanmean(series.linear - series.linear_shifted) / nanmean(series.real - series.shifted)
    return verdict.adding(f"The linear surrogate gives {max(float(share), 0):.0%} of the excess.")


def _beyond_volume_conduction(values: Values, condition: int) -> Verdict:
    """Each excess is over its own shifted channels, because the linear null need not keep the rate of transitions."""
    series = Series.of(values.spread(), condition)
    excess, explained = series.real - series.shifted, series.linear - series.linear_shifted
    verdict = effect(
        paired(excess, 2 * explained), "the linear surrogate gives [under|over] half of the excess over chance"
    )
    verdict = verdict.around(2 * float(nanmean(explained)))
    verdict = verdict.adding(f"It gives {nanmean(explained):.2f} of {nanmean(excess):.2f}.")
    return provided(verdict, _coincidences(values, condition), "there is an excess", of=("replicated", "contradicted"))


def _orders(span: Span, name: str, values: Values, condition: int) -> Verdict:
    series, fewer = Series.of(values.share(span), condition), span != LARGE
    sentence = f"there are {'[fewer|more]' if fewer else '[more|fewer]'} {name} complexes than with shifted channels"
    # Each difference is from its own shifted channels, because the linear null need not keep the rate of transitions.
    with_conduction = series._replace(shifted=series.shifted + series.linear - series.linear_shifted)
    stricter = _against_shifted(with_conduction, sentence, fewer=fewer)
    verdict = beyond_noise(_against_shifted(series, sentence, fewer=fewer), stricter, SO_DOES_NOISE)
    verdict = verdict.adding(f"The linear surrogate has {nanmean(series.linear):.0f}%.")
    return verdict.adding(TWO_READINGS if span == SMALL else "")


def _also_by_chance(verdict: Verdict, shifted: float, bound: float) -> Verdict:
    """The paper reads these levels as synchrony, but the rate of transitions sets them."""
    if verdict.verdict == "replicated" and shifted > bound:
        return verdict.adding(f"Shifted channels give {shifted:.1f}%, so it is no sign of coupling.")
    return verdict


def _every_site_over(measure: str, bound: float, values: Values, condition: int) -> Verdict:
    series = Series.of(values.of[measure], condition)
    parts = {site: paired(own, bound) for site, own in zip(values.sites, series.real, strict=True)}
    verdict = effect_in_all(parts, f"{measure} is [over|under] {bound:g}% at").around(bound)
    return _also_by_chance(verdict, float(series.over_subjects().shifted.min()), bound)


def _common_orders(values: Values, condition: int) -> Verdict:
    series = Series.of(values.share(COMMON), condition)
    even = 100 * len(orders := orders_between(COMMON, len(values.sites))) / (len(values.sites) - 1)
    verdict = effect(paired(series.real, even), f"the orders {listing(orders)} are [commoner|rarer] than the others")
    return _also_by_chance(verdict.around(even), float(nanmean(series.shifted)), even)


def _less_at_the_back(measure: str, values: Values, condition: int) -> Verdict:
    """The posterior sites lie closer together, so volume conduction gives each of them more partners."""
    series = Series.of(values.front_minus_back(measure), condition)
    sentence = f"{measure} is [lower|higher] at posterior channels"
    stricter = effect(paired(series.real, series.linear - series.linear_shifted), sentence)
    verdict = beyond_noise(effect(paired(series.real, 0), sentence), stricter, SO_DOES_NOISE)
    return verdict.adding(f"With shifted channels the difference is {nanmean(series.shifted):z.2f}.")


def _listed_stand_out(role: str, values: Values, condition: int) -> Verdict:
    if not set(PAPERS_SITES) <= set(values.sites):
        raise Untestable(f"The paper's complexes need the channels {listing(PAPERS_SITES)}.")
    series = Series.of(values.of[f"listed_rank_{role}"], condition)
    verdict = _against_shifted(series, "the paper's complexes rank [higher|lower] than with shifted channels")
    means = series.over_subjects()
    explained = verdict.verdict == "replicated" and means.linear - means.shifted > (means.real - means.shifted) / 2
    return verdict.adding(
        f"In the linear surrogate their rank is {means.linear:.0f}"
        f"{', so volume conduction can explain it' * bool(explained)}."
    )


def _complexes_alike(opened: FloatArray, closed: FloatArray) -> Verdict:
    """A step holds one complex at most, so near that ceiling the numbers agree whatever the brain does."""
    what = "The numbers with eyes open and closed"
    verdict = no_effect({"": paired(opened, closed)}, NEGLIGIBLE_COMPLEXES, what, " a minute")
    level = float(nanmean([opened, closed], axis=SUBJECT_AXIS).max())
    if verdict.verdict == "replicated" and level + NEGLIGIBLE_COMPLEXES > STEPS_A_MINUTE:
        raise Untestable(
            f"{level:.0f} of a minute's {STEPS_A_MINUTE} steps hold a complex, which leaves no room for a difference."
        )
    return verdict.adding(f"Up to {level:.0f} of {STEPS_A_MINUTE} steps hold one.")


def decide(findings: Findings, values: Values, settings: Settings) -> None:
    for role in ROLES:
        rules: dict[str, Callable[[Values, int], Verdict]] = {
            "coincidences": _coincidences,
            "beyond_volume_conduction": _beyond_volume_conduction,
            "large_complexes": partial(_orders, LARGE, "large"),
            "middle_complexes": partial(_orders, MIDDLE, "middle-sized"),
            "small_complexes": partial(_orders, SMALL, "small"),
            "orders_4_to_6_dominate": _common_orders,
            "participation_over_half": partial(_every_site_over, "participation", 50),
            "intensity_over_97": partial(_every_site_over, "intensity", 97),
            "back_takes_less_part": partial(_less_at_the_back, "participation"),
            "back_less_intense": partial(_less_at_the_back, "intensity"),
            "complexes_stand_out": partial(_listed_stand_out, role),
        }
        for claim, rule in rules.items():
            with findings.attempt(f"{claim}_{role}"):
                findings.verdicts[f"{claim}_{role}"] = rule(values, role_index(role, values.conditions, settings))

    others = [site not in REVERSED_SITES for site in values.sites]
    contrasts: dict[str, tuple[Callable[[], FloatArray], str]] = {
        "more_transitions_eyes_open": (
            lambda: values.of["transitions"].mean(axis=SITE_AXIS),
            "there are [more|fewer] transitions with eyes open",
        ),
        "more_large_complexes_eyes_open": (
            lambda: values.share(LARGE),
            "there are [more|fewer] large complexes with eyes open",
        ),
        "more_participation_eyes_open": (
            lambda: values.over_sites("participation"),
            "a channel takes part in [more|fewer] complexes with eyes open",
        ),
        "more_intensity_eyes_open": (
            lambda: values.over_sites("intensity", others),
            "[more|fewer] of a channel's transitions have a partner with eyes open",
        ),
        "more_variety_eyes_open": (
            lambda: values.of["variety"],
            "the complexes of an order are [more|less] varied with eyes open",
        ),
        "more_posterior_eyes_open": (
            lambda: -values.front_minus_back("participation", ("F", "AF")),
            "with eyes open, [more|fewer] of the complexes' channels lie at the back",
        ),
    }
    with findings.attempt(*contrasts, "complexes_alike"):
        both = [role_index(role, values.conditions, settings) for role in ("eyes_open", "eyes_closed")]
        for claim, (quantity, sentence) in contrasts.items():
            with findings.attempt(claim):
                opened, closed = (Series.of(quantity(), condition) for condition in both)
                verdict = effect(paired(opened.real, closed.real), sentence)
                if claim != "more_transitions_eyes_open":  # shifting keeps the transitions
                    change = paired(opened.shifted, closed.shifted).value
                    verdict = verdict.adding(f"With shifted channels the change is {change:z.2f}.")
                findings.verdicts[claim] = verdict
        opened, closed = (Series.of(values.of["synchrocomplexes"], condition) for condition in both)
        findings.verdicts["complexes_alike"] = _complexes_alike(opened.real, closed.real)
