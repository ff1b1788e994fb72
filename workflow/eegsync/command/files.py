"""The files below a folder that are recordings, and those that look like one and are passed over."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import mne

from eegsync.errors import UnusableRecording, listing
from eegsync.files.paths import entries_under
from eegsync.readers.companions import files_of
from eegsync.readers.files import open_file
from eegsync.readers.reader import RecordingFile
from eegsync.study import bids

SUFFIXES = {*bids.SUFFIXES, ".gdf", ".cnt", ".mff", ".cdt", ".nxe", ".lay", ".xdf", ".xdfz"}
WITH_COMPANIONS = (".eeg", ".dat", ".data")
"""Nihon Kohden, Curry 7 and Nicolet. BrainVision's files of these names have a header, which is the one to list."""
SKIPPED_FOLDERS = ("results", "derivatives")
NO_SIGNALS = re.compile(r".*([_-](ave|ica|cov|trans|fwd|inv|src|bem|eve|annot|proj)\.fif(\.gz)?|hypnogram\.edf)")
"""MNE's results and Sleep-EDF's scores have a recording's suffix."""
LATER_SPLIT = re.compile(r"(?<![^\W_])split-0*([2-9]|[1-9]\d+)(?!\d)")
LIKE_A_RECORDING = re.compile(
    r".*\.(eeg|fdt|nwb|e|trc|easy|nedf|egi|raw|mefd|ns\d|rec|sig|erd|acq|smr|poly5|ncs|np[yz]|h5|hdf5|fif|edf|bdf|gdf"
    r"|vhdr|set|cnt|xdfz?|mff|cdt)(\.(gz|bz2|xz|zip))?"
)
NO_RECORDING = re.compile(
    r".*\.(pdf|docx?|xlsx?|pptx?|od[tsp]|rtf|md|html?|json|xml|ya?ml|ipynb|log|tsv|sav|png|jpe?g|gif|tiff?|svg"
    r"|bmp|fig|mp[34]|avi|mov|wav|nii(\.gz)?|dcm|py|m|r|parquet)"
)
SMALLEST_UNKNOWN_BYTES = 100_000
"""A file of an unknown kind may be a recording from this size on."""
SMALLEST_EXPORT_BYTES = 20_000
INSPECTED_BYTES = 4096


def _is_later_part_of_fif(path: Path) -> bool:
    """Whether this continues another FIF file, as BIDS's split-02 and MNE's name-1.fif do."""
    if path.suffix.lower() != ".fif":
        return False
    if LATER_SPLIT.search(path.name):
        return True
    first_part = path.with_stem(re.sub(r"-\d+$", "", path.stem))
    if first_part == path or not first_part.exists():
        return False
    # A second visit can have such a name too, so the first file is asked. Epochs do not tell their parts.
    try:
        opened = open_file(first_part)
    except UnusableRecording:
        return True
    if not isinstance(opened.raw, mne.io.Raw):
        return True
    return any(Path(part).name == path.name for part in opened.raw.filenames)


def _is_recording(path: Path) -> bool:
    if NO_SIGNALS.fullmatch(path.name.lower()) or _is_later_part_of_fif(path):
        return False
    suffix = path.suffix.lower()
    if suffix in WITH_COMPANIONS:
        return len(files_of(path)) > 1
    return suffix in SUFFIXES or path.name.endswith(".fif.gz")


