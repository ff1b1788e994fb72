"""Names of columns that R and SPSS take as they are: ASCII letters, digits and underscores, with a letter first."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

LONGEST = 64
"""SPSS's limit, in bytes."""
CHECKSUM_DIGITS = 4
RESERVED_IN_R = "if else repeat while function for in next break true false null inf nan na"
RESERVED_IN_SPSS = "all and by eq ge gt le lt ne not or to with"
RESERVED = {*RESERVED_IN_R.split(), *RESERVED_IN_SPSS.split()}
LETTERS = {"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ı": "i"}
SIGNS = {"µ": "u", "%": "_percent_"}

Words = tuple[str, ...]
"""What a column holds, such as its measure, band, channel and condition, as the user wrote them."""


def _checksum(words: Words, digits: int = CHECKSUM_DIGITS) -> str:
    return hashlib.sha256(repr(words).encode()).hexdigest()[:digits]


def _in_ascii(character: str) -> str:
    """ü is ue, é is e and α is alpha. What has no such spelling becomes an underscore."""
    if spelled := (LETTERS | SIGNS).get(character.lower()):
        return spelled.capitalize() if character.isupper() else spelled
    base = "".join(part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part))
    if len(base) == 1 and (greek := re.fullmatch(r"GREEK \w+ LETTER (\w+)", unicodedata.name(base, ""))):
        return greek[1].lower()
    return re.sub(r"[^A-Za-z0-9]", "_", base)


@lru_cache(2**12)
def _plain(word: str) -> str:
    """A word of which nothing would be left, as in another script, is known by its checksum."""
    spelled = "".join(map(_in_ascii, unicodedata.normalize("NFC", word)))
    return re.sub("_+", "_", spelled).strip("_") or f"x{_checksum((word,))}"


def _joined(parts: Sequence[str]) -> str:
    name = "_".join(parts)
    return f"x_{name}" if name.lower() in RESERVED or not name[0].isalpha() else name


def _with_checksum(words: Words, digits: int) -> str:
    """The longest words are cut first, so that something is left of each."""
    parts, room = list(map(_plain, words)), LONGEST - digits - 1
    while len(_joined(parts)) > room and max(map(len, parts)) > 1:
        longest = max(range(len(parts)), key=lambda position: len(parts[position]))
        parts[longest] = parts[longest][:-1].rstrip("_")
    return f"{_joined(parts)[:room].rstrip('_')}_{_checksum(words, digits)}"


def column_names(columns: Sequence[Words], own: int = 0) -> list[str]:
    """A name for each column, unique without regard to case. The first `own` keep theirs whatever else there is.

    Names that are too long or would be alike end in a checksum of their words. A running number would come to mean
    another column when the table is made again with more or fewer.
    """
    plain_names = [_joined(list(map(_plain, words))) for words in columns]
    counts = Counter(name.lower() for name in plain_names)
    names = {
        position: name
        for position, name in enumerate(plain_names)
        if position < own or (len(name) <= LONGEST and counts[name.lower()] == 1)
    }
    taken = {name.lower() for name in names.values()}
    for position, words in enumerate(columns):
        digits = CHECKSUM_DIGITS
        while position not in names:
            name = _with_checksum(words, digits)
            if name.lower() not in taken:
                names[position] = name
                taken.add(name.lower())
            digits += 1
    return [names[position] for position in range(len(columns))]
