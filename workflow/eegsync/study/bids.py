"""The recordings of a BIDS data set, chosen by their entities and by the participants' columns."""

from collections import defaultdict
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
"""Files that differ only in these entities are variants of one recording."""
BLOCKS = ("annotation", "until")
"""These keys of a condition choose a part of a recording, and are no entities."""

Entities = dict[str, str | None]
EegFile = tuple[Path, Entities]


def recordings_in(root: Path) -> list[EegFile]:
    """List each EEG file with its entities. A DataLad link counts even if its content has not been fetched."""
    from mne_bids import get_entities_from_fname

    folders = [*root.glob("sub-*/eeg"), *root.glob("sub-*/ses-*/eeg")]
    recordings = []
    for file in sorted(file for folder in folders for file in folder.iterdir()):
        is_eeg = file.name.startswith("sub-") and file.stem.endswith("_eeg") and file.suffix.lower() in SUFFIXES
        if not is_eeg:
            continue
        entities = get_entities_from_fname(file.name, on_error="ignore", verbose="error")
        # A recording that is split over several files is read through the first.
        if loosely(entities["split"] or "1") == "1":
            recordings.append((file, entities))
    return recordings


def table_files(root: Path) -> list[Path]:
    """List the data set's tables of participants, phenotypes and sessions."""
    files = []
    for pattern in ("participants.tsv", "phenotype/*.tsv", SESSIONS, f"sub-*/sub-*_{SESSIONS}"):
        files += sorted(root.glob(pattern))
    return [file for file in files if file.is_file() and not is_hidden(file)]


def read_tables(root: Path) -> list[Table]:
    """Read the data set's tables, with all those of sessions joined into the last."""
    files = table_files(root)
    session_files = [file for file in files if file.name.endswith(SESSIONS) and file.parent.name != "phenotype"]
    tables = [read_participants(file, bids=True) for file in files if file not in session_files]
    if session_files:
        tables.append(read_sessions(root, session_files))
    return tables


def _recording_of(entities: Entities) -> tuple[str | None, ...]:
    """Return the entities that all variants of a recording share."""
    return tuple(value for name, value in entities.items() if name not in VARIANTS)


def variants_twice(files: Sequence[EegFile]) -> list[str]:
    """Name the files of which there is another variant. The same name in two formats is one variant."""
    variants = defaultdict(set)
    for file, entities in files:
        variants[_recording_of(entities)].add(file.stem)
    return [file.name for file, entities in files if len(variants[_recording_of(entities)]) > 1]


def _visit_of(entities: Entities) -> Visit:
    return str(entities["subject"]), entities["session"] or ""


def _filtered_visits(
    visits: set[Visit], wanted: Mapping[str, list[str]], tables: Sequence[Table], warnings: list[str]
) -> set[Visit]:
    """Apply `bids.filter`: keep the visits that have one of the wanted values in each of its columns."""
    for column, wanted_values in wanted.items():
        if not tables:
            raise InputError("bids.filter needs the data set's participants.tsv, which is missing.")
        texts = {visit: cell.text for visit, cell in cells_in(tables, column, visits, warnings).items()}
        present = sorted(set(texts.values()))
        for value in wanted_values:
            if value.casefold() not in {text.casefold() for text in present}:
                raise InputError(
                    f'bids.filter: no subject has {column} "{value}".{did_you_mean(value, present)} The values '
                    f"are {listing(present)}."
                )
        unlisted = sorted({subject for subject, _ in visits - texts.keys()})
        if unlisted:
            warnings.append(f'bids.filter leaves out {listing(unlisted)}, who have no row with "{column}".')
        allowed = {value.casefold() for value in wanted_values}
        visits = {visit for visit, text in texts.items() if text.casefold() in allowed}
    return visits


def _values_of_entity(name: str, files: Sequence[EegFile]) -> str:
    """List for a message what an entity is in the data set, as in "task: count, rest"."""
    values = {str(entities[name]) for _, entities in files if entities[name]}
    return f"{name}: {listing(sorted(values)) or 'none'}"


def _files_of_condition(
    files: Sequence[EegFile], condition: str, wanted: Mapping[str, list[str]], problems: Problems, warnings: list[str]
) -> list[EegFile]:
    """Select the files that have one of the wanted values for each entity that the condition names."""
    entity_names = [name for name in wanted if name not in BLOCKS]
    selected = list(files)
    for name in entity_names:
        allowed = {loosely(value) for value in wanted[name]}
        selected = [(file, entities) for file, entities in selected if loosely(entities[name] or "") in allowed]

    key = f"bids.conditions.{condition}"
    variants = variants_twice(selected)
    descriptions = sorted({entities["description"] or "none" for _, entities in selected})
    if not selected:
        on_offer = "; ".join(_values_of_entity(name, files) for name in entity_names)
        problems.append(f"{key} selects no recording. The data set has {on_offer}.")
    elif variants:
        problems.append(
            f"{key} selects variants of the same recording ({listing(variants, 2)}). Choose one with description or "
            'processing; "" takes the files that have none.'
        )
    elif len(descriptions) > 1:
        warnings.append(f"{key} pools recordings of different desc- ({listing(descriptions)}).")
    return selected


def read_sources(section: Bids, tables: Sequence[Table], problems: Problems, warnings: list[str]) -> list[Source]:
    """List the recordings that the study file's section `bids` selects."""
    root = Path(section["root"])
    files = recordings_in(root)
    if not files:
        cause = "has no files such as sub-01/eeg/sub-01_task-rest_eeg.edf" if root.is_dir() else "is not a folder"
        raise InputError(f'bids.root: "{root}" {cause}.')
    all_visits = {_visit_of(entities) for _, entities in files}
    kept_visits = _filtered_visits(all_visits, section["filter"], tables, warnings)

    sources = []
    for condition, wanted in section["conditions"].items():
        for file, entities in _files_of_condition(files, condition, wanted, problems, warnings):
            subject, session = _visit_of(entities)
            if (subject, session) not in kept_visits:
                continue
            source = Source(
                subject=subject,
                condition=condition,
                recording=file.stem.removesuffix("_eeg"),
                path=str(file),
                annotation=wanted.get("annotation", [""])[0],
                until=wanted.get("until", [""])[0],
                place=str(file.relative_to(root)),
                session=session,
            )
            sources.append(source)
    if len({source.identity for source in sources}) < len(sources):
        problems.append(f'bids.root: "{root}" holds a recording in two formats. Keep one.')
    return sorted(sources, key=lambda source: source.identity)
