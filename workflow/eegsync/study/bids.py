"""The recordings of a BIDS data set, chosen by their entities and by the participants' columns."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from eegsync.declarations.settings import Bids
from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.files.paths import is_hidden
from eegsync.study.participants import SESSIONS, Visit, cells_in, loosely, read_participants, read_sessions
from eegsync.study.sources import Source
from eegsync.tables.table import Table

SUFFIXES = (".edf", ".bdf", ".vhdr", ".set", ".fif")
VARIANTS = ("description", "processing")
BLOCKS = ("annotation", "until")

Found = tuple[Path, dict[str, str | None]]


def recordings_in(root: Path) -> list[Found]:
    """Each EEG file with its entities. A DataLad link counts even if its content has not been fetched."""
    from mne_bids import get_entities_from_fname

    folders = [*root.glob("sub-*/eeg"), *root.glob("sub-*/ses-*/eeg")]
    files = (file for folder in folders for file in folder.iterdir() if file.name.startswith("sub-"))
    chosen = sorted(file for file in files if file.stem.endswith("_eeg") and file.suffix.lower() in SUFFIXES)
    found = [(file, get_entities_from_fname(file.name, on_error="ignore", verbose="error")) for file in chosen]
    return [(file, own) for file, own in found if loosely(own["split"] or "1") == "1"]


def table_files(root: Path) -> list[Path]:
    patterns = ("participants.tsv", "phenotype/*.tsv", SESSIONS, f"sub-*/sub-*_{SESSIONS}")
    return [
        file for pattern in patterns for file in sorted(root.glob(pattern)) if file.is_file() and not is_hidden(file)
    ]


def read_tables(root: Path) -> list[Table]:
    files = table_files(root)
    sessions = [file for file in files if file.name.endswith(SESSIONS) and file.parent.name != "phenotype"]
    tables = [read_participants(file, bids=True) for file in files if file not in sessions]
    return [*tables, read_sessions(root, sessions)] if sessions else tables


def variants_twice(found: Sequence[Found]) -> list[str]:
    """The names of files that are variants of one recording."""
    recordings = [tuple(value for name, value in own.items() if name not in VARIANTS) for _, own in found]
    counts = Counter(recording for recording, _ in set(zip(recordings, (file.stem for file, _ in found), strict=True)))
    return [file.name for (file, _), recording in zip(found, recordings, strict=True) if counts[recording] > 1]


def _kept(
    visits: set[Visit], wanted: Mapping[str, list[str]], tables: Sequence[Table], warnings: list[str]
) -> set[Visit]:
    for column, values in wanted.items():
        if not tables:
            raise InputError("bids.filter needs the data set's participants.tsv, which is missing.")
        cells = {visit: row.cells[key] for visit, (_, row, key) in cells_in(tables, column, visits, warnings).items()}
        for value in values:
            if value.casefold() not in {cell.casefold() for cell in cells.values()}:
                known = sorted(set(cells.values()))
                raise InputError(
                    f'bids.filter: no subject has {column} "{value}".{did_you_mean(value, known)} The values '
                    f"are {listing(known)}."
                )
        if unlisted := sorted({subject for subject, _ in visits - cells.keys()}):
            warnings.append(f'bids.filter leaves out {listing(unlisted)}, who have no row with "{column}".')
        visits = {visit for visit, cell in cells.items() if cell.casefold() in map(str.casefold, values)}
    return visits


def _chosen(found: Sequence[Found], place: str, wanted: Mapping[str, list[str]], problems: Problems) -> list[Found]:
    allowed = {name: {loosely(value) for value in values} for name, values in wanted.items() if name not in BLOCKS}
    chosen = [(file, own) for file, own in found if all(loosely(own[name] or "") in allowed[name] for name in allowed)]
    if not chosen:
        known = (
            f"{name}: {listing(sorted({str(own[name]) for _, own in found if own[name]})) or 'none'}"
            for name in allowed
        )
        problems.append(f"{place} selects no recording. The data set has {'; '.join(known)}.")
    if twice := variants_twice(chosen):
        problems.append(
            f"{place} selects variants of the same recording ({listing(twice, 2)}). Choose one with description or "
            'processing; "" takes the files that have none.'
        )
    return chosen


def read_sources(section: Bids, tables: Sequence[Table], problems: Problems, warnings: list[str]) -> list[Source]:
    root = Path(section["root"])
    if not (found := recordings_in(root)):
        cause = "has no files such as sub-01/eeg/sub-01_task-rest_eeg.edf" if root.is_dir() else "is not a folder"
        raise InputError(f'bids.root: "{root}" {cause}.')
    visits = {file: (str(own["subject"]), own["session"] or "") for file, own in found}
    kept, sources = _kept(set(visits.values()), section["filter"], tables, warnings), []
    for condition, wanted in section["conditions"].items():
        chosen = _chosen(found, place := f"bids.conditions.{condition}", wanted, problems)
        if len(kinds := sorted({own["description"] or "none" for _, own in chosen})) > 1 and not variants_twice(chosen):
            warnings.append(f"{place} pools recordings of different desc- ({listing(kinds)}).")
        annotation, until = (wanted.get(name, [""])[0] for name in BLOCKS)
        sources += [
            Source(
                visits[file][0],
                condition,
                file.stem.removesuffix("_eeg"),
                str(file),
                annotation=annotation,
                until=until,
                place=str(file.relative_to(root)),
                session=visits[file][1],
            )
            for file, _ in chosen
            if visits[file] in kept
        ]
    if len({source.identity for source in sources}) < len(sources):
        problems.append(f'bids.root: "{root}" holds a recording in two formats. Keep one.')
    return sorted(sources, key=lambda source: source.identity)