def _may_be_export(path: Path) -> bool:
    """Whether this is a MAT file, or text that is nearly all numbers in its middle."""
    if not path.is_file() or path.stat().st_size < SMALLEST_EXPORT_BYTES:
        return False
    try:
        with path.open("rb") as file:
            file.seek(path.stat().st_size // 2)
            middle = file.read(INSPECTED_BYTES).replace(b"\0", b"")
    except PermissionError:
        return False
    if path.suffix.lower() == ".mat":
        return True
    n_numeric_characters = len(re.findall(rb"[\d\s.,;:+\-eE\"]", middle))
    return n_numeric_characters > 0.9 * len(middle) and not path.stem.casefold().startswith("participants")


def _describes_itself(path: Path) -> bool:
    try:
        return bool(RecordingFile(path).sites)
    except UnusableRecording:
        return False


def _looks_like_a_recording(path: Path) -> bool:
    name = path.name.lower()
    if LIKE_A_RECORDING.fullmatch(name):
        return True
    return path.is_file() and path.stat().st_size >= SMALLEST_UNKNOWN_BYTES and not NO_RECORDING.fullmatch(name)


def _entries(folder: Path) -> list[Path]:
    return [path for path in entries_under(folder, SKIPPED_FOLDERS) if path.parent.suffix != ".mff"]


def _not_read_with(recordings: Iterable[Path], entries: Iterable[Path]) -> list[Path]:
    """The entries that are no part of any of the recordings."""
    parts = set()
    for path in recordings:
        parts.update([path, *files_of(path)])
    return [path for path in entries if path not in parts]


def _passed_over(paths: Sequence[Path], why: str) -> Iterator[str]:
    if paths:
        yield f"Passed over {listing((path.name for path in paths), 4)}: {why}"


def _without_copies(recordings: Sequence[Path]) -> list[Path]:
    """One format of each recording: a name without its suffix stands for the same recording in any.

    EEGLAB's and MNE's files come last, as they are mostly made from the amplifier's own.
    """
    by_name: dict[Path, Path] = {}
    for path in sorted(recordings, key=lambda path: path.suffix.lower() in (".set", ".fif", *WITH_COMPANIONS)):
        by_name.setdefault(path.with_suffix(""), path)
    return list(by_name.values())


def files_in(folder: Path, remarks: list[str]) -> list[Path]:
    """The recordings below a folder. Each file that looks like one and is not taken gets a remark.

    Beside other recordings, only exports that name their sites and rate are taken, and no second copy of a recording.
    """
    entries = _entries(folder)
    in_any_format = [path for path in entries if _is_recording(path)]
    # With a log of the same name beside it, BrainVision's .eeg would pass for Nihon Kohden's.
    of_brainvision = {part for path in in_any_format if path.suffix.lower() == ".vhdr" for part in files_of(path)[1:]}
    in_any_format = [path for path in in_any_format if path not in of_brainvision]
    recordings = _without_copies(in_any_format)
    names = {path.with_suffix("") for path in recordings}

    copies = sorted(set(in_any_format) - set(recordings))
    exports, bare_exports, unread = [], [], []
    for path in _not_read_with(in_any_format, entries):
        if not _may_be_export(path):
            if _looks_like_a_recording(path):
                unread.append(path)
        elif path.with_suffix("") in names:
            copies.append(path)
        elif not recordings or _describes_itself(path):
            exports.append(path)
        else:
            bare_exports.append(path)
    remarks += _passed_over(copies, "a recording of the same name is there in another format.")
    remarks += _passed_over(bare_exports, "if they are recordings, add their rows, and exports or channel_names.")
    remarks += _passed_over(
        unread,
        "not a whole recording in a format that eegsync knows. A header or a first part may be missing, or the file "
        "may have to be unpacked or converted.",
    )
    return sorted(recordings + exports)


def passed_over_in_bids(root: Path, recordings: Sequence[Path]) -> Iterator[str]:
    """A remark on the files that look like recordings, and that the key `bids` does not reach."""
    stems = {path.with_suffix("") for path in recordings}
    entries = [
        path
        for path in _entries(root)
        if path.relative_to(root).parts[0] != "sourcedata"
        and path.with_suffix("") not in stems
        and LIKE_A_RECORDING.fullmatch(path.name.lower())
    ]
    return _passed_over(
        _not_read_with(recordings, entries) if entries else [],
        f"of a BIDS data set, only sub-*/eeg/*_eeg in {listing(bids.SUFFIXES)} is read. A table of recordings can "
        "list any file.",
    )
