"""From the keys of a study file to a checked study."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator

from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.layout import PRESETS, own_yaml
from eegsync.recordings.sites import in_order
from eegsync.simulate import cohort
from eegsync.study.batches import in_batches
from eegsync.study.participants import Traits, numbers_in, read_participants, rows_by_subject
from eegsync.study.schema import Schema, as_meant, problems_in, study_schema, with_defaults
from eegsync.study.sections import tidy_channels, tidy_section
from eegsync.study.sources import Source, read_sources

ORIGINS = ("recordings", "simulate")
TRAIT_KEYS = ("age", "score")


@dataclass
class Study:
    config: dict[str, Any]
    sources: list[Source] = field(default_factory=list)
    traits: Traits = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def papers(self) -> dict[str, dict[str, Any]]:
        return dict(self.config["papers"])

    @property
    def simulated(self) -> bool:
        return "simulate" in self.config

    @property
    def results(self) -> str:
        return f"results/{self.config['study']}"

    @property
    def pattern_sets(self) -> list[str]:
        return [section["patterns"] for section in self.papers.values() if section.get("patterns")]

    @property
    def tables(self) -> list[str]:
        """Every input that is no recording."""
        return [self.config[key] for key in ("recordings", "participants") if self.config.get(key)] + self.pattern_sets

    @cached_property
    def batches(self) -> dict[str, list[Source]]:
        by_subject = defaultdict(list)
        for source in self.sources:
            by_subject[source.subject].append(source)
        return {
            batch: sorted((s for subject in subjects for s in by_subject[subject]), key=lambda s: s.identity)
            for batch, subjects in in_batches(by_subject, self.config["batch_size"]).items()
        }

    def sources_for(self, paper: str, batch: str) -> list[Source]:
        conditions = self.papers[paper]["conditions"]
        return [source for source in self.batches[batch] if source.condition in conditions]

    def batches_for(self, paper: str) -> list[str]:
        return [batch for batch in self.batches if self.sources_for(paper, batch)]

    def preparation(self, paper: str) -> dict[str, Any]:
        """The settings of `preprocess`. An event-related paper takes its own Laplacian, which needs no reference."""
        own = self.papers[paper]
        shared = {key: self.config[key] for key in ("channel_names", "reference", "mains", "artifacts")}
        shared |= {"band_hz": own.get("band_hz"), "sfreq": own.get("sfreq"), "events": "event" in own}
        if "event" in own:
            sites = in_order({*own["contralateral_sites"], *own["ipsilateral_sites"]})
            return shared | {"sites": sites, "reference": "neighbours"}
        return shared | {"sites": own["sites"]}

    def traits_for(self, paper: str) -> Traits:
        """The paper's `age` and `score`, for the subjects that it measures."""
        section = self.papers[paper]
        subjects = {source.subject for source in self.sources if source.condition in section["conditions"]}
        return {
            key: {s: value for s, value in sorted(self.traits[section[key]].items()) if s in subjects}
            for key in TRAIT_KEYS
            if section.get(key)
        }


def resolve_study(keys: Mapping[str, Any], files: Sequence[Path] = (), typed_in: Path | None = None) -> Study:
    """Check a study and fill in its defaults; an InputError lists every problem that was found.

    Parameters
    ----------
    keys : the study files' keys, merged, with those of the command line on top
    files : the study files. With none, and no recordings in `keys`, the study is the demo.
    typed_in : the folder that a path from the command line is relative to
    """
    if not files and not any(origin in keys for origin in ORIGINS if origin != "simulate"):
        files = [PRESETS / "demo.yaml"]
        keys = _merged(own_yaml(files[0]), keys)
    name = files[-1].name if files else "the study"
    schema = study_schema()
    given = as_meant(keys, schema)
    problems = Problems(f"{name}: {problem}" for problem in problems_in(given, Draft202012Validator(schema)))
    if sum(origin in given for origin in ORIGINS) != 1:
        problems.append(f"{name}: give exactly one of the keys {listing(ORIGINS)}.")
    problems.raise_any()

    study = Study(with_defaults(given, schema))
    _resolve_paths(
        study.config, schema, [(file, yaml.safe_load(file.read_bytes())) for file in files], typed_in or Path.cwd()
    )
    for paper, section in study.papers.items():
        problems += [f"{name}: papers.{paper}.{text}" for text in tidy_section(section, given["papers"][paper])]

    problems += [f"{name}: {text}" for text in tidy_channels(study.config)]

    def attempt(step: Callable[[], None]) -> None:
        try:
            step()
        except InputError as error:
            problems.extend(error.problems)

    attempt(lambda: _find_sources(study))
    if study.sources:
        attempt(lambda: _check_names(study, name))
    attempt(lambda: _find_traits(study, name))
    if study.config["mirror"] and not Path(study.config["mirror"]).is_dir():
        problems.append(f'{name}: the mirror "{study.config["mirror"]}" is not a folder.')
    problems += [
        f'{name}: the pattern set "{file}" does not exist.' for file in study.pattern_sets if not Path(file).is_file()
    ]
    problems.raise_any()
    return study


