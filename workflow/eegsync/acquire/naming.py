"""The name of a downloaded file. Readers go by its suffix, which a URL such as …/download?id=7 does not give."""

import re
from email.message import Message
from pathlib import Path
from urllib.parse import unquote, urlsplit

NAMELESS = "recording"
WEB_PAGE_SUFFIXES = (".php", ".asp", ".aspx", ".cgi", ".jsp")
SUFFIX_BY_SIGNATURE = {
    b"0       ": ".edf",
    b"\xffBIOSEMI": ".bdf",
    b"GDF ": ".gdf",
    b"\0\0\0\x64\0\0\0\x1f": ".fif",
    b"MATLAB ": ".mat",
}


def parts_of(url: str) -> list[str]:
    """The folders and the file name in a URL. None of them leads upwards."""
    return [part for part in unquote(urlsplit(url).path).split("/") if part not in ("", ".", "..")] or [NAMELESS]


def format_in(name: str) -> str:
    """The name's suffix if it can be that of a recording's format, and else an empty text."""
    suffix = re.search(r"(\.fif)?\.[a-z]\w{0,5}$", name, re.IGNORECASE | re.ASCII)
    return suffix[0] if suffix and suffix[0].lower() not in WEB_PAGE_SUFFIXES else ""


def offered_name(content_disposition: str) -> str:
    """The file name in a Content-Disposition header."""
    header = Message()
    header["Content-Disposition"] = content_disposition
    return header.get_filename("")


def full_name(url: str, offered: str, content: Path) -> str:
    """The URL's own name. Where that tells no format, the suffix comes from the server's name or from the content."""
    name = parts_of(url)[-1]
    if format_in(name):
        return name
    with content.open("rb") as file:
        first_bytes = file.read(8)
    by_content = (suffix for signature, suffix in SUFFIX_BY_SIGNATURE.items() if first_bytes.startswith(signature))
    return name + (format_in(offered) or next(by_content, ""))


def copies_at(path: Path) -> list[Path]:
    """The files that `full_name` can have made of this path."""
    if format_in(path.name) or not path.parent.is_dir():
        return [path] if path.is_file() else []
    with_any_suffix = (file for file in path.parent.iterdir() if file.name == path.name + format_in(file.name))
    return sorted(file for file in with_any_suffix if file.is_file())
