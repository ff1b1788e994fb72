"""Text files in the encodings that editors and spreadsheets use."""

import codecs
import json
import re
from pathlib import Path
from typing import Any

from eegsync.errors import InputError, listing

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decoded(content: bytes, path: Path, warnings: list[str]) -> str:
    """The text of a file, by its byte-order mark, as UTF-8 or, with a warning, as Windows-1252."""
    encoding = next((name for mark, name in MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else content.decode("cp1252", errors="replace")
        accented = sorted(set(re.findall(r"[^\s,;]*[^\x00-\x7f][^\s,;]*", text)))
        warnings.append(f"{path.name} is not UTF-8 and was read as Windows-1252. Check {listing(accented, 5)}.")
    if "\0" in text:
        raise InputError(f"{path.name} is not a text file, or it is damaged. Save it again as UTF-8.")
    return text.removesuffix("\x1a")


def read_json_keys(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(decoded(path.read_bytes(), path, [])))
    except (ValueError, TypeError) as error:
        raise InputError(f"{path.name} is no valid JSON ({error}).") from None


def utf8_or_latin1(content: bytes) -> str:
    """For the formats that ask for UTF-8, where many European systems write Latin-1."""
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("latin-1")