def _merged(base: Mapping[str, Any], top: Mapping[str, Any]) -> dict[str, Any]:
    nested = [key for key in top if isinstance(top[key], Mapping) and isinstance(base.get(key), Mapping)]
    return {**base, **top, **{key: _merged(base[key], top[key]) for key in nested}}


def _resolve_paths(section: dict[str, Any], schema: Schema, files: list[tuple[Path, Any]], otherwise: Path) -> None:
    """A path is relative to the file that names it. `files` are the study files, each with its part of `section`."""
    for key, value in section.items():
        rule = schema["properties"][key]
        written = [(file, keys[key]) for file, keys in files if isinstance(keys, dict) and key in keys]
        if "properties" in rule:
            _resolve_paths(value, rule, written, otherwise)
        elif rule.get("format") == "path" and value:
            folder = next((file.parent for file, text in reversed(written) if str(text) == value), otherwise)
            section[key] = str((folder / Path(value.replace("\\", "/")).expanduser()).resolve())


def _find_sources(study: Study) -> None:
    if study.simulated:
        settings = study.config["simulate"]
        for batch, subjects in in_batches(cohort.subjects(settings), study.config["batch_size"]).items():
            study.sources += [
                Source(subject, condition, name, f"{study.results}/work/simulate/{batch}/{name}.edf")
                for subject in subjects
                for condition, name in cohort.recordings(subject, settings)
            ]
    else:
        study.sources, warnings = read_sources(Path(study.config["recordings"]))
        study.warnings += warnings


def _check_names(study: Study, name: str) -> None:
    found = sorted({source.condition for source in study.sources})
    problems = Problems(
        f'{name}: papers.{paper}.conditions: no recording has the condition "{condition}".'
        f"{did_you_mean(condition, found)} The recordings have {listing(found)}."
        for paper, section in study.papers.items()
        for condition in section["conditions"]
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


def _find_traits(study: Study, name: str) -> None:
    columns = sorted({section[key] for section in study.papers.values() for key in TRAIT_KEYS if section.get(key)})
    subjects = sorted({source.subject for source in study.sources})
    problems = Problems()
    if study.config["participants"]:
        table = read_participants(Path(study.config["participants"]))
        study.warnings += table.warnings
        rows = rows_by_subject(table, subjects, study.warnings)
        for column in columns:
            try:
                study.traits[column] = numbers_in(table, rows, column)
            except InputError as error:
                problems += error.problems
    else:
        study.traits = cohort.traits(subjects, study.config["seed"]) if study.simulated else {}
        problems += [
            f'{name}: "{column}" names a column of the participants table, but there is no key "participants".'
            for column in columns
            if column not in study.traits
        ]
    problems.raise_any()
    for paper, section in study.papers.items():
        measured = {source.subject for source in study.sources if source.condition in section["conditions"]}
        for key, values in study.traits_for(paper).items():
            if without := sorted(measured - values.keys()):
                study.warnings.append(
                    f'{paper}: no "{section[key]}" for {listing(without)}. They keep their measures and are '
                    "left out of the analyses that need it."
                )
