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


def _the_condition(chosen: str | None, conditions: Collection[str]) -> str:
    if chosen:
        return matched([chosen], conditions, "condition")[0]
    if len(conditions) > 1:
        raise InputError(
            f'the study has several conditions ({listing(sorted(conditions))}). Choose one with "condition".'
        )
    return next(iter(conditions))


def _two_levels(wanted: Sequence[str], known: Collection[str], what: str) -> list[str]:
    levels = matched(wanted, known, what) or sorted(known)
    if len(levels) != 2 or levels[0] == levels[1]:
        raise InputError(f'name two {what}s under "levels". The study has {listing(sorted(known)) or "none"}.')
    return levels


def _repeated_sessions(wanted: Sequence[str], sessions: Collection[str]) -> list[str]:
    levels = matched(wanted, sessions, "session") or sorted(sessions)
    if len(levels) < 2 or len(set(levels)) < len(levels):
        raise InputError(
            f"it needs two different sessions or more, and has {listing(levels) or 'none'}. "
            "One recording of each person will do for reliability: halves."
        )
    return levels


def occasions_of(keys: Question, conditions: Collection[str], sessions: Collection[str]) -> list[Occasion]:
    """`conditions` are those of the analyses' measures, and `sessions` those of the recordings."""
    within = within_of(keys)
    session = matched([keys["session"]], sessions, "session")[0] if keys["session"] else None
    if within == "condition":
        levels = _two_levels(keys["levels"], conditions, "condition")
        return [Occasion(condition=level, session=session) for level in levels]
    if within == "session":
        if "reliability" in keys:
            levels = _repeated_sessions(keys["levels"], sessions)
        else:
            levels = _two_levels(keys["levels"], sessions, "session")
        condition = _the_condition(keys["condition"], conditions)
        return [Occasion(condition=condition, session=level) for level in levels]
    occasion = Occasion(condition=_the_condition(keys["condition"], conditions), session=session)
    return [occasion, occasion] if within == "halves" else [occasion]
