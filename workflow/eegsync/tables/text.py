"""Text as editors and spreadsheets write it, in any of their encodings."""

import codecs
import json
import re
import unicodedata
from pathlib import Path
from typing import Any

from eegsync.errors import InputError, listing

LIKE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""A number such as 1,040, whose mark may stand for decimals or for thousands."""
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
JOINER_IN_A_WORD = re.compile(r"(?<=[^\x00-\x7f])[\u200c\u200d](?=[^\x00-\x7f])")
"""Persian and the scripts of India spell with these."""


def as_it_looks(text: str) -> str:
    """The text with plain blanks and hyphens, and without the invisible characters that come with pasting."""

    def plain(match: re.Match[str]) -> str:
        character, category = match[0], unicodedata.category(match[0])
        if category == "Zs":
            return " "
        if category == "Cf" and not JOINER_IN_A_WORD.match(text, match.start()):
            return ""
        return "-" if character in "\N{HYPHEN}\N{NON-BREAKING HYPHEN}" else character

    return re.sub(r"[^\x00-\x7f]", plain, text)


def plain_name(text: str) -> str:
    """A name or a level `as_it_looks`, with single blanks, so that those which look alike are alike."""
    return " ".join(unicodedata.normalize("NFC", as_it_looks(text)).split())


def decoded(content: bytes, path: Path, warnings: list[str]) -> str:
    """The text of a file, by its byte-order mark, as UTF-8 or, with a warning, as Windows-1252."""
    encoding = next((name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)), None)
    # Without a mark, UTF-16 shows in the zero byte of its first letter.
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    not_text = f"{path.name} is not a text file, or it is damaged. Save it again as UTF-8."
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(not_text) from None
        text = content.decode("cp1252", errors="replace")
        accented_words = sorted(set(re.findall(r"[^\s,;]*[^\x00-\x7f][^\s,;]*", text)))
        warnings.append(f"{path.name} is not UTF-8 and was read as Windows-1252. Check {listing(accented_words, 5)}.")
    if "\0" in text:
        raise InputError(not_text)
    return text.removesuffix("\x1a")  # DOS ended a file with Ctrl-Z


def read_json_keys(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(decoded(path.read_bytes(), path, [])))
    except (ValueError, TypeError) as error:
        raise InputError(f"{path.name} is no valid JSON ({error}).") from None


def utf8_or_latin1(content: bytes) -> str:
    """Decode a format that asks for UTF-8, where many European systems write Latin-1."""
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("latin-1")
