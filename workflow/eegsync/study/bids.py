"""The recordings of a BIDS data set, chosen by their entities and by the participants' columns."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.settings import Bids
from eegsync.study.participants import loosely, rows_by_subject, table_with
from eegsync.study.sources import Source
from eegsync.tables.table import Table

SUFFIXES = (".edf", ".bdf", ".vhdr", ".set", ".fif")


def recordings_in(root: Path) -> list[tuple[Path, dict[str, str | None]]]:
    """Each EEG file with its entities. A DataLad link counts even if its content has not been fetched."""
    from mne_bids import get_entities_from_fname

    folders = [*root.glob("sub-*/eeg"), *root.glob("sub-*/ses-*/eeg")]
    files = (file for folder in folders for file in folder.iterdir() if file.name.startswith("sub-"))
    chosen = sorted(file for file in files if file.stem.endswith("_eeg") and file.suffix.lower() in SUFFIXES)
    return [(file, get_entities_from_fname(file.name, on_error="ignore", verbose="error")) for file in chosen]


def _kept(
    subjects: set[str], wanted: Mapping[str, list[str]], tables: Sequence[Table], warnings: list[str]
) -> set[str]:
    for column, values in wanted.items():
        if not tables:
            raise InputError("bids.filter needs the data set's participants.tsv, which is missing.")
        table, key = table_with(column, tables)
        cells = {subject: row.cells[key] for subject, row in rows_by_subject(table, subjects, warnings).items()}
        for value in values:
            if value.casefold() not in {cell.casefold() for cell in cells.values()}:
                known = sorted(set(cells.values()))
                raise InputError(
                    f'bids.filter: no subject has {column} "{value}".{did_you_mean(value, known)} The values '
                    f"are {listing(known)}."
                )
        if unlisted := sorted(subjects - cells.keys()):
            warnings.append(f"bids.filter leaves out {listing(unlisted)}, who are not in {table.path.name}.")
        subjects = {subject for subject, cell in cells.items() if cell.casefold() in map(str.casefold, values)}
    return subjects


def read_sources(section: Bids, tables: Sequence[Table], problems: Problems, warnings: list[str]) -> list[Source]:
    root = Path(section["root"])
    if not (found := recordings_in(root)):
        cause = "has no files such as sub-01/eeg/sub-01_task-rest_eeg.edf" if root.is_dir() else "is not a folder"
        raise InputError(f'bids.root: "{root}" {cause}.')
    subjects = _kept({str(entities["subject"]) for _, entities in found}, section["filter"], tables, warnings)
    sources = []
    for condition, wanted in section["conditions"].items():
        allowed = {name: {loosely(value) for value in values} for name, values in wanted.items()}
        chosen = [
            (file, own) for file, own in found if all(loosely(own[name] or "") in allowed[name] for name in allowed)
        ]
        if not chosen:
            known = (
                f"{name}: {listing(sorted({str(own[name]) for _, own in found if own[name]})) or 'none'}"
                for name in wanted
            )
            problems.append(f"bids.conditions.{condition} selects no recording. The data set has {'; '.join(known)}.")
        sources += [
            Source(
                str(own["subject"]),
                condition,
                file.stem.removesuffix("_eeg"),
                str(file),
                place=str(file.relative_to(root)),
            )
            for file, own in chosen
            if own["subject"] in subjects
        ]
    if len({source.identity for source in sources}) < len(sources):
        problems.append(f'bids.root: "{root}" holds a recording in two formats. Keep one.')
    return sorted(sources, key=lambda source: source.identity)
