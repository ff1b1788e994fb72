"""Subjects, groups, sessions and conditions from the names of files and folders.

Known words for conditions, sessions and groups are taken out of the names first. The subject is then sought among the
words that vary between the names. Lists here have an entry for each file, and a "column" is one word of each name.
"""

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
MOST_CONDITIONS = 12
MOST_GROUPS = 6


class Guess(NamedTuple):
    subject: str
    condition: str
    session: str = ""
    group: str = ""


def _first_match(pattern: re.Pattern[str], text: str) -> str:
    match = pattern.search(text)
    return match[0] if match else ""


def _has_digit(text: str) -> bool:
    return bool(re.search(r"\d", text))


def _all_match(pattern: re.Pattern[str], column: Sequence[str]) -> bool:
    return all(pattern.fullmatch(word) for word in column)


def _words(text: str) -> list[str]:
    """A name's distinct words: S001/S001R01 has S001 and R01.

    A label stays with its number (subject_01), and words for repeats (run 2) are dropped.
    """
    joined = re.sub(r"(?i)(?<![a-z])(run|ses|session|visit|day|block|rec|part)[ _-](\d+)", r"\1\2", text)
    words = re.findall(r"(?i)(?:subject|subj|participant|patient)[ _-]\d+|[^\W\d_]+\d*|\d+", joined)
    return [word for word in dict.fromkeys(words) if not REPEAT.fullmatch(word)]


def _varying_words(texts: Sequence[str]) -> list[list[str]]:
    """Each name's words, without those that all names have."""
    words_by_name = [_words(text) for text in texts]
    shared = set.intersection(*map(set, words_by_name))
    varying = [[word for word in words if word not in shared] for words in words_by_name]
    # A number that only some names have, beside a name such as S12 that all have, is the stamp of some download.
    all_have_a_name = all(any(word[0].isalpha() and word[-1].isdigit() for word in words) for words in varying)
    all_have_a_number = all(any(word.isdigit() for word in words) for words in varying)
    if all_have_a_name and not all_have_a_number:
        return [[word for word in words if not word.isdigit()] for words in varying]
    return varying


def _as_levels(labels: Sequence[str]) -> list[str] | None:
    """Each label in its first spelling, so that "controls" is "Control"; None if one is blank or all are alike."""
    first_spellings: dict[str, str] = {}
    levels = []
    for label in labels:
        key = re.sub(r"[ _-]|s$", "", label.casefold())
        levels.append(first_spellings.setdefault(key, label))
    return levels if all(labels) and len(first_spellings) > 1 else None


def _usual_groups(texts: Sequence[str]) -> list[str] | None:
    """Each name's group, from all of its usual words for groups that not every name has, as in young_controls.

    A word with a number behind it, as in HC01, counts only where there is no other.
    """
    matches_by_name = [list(GROUP.finditer(text)) for text in texts]
    shared = set.intersection(*({match[0] for match in matches} for matches in matches_by_name))
    labels = []
    for text, matches in zip(texts, matches_by_name, strict=True):
        telling = [match for match in matches if match[0] not in shared]
        unnumbered = [match for match in telling if not text[match.end() : match.end() + 1].isdigit()]
        words = [match[0] for match in unnumbered or telling[:1]]
        labels.append("_".join(dict.fromkeys(words)))
    return _as_levels(labels)


def _sessions(texts: Sequence[str]) -> tuple[list[str], list[str]]:
    """Each name's session, blank if the names give none, and the names without them."""
    for pattern in (VISIT, SHORT_VISIT):
        sessions = _as_levels([_first_match(pattern, text) for text in texts])
        remainders = [pattern.sub("_", text) for text in texts]
        # T1 and V2 can as well be people, so a numbered name must remain beside those.
        if sessions and (pattern is VISIT or all(_has_digit(text) for text in remainders)):
            return [session.removeprefix("ses-") for session in sessions], remainders
    return [""] * len(texts), list(texts)


