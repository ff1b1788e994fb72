"""Groups of people, from the names of files and folders. Lists here have an entry for each file."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from eegsync.command.names import (
    BATCH,
    FILING,
    GROUP,
    as_levels,
    first_match,
    is_state,
    varying_words,
    words_in,
)

MOST_GROUPS = 6
FEWEST_WITH_A_PREFIX = 3
"""So many people must share the letters before their numbers, if no usual word is among those letters."""
PERSON_WORD = re.compile(r"[ _-]?(s|sub|subj|subject|participant|p|pp|vp|id)$", re.IGNORECASE)
SUBJECT_WORD = re.compile(r"s|sub|subj|subject|participant|pilot", re.IGNORECASE)
PEOPLE = re.compile(
    r"\w{3,}(ians|ists|ators)|(danc|smok|drink|us|play|speak|read|learn|respond|sleep)ers|experts|novices|athletes"
    r"|adults|children|elderly|students|(fe)?males?|(wo)?men|boys|girls|(bi|mono)linguals?",
    re.IGNORECASE,
)
"""Words for kinds of people, which are no conditions."""


def usual_groups(texts: Sequence[str]) -> list[str] | None:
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
    return as_levels(labels)


def _few_levels(labels: Sequence[str]) -> list[str] | None:
    levels = as_levels(labels)
    return levels if levels and len(set(levels)) <= MOST_GROUPS else None


def _sizes(labels: Sequence[str], subjects: Sequence[str]) -> Counter[str]:
    return Counter(label for label, _ in set(zip(labels, subjects, strict=True)))


def _by_prefix(subjects: Sequence[str]) -> list[str] | None:
    """The letters before the people's numbers: HC of HC01, and MDD of MDDS3 beside HS12."""
    prefixes = [re.sub(r"[\d _-]+$", "", subject) for subject in subjects]
    if len({first_match(PERSON_WORD, prefix).casefold() for prefix in prefixes}) == 1:
        shortened = _few_levels([PERSON_WORD.sub("", prefix) for prefix in prefixes])
        if shortened and any(map(GROUP.fullmatch, shortened)):
            return shortened
    levels = _few_levels(prefixes)
    if not levels or all(map(SUBJECT_WORD.fullmatch, levels)):
        return None
    if any(map(GROUP.fullmatch, levels)) or min(_sizes(levels, subjects).values()) >= FEWEST_WITH_A_PREFIX:
        return levels
    return None


def _by_folder(texts: Sequence[str], subjects: Sequence[str]) -> list[str] | None:
    """Folders that hold different people, even if a few of those have the same number.

    Of several such levels, the outermost with a usual word for a group is taken, or else the outermost.
    """
    candidates = []
    folders_by_name = [text.split("/")[:-1] for text in texts]
    for depth in range(min(map(len, folders_by_name))):
        varying = varying_words([folders[depth] for folders in folders_by_name])
        if any(subject in words for subject, words in zip(subjects, varying, strict=True)):
            break
        labels = []
        for words in varying:
            telling = [word for word in words if word[0].isalpha() and not BATCH.fullmatch(word)]
            labels.append("_".join(word for word in telling if not FILING.fullmatch(word)))
        levels = _few_levels(labels)
        if not levels:
            continue
        sizes = _sizes(levels, subjects)
        n_in_two_folders = sizes.total() - len(set(subjects))
        if min(sizes.values()) > 1 and 2 * n_in_two_folders < min(sizes.values()):
            candidates.append(levels)
    return max(candidates, key=lambda levels: any(map(GROUP.search, levels)), default=None)


def _by_word(
    texts: Sequence[str], subjects: Sequence[str], varying: list[list[str]], all_name_a_condition: bool
) -> list[str] | None:
    """A word that sorts the people, names a kind of people, or stands first in names that have their condition."""
    first_words = []
    for words, subject in zip(varying, subjects, strict=True):
        candidates = (word for word in words if word.isalpha() and word != subject and not FILING.fullmatch(word))
        first_words.append(next(candidates, ""))
    labels = _few_levels(first_words)
    if not labels:
        return None
    sizes = _sizes(labels, subjects)
    is_one_each = sizes.total() == len(set(subjects))
    in_their_own_folders = all(
        words_in(text.rpartition("/")[0])[-1:] == [subject] and word in text.rpartition("/")[2]
        for text, subject, word in zip(texts, subjects, first_words, strict=True)
    )
    if in_their_own_folders and not is_one_each:
        return None
    if any(GROUP.fullmatch(label) or PEOPLE.fullmatch(label) for label in labels):
        return labels
    # The w of 103w is an ending, and no word of its own.
    are_endings = all(re.search(rf"\d{word}", text) for word, text in zip(first_words, texts, strict=True))
    if is_one_each and min(sizes.values()) > 1 and not are_endings:
        return labels
    always_comes_first = all(words[0] == word for words, word in zip(varying, first_words, strict=True))
    return labels if always_comes_first and all_name_a_condition else None


def other_groups(
    texts: Sequence[str], subjects: Sequence[str], varying: list[list[str]], all_name_a_condition: bool
) -> list[str] | None:
    """Groups where not every name has a usual word for one. Rest and task are never groups."""
    candidates = (
        _by_folder(texts, subjects),
        _by_prefix(subjects),
        _by_word(texts, subjects, varying, all_name_a_condition),
    )
    for labels in candidates:
        if labels and not any(map(is_state, labels)):
            return labels
    return None


def mixed_groups(paths: Sequence[str]) -> list[str]:
    """The groups that one subject's files name, if those are several."""
    path_ends = ["/".join(Path(path).parts[-3:]) for path in paths]
    return sorted(set(usual_groups(path_ends) or []))
