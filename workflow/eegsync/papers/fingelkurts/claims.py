"""The verdicts on the claims about transitions and synchrocomplexes."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from eegsync.arrays import FloatArray
from eegsync.measures.moments import nanmean
from eegsync.papers.cohort import role_index
from eegsync.papers.findings import Findings
from eegsync.papers.fingelkurts.values import Values
from eegsync.stats.estimates import mean_of, wilcoxon
from eegsync.stats.verdicts import Verdict, effect, need_subjects, no_effect

NEGLIGIBLE_COMPLEXES = 5.0


def _above(these: FloatArray, those: FloatArray, sentence: str, *, as_levels: bool = False) -> Verdict:
    """With `as_levels`, the scorecard shows both levels and not their difference."""
    change = wilcoxon(these - those)
    need_subjects(change.n, "with all of the sites, and with both conditions where they are compared")
    shown = (mean_of(these), float(nanmean(those))) if as_levels else (change, 0.0)
    return effect(change, sentence, *shown)


def _coincidences(
    real: FloatArray, shifted: FloatArray, linear: FloatArray, linear_shifted: FloatArray
) -> tuple[Verdict, Verdict]:
    """Do transitions coincide, and more than the cross-spectra make them?

    Each excess is over its own shifted channels, because the linear null need not keep the rate of transitions.
    """
    chance = _above(real, shifted, "transitions coincide [more|less] often than with shifted channels", as_levels=True)
    excess, explained = real - shifted, linear - linear_shifted
    verdict = _above(excess, 2 * explained, "the linear null gives [under|over] half of the excess over chance")
    verdict = replace(verdict, ours=replace(mean_of(excess), p=verdict.ours.p), null=float(nanmean(explained)))
    if chance.verdict != "replicated":
        return chance, replace(
            verdict, verdict="inconclusive", reason="No excess is shown, so there is none to explain."
        )
    share = f"The linear null gives {max(verdict.null / verdict.ours.value, 0):.0%} of the excess."
    return chance.adding(share), verdict.adding(f"It gives {verdict.null:.2f} of {verdict.ours.value:.2f}.")


def decide(findings: Findings, values: Values, settings: Mapping[str, Any]) -> None:
    for role in ("eyes_closed", "eyes_open"):
        names = [
            f"{claim}_{role}"
            for claim in ("coincidences", "beyond_volume_conduction", "large_complexes", "middle_complexes")
        ]
        with findings.attempt(*names):
            c = role_index(role, values.conditions, settings)
            findings.verdicts |= zip(names, _coincidences(*values.spread()[:4, c]), strict=False)
            real, shifted, linear, *_ = values.share(0.75, 1)[:, c]
            large = _above(
                real, shifted, "there are [more|fewer] large complexes than with shifted channels", as_levels=True
            )
            findings.verdicts[names[2]] = large.adding(f"The linear null has {nanmean(linear):.0f}%.")
            real, shifted, *_ = values.share(3 / 8, 0.5)[:, c]
            middle = _above(shifted, real, "there are [fewer|more] middle-sized complexes than with shifted channels")
            findings.verdicts[names[3]] = replace(
                middle, ours=replace(mean_of(real), p=middle.ours.p), null=float(nanmean(shifted))
            )
        with findings.attempt(claim := f"back_takes_less_part_{role}"):
            gradient = values.front_minus_back("participation")[0, role_index(role, values.conditions, settings)]
            findings.verdicts[claim] = _above(
                gradient, 0 * gradient, "posterior sites take part in [fewer|more] complexes"
            )

    contrasts: dict[str, tuple[Callable[[], FloatArray], str]] = {
        "more_transitions_eyes_open": (
            lambda: values.of["transitions"].mean(axis=2),
            "there are [more|fewer] transitions with eyes open",
        ),
        "more_large_complexes_eyes_open": (
            lambda: values.share(0.75, 1),
            "there are [more|fewer] large complexes with eyes open",
        ),
        "more_participation_eyes_open": (
            lambda: nanmean(values.of["participation"], axis=2),
            "a site takes part in [more|fewer] complexes with eyes open",
        ),
        "more_intensity_eyes_open": (
            lambda: nanmean(values.of["intensity"], axis=2),
            "[more|fewer] of a site's transitions have a partner with eyes open",
        ),
        "more_posterior_eyes_open": (
            lambda: -values.front_minus_back("participation"),
            "with eyes open, [more|fewer] of the complexes' sites lie at the back",
        ),
    }
    with findings.attempt(*contrasts, "complexes_alike"):
        opened, closed = (role_index(role, values.conditions, settings) for role in ("eyes_open", "eyes_closed"))
        for claim, (quantity, sentence) in contrasts.items():
            with findings.attempt(claim):
                findings.verdicts[claim] = _above(quantity()[0, opened], quantity()[0, closed], sentence)
        change = wilcoxon(values.of["synchrocomplexes"][0, opened] - values.of["synchrocomplexes"][0, closed])
        findings.verdicts["complexes_alike"] = no_effect(
            {"": change}, NEGLIGIBLE_COMPLEXES, "The numbers with eyes open and closed", change, unit=" a minute"
        )
