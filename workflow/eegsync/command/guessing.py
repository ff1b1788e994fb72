"""Subjects, groups, sessions and conditions from the names of files and folders.

Known words for conditions, sessions and groups are taken out of the names first. The subject is then sought among the
words that vary between the names. Lists here have an entry for each file, and a "column" is one word of each name.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from eegsync.command.groups import other_groups, usual_groups
from eegsync.command.names import (
    BATCH,
    DATE,
    FILING,
    GROUP,
    PERSON,
    REST,
    RUN_NUMBER,
    SHORT_VISIT,
    TASK,
    VISIT,
    as_levels,
    first_match,
    has_digit,
    is_state,
    spelled_out,
    varying_words,
    words_in,
)
from eegsync.recordings.conditions import named_condition

UNKNOWN = "rest"
MOST_NUMBERED_CONDITIONS = 12
"""More bare numbers than this count a person's files."""
MOST_CONDITIONS = 30
MOST_REPEATS = 3


class Guess(NamedTuple):
    subject: str
    condition: str
    session: str = ""
    group: str = ""


def _all_match(pattern: re.Pattern[str], column: Sequence[str]) -> bool:
    return all(pattern.fullmatch(word) for word in column)


def _sessions(texts: Sequence[str]) -> tuple[list[str], list[str]]:
    """Each name's session, blank if the names give none, and the names without them."""
    for pattern in (VISIT, SHORT_VISIT):
        sessions = as_levels([first_match(pattern, text) for text in texts])
        remainders = [pattern.sub("_", text) for text in texts]
        # T1 and V2 can as well be people, so a numbered name must remain beside those.
        if sessions and (pattern is VISIT or all(has_digit(text) for text in remainders)):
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
    words = words_in(text)
    numbered = [word for word in words if has_digit(word)]
    return (numbered or words or ["1"])[0]


def _subjects(texts: Sequence[str], varying: list[list[str]], design_cells: Sequence[object]) -> list[str]:
    """Each name's subject: the first word that varies and has a number, or else the word that varies most.

    `design_cells` has each file's condition, session and group.
    """
    columns = [column for column in _candidate_columns(varying) if not any(map(is_state, column))]
    if not columns:
        return [_only_subject(text) for text in texts]
    numbered_columns = [column for column in columns if all(has_digit(word) for word in column)]
    if not numbered_columns:
        return max(columns, key=lambda column: len(set(column)))
    # In ann_1, ann_2, ben_1 and so on, the numbers count each person's files.
    most_varied = max(columns, key=lambda column: len(set(column)))
    are_counts = all(set(column) <= set(map(str, range(MOST_REPEATS + 1))) for column in numbered_columns)
    end_the_names = all(re.search(r"[ _-]\d$", text) for text in texts)
    if (
        are_counts
        and end_the_names
        and len(set(most_varied)) > MOST_REPEATS
        and not any(map(GROUP.fullmatch, most_varied))
    ):
        return most_varied
    for column in numbered_columns:
        if _all_match(PERSON, column):
            return column
    return _finest(numbered_columns, design_cells)


def _condition_words(words_by_name: list[list[str]], people: Sequence[object]) -> set[str]:
    """The words that name conditions, in lower case. A condition is something that people share.

    Such a word tells a person's files apart, and does so for several people. One person is enough for a long word.
    """
    names_by_person = defaultdict(list)
    for words, person in zip(words_by_name, people, strict=True):
        names_by_person[person].append({word.casefold() for word in words})
    n_people: Counter[str] = Counter()
    for names in names_by_person.values():
        n_people.update(set.union(*names) - set.intersection(*names))
    enough_people = min(len(names_by_person) / 3, max(2, len(names_by_person) / 10))
    return {
        word
        for word, count in n_people.items()
        if count >= enough_people or (word.isalpha() and len(word) > 3 and not FILING.fullmatch(word))
    }


