"""The checksums of the recordings' files, which are read again only if the system shows that they were touched."""

import contextlib
import json
from collections.abc import Mapping
from pathlib import Path
from uuid import uuid4

from eegsync.acquire.downloads import sha256_of
from eegsync.jobs.liveness import STATE

CACHE = STATE / "eegsync.checksums.json"
"""It holds what is true only on this disk, so it is no part of the results. Without it, each file is read once."""


def _state_of(file: Path) -> list[int]:
    """An archive can give two files one size and time. But moving a file sets its ctime, and it keeps its inode."""
    status = file.stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]


class Checksums:
    def __init__(self) -> None:
        self._cache_file = CACHE.resolve()
        self._known: dict[str, tuple[list[int], str]] = {}
        with contextlib.suppress(OSError, ValueError):
            self._known = json.loads(self._cache_file.read_bytes())
        self._states: dict[Path, list[int]] = {}
        self._has_news = False

    def look_at(self, file: Path) -> list[int]:
        """Its state when this run first saw it. A file that changes during the run then differs at the next."""
        if file not in self._states:
            self._states[file] = _state_of(file)
        return self._states[file]

    def of(self, file: Path) -> str:
        """Empty if it cannot be read."""
        try:
            state, checksum = self._known.get(str(file), (None, ""))
            if state != self.look_at(file):
                checksum = sha256_of(file)
                self.learn({str(file): checksum})
        except OSError:
            return ""
        return checksum

    def learn(self, checksums: Mapping[str, str]) -> None:
        """From a job that has read the files."""
        for name, checksum in checksums.items():
            if Path(name) in self._states:
                self._known[name] = self._states[Path(name)], checksum
                self._has_news = True

    def save(self) -> None:
        if self._has_news:
            with contextlib.suppress(OSError):
                draft = self._cache_file.with_suffix(f".{uuid4().hex}")
                draft.write_text(json.dumps(self._known), encoding="utf-8")
                draft.replace(self._cache_file)
            self._has_news = False