def _candidate_columns(varying: list[list[str]]) -> list[list[str]]:
    """The columns that may name the subjects, the likeliest first."""

    def column_at(position: int) -> list[str]:
        return [words[position] for words in varying]

    fewest_words = min(len(words) for words in varying)
    if all(len(words) == fewest_words for words in varying):
        columns = [column_at(position) for position in range(fewest_words)]
    else:
        # Names of unequal length are lined up at their first number, at their end, and at their start.
        first_numbered = [next((word for word in words if word[-1].isdigit()), "") for words in varying]
        columns = [first_numbered] if all(first_numbered) else []
        columns += [column_at(position) for position in range(-fewest_words, fewest_words)]
    without_runs = [column for column in columns if not _all_match(RUN_NUMBER, column)]
    without_batches = [column for column in without_runs if not _all_match(BATCH, column)]
    return without_batches or without_runs


def _finest(numbered_columns: list[list[str]], design_cells: Sequence[object]) -> list[str]:
    """The first column, unless it is a batch: its members repeat a condition, and a later name tells them apart."""
    first, *later_columns = numbered_columns
    repeats_a_cell = len(set(zip(first, design_cells, strict=True))) < len(first)
    if not repeats_a_cell:
        return first
    for later in later_columns:
        n_combinations = len(set(zip(first, later, strict=True)))
        is_nested = n_combinations == len(set(later)) and n_combinations > len(set(first))
        if is_nested and all(word[0].isalpha() for word in later):
            return later
    return first


def _only_subject(text: str) -> str:
    """A name's first word with a number, or else its first word."""
    words = _words(text)
    numbered = [word for word in words if _has_digit(word)]
    return (numbered or words or ["1"])[0]


def _subjects(texts: Sequence[str], varying: list[list[str]], design_cells: Sequence[object]) -> list[str]:
    """Each name's subject: the first word that varies and has a number, or else the word that varies most.

    `design_cells` has each file's condition, session and group.
    """
    columns = _candidate_columns(varying)
    if not columns:
        return [_only_subject(text) for text in texts]
    numbered_columns = [column for column in columns if all(_has_digit(word) for word in column)]
    if not numbered_columns:
        return max(columns, key=lambda column: len(set(column)))
    for column in numbered_columns:
        if _all_match(PERSON, column):
            return column
    return _finest(numbered_columns, design_cells)


def _other_groups(subjects: Sequence[str], varying: list[list[str]], all_name_a_condition: bool) -> list[str] | None:
    """Groups whose names are not the usual ones: a word that sorts the people, or stands before their numbers."""
    prefixes = [re.sub(r"[\d _-]+$", "", subject) for subject in subjects]
    if 1 < len(set(prefixes)) <= MOST_GROUPS and all(prefixes) and any(map(GROUP.fullmatch, prefixes)):
        return prefixes

    labels = []
    for words, subject in zip(varying, subjects, strict=True):
        labels.append(next((word for word in words if word.isalpha() and word != subject), ""))
    if not all(labels) or not 1 < len(set(labels)) <= MOST_GROUPS:
        return None
    sizes = Counter(label for label, _ in set(zip(labels, subjects, strict=True)))
    sorts_people = sizes.total() == len(set(subjects)) and min(sizes.values()) > 1
    always_comes_first = all(words[0] == label for words, label in zip(varying, labels, strict=True))
    if sorts_people or (always_comes_first and all_name_a_condition) or any(map(GROUP.fullmatch, labels)):
        return labels
    return None


def _leftovers(varying: list[list[str]], subjects: Sequence[str], groups: Sequence[str]) -> list[str]:
    """What else varies in each name, if it recurs as a condition or a session would; otherwise blanks."""
    leftovers = []
    for words, subject, group in zip(varying, subjects, groups, strict=True):
        unexplained = [word for word in words if word not in (subject, group) and not BATCH.fullmatch(word)]
        leftovers.append("_".join(unexplained))
    n_distinct = len(set(leftovers))
    recurs = n_distinct < len(leftovers) or len(set(subjects)) == 1
    return leftovers if recurs and n_distinct <= MOST_CONDITIONS else [""] * len(leftovers)


