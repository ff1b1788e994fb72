"""Subjects, groups, sessions and conditions from the names of files and folders."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from eegsync.recordings.conditions import as_a_word, named_condition

UNKNOWN = "rest"
REPEAT = re.compile(r"(run|ses|session|visit|day|block|rec|part)\d*|epo|raw", re.IGNORECASE)
RUN_NUMBER = re.compile(r"r\d+", re.IGNORECASE)
VISIT = as_a_word(
    r"(ses|sess|session|visit|day|week|month|time|timepoint|wave)[ _-]?\d+|ses-[a-z0-9]+"
    r"|(pre|post)([ _-]?(test|treatment|op))?|before|after|baseline|follow[ _-]?up\d*"
)
SHORT_VISIT = re.compile(r"(?<![^\W_])[tv]\d(?![^\W_])", re.IGNORECASE)
GROUP = as_a_word(
    r"h|hc|hv|nc|cn|con|ctl|ctrl|controls?|healthy|norm|normals?|td|patients?|pat|pt|cases?|clinical|young|old(er)?"
    r"|mdd|depress(ed|ion)|bipolar|adhd|asd|autism|sz|sch|scz|schizophrenia|ad|mci|ftd|pd|ocd|ptsd|tbi|epilepsy"
    r"|group[ _-]?([a-z]|\d)(?!\d)"
)
MOST_CONDITIONS, MOST_GROUPS = 12, 6


class Guess(NamedTuple):
    subject: str
    condition: str
    session: str = ""
    group: str = ""


def _words(text: str) -> list[str]:
    """S001/S001R01 is S001 and R01. A label stays with its number (subject_01), and repeats (run 2) go."""
    text = re.sub(r"(?i)(?<![a-z])(run|ses|session|visit|day|block|rec|part)[ _-](\d+)", r"\1\2", text)
    words = re.findall(r"(?i)(?:subject|subj|participant|patient)[ _-]\d+|[^\W\d_]+\d*|\d+", text)
    return [word for word in dict.fromkeys(words) if not REPEAT.fullmatch(word)]


def _varying(texts: Sequence[str]) -> list[list[str]]:
    words = list(map(_words, texts))
    shared = set.intersection(*map(set, words))
    varying = [[word for word in own if word not in shared] for own in words]
    # A number that only some names have, beside a name such as S12 that all have, is the stamp of some download.
    if all(any(word[0].isalpha() and word[-1].isdigit() for word in own) for own in varying) and not all(
        any(map(str.isdigit, own)) for own in varying
    ):
        return [[word for word in own if not word.isdigit()] for own in varying]
    return varying


def _labelled(texts: Sequence[str], pattern: re.Pattern[str]) -> list[str] | None:
    """Each text's label, in its first spelling, if all have one and they differ."""
    spelled: dict[str, str] = {}
    labels = [
        spelled.setdefault(re.sub(r"[ _-]|s$", "", found[0].casefold()), found[0])
        for text in texts
        if (found := pattern.search(text))
    ]
    return labels if len(labels) == len(texts) and len(spelled) > 1 else None


def _sessions(texts: Sequence[str]) -> tuple[list[str], list[str]]:
    """And the texts without them. T1 and V2 can as well be people, so a numbered name must remain beside those."""
    for pattern in (VISIT, SHORT_VISIT):
        left = [pattern.sub("_", text) for text in texts]
        if (labels := _labelled(texts, pattern)) and (pattern is VISIT or all(re.search(r"\d", text) for text in left)):
            return [label.removeprefix("ses-") for label in labels], left
    return [""] * len(texts), list(texts)


def _finest(numbered: list[list[str]], kinds: Sequence[object]) -> list[str]:
    """The first column, unless it is a batch: its members repeat a condition, and a later name tells them apart."""
    first = numbered[0]
    repeats = len(set(zip(first, kinds, strict=True))) < len(first)
    for later in numbered[1:] if repeats else []:
        is_nested = len(set(zip(first, later, strict=True))) == len(set(later)) > len(set(first))
        if is_nested and all(word[0].isalpha() for word in later):
            return later
    return first


