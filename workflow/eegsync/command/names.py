"""The words in the names of files and folders, and what the usual ones mean."""

import re
from collections.abc import Sequence

from eegsync.recordings.conditions import as_a_word, named_condition

REPEAT = re.compile(r"(run|ses|session|visit|day|block|rec|part|split|take|trial|segment)\d*|epo|raw", re.IGNORECASE)
PERSON = re.compile(r"(s|sub|subj|subject|p|pp|participant|patient|id|vp)[ _-]?\d+", re.IGNORECASE)
BATCH = re.compile(r"(site|cohort|batch|cent(re|er)|lab|dyad|pair|family|school|class)\d+", re.IGNORECASE)
FILING = re.compile(r"train(ing)?|test|eval|dev|val(idation)?|new|copy|redo|again|final|fixed|corrected", re.IGNORECASE)
"""Words that say where or how a file was put away."""
DATE = re.compile(r"(?<!\d)(19|20)\d\d[._-]?(0\d|1[012])[._-]?[0-3]\d([T _-]?[0-2]\d([.:_-]?[0-5]\d){1,2})?(?!\d)")
RUN_NUMBER = re.compile(r"r\d+", re.IGNORECASE)
VISIT = as_a_word(
    r"(ses|sess|session|visit|day|week|month|time|timepoint|wave)[ _-]?\d+|ses-[a-z0-9]+"
    r"|(pre|post)([ _-]?(test|treatment|op))?|before|after|baseline|follow[ _-]?up\d*"
)
SHORT_VISIT = re.compile(r"(?<![^\W_])[tv]\d(?![^\W_])", re.IGNORECASE)
GROUP = as_a_word(
    r"(non[ _-]?)?(h|hc|hv|nc|cn|con|ctl|ctrl|controls?|healthy|norm|(ab)?normals?|td|patients?|pat|pt|cases?|clinical"
    r"|young|old(er)?|mdd|depress(ed|ion)|bipolar|adhd|asd|autism|sz|sch|scz|schizophrenia|ad|mci|ftd|pd|ocd|ptsd"
    r"|tbi|epilepsy|group[ _-]?([a-z]|\d)(?!\d))"
)
REST = re.compile(r"(?<![a-z])rest|(?-i:Rest)", re.IGNORECASE)
RESTING_WORD = re.compile(r"rest(ing)?(state)?", re.IGNORECASE)
TASK = as_a_word(r"task|oddball|stroop|flanker|n[ _-]?back|go[ _-]?no[ _-]?go|arithmetic|erp|mmn|ssvep|p300")
CAPITALISED_PIECE = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


def first_match(pattern: re.Pattern[str], text: str) -> str:
    match = pattern.search(text)
    return match[0] if match else ""


def has_digit(text: str) -> bool:
    return bool(re.search(r"\d", text))


def _parted_at_capitals(letters: re.Match[str]) -> str:
    """These letters of a name in pieces, if one is a session, or a condition that the name gives nowhere else."""
    lacks_a_condition = not named_condition(letters.string)[0]
    pieces = CAPITALISED_PIECE.findall(letters[0])
    is_one_word = VISIT.fullmatch(letters[0]) or not letters[0].isascii()
    has_a_known_piece = any(
        VISIT.fullmatch(piece) or (lacks_a_condition and named_condition(piece)[0]) for piece in pieces
    )
    return "_".join(pieces) if has_a_known_piece and not is_one_word else letters[0]


def spelled_out(name: str) -> str:
    """The name with its conditions and sessions as words of their own: P1PreEC is P1Pre_EC."""
    # In the Temple University corpora, s001 is a session and t000 a piece of it.
    name = re.sub(r"(?<=\w{8})_s(\d{3})_t\d{3}$", r"_ses-\1", name)
    # Where nothing else has a number, that of rest1 and task1 is the person's.
    name = re.sub(r"(?i)^(rest|task)(\d+)$", r"\1_\2", name)
    return re.sub(r"[^\W\d_]+", _parted_at_capitals, name)


def words_in(text: str) -> list[str]:
    """A name's words. A label stays with its number (subject_01), and words for repeats (run 2) are dropped."""
    joined = re.sub(r"(?i)(?<![a-z])(run|ses|session|visit|day|block|rec|part|split)[ _-](\d+)", r"\1\2", text)
    words = re.findall(r"(?i)(?:subject|subj|participant|patient)[ _-]\d+|[^\W\d_]+\d*|\d+", joined)
    return [word for word in words if not REPEAT.fullmatch(word)]


def _without_echoes(text: str, numbers_too: bool) -> list[str]:
    """A path's words, without those that repeat a folder's: S001/S001R01 has S001 and R01."""
    words: list[str] = []
    for part in text.split("/"):
        part_words = words_in(part)
        for earlier in set(words):
            if earlier in part_words and (numbers_too or not earlier.isdigit()):
                part_words.remove(earlier)
        words += part_words
    return words


def varying_words(texts: Sequence[str]) -> list[list[str]]:
    """Each name's words, without those that all names have."""
    # In 1/1, 1/2 and 2/1, a file has its folder's number only by chance.
    numbers_echo = 2 * sum(_without_echoes(text, True) != _without_echoes(text, False) for text in texts) > len(texts)
    words_by_name = [_without_echoes(text, numbers_echo) for text in texts]
    shared = set.intersection(*map(set, words_by_name))
    varying = [[word for word in words if word not in shared] for words in words_by_name]
    # A number that only some names have, beside a name such as S12 that all have, is the stamp of some download.
    all_have_a_name = all(any(word[0].isalpha() and word[-1].isdigit() for word in words) for words in varying)
    all_have_a_number = all(any(word.isdigit() for word in words) for words in varying)
    if all_have_a_name and not all_have_a_number:
        return [[word for word in words if not word.isdigit()] for words in varying]
    return varying


def is_state(word: str) -> bool:
    """Whether a word names rest or a task, and so neither a person nor a group."""
    return bool(RESTING_WORD.fullmatch(word) or TASK.fullmatch(word))


def as_levels(labels: Sequence[str]) -> list[str] | None:
    """Each label in its first spelling, so that "controls" is "Control"; None if one is blank or all are alike."""
    first_spellings: dict[str, str] = {}
    levels = [first_spellings.setdefault(re.sub(r"[ _-]|s$", "", label.casefold()), label) for label in labels]
    return levels if all(labels) and len(set(levels)) > 1 else None
