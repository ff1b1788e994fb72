"""The papers' conditions, as people write them in names and annotations."""

import re

CONDITIONS = {
    "eyes_closed": r"(rest(ing)?)?(eyes?[ _-]?(closed?|c)|closed?[ _-]?eyes?|closed|ec)",
    "eyes_open": r"(rest(ing)?)?(eyes?[ _-]?(open(ed)?|o)|open[ _-]?eyes?|open|eo)",
    "imagined": r"imagined|imagery|imagination",
    "real": r"real|executed|execution",
}


def as_a_word(pattern: str) -> re.Pattern[str]:
    """Compile a pattern so that it matches in any letter case, and only with no letter before or after it."""
    return re.compile(rf"(?<![^\W\d_])({pattern})(?![^\W\d_])", re.IGNORECASE)


def named_condition(text: str) -> tuple[str | None, str]:
    """The papers' name for a condition that the text names as a word of its own, and the text without it."""
    for condition, pattern in CONDITIONS.items():
        word = as_a_word(pattern)
        if word.search(text):
            return condition, word.sub("_", text)
    return None, text
