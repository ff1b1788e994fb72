"""The other files that belong to a recording, such as BrainVision's .eeg, EEGLAB's .fdt and BIDS sidecars."""

import re
from functools import cache
from pathlib import Path

from eegsync.files.paths import entries_under, on_disk
from eegsync.tables.text import utf8_or_latin1

HEADER_BYTES = 2**16
SIDECARS = ("eeg.json", "channels.tsv", "events.tsv", "events.json", "electrodes.tsv", "coordsystem.json")
FDT_SUFFIXES = (".fdt", ".FDT")
COMPANION_SUFFIXES = {
    ".cdt": (".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo"),  # Curry 8
    ".dat": (".dap", ".rs3", ".cef", ".ceo"),  # Curry 7
    ".cnt": (".seg", ".SEG", ".evt", ".trg"),  # ANT
    ".eeg": (".21E", ".21e", ".PNT", ".pnt", ".LOG", ".log"),  # Nihon Kohden
    ".lay": (".dat",),  # Persyst
    ".data": (".head",),  # Nicolet
}


def brainvision_links(header: Path) -> dict[str, Path]:
    """The files that a .vhdr names, under "DataFile" and "MarkerFile"."""
    with header.open("rb") as file:
        text = utf8_or_latin1(file.read(HEADER_BYTES))
    entries = re.findall(r"^(DataFile|MarkerFile)\s*=\s*?(\S.*?)\s*$", text, re.MULTILINE)
    links = {key: on_disk(header.parent / name.replace("$b", header.stem)) for key, name in entries}
    # MNE does the same where the files were renamed and only the header's DataFile was mended.
    if "MarkerFile" in links and not links["MarkerFile"].exists() and header.with_suffix(".vmrk").exists():
        links["MarkerFile"] = header.with_suffix(".vmrk")
    return links


@cache
def _cached_files_ending_in(folder: Path, endings: tuple[str, ...], changed_ns: int) -> list[Path]:
    return sorted(file for file in folder.iterdir() if file.name.endswith(endings))


def _files_ending_in(folder: Path, endings: tuple[str, ...]) -> list[Path]:
    """The folder's files with these endings. Many recordings share a folder, so it is listed anew only if changed."""
    return _cached_files_ending_in(folder, endings, folder.stat().st_mtime_ns)


def _fdt_of_set(path: Path) -> list[Path]:
    """The .fdt of the set's own name, or else the one that it names. Reading a set is slow, so that comes last."""
    for suffix in FDT_SUFFIXES:
        if path.with_suffix(suffix).is_file():
            return [path.with_suffix(suffix)]
    if not _files_ending_in(path.parent, FDT_SUFFIXES):
        return []
    from pymatreader import read_mat

    try:
        fields = read_mat(path, variable_names=["EEG", "data"])
    except Exception:
        return []  # the reader says what is wrong with it
    data = fields.get("EEG", fields).get("data")
    return [path.parent / data] if isinstance(data, str) else []


def _later_parts_of_fif(path: Path) -> list[Path]:
    """The rest of a split FIF file: name-1.fif and so on as MNE names them, or _split-02_ and so on as BIDS does."""
    parts = []
    next_part = path.with_stem(f"{path.stem}-1")
    while next_part.is_file():
        parts.append(next_part)
        next_part = path.with_stem(f"{path.stem}-{len(parts) + 1}")
    if "_split-01_" in path.name:
        all_splits = sorted(path.parent.glob(path.name.replace("_split-01_", "_split-*_")))
        parts += all_splits[1:]
    return parts


def sidecars_of(path: Path) -> dict[str, list[Path]]:
    """A BIDS recording's sidecars under each ending, the nearest last. One applies if all of its entities match."""
    sidecars: dict[str, list[Path]] = {ending: [] for ending in SIDECARS}
    in_bids = path.name.startswith("sub-") and path.stem.endswith("_eeg") and path.parent.name == "eeg"
    if not in_bids:
        return sidecars
    levels_to_root = 4 if path.parents[1].name.startswith("ses-") else 3
    recording_entities = set(path.stem.split("_"))
    for folder in reversed(path.parents[:levels_to_root]):
        # Within a folder, a longer name has more entities, and so is nearer.
        for file in sorted(_files_ending_in(folder, SIDECARS), key=lambda file: len(file.name)):
            *name_parts, ending = file.name.split("_")
            entities = {part for part in name_parts if not part.startswith("space-")}
            if ending in sidecars and entities <= recording_entities:
                sidecars[ending].append(file)
    return sidecars


def files_of(path: Path) -> list[Path]:
    """The recording's own file and its companions, as far as they exist."""
    if path.is_dir():
        return sorted(file for file in entries_under(path) if file.is_file())
    if not path.is_file():
        return []
    suffix = path.suffix.lower()
    if suffix in (".vhdr", ".ahdr"):
        companions = list(brainvision_links(path).values())
    elif suffix == ".set":
        companions = _fdt_of_set(path)
    elif suffix == ".fif":
        companions = _later_parts_of_fif(path)
    else:
        companions = [path.with_suffix(ending) for ending in COMPANION_SUFFIXES.get(suffix, ())]
    for sidecars in sidecars_of(path).values():
        companions += sidecars
    return [path, *(file for file in companions if file.is_file())]
