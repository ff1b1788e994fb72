"""The other files that belong to a recording, such as BrainVision's .eeg, EEGLAB's .fdt and BIDS sidecars."""

import re
from functools import cache
from pathlib import Path

from eegsync.files.paths import entries_under, on_disk
from eegsync.tables.text import utf8_or_latin1

HEADER_BYTES = 2**16
SIDECARS = ("eeg.json", "channels.tsv", "events.tsv", "events.json", "electrodes.tsv", "coordsystem.json")
BESIDE = {
    ".cdt": (".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo"),
    ".dat": (".dap", ".rs3", ".cef", ".ceo"),
    ".eeg": (".21E", ".21e", ".PNT", ".pnt", ".LOG", ".log"),
    ".lay": (".dat",),
    ".data": (".head",),
}
"""Of Curry 8 and 7, Nihon Kohden, Persyst and Nicolet."""


def brainvision_links(header: Path) -> dict[str, Path]:
    """The files that a .vhdr names, under "DataFile" and "MarkerFile"."""
    with header.open("rb") as file:
        text = utf8_or_latin1(file.read(HEADER_BYTES))
    named = re.findall(r"^(DataFile|MarkerFile)\s*=\s*?(\S.*?)\s*$", text, re.MULTILINE)
    links = {key: on_disk(header.parent / name.replace("$b", header.stem)) for key, name in named}
    # As MNE does, where the files were renamed and only the header's DataFile was mended.
    if "MarkerFile" in links and not links["MarkerFile"].exists() and header.with_suffix(".vmrk").exists():
        links["MarkerFile"] = header.with_suffix(".vmrk")
    return links


@cache
def _ending_in(folder: Path, endings: tuple[str, ...], changed_ns: int) -> list[Path]:
    return sorted(file for file in folder.iterdir() if file.name.endswith(endings))


def _samples_of_set(path: Path) -> list[Path]:
    """The .fdt of the set's own name, or else the one that it names. Reading a set is slow, so that comes last."""
    if own := [file for file in map(path.with_suffix, (".fdt", ".FDT")) if file.is_file()]:
        return own[:1]
    if not _ending_in(path.parent, (".fdt", ".FDT"), path.parent.stat().st_mtime_ns):
        return []
    from pymatreader import read_mat

    try:
        fields = read_mat(path, variable_names=["EEG", "data"])
    except Exception:
        return []  # the reader says what is wrong with it
    return [path.parent / name] if isinstance(name := fields.get("EEG", fields).get("data"), str) else []


def sidecars_of(path: Path) -> dict[str, list[Path]]:
    """A BIDS recording's sidecars of each kind, the nearest last. One applies if all of its entities match."""
    found: dict[str, list[Path]] = {kind: [] for kind in SIDECARS}
    if path.name.startswith("sub-") and path.stem.endswith("_eeg") and path.parent.name == "eeg":
        folders = path.parents[: 4 if path.parents[1].name.startswith("ses-") else 3]
        entities = set(path.stem.split("_"))
        for folder in reversed(folders):
            for file in sorted(
                _ending_in(folder, SIDECARS, folder.stat().st_mtime_ns), key=lambda file: len(file.name)
            ):
                *own, kind = file.name.split("_")
                if kind in found and {part for part in own if not part.startswith("space-")} <= entities:
                    found[kind].append(file)
    return found


def files_of(path: Path) -> list[Path]:
    """The recording's own file and its companions, as far as they exist."""
    if path.is_dir():
        return sorted(file for file in entries_under(path) if file.is_file())
    if not path.is_file():
        return []
    suffix = path.suffix.lower()
    others = [path.with_suffix(ending) for ending in BESIDE.get(suffix, ())]
    if suffix in (".vhdr", ".ahdr"):
        others = list(brainvision_links(path).values())
    elif suffix == ".set":
        others = _samples_of_set(path)
    elif suffix == ".fif":
        while (part := path.with_stem(f"{path.stem}-{len(others) + 1}")).is_file():
            others.append(part)
        others += (
            sorted(path.parent.glob(path.name.replace("_split-01_", "_split-*_")))[1:]
            if "_split-01_" in path.name
            else []
        )
    others += [file for files in sidecars_of(path).values() for file in files]
    return [path, *(file for file in others if file.is_file())]


def stamps_of(path: Path) -> list[tuple[str, int, int]]:
    """Name, size and time of each file. Unlike Snakemake's own test, this notices an older file put in place."""
    return [(file.name, (status := file.stat()).st_size, status.st_mtime_ns) for file in files_of(path)]