def _subjects(texts: Sequence[str], varying: list[list[str]], kinds: Sequence[object]) -> list[str]:
    """The first word that varies and has a number; failing that, a number that all have, or what varies most."""
    depth, numbers = min(map(len, varying)), [[word for word in own if word[-1].isdigit()] for own in varying]
    columns = [[own[position] for own in varying] for position in range(depth)]
    if any(len(own) > depth for own in varying):
        columns = [[own[0] for own in numbers]] if all(numbers) else []
        columns += [[own[position] for own in varying] for position in range(-depth, depth)]
    columns = [column for column in columns if not all(map(RUN_NUMBER.fullmatch, column))]
    if numbered := [column for column in columns if all(re.search(r"\d", word) for word in column)]:
        return _finest(numbered, kinds)
    words = list(map(_words, texts))
    alone = [next((word for word in own if re.search(r"\d", word)), own[0] if own else "1") for own in words]
    return max(columns, key=lambda column: len(set(column)), default=alone)


def _other_groups(subjects: Sequence[str], varying: list[list[str]], all_named: bool) -> list[str] | None:
    """Groups whose names are not the usual ones: a word that sorts the people, or stands before their numbers."""
    prefixes = [re.sub(r"[\d _-]+$", "", subject) for subject in subjects]
    if 1 < len(set(prefixes)) <= MOST_GROUPS and all(prefixes) and any(map(GROUP.fullmatch, prefixes)):
        return prefixes
    others = [
        [word for word in own if word.isalpha() and word != name] for own, name in zip(varying, subjects, strict=True)
    ]
    if not all(others) or not 1 < len(set(labels := [own[0] for own in others])) <= MOST_GROUPS:
        return None
    sizes = Counter(label for label, _ in set(zip(labels, subjects, strict=True)))
    sorts_people = sizes.total() == len(set(subjects)) and min(sizes.values()) > 1
    leads = all(own[0] == label for own, label in zip(varying, labels, strict=True))
    return labels if sorts_people or (leads and (all_named or any(map(GROUP.fullmatch, labels)))) else None


def guess(paths: Sequence[Path]) -> list[Guess]:
    """The paths are relative to the folder of recordings."""
    names = (unicodedata.normalize("NFC", path.with_suffix("").as_posix()) for path in paths)
    named, without = zip(*map(named_condition, names), strict=True)
    sessions, texts = _sessions(without)
    if groups := _labelled(texts, GROUP):
        # HC01 stays whole: it is a person's name.
        texts = [re.sub(rf"{GROUP.pattern}(?!\d)", "_", text, flags=re.IGNORECASE) for text in texts]
    varying = _varying(texts)
    subjects = _subjects(texts, varying, list(zip(named, sessions, groups or named, strict=True)))
    groups = groups or _other_groups(subjects, varying, all(named)) or [""] * len(paths)
    rest = [
        "_".join(word for word in own if word not in known)
        for own, *known in zip(varying, subjects, groups, strict=True)
    ]
    if len(set(zip(groups, subjects, strict=True))) > len(set(subjects)):
        subjects = [f"{group}_{subject}" for group, subject in zip(groups, subjects, strict=True)]
    recurring = len(set(rest)) <= MOST_CONDITIONS and (len(set(rest)) < len(paths) or len(set(subjects)) == 1)
    if recurring and all(named) and not any(sessions) and len(set(rest)) > 1 and all(map(str.isalpha, rest)):
        sessions = rest
    return [
        Guess(subject, condition or (other if recurring and other else UNKNOWN), session, group)
        for subject, condition, other, session, group in zip(subjects, named, rest, sessions, groups, strict=True)
    ]


def mixed_groups(paths: Sequence[str]) -> list[str]:
    """The groups that one subject's files name, if those are several."""
    tails = ["/".join(Path(path).parts[-3:]) for path in paths]
    common = set.intersection(*({found[0] for found in GROUP.finditer(tail)} for tail in tails))
    own = [GROUP.sub(lambda found: "_" if found[0] in common else found[0], tail) for tail in tails]
    return sorted(set(_labelled(own, GROUP) or []))
