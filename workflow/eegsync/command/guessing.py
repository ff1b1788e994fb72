"""Subjects and conditions from the names of files."""

import re
from collections.abc import Sequence
from pathlib import Path

CONDITIONS = {
    "eyes_closed": r"(rest(ing)?)?(eyes?[ _-]?(closed?|c)|closed?[ _-]?eyes?|closed|ec)",
    "eyes_open": r"(rest(ing)?)?(eyes?[ _-]?(open(ed)?|o)|open[ _-]?eyes?|open|eo)",
    "imagined": r"imagined|imagery|imagination",
    "real": r"real|executed|execution",
}
UNKNOWN = "rest"
REPEAT = re.compile(r"(run|ses|session|visit|day|block|rec|part)\d*", re.IGNORECASE)
RUN_NUMBER = re.compile(r"r\d+", re.IGNORECASE)
MOST_CONDITIONS = 12


def named_condition(text: str) -> tuple[str | None, str]:
    """The papers' name for a condition that the text names as a word of its own, and the text without it."""
    for condition, pattern in CONDITIONS.items():
        word = re.compile(rf"(?<![^\W\d_])({pattern})(?![^\W\d_])", re.IGNORECASE)
        if word.search(text):
            return condition, word.sub("_", text)
    return None, text


def _words(text: str) -> list[str]:
    """S001/S001R01 is S001 and R01. A label stays with its number (subject_01), and repeats (run 2) go."""
    text = re.sub(r"(?i)(?<![a-z])(run|ses|session|visit|day|block|rec|part)[ _-](\d+)", r"\1\2", text)
    words = re.findall(r"(?i)(?:subject|subj|participant|patient)[ _-]\d+|[^\W\d_]+\d*|\d+", text)
    return [word for word in dict.fromkeys(words) if not REPEAT.fullmatch(word)]


def _finest(numbered: list[list[str]], conditions: Sequence[str | None]) -> list[str]:
    """The first column, unless it is a batch: its members repeat a condition, and a later name tells them apart."""
    first = numbered[0]
    repeats = len(set(zip(first, conditions, strict=True))) < len(first)
    for later in numbered[1:] if repeats else []:
        is_nested = len(set(zip(first, later, strict=True))) == len(set(later)) > len(set(first))
        if is_nested and all(word[0].isalpha() for word in later):
            return later
    return first


def guess(paths: Sequence[Path]) -> list[tuple[str, str]]:
    """Subject and condition of each path, which is relative to the folder of recordings."""
    named, texts = zip(*(named_condition(path.with_suffix("").as_posix()) for path in paths), strict=True)
    words = [_words(text) for text in texts]
    shared = set.intersection(*map(set, words))
    varying = [[word for word in own if word not in shared] for own in words]
    columns = [[own[position] for own in varying] for position in range(min(map(len, varying)))]
    columns = [column for column in columns if not all(map(RUN_NUMBER.fullmatch, column))]
    # The first word that varies and has a number is the subject; failing that, the one that varies most.
    numbered = [column for column in columns if all(re.search(r"\d", word) for word in column)]
    alone = [next((word for word in own if re.search(r"\d", word)), own[0] if own else "1") for own in words]
    subjects = (
        _finest(numbered, named) if numbered else max(columns, key=lambda column: len(set(column)), default=alone)
    )
    rest = ["_".join(word for word in own if word != subject) for own, subject in zip(varying, subjects, strict=True)]
    recurring = len(set(rest)) <= MOST_CONDITIONS and (len(set(rest)) < len(paths) or len(set(subjects)) == 1)
    return [
        (subject, condition or (other if recurring and other else UNKNOWN))
        for subject, condition, other in zip(subjects, named, rest, strict=True)
    ]
