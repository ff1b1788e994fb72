"""What each subject gives to a question: the value of one occasion, or those of several conditions or sessions."""

from collections.abc import Collection, Sequence
from typing import Literal

from eegsync.declarations.settings import Occasion, Question
from eegsync.errors import InputError, listing
from eegsync.study.columns import matched

Within = Literal["condition", "session", "halves"]


def within_of(keys: Question) -> Within | None:
    """What tells a subject's occasions apart. None where the question is about one."""
    if keys.get("reliability") == "halves":
        return "halves"
    if "session" in (keys.get("reliability"), keys.get("compare")):
        return "session"
    return "condition" if keys.get("compare") == "condition" else None


def levels_named(keys: Question) -> list[str]:
    return list(keys["weights"]) or keys["levels"]


def _the_condition(chosen: str | None, conditions: Collection[str], unless_named: Collection[str]) -> str:
    if chosen:
        return matched([chosen], conditions, "condition")[0]
    if len(unless_named) > 1:
        raise InputError(
            f'the study has several conditions ({listing(sorted(conditions))}). Choose one with "condition".'
        )
    return next(iter(unless_named))


def _compared(levels: Sequence[str], known: Collection[str], what: str, hint: str = "") -> list[str]:
    if len(levels) < 2 or len(set(levels)) < len(levels):
        there_are = listing(sorted(known)) or "none"
        raise InputError(f'name two different {what}s or more under "levels". The study has {there_are}.{hint}')
    return list(levels)


def occasions_of(
    keys: Question, conditions: Collection[str], unless_named: Collection[str], sessions: Collection[str]
) -> list[Occasion]:
    """`conditions` are all that the analyses measure, and `unless_named` those that a question takes by itself."""
    within = within_of(keys)
    session = matched([keys["session"]], sessions, "session")[0] if keys["session"] else None
    if within == "condition":
        levels = matched(levels_named(keys), conditions, "condition") or sorted(unless_named)
        return [Occasion(condition=level, session=session) for level in _compared(levels, conditions, "condition")]
    condition = _the_condition(keys["condition"], conditions, unless_named)
    if within == "session":
        levels = matched(levels_named(keys), sessions, "session") or sorted(sessions)
        hint = " One recording of each person will do for reliability: halves." if "reliability" in keys else ""
        return [Occasion(condition=condition, session=level) for level in _compared(levels, sessions, "session", hint)]
    occasion = Occasion(condition=condition, session=session)
    return [occasion, occasion] if within == "halves" else [occasion]
