"""`OUTDATED.txt`, which lies among the results for as long as any of them is outdated."""

from collections.abc import Collection, Iterable
from pathlib import Path

from eegsync.errors import listing

FILE = "OUTDATED.txt"
HEADING = "These results are older than the study file or its recordings. `eegsync run` makes them again.\n\n"


def write(results: Path, names: Collection[str]) -> None:
    if names:
        (results / FILE).write_text(HEADING + "".join(f"{name}\n" for name in sorted(names)), encoding="utf-8")
    else:
        (results / FILE).unlink(missing_ok=True)


def read(results: Path) -> list[str]:
    file = results / FILE
    return file.read_text(encoding="utf-8").removeprefix(HEADING).splitlines() if file.is_file() else []


def in_brief(names: Iterable[str]) -> str:
    """A few of the files, with a folder in the place of several in it."""
    by_folder: dict[str, list[str]] = {}
    for name in sorted(names, key=lambda name: (name != "report.html", "/" in name, name)):
        parts = name.split("/")
        by_folder.setdefault("/".join(parts[: 2 if parts[0] in ("questions", "robustness") else 1]), []).append(name)
    return listing((f"{folder}/" if len(files) > 1 else files[0] for folder, files in by_folder.items()), 12)


def warning_of(names: Iterable[str]) -> str:
    return f"Warning: these results are outdated: {in_brief(names)}. A whole run, without a target, renews them."
