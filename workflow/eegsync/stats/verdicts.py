"""The rules that turn estimates into a verdict on a claim."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from eegsync.errors import listing
from eegsync.stats.anova import Anova
from eegsync.stats.estimates import ALPHA, FEWEST_SUBJECTS, Estimate, holm

Word = Literal["replicated", "contradicted", "inconclusive", "untestable"]


class Untestable(Exception):
    """The cohort lacks what this analysis needs. The message is the reason that readers see."""


@dataclass(frozen=True)
class Verdict:
    """`ours` is the number that stands beside the published one, and `null` its value if there is no effect."""

    verdict: Word
    reason: str
    ours: Estimate = field(default_factory=Estimate)
    null: float = np.nan

    def adding(self, sentence: str) -> "Verdict":
        return replace(self, reason=f"{self.reason} {sentence}".strip())


def need_subjects(n: int, what: str, fewest: int = FEWEST_SUBJECTS) -> None:
    if n < fewest:
        raise Untestable(f"This needs at least {fewest} subjects {what}; the study has {n}.")


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def _p_values(parts: Mapping[str, Estimate]) -> dict[str, float]:
    if not parts or all(np.isnan(part.p) for part in parts.values()):
        raise Untestable("Too few subjects have the values that this test needs.")
    return {name: 1.0 if np.isnan(part.p) else part.p for name, part in parts.items()}


def outcomes(sentence: str) -> tuple[str, str]:
    """The claim and its opposite, from a sentence such as "ρ is [higher|lower] with eyes closed"."""
    choice = re.compile(r"\[([^][|]*)\|([^][|]*)\]")
    return choice.sub(r"\1", sentence), choice.sub(r"\2", sentence)


def effect(estimate: Estimate, sentence: str, ours: Estimate | None = None, null: float = 0.0) -> Verdict:
    """A claim that `estimate` is above zero. `sentence` says both `outcomes`."""
    holds, opposite = outcomes(sentence)
    p = _p_values({"": estimate})[""]
    ours = replace(ours or estimate, p=p)
    if p >= ALPHA:
        reason = f"No evidence that {holds}, nor of the opposite ({p_text(p)}, n = {estimate.n})."
        return Verdict("inconclusive", reason, ours, null)
    if estimate.value > 0:
        return Verdict("replicated", f"As claimed, {holds} ({p_text(p)}).", ours, null)
    return Verdict("contradicted", f"On the contrary, {opposite} ({p_text(p)}).", ours, null)


def dependence(test: Anova, n: int, finding: str) -> Verdict:
    """A claim that some levels differ, in no stated direction. An F test cannot contradict it."""
    ours = Estimate(test.f, p=test.p, n=n)
    if test.p < ALPHA:
        return Verdict("replicated", f"As claimed, {finding} ({p_text(test.p)}).", ours, 1.0)
    return Verdict("inconclusive", f"No evidence that {finding} ({p_text(test.p)}).", ours, 1.0)


def provided(verdict: Verdict, own: Estimate, what: str) -> Verdict:
    """A claim that one relation is stronger than another needs that relation itself: `own` must be above zero."""
    if verdict.verdict != "replicated" or (own.value > 0 and own.p < ALPHA):
        return verdict
    reason = (
        f"The two differ as claimed ({p_text(verdict.ours.p)}), but it is not shown that {what} (r = {own.value:.2f})."
    )
    return replace(verdict, verdict="inconclusive", reason=reason)


def effect_in_all(parts: Mapping[str, Estimate], sentence: str, ours: Estimate, null: float = 0.0) -> Verdict:
    """A claim that every part is above zero.

    Each part must pass by itself, which needs no correction; one part refutes only after Holm's correction.
    """
    holds, opposite = outcomes(sentence)
    p = _p_values(parts)
    corrected = dict(zip(p, holm(list(p.values())), strict=True))
    shown = [name for name, part in parts.items() if part.value > 0 and p[name] < ALPHA]
    if against := [name for name, part in parts.items() if part.value < 0 and corrected[name] < ALPHA]:
        least = min(corrected[name] for name in against)
        reason = f"On the contrary, {opposite} {listing(against)} (corrected {p_text(least)})."
        return Verdict("contradicted", reason, replace(ours, p=least), null)
    largest = max(p[name] if part.value > 0 else 1.0 for name, part in parts.items())
    if len(shown) == len(parts):
        reason = f"As claimed, {holds} {listing(shown)} (largest {p_text(largest)})."
        return Verdict("replicated", reason, replace(ours, p=largest), null)
    rest = [name for name in parts if name not in shown]
    reason = f"No evidence that {holds} {listing(rest)}" + (f"; it holds for {listing(shown)}." if shown else ".")
    return Verdict("inconclusive", reason, replace(ours, p=largest), null)


def no_effect(
    parts: Mapping[str, Estimate], margin: float, what: str, ours: Estimate, p: float | None = None, unit: str = ""
) -> Verdict:
    """A claim of no difference. Finding none is not enough: every interval must lie within ± `margin`.

    `p` is that of a test over all parts; without it, the parts' own are corrected by Holm's method.
    """
    own = _p_values(parts)
    corrected = dict(zip(own, holm(list(own.values())), strict=True))
    p = min(corrected.values()) if p is None else p
    ours = replace(ours, p=p)
    if p < ALPHA:
        where = listing(sorted((name for name in parts if corrected[name] < ALPHA), key=own.__getitem__), 4)
        return Verdict("contradicted", f"{what} differ{f': {where}' if where else ''} ({p_text(p)}).", ours, 0.0)
    if all(-margin < part.ci_low and part.ci_high < margin for part in parts.values()):
        return Verdict("replicated", f"{what} agree to within {margin:g}{unit} ({p_text(p)}).", ours, 0.0)
    reason = f"{what} do not differ significantly ({p_text(p)}), but a difference of {margin:g}{unit} is not ruled out."
    return Verdict("inconclusive", reason, ours, 0.0)
