"""Paths as the disk has them."""

import os
import unicodedata
from collections.abc import Iterator
from pathlib import Path


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip()


def on_disk(path: Path) -> Path:
    """The entry that has this name, however its accents are stored: a Mac writes é as e and an accent."""
    if os.path.lexists(path) or path.parent == path:
        return path
    folder = on_disk(path.parent)
    alike = [entry for entry in folder.iterdir() if _plain(entry.name) == _plain(path.name)] if folder.is_dir() else []
    return alike[0] if len(alike) == 1 else folder / path.name


def is_hidden(path: Path) -> bool:
    """Such as the `._name` that a Mac leaves beside each file, or the `~$name` of a workbook that is open."""
    return path.name.startswith((".", "~$"))


def entries_under(folder: Path, skipped: tuple[str, ...] = ()) -> Iterator[Path]:
    """All that is not hidden. Linked folders are followed after the real ones, and no folder is entered twice."""
    waiting, links, seen = [folder], list[Path](), set()
    while waiting or links:
        if (real := (own := (waiting or links).pop(0)).resolve()) not in seen and os.access(own, os.R_OK):
            seen.add(real)
            for entry in sorted(own.iterdir()):
                if not is_hidden(entry) and entry.name not in skipped:
                    yield entry
                    # A link to a folder above would bring in all that lies beside this one.
                    if entry.is_dir() and not folder.resolve().is_relative_to(entry.resolve()):
                        (links if entry.is_symlink() else waiting).append(entry)
