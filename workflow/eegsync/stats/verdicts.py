"""The rules that turn estimates into a verdict on a claim. A verdict carries the interval that decided it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from eegsync.errors import listing
from eegsync.stats.anova import Anova
from eegsync.stats.estimates import Estimate
from eegsync.stats.model import ALPHA, FEWEST_SUBJECTS

Word = Literal["replicated", "contradicted", "inconclusive", "untestable"]
CHOICE = re.compile(r"\[([^][|]*)\|([^][|]*)\]")


class Untestable(Exception):
    """The cohort lacks what this analysis needs. The message is the reason that readers see."""


@dataclass(frozen=True)
class Verdict:
    """`ours` is the estimate of the test that decides, and `null` its value if there is no effect."""

    verdict: Word
    reason: str
    ours: Estimate = field(default_factory=Estimate)
    null: float = np.nan

    def adding(self, sentence: str) -> "Verdict":
        return replace(self, reason=f"{self.reason} {sentence}".strip())

    def mapped(self, function: Callable[[float], Any]) -> "Verdict":
        """With its numbers on another scale; `function` must rise."""
        return replace(self, ours=self.ours.mapped(function), null=float(function(self.null)))

    def around(self, level: float) -> "Verdict":
        """A test of a difference from `level`, shown as the level that the difference leads to."""
        return self.mapped(lambda difference: level + difference)

    def negated(self) -> "Verdict":
        return replace(self, ours=-self.ours, null=0 - self.null)


def need_subjects(n: int, what: str, fewest: int = FEWEST_SUBJECTS) -> None:
    if n < fewest:
        raise Untestable(f"This needs at least {fewest} subjects {what}; the study has {n}.")


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def _need_tests(parts: Mapping[str, Estimate]) -> None:
    if all(np.isnan(part.p) for part in parts.values()):
        raise Untestable("Too few subjects have the values that this test needs.")


def outcomes(sentence: str) -> tuple[str, str]:
    """The claim and its opposite, from a sentence such as "ρ is [higher|lower] with eyes closed"."""
    return CHOICE.sub(r"\1", sentence), CHOICE.sub(r"\2", sentence)


def effect(estimate: Estimate, sentence: str) -> Verdict:
    """A claim that `estimate` is above zero. `sentence` says both `outcomes`."""
    _need_tests({"": estimate})
    (holds, opposite), p = outcomes(sentence), p_text(estimate.p)
    if estimate.p >= ALPHA:
        reason = f"No evidence that {holds}, nor of the opposite ({p}, n = {estimate.n})."
        return Verdict("inconclusive", reason, estimate, 0.0)
    if estimate.value > 0:
        return Verdict("replicated", f"As claimed, {holds} ({p}).", estimate, 0.0)
    return Verdict("contradicted", f"On the contrary, {opposite} ({p}).", estimate, 0.0)


def difference(estimate: Estimate, sentence: str) -> Verdict:
    """A claim that `estimate` is not zero, in no stated direction. Either of the `outcomes` bears it out."""
    return effect(-estimate, _turned(sentence)).negated() if estimate.value < 0 else effect(estimate, sentence)


def _turned(sentence: str) -> str:
    return CHOICE.sub(r"[\2|\1]", sentence)


def dependence(test: Anova, n: int, finding: str) -> Verdict:
    """A claim that some levels differ, in no stated direction. An F test cannot contradict it."""
    ours = Estimate(test.f, p=test.p, n=n)
    if test.p < ALPHA:
        return Verdict("replicated", f"As claimed, {finding} ({p_text(test.p)}).", ours, 1.0)
    return Verdict("inconclusive", f"No evidence that {finding} ({p_text(test.p)}).", ours, 1.0)


def provided(verdict: Verdict, premise: Verdict, what: str, *, of: Sequence[Word] = ("replicated",)) -> Verdict:
    """A verdict among `of` stands only if its premise is replicated, as a stronger relation needs the relation."""
    if verdict.verdict not in of or premise.verdict == "replicated":
        return verdict
    found = verdict.reason.removeprefix("As claimed, ").removeprefix("On the contrary, ")
    reason = f"{found[0].upper()}{found[1:]} But it is not shown that {what}; the numbers are those of that test"
    if premise.verdict == "contradicted":  # two intervals that oppose each other decide nothing
        ours = Estimate(premise.ours.value, n=premise.ours.n)
        return Verdict("inconclusive", f"{reason}, which finds the opposite.", ours, premise.null)
    return replace(premise, verdict="inconclusive", reason=f"{reason}.")


def effect_in_all(parts: Mapping[str, Estimate], sentence: str) -> Verdict:
    """A claim that every part is above zero. The weakest part decides, and is shown.

    Each part must pass by itself, which needs no correction; one part refutes only after Bonferroni's.
    """
    _need_tests(parts)
    holds, opposite = outcomes(sentence)
    tests = {name: part.one_of(len(parts)) if part.value < 0 else part for name, part in parts.items()}
    shown, against = (
        [name for name, test in tests.items() if sign * test.value > 0 and test.p < ALPHA] for sign in (1, -1)
    )
    weakest = min(
        against or [name for name in parts if name not in shown] or shown,
        key=lambda name: np.nan_to_num(np.sign(parts[name].value) * (1 - parts[name].p), nan=1),
    )
    ours, numbers = tests[weakest], f"the numbers are those of {weakest}"
    if against:
        reason = f"On the contrary, {opposite} {listing(against)} (corrected {p_text(ours.p)}; {numbers})."
        return Verdict("contradicted", reason, ours, 0.0)
    if len(shown) == len(parts):
        return Verdict("replicated", f"As claimed, {holds} {listing(shown)} ({p_text(ours.p)}; {numbers}).", ours, 0.0)
    reason = f"No evidence that {holds} {listing(name for name in parts if name not in shown)} ({numbers})"
    return Verdict("inconclusive", reason + (f"; it holds for {listing(shown)}." if shown else "."), ours, 0.0)


def no_effect(parts: Mapping[str, Estimate], margin: float, what: str, unit: str = "") -> Verdict:
    """A claim of no difference, judged against ± `margin` and not against zero. The outermost part is shown.

    Every interval must lie within the margin; one refutes only if it lies beyond, after Bonferroni's correction.
    The p is that of the test against the margin.
    """
    _need_tests(parts)
    edges = {name: float(np.copysign(margin, part.value)) for name, part in parts.items()}
    outward = {name: np.sign(edges[name]) * part.t_against(edges[name]) for name, part in parts.items()}
    name = max(parts, key=lambda name: np.nan_to_num(outward[name], nan=0))
    ours, limit = replace(parts[name], p=parts[name].p_against(edges[name])), f"{margin:.2g}{unit}"
    where = f" The numbers are those of {name}." if name else ""
    if outward[name] > 0 and (ours := ours.one_of(len(parts))).p < ALPHA:
        return Verdict("contradicted", f"{what} differ by more than {limit} ({p_text(ours.p)}).{where}", ours, 0.0)
    nonzero = any(part.one_of(len(parts)).p < ALPHA for part in parts.values())
    if outward[name] < 0 and ours.p < ALPHA:
        reason = f"{what} agree to within {limit} ({p_text(ours.p)})" + ", though not exactly" * nonzero
        return Verdict("replicated", f"{reason}.{where}", ours, 0.0)
    found = "differ, but a difference under" if nonzero else "do not differ significantly, but a difference of"
    return Verdict("inconclusive", f"{what} {found} {limit} is not ruled out.{where}", ours, 0.0)


def in_range(ours: Estimate, low: float, high: float, reason: str, null: float) -> Verdict:
    """A claim that a value lies between two bounds. It has no p: the interval decides."""
    inside, outside = low <= ours.ci_low and ours.ci_high <= high, ours.ci_high < low or ours.ci_low > high
    word: Word = "replicated" if inside else "contradicted" if outside else "inconclusive"
    return Verdict(word, reason, replace(ours, p=np.nan), null)