def _told_apart(
    guesses: list[Guess], varying: list[list[str]], dates: Sequence[str], all_name_a_condition: bool
) -> list[Guess]:
    """The guesses, with longer subjects or with dates as sessions if fewer files then repeat each other.

    Where a subject has a condition twice, other words may say why. Two people must never become one.
    """

    def count_repeats(candidate: Sequence[Guess]) -> int:
        return len(candidate) - len(set(candidate))

    def is_part_of_subject(word: str) -> bool:
        if BATCH.fullmatch(word):
            return True
        # One digit alone counts repeats.
        return all_name_a_condition and len(word) > 1 and word[-1].isdigit() and not RUN_NUMBER.fullmatch(word)

    with_longer_subjects, with_dates = [], []
    for (subject, condition, session, group), words, date in zip(guesses, varying, dates, strict=True):
        longer_subject = "_".join(word for word in words if word == subject or is_part_of_subject(word))
        with_longer_subjects.append(Guess(longer_subject or subject, condition, session, group))
        with_dates.append(Guess(subject, condition, session or date, group))
    return min([guesses, with_longer_subjects, with_dates], key=count_repeats)


def _apart_by_group(guesses: list[Guess]) -> list[Guess]:
    """The guesses, with the group before each subject if the groups are numbered alike."""
    n_people = len({(guessed.group, guessed.subject) for guessed in guesses})
    if n_people == len({guessed.subject for guessed in guesses}):
        return guesses
    return [Guess(f"{group}_{subject}", condition, session, group) for subject, condition, session, group in guesses]


def _without_dates(texts: list[str]) -> list[str]:
    """The names without their dates, unless nothing else names the person."""
    undated = [DATE.sub("_", text) for text in texts]
    if any(_varying_words(undated)) or all(PERSON.search(text) for text in undated):
        return undated
    return texts


def guess(paths: Sequence[Path]) -> list[Guess]:
    """A guess for each file. The paths are relative to the folder of recordings."""
    names = [unicodedata.normalize("NFC", path.with_suffix("").as_posix()) for path in paths]
    conditions, without_conditions = zip(*map(named_condition, names), strict=True)
    all_name_a_condition = all(conditions)
    sessions, texts = _sessions(without_conditions)
    usual_groups = _usual_groups(texts)
    if usual_groups:
        # HC01 stays whole: it is a person's name.
        texts = [re.sub(rf"{GROUP.pattern}(?!\d)", "_", text, flags=re.IGNORECASE) for text in texts]
    dates = [_first_match(DATE, text) for text in texts]
    remainders = _without_dates(texts)

    varying = _varying_words(remainders)
    no_groups = [""] * len(paths)
    design_cells = list(zip(conditions, sessions, usual_groups or no_groups, strict=True))
    subjects = _subjects(remainders, varying, design_cells)
    groups = usual_groups or _other_groups(subjects, varying, all_name_a_condition) or no_groups

    # What is left of a name is its condition or, if every name already has one, perhaps its session.
    leftovers = _leftovers(varying, subjects, groups)
    are_different_words = len(set(leftovers)) > 1 and all(leftover.isalpha() for leftover in leftovers)
    if all_name_a_condition and not any(sessions) and are_different_words:
        sessions = leftovers
    guesses = [
        Guess(subject, condition or leftover or UNKNOWN, session, group)
        for subject, condition, leftover, session, group in zip(
            subjects, conditions, leftovers, sessions, groups, strict=True
        )
    ]
    return _apart_by_group(_told_apart(guesses, varying, dates, all_name_a_condition))


def mixed_groups(paths: Sequence[str]) -> list[str]:
    """The groups that one subject's files name, if those are several."""
    path_ends = ["/".join(Path(path).parts[-3:]) for path in paths]
    return sorted(set(_usual_groups(path_ends) or []))
