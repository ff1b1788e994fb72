"""Levels of a column that seem to be slips for others, such as "patient." for "patient"."""

import re
from collections.abc import Collection, Mapping
from difflib import SequenceMatcher

RARE_SHARE = 1 / 3
"""A level is rare beside another if it has at most this share of the other's people."""
LEAST_LIKENESS = 0.7
"""By difflib's ratio. "ctrl" has 0.73 with "control", and "MCI" 0.33 with "MDD"."""
NEGATIONS = ("non", "no", "not", "un", "in", "a", "ab", "ex", "fe", "wo")
"""What turns a level into its opposite: "non-smoker", "atypical", "female"."""


def _stem(level: str) -> str:
    """The level without capitals, marks between its words or around it, and the s of a plural."""
    joined = re.sub(r"(?<=[^\W_])[ _-]+(?=[^\W_])", "", level.casefold().strip(".,;:!'\"`´ "))
    return re.sub(r"(?<=[a-z]{2})s$", "", joined)


def _are_meant_to_differ(first: str, second: str) -> bool:
    """Such as "dose1" and "dose2", "site A" and "site B", "HIV+" and "HIV-", or "treated" and "untreated"."""
    marks = r"\d+|[+<>]|-$|(?<![a-z])(?:[a-z]|[iv]+)$"
    if re.findall(marks, first.casefold().rstrip(".")) != re.findall(marks, second.casefold().rstrip(".")):
        return True
    shorter, longer = sorted([_stem(first), _stem(second)], key=len)
    return any(longer == negation + shorter for negation in NEGATIONS)


def _likeness(level: str, other: str, *, is_rare: bool) -> float:
    """From 0 to 1. A common level is like another only if they have one stem."""
    stem, other_stem = _stem(level), _stem(other)
    if stem == other_stem:
        return 1
    if not is_rare or _are_meant_to_differ(level, other):
        return 0
    if sorted(stem) == sorted(other_stem):
        return 1
    return SequenceMatcher(None, stem, other_stem).ratio()


def likely_meant(n_people: Mapping[str, int], wanted: Collection[str] = ()) -> dict[str, str]:
    """Map each level that seems mistyped to the one that was meant: one of the `wanted`, or else a commoner one."""
    by_frequency = sorted(n_people, key=lambda level: (-n_people[level], level))
    meant: dict[str, str] = {}
    for rank, level in enumerate(by_frequency):
        if level in wanted:
            continue
        likeness = {}
        for other in wanted or by_frequency[:rank]:
            is_rare = n_people[level] <= max(RARE_SHARE * n_people.get(other, 0), 1)
            if other not in meant:
                likeness[other] = _likeness(level, other, is_rare=is_rare)
        if max(likeness.values(), default=0) >= LEAST_LIKENESS:
            meant[level] = max(likeness, key=likeness.__getitem__)
    return meant
