"""`eegsync export`: a study's values as a wide table, with the participants' columns and a key to its names."""

import argparse
import contextlib
import shlex
import sys
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from eegsync.command.currency import metrics_of, standings
from eegsync.command.export_choice import choice_of
from eegsync.command.loading import load
from eegsync.errors import InputError, Problems, listing
from eegsync.readers.companions import files_of
from eegsync.results.participants import participants_columns
from eegsync.results.spreadsheets import WORKBOOK, files_of_export, write_export
from eegsync.results.wide import WideTable, wide_table
from eegsync.store.reader import MetricsFile
from eegsync.store.tsv import NUMBER
from eegsync.study.resolve import participant_tables
from eegsync.study.study import Study
from eegsync.upkeep.record import Record

NOTES = {
    "outdated": "Outdated: not made from the study file and recordings as they were at the export.",
    "unrecorded": "It could not be checked that this was made from the study file and recordings as they were.",
}
SIMULATED = "Simulated data."


def _kept_files(arguments: argparse.Namespace, study: Study) -> Iterator[tuple[Path, str]]:
    """The files that an export must not replace, each with what it is."""
    yield Path(arguments.study), "the study file"
    studies = [study, *study.reruns.values()]
    if arguments.config:
        with contextlib.suppress(InputError):
            studies.append(load(arguments.study, [], Problems()))
    for each in studies:
        yield from ((Path(table), "one of the study's tables") for table in each.tables)
    results = arguments.directory / study.results
    for entry in Record(results).entries.values():
        yield from ((results / name, "one of the study's results") for name in entry.files)
    for source in study.sources:
        if not source.is_url and not study.simulated:
            yield from ((file, "a file of one of the study's recordings") for file in files_of(Path(source.path)))


def _refuse_to_replace(files: Sequence[Path], arguments: argparse.Namespace, study: Study) -> None:
    for file in filter(Path.exists, files):
        if file.is_dir():
            raise InputError(f'--output: "{file}" is a folder. Choose another name.')
        for kept, what in _kept_files(arguments, study):
            if kept.exists() and kept.samefile(file):
                raise InputError(f'--output: "{file}" is {what}, and is never replaced. Choose another name.')


def _run_command(arguments: argparse.Namespace) -> str:
    words = ["eegsync", "run", arguments.study]
    if arguments.directory != Path():
        words += ["-d", str(arguments.directory)]
    if arguments.config:
        words += ["--config", *arguments.config]
    return shlex.join(words)


def _checked_results(arguments: argparse.Namespace, study: Study, analyses: Collection[str]) -> dict[str, list[str]]:
    """Refuses results that are missing or outdated, and gives what must be said of each analysis's."""
    results, run = arguments.directory / study.results, _run_command(arguments)
    if missing := [name for name in analyses if not (results / metrics_of(name)).is_file()]:
        ready = [name for name in analyses if name not in missing]
        other_way = f", or export what there is with --measures {' '.join(ready)}" if ready else ""
        raise InputError(f"{results} has no results of {listing(missing)} yet. Run `{run}` first{other_way}.")
    try:
        standing_of = standings(study, arguments.directory, analyses)
    except InputError:
        if not arguments.allow_outdated:
            raise
        standing_of = dict.fromkeys(analyses, "unrecorded")
    if outdated := [name for name in analyses if standing_of[name] == "outdated"]:
        fault = (
            f"The results of {listing(outdated)} are outdated: the study file, its recordings or eegsync has changed."
        )
        if not arguments.allow_outdated:
            raise InputError(f"{fault} Run `{run}` first, or add --allow-outdated to export them marked as such.")
        _warn(fault)
    if unrecorded := [name for name in analyses if standing_of[name] == "unrecorded"]:
        _warn(
            f"It cannot be checked whether the results of {listing(unrecorded)} are outdated, as with those of an "
            f"earlier release. If the study or its recordings have changed since they were made, run `{run}` first."
        )
    return {name: [NOTES[standing]] if standing in NOTES else [] for name, standing in standing_of.items()}


def _warn(text: str) -> None:
    print(f"Warning: {text}", file=sys.stderr)


def _remarks(table: WideTable, study: Study, output: Path) -> Iterator[str]:
    subjects = {row[0] for row in table.people}
    if left_out := sorted({source.subject for source in study.sources} - subjects):
        yield f"Without any of these values, and so without a row: {listing(left_out, 30)}."
    texts = (cell for row in table.people for cell in row if isinstance(cell, str))
    like_numbers = (text for text in texts if NUMBER.fullmatch(text) and text != f"{float(text):.15g}")
    if output.suffix.lower() != WORKBOOK and (example := next(like_numbers, None)):
        yield (
            f'Excel, R and SPSS turn text such as "{example}" into a number when they open a text file. Tell them '
            "that the column is text, or export to .xlsx, which keeps it."
        )


def export(arguments: argparse.Namespace) -> int:
    files = files_of_export(arguments.output)
    problems = Problems()
    study = load(arguments.study, arguments.config, problems)
    problems.raise_any()
    choice = choice_of(arguments, study)
    _refuse_to_replace(files, arguments, study)
    selections = []
    for name, notes in _checked_results(arguments, study, choice.measures).items():
        file = MetricsFile(arguments.directory / study.results / metrics_of(name))
        if selection := choice.selection(file, [SIMULATED, *notes] if study.simulated else notes):
            selections.append(selection)
    if not selections:
        raise InputError(choice.lacking([]))

    warnings: list[str] = []
    visits = {source.visit for source in study.sources if not choice.sessions or source.session in choice.sessions}
    participants = participants_columns(participant_tables(replace(study, warnings=warnings)), visits, warnings)
    table = wide_table(selections, participants, by_occasion=arguments.rows == "occasion")
    write_export(arguments.output, table)
    warnings += [choice.lacking(selections), *_remarks(table, study, arguments.output)]
    for warning in dict.fromkeys(filter(None, warnings)):
        _warn(warning)
    key = files[1] if len(files) > 1 else 'The sheet "columns"'
    simulated = " The data are simulated." if study.simulated else ""
    rows = "1 row" if len(table.people) == 1 else f"{len(table.people):,} rows"
    print(f"Wrote {arguments.output}: {rows} and {len(table.key):,} columns. {key} explains each column.{simulated}")
    return 0
