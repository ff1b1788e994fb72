"""`made.jsonl`: a line for each result, with the recipe that made it and what it then held."""

import contextlib
import hashlib
import json
import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple

from eegsync import __version__
from eegsync.errors import InputError

FILE = "made.jsonl"
FORMAT_VERSION = 1
BLOCK_BYTES, MOST_BLOCKS = 2**20, 8


class Contents(NamedTuple):
    size: int
    modified_ns: int
    digest: str
    """The SHA-256 of the file, or of evenly spaced blocks of a large one."""

    @classmethod
    def of(cls, file: Path) -> "Contents":
        status, digest = file.stat(), hashlib.sha256()
        step = max(BLOCK_BYTES, (status.st_size - BLOCK_BYTES) // (MOST_BLOCKS - 1))
        with file.open("rb") as stream:
            for start in range(0, status.st_size, step):
                stream.seek(start)
                digest.update(stream.read(BLOCK_BYTES))
        return cls(status.st_size, status.st_mtime_ns, digest.hexdigest())

    def are_in(self, file: Path) -> bool:
        """The file is read only if its time has changed, as it does in a copy."""
        if not file.is_file():
            return False
        status = file.stat()
        if status.st_size != self.size:
            return False
        return status.st_mtime_ns == self.modified_ns or Contents.of(file).digest == self.digest


def files_in(output: Path) -> list[Path]:
    """The output itself, or the files of one that is a folder. Hidden ones are Snakemake's or the system's."""
    if output.is_dir():
        return sorted(file for file in output.rglob("*") if file.is_file() and not file.name.startswith("."))
    return [output] if output.is_file() else []


@dataclass
class Entry:
    """One output of a rule. Paths are relative to the study's folder of results."""

    output: str
    rule: str = ""
    recipe: str = ""
    """A digest of all that it follows from. Empty for a result whose making is not known."""
    settings: str = ""
    """A digest of its own rule's settings and code alone."""
    logs: list[str] = field(default_factory=list)
    files: dict[str, Contents] = field(default_factory=dict)
    recordings: list[str] = field(default_factory=list)
    """The paths of those that its job could open."""
    eegsync: str = __version__
    format_version: int = FORMAT_VERSION


class Record:
    """Each finished job appends its lines, so a killed run loses none. Of two for one output, the later counts."""

    def __init__(self, results: Path) -> None:
        self.results, self.file = results, results / FILE
        self.entries: dict[str, Entry] = {}
        lines = self.file.read_bytes().splitlines() if self.file.is_file() else []
        for line in lines:
            if entry := self._parsed(line):
                self.entries[entry.output] = entry

    def _parsed(self, line: bytes) -> Entry | None:
        """None for half a line, as a full disk leaves it. Its result is then made again."""
        try:
            fields = json.loads(line)
            if fields["format_version"] == FORMAT_VERSION:
                entry = Entry(**fields)
                entry.files = {name: Contents(*contents) for name, contents in entry.files.items()}
                return entry if all(map(_stays_inside, [entry.output, *entry.files, *entry.logs])) else None
        except (ValueError, TypeError, KeyError):
            return None
        raise InputError(f"{self.file} was written by a later version of eegsync. Use that, or another folder.")

    def contents_of(self, output: str) -> dict[str, Contents]:
        return {self.name_of(file): Contents.of(file) for file in files_in(self.results / output)}

    def name_of(self, file: Path) -> str:
        return file.relative_to(self.results).as_posix()

    def is_intact(self, entry: Entry) -> bool:
        return all(contents.are_in(self.results / name) for name, contents in entry.files.items())

    def not_as_made(self, output: str) -> list[str]:
        """The files of an output that have been changed or added by somebody else."""
        made = self.entries[output].files if output in self.entries else {}
        present = map(self.name_of, files_in(self.results / output))
        return [name for name in present if name not in made or not made[name].are_in(self.results / name)]

    def restore_times(self, entry: Entry) -> None:
        """A copy of intact results has lost their order in time, from which Snakemake would make some again."""
        for name, contents in entry.files.items():
            file = self.results / name
            with contextlib.suppress(OSError):
                if file.stat().st_mtime_ns != contents.modified_ns:
                    os.utime(file, ns=(contents.modified_ns, contents.modified_ns))

    def append(self, entries: Iterable[Entry]) -> None:
        with self.file.open("a", encoding="utf-8") as file:
            for entry in entries:
                self.entries[entry.output] = entry
                file.write(_line_of(entry))

    def rewrite(self) -> None:
        """With one line for each output, and none that is broken."""
        text = "".join(_line_of(entry) for _, entry in sorted(self.entries.items()))
        if text != (self.file.read_text(encoding="utf-8", errors="replace") if self.file.is_file() else ""):
            draft = self.file.with_name(f".{FILE}")
            draft.write_text(text, encoding="utf-8")
            draft.replace(self.file)


def _stays_inside(name: str) -> bool:
    return not Path(name).is_absolute() and ".." not in Path(name).parts


def _line_of(entry: Entry) -> str:
    return json.dumps(asdict(entry)) + "\n"
