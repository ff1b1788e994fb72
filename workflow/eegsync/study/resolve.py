"""From the keys of a study file to a checked study."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from itertools import starmap
from pathlib import Path
from typing import Any, cast

from jsonschema import Draft202012Validator

from eegsync.declarations.settings import StudyKeys
from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.files.layout import PRESETS, own_yaml
from eegsync.files.paths import on_disk
from eegsync.recordings.conditions import named_condition
from eegsync.simulate import cohort
from eegsync.study import bids
from eegsync.study.batches import in_batches
from eegsync.study.file import read_study_file
from eegsync.study.participants import read_participants, rows_by_visit
from eegsync.study.people import people_of
from eegsync.study.questions import resolve_questions
from eegsync.study.reruns import add_choices, add_halves
from eegsync.study.schema import Schema, as_meant, problems_in, study_schema, with_defaults, without_mistakes
from eegsync.study.sections import tidy_channels, tidy_connectivity, tidy_section
from eegsync.study.sources import Source, read_sources
from eegsync.study.study import TRAIT_KEYS, Study
from eegsync.study.traits import numbers_in
from eegsync.tables.table import Row, Table

ORIGINS = ("recordings", "bids", "simulate")


def resolve_study(keys: Mapping[str, Any], files: Sequence[Path] = (), typed_in: Path | None = None) -> Study:
    """Check a study and fill in its defaults; an InputError lists every problem.

    Parameters
    ----------
    keys : the study files' keys, merged, with those of the command line on top
    files : the study files. With none, and no recordings in `keys`, the study is the demo.
    typed_in : the folder that a path from the command line is relative to
    """
    study = examine_study(keys, files, typed_in, problems := Problems())
    problems.raise_any()
    return study


def examine_study(keys: Mapping[str, Any], files: Sequence[Path], typed_in: Path | None, problems: Problems) -> Study:
    """As much of the study as is sound, with the rest in `problems`. It raises them only if nothing is left."""
    if not files and not keys.keys() & {"recordings", "bids"}:
        files = [PRESETS / "demo.yaml"]
        keys = merged(own_yaml(files[0]), keys)
    return _examined(keys, files, typed_in, problems)


def _on_its_own(keys: Mapping[str, Any]) -> Study:
    """From whole keys with absolute paths."""
    study = _examined(keys, [], None, problems := Problems())
    problems.raise_any()
    return study


def _examined(keys: Mapping[str, Any], files: Sequence[Path], typed_in: Path | None, problems: Problems) -> Study:
    name, schema = files[-1].name if files else "the study", study_schema()
    validator, written = Draft202012Validator(schema), as_meant(keys, schema)
    problems += [f"{name}: {problem}" for problem in problems_in(written, validator)]
    if sum(origin in written for origin in ORIGINS) != 1:
        problems.append(f"{name}: give exactly one of the keys {listing(ORIGINS)}.")
    if not written.get("papers") and "connectivity" not in written:
        problems.append(f'{name}: there is nothing to measure. Add "connectivity: {{}}", or some "papers".')
    given = without_mistakes(written, validator)
    if given is None or sum(origin in given for origin in ORIGINS) != 1:
        raise InputError(*problems)

    _resolve_paths(given, schema, [(file, read_study_file(file)) for file in files], typed_in or Path.cwd())
    config = with_defaults(given, schema)
    for paper, section in config["papers"].items():
        problems += [f"{name}: papers.{paper}.{text}" for text in tidy_section(section, given["papers"][paper])]
    if "connectivity" in config:
        problems += [
            f"{name}: connectivity.{text}" for text in tidy_connectivity(config["connectivity"], given["connectivity"])
        ]
    problems += [f"{name}: {text}" for text in tidy_channels(config)]
    of_question = schema["properties"]["questions"]["additionalProperties"]
    config["questions"] = {name: with_defaults(keys, of_question) for name, keys in config["questions"].items()}
    study = Study(cast("StudyKeys", config), given)
    before = len(problems)
    with problems.collecting():
        _find_sources(study, problems)
    if "connectivity" in config and not config["connectivity"]["conditions"]:
        config["connectivity"]["conditions"] = sorted({source.condition for source in study.sources})
    if study.sources and len(problems) == before:
        with problems.collecting():
            _check_names(study, name)
        _name_unused(study)
    with problems.collecting():
        tables = participant_tables(study)
        with problems.collecting():
            _find_traits(study, tables, name)
        if study.sources and study.analyses:
            resolve_questions(study, tables, name)
            study.people = people_of(study, tables)
    if study.config["mirror"] and not Path(study.config["mirror"]).is_dir():
        problems.append(f'{name}: the mirror "{study.config["mirror"]}" is not a folder.')
    problems += [
        f'{name}: the pattern set "{file}" does not exist.' for file in study.pattern_sets if not Path(file).is_file()
    ]
    if study.config["robustness"] and not problems:
        with problems.collecting():
            in_files = [file for file in files if "robustness" in read_study_file(file)]
            folder = in_files[-1].parent if in_files else typed_in or Path.cwd()
            add_choices(study, _on_its_own, folder, name)
    add_halves(study)
    study.warnings = list(dict.fromkeys(study.warnings))
    return study


def merged(base: Mapping[str, Any], top: Mapping[str, Any]) -> dict[str, Any]:
    nested = [key for key in top if isinstance(top[key], Mapping) and isinstance(base.get(key), Mapping)]
    return {**base, **top, **{key: merged(base[key], top[key]) for key in nested}}


def _resolve_paths(section: dict[str, Any], schema: Schema, files: list[tuple[Path, Any]], otherwise: Path) -> None:
    """A path is relative to the file that names it. `files` are the study files, each with its part of `section`."""
    for key, value in section.items():
        rule = schema["properties"][key]
        written = [(file, keys[key]) for file, keys in files if isinstance(keys, dict) and key in keys]
        if "properties" in rule:
            _resolve_paths(value, rule, written, otherwise)
        elif rule.get("format") == "path" and value:
            folder = next((file.parent for file, text in reversed(written) if str(text) == value), otherwise)
            section[key] = str(on_disk(folder / Path(value.replace("\\", "/")).expanduser()).resolve())


def _find_sources(study: Study, problems: Problems) -> None:
    if study.simulated:
        settings = study.config["simulate"]
        for batch, subjects in in_batches(cohort.subjects(settings), study.config["batch_size"]).items():
            study.sources += [
                Source(subject, condition, name, f"{study.simulated_folder(batch)}/{name}.edf")
                for subject in subjects
                for condition, name in cohort.recordings(subject, settings)
            ]
    elif "bids" in study.config:
        study.sources = bids.read_sources(study.config["bids"], participant_tables(study), problems, study.warnings)
    else:
        study.sources = read_sources(Path(study.config["recordings"]), problems, study.warnings)


def _check_names(study: Study, name: str) -> None:
    found = sorted({source.condition for source in study.sources})
    named = {f"{study.key_of(own)}.conditions": section["conditions"] for own, section in study.analyses.items()}
    if isinstance(study.config["sampled_in_turn"], list):
        named["sampled_in_turn"] = study.config["sampled_in_turn"]
    problems = Problems(
        f'{name}: {key}: no recording has the condition "{condition}".'
        f"{did_you_mean(condition, found)} The recordings have {listing(found)}."
        for key, conditions in named.items()
        for condition in conditions
        if condition not in found
    )
    subjects = {source.subject for source in study.sources}
    for paper, section in study.papers.items():
        problems += [
            f'{name}: papers.{paper}.people: there is no subject "{person}".{did_you_mean(person, subjects)} '
            'A name with leading zeros needs quotes, as in "007".'
            for person in section.get("people", [])
            if person not in subjects and person != "all"
        ]
    problems.raise_any()


def _name_unused(study: Study) -> None:
    """Rows whose condition no analysis has. One that is nearly a used one is a slip."""

    def plain(condition: str) -> str:
        return re.sub(r"[\W_]", "", condition.casefold())

    used = {plain(name): name for section in study.analyses.values() for name in section["conditions"]}
    listed = [] if study.simulated else study.sources
    for condition in sorted({source.condition for source in listed} - set(used.values())):
        places = listing((source.place for source in listed if source.condition == condition), 4)
        meant, others = named_condition(condition)
        spelled = plain(meant if meant and not plain(others) else condition)
        alike = [name for name in used if re.findall(r"\d+", name) == re.findall(r"\d+", spelled)]
        hints = [f' Did you mean "{used[name]}"?' for name in get_close_matches(spelled, alike, 1, 0.88)]
        study.warnings.append(f'{places}: no analysis uses the condition "{condition}".{"".join(hints)}')
        study.slips += study.warnings[-1:] * len(hints)


def participant_tables(study: Study) -> list[Table]:
    tables = [read_participants(Path(file))] if (file := study.config["participants"]) else []
    tables += bids.read_tables(Path(study.config["bids"]["root"])) if "bids" in study.config else []
    study.warnings += [warning for table in tables for warning in table.warnings]
    if study.simulated and not tables:
        people = cohort.participants(cohort.subjects(study.config["simulate"]), study.config["seed"])
        tables = [Table(Path("the simulated cohort"), list(people[0]), list(starmap(Row, enumerate(people))))]
    return tables


def _find_traits(study: Study, tables: Sequence[Table], name: str) -> None:
    columns = sorted({text for own in study.analyses.values() for key in TRAIT_KEYS if (text := own.get(key))})
    visits, problems = sorted({source.visit for source in study.sources}), Problems()
    for table in tables[:1]:
        rows_by_visit(table, visits, study.warnings)
    for column in columns:
        with problems.collecting():
            if not tables:
                raise InputError(
                    f'{name}: "{column}" names a column of the participants table, but there is no key "participants".'
                )
            is_age = any(section.get("age") == column for section in study.analyses.values())
            study.traits[column] = numbers_in(tables, column, visits, study.warnings, is_age=is_age)
    problems.raise_any()
    for analysis, section in study.analyses.items():
        measured = {source.subject for source in study.sources if source.condition in section["conditions"]}
        traits = study.traits_for(analysis)
        for key in TRAIT_KEYS:
            if key in traits and (without := sorted(measured - traits[key].keys())):
                study.warnings.append(
                    f'{analysis}: no "{section[key]}" for {listing(without)}. They keep their measures and are '
                    "left out of the analyses that need it."
                )
