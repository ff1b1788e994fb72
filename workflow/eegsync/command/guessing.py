"""Subjects, groups, sessions and conditions from the names of files and folders."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from eegsync.recordings.conditions import as_a_word, named_condition

UNKNOWN = "rest"
REPEAT = re.compile(r"(run|ses|session|visit|day|block|rec|part|take|trial|segment)\d*|epo|raw", re.IGNORECASE)
PERSON = re.compile(r"(s|sub|subj|subject|p|pp|participant|patient|id|vp)[ _-]?\d+", re.IGNORECASE)
BATCH = re.compile(r"(site|cohort|batch|cent(re|er)|lab|dyad|pair|family|school|class)\d+", re.IGNORECASE)
DATE = re.compile(r"(?<!\d)(19|20)\d\d[._-]?(0\d|1[012])[._-]?[0-3]\d([T _-]?[0-2]\d([.:_-]?[0-5]\d){1,2})?(?!\d)")
RUN_NUMBER = re.compile(r"r\d+", re.IGNORECASE)
VISIT = as_a_word(
    r"(ses|sess|session|visit|day|week|month|time|timepoint|wave)[ _-]?\d+|ses-[a-z0-9]+"
    r"|(pre|post)([ _-]?(test|treatment|op))?|before|after|baseline|follow[ _-]?up\d*"
)
SHORT_VISIT = re.compile(r"(?<![^\W_])[tv]\d(?![^\W_])", re.IGNORECASE)
GROUP = as_a_word(
    r"(non[ _-]?)?(h|hc|hv|nc|cn|con|ctl|ctrl|controls?|healthy|norm|normals?|td|patients?|pat|pt|cases?|clinical"
    r"|young|old(er)?|mdd|depress(ed|ion)|bipolar|adhd|asd|autism|sz|sch|scz|schizophrenia|ad|mci|ftd|pd|ocd|ptsd"
    r"|tbi|epilepsy|group[ _-]?([a-z]|\d)(?!\d))"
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


def _alike(labels: Sequence[str]) -> list[str] | None:
    """Each label in its first spelling, if there is always one and they differ."""
    spelled: dict[str, str] = {}
    found = [spelled.setdefault(re.sub(r"[ _-]|s$", "", label.casefold()), label) for label in labels]
    return found if all(labels) and len(spelled) > 1 else None


def _labelled(texts: Sequence[str], pattern: re.Pattern[str]) -> list[str] | None:
    return _alike([found[0] if (found := pattern.search(text)) else "" for text in texts])


def _groups(texts: Sequence[str]) -> list[str] | None:
    """From all of a name's words for groups that the others lack, as in young_controls. HC01 counts last."""
    found = [list(GROUP.finditer(text)) for text in texts]
    shared = set.intersection(*({word[0] for word in own} for own in found))
    labels = []
    for text, own in zip(texts, ([word for word in own if word[0] not in shared] for own in found), strict=True):
        free = [word[0] for word in own if not text[word.end() : word.end() + 1].isdigit()]
        labels.append("_".join(dict.fromkeys(free or [word[0] for word in own[:1]])))
    return _alike(labels)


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
    columns = [column for column in columns if not all(map(BATCH.fullmatch, column))] or columns
    if numbered := [column for column in columns if all(re.search(r"\d", word) for word in column)]:
        return next((column for column in numbered if all(map(PERSON.fullmatch, column))), _finest(numbered, kinds))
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
    return labels if sorts_people or (leads and all_named) or any(map(GROUP.fullmatch, labels)) else None


def _told_apart(guesses: list[Guess], varying: list[list[str]], dates: Sequence[str], all_named: bool) -> list[Guess]:
    """Where a subject has a condition twice, other words may say why. Two people must never become one."""

    def repeated(found: Sequence[Guess]) -> int:
        return len(found) - len(set(found))

    def is_name(word: str) -> bool:
        """One digit alone counts repeats."""
        return bool(
            BATCH.fullmatch(word)
            or (all_named and len(word) > 1 and word[-1].isdigit() and not RUN_NUMBER.fullmatch(word))
        )

    longer, dated = [], [own._replace(session=own.session or date) for own, date in zip(guesses, dates, strict=True)]
    for own, words in zip(guesses, varying, strict=True):
        longer.append(
            own._replace(
                subject="_".join(word for word in words if word == own.subject or is_name(word)) or own.subject
            )
        )
    return min([guesses, longer, dated], key=repeated)


def guess(paths: Sequence[Path]) -> list[Guess]:
    """The paths are relative to the folder of recordings."""
    names = (unicodedata.normalize("NFC", path.with_suffix("").as_posix()) for path in paths)
    named, without = zip(*map(named_condition, names), strict=True)
    sessions, texts = _sessions(without)
    if groups := _groups(texts):
        # HC01 stays whole: it is a person's name.
        texts = [re.sub(rf"{GROUP.pattern}(?!\d)", "_", text, flags=re.IGNORECASE) for text in texts]
    dates = [found[0] if (found := DATE.search(text)) else "" for text in texts]
    # A date names the person only where nothing else does.
    undated = [DATE.sub("_", text) for text in texts]
    if any(_varying(undated)) or all(map(PERSON.search, undated)):
        texts = undated
    varying = _varying(texts)
    subjects = _subjects(texts, varying, list(zip(named, sessions, groups or named, strict=True)))
    groups = groups or _other_groups(subjects, varying, all(named)) or [""] * len(paths)
    rest = [
        "_".join(word for word in own if word not in known and not BATCH.fullmatch(word))
        for own, *known in zip(varying, subjects, groups, strict=True)
    ]
    recurring = len(set(rest)) <= MOST_CONDITIONS and (len(set(rest)) < len(paths) or len(set(subjects)) == 1)
    if recurring and all(named) and not any(sessions) and len(set(rest)) > 1 and all(map(str.isalpha, rest)):
        sessions = rest
    guesses = [
        Guess(subject, condition or (other if recurring and other else UNKNOWN), session, group)
        for subject, condition, other, session, group in zip(subjects, named, rest, sessions, groups, strict=True)
    ]
    guesses = _told_apart(guesses, varying, dates, all(named))
    if len({(own.group, own.subject) for own in guesses}) > len({own.subject for own in guesses}):
        return [own._replace(subject=f"{own.group}_{own.subject}") for own in guesses]
    return guesses


def mixed_groups(paths: Sequence[str]) -> list[str]:
    """The groups that one subject's files name, if those are several."""
    return sorted(set(_groups(["/".join(Path(path).parts[-3:]) for path in paths]) or []))