def _leftovers(varying: list[list[str]], subjects: Sequence[str], groups: Sequence[str]) -> list[str]:
    """What else varies in each name, as far as it is shared as a condition or a session would be."""
    unexplained = []
    for words, subject, group in zip(varying, subjects, groups, strict=True):
        others = [word for word in words if word not in (group, *group.split("_")) and not BATCH.fullmatch(word)]
        if subject in others:
            others.remove(subject)
        unexplained.append(others)
    shared = _condition_words(unexplained, list(zip(groups, subjects, strict=True)))
    first_spellings: dict[str, str] = {}
    leftovers = []
    for words in unexplained:
        leftover = "_".join(word for word in words if word.casefold() in shared or TASK.fullmatch(word))
        leftovers.append(first_spellings.setdefault(leftover.casefold(), leftover))
    n_distinct = len(set(leftovers))
    recurs = n_distinct < len(leftovers) or len(set(subjects)) == 1
    most = MOST_NUMBERED_CONDITIONS if any(map(str.isdigit, leftovers)) else MOST_CONDITIONS
    return leftovers if recurs and n_distinct <= most else [""] * len(leftovers)


def _plain_condition(name: str) -> str:
    """The condition of a name in which nothing that varies gives one: its task, if it names one."""
    if REST.search(name):
        return UNKNOWN
    task_entity = re.search(r"(?<![^\W_])task-([^\W_]+)", name)
    if task_entity:
        # LabRecorder writes task-Default where nobody typed a task.
        return UNKNOWN if task_entity[1] == "Default" else task_entity[1]
    return first_match(TASK, name).casefold() or UNKNOWN


def _told_apart(
    guesses: list[Guess], varying: list[list[str]], dates: Sequence[str], all_name_a_condition: bool
) -> list[Guess]:
    """The guesses, with longer subjects or with dates as sessions if fewer files then repeat each other.

    Where a subject has a condition twice, other words may say why. Two people must never become one.
    """

    def count_repeats(candidate: Sequence[Guess]) -> int:
        return len(candidate) - len(set(candidate))

    nearly_all_have_one_file = count_repeats(guesses) <= len(guesses) / 10

    def is_part_of_subject(word: str) -> bool:
        if BATCH.fullmatch(word):
            return True
        # One digit alone counts repeats.
        if all_name_a_condition:
            return len(word) > 1 and word[-1].isdigit() and not RUN_NUMBER.fullmatch(word)
        return nearly_all_have_one_file and len(word) > 1 and word.isdigit()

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
    if any(varying_words(undated)) or all(PERSON.search(text) for text in undated):
        return undated
    return texts


def _without_suffix(path: Path) -> str:
    return Path(path.as_posix().removesuffix(".gz")).with_suffix("").as_posix()


def guess(paths: Sequence[Path]) -> list[Guess]:
    """A guess for each file. The paths are relative to the folder of recordings."""
    names = [spelled_out(unicodedata.normalize("NFC", _without_suffix(path))) for path in paths]
    conditions, without_conditions = zip(*map(named_condition, names), strict=True)
    all_name_a_condition = all(conditions)
    sessions, texts = _sessions(without_conditions)
    named_groups = usual_groups(texts)
    if named_groups:
        # HC01 stays whole: it is a person's name.
        texts = [re.sub(rf"{GROUP.pattern}(?!\d)", "_", text, flags=re.IGNORECASE) for text in texts]
    dates = [first_match(DATE, text) for text in texts]
    remainders = _without_dates(texts)

    varying = varying_words(remainders)
    no_groups = [""] * len(paths)
    design_cells = list(zip(conditions, sessions, named_groups or no_groups, strict=True))
    subjects = _subjects(remainders, varying, design_cells)
    groups = named_groups or other_groups(remainders, subjects, varying, all_name_a_condition) or no_groups

    # What is left of a name is its condition or, if every name already has one, perhaps its session.
    leftovers = _leftovers(varying, subjects, groups)
    are_different_words = len(set(leftovers)) > 1 and all(leftover.isalpha() for leftover in leftovers)
    if all_name_a_condition and not any(sessions) and are_different_words:
        sessions = leftovers
    guesses = [
        Guess(subject, condition or leftover or _plain_condition(name), session, group)
        for name, subject, condition, leftover, session, group in zip(
            names, subjects, conditions, leftovers, sessions, groups, strict=True
        )
    ]
    return _apart_by_group(_told_apart(guesses, varying, dates, all_name_a_condition))
