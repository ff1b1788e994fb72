"""A study as the command line names it."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.files.layout import PRESETS
from eegsync.study.file import read_study_file
from eegsync.study.resolve import examine_study, merged
from eegsync.study.study import Study


def presets() -> dict[str, Path]:
    return {file.stem: file for file in sorted(PRESETS.glob("*.yaml"))}


def _study_file(name: str) -> Path:
    """The file of this name, or else the preset."""
    file = Path(name) if Path(name).is_file() else presets().get(name, Path(name))
    # A missing file with a suffix is left to read_study_file, which has a message for it.
    if file.is_dir() or not (file.suffix or file.exists()):
        hint = did_you_mean(name, presets()) or f" The presets are {listing(presets())}."
        raise InputError(
            f'"{name}" is no study file or preset.{hint} For a folder of recordings, start with `eegsync init`.'
        )
    if file.suffix.lower() in (".tsv", ".csv", ".xlsx"):
        raise InputError(f'"{name}" is a table. Give the study file that names it, such as study.yaml.')
    return file


def _parsed_override(override: str) -> dict[str, Any]:
    """KEY=VALUE as {key: value}."""
    key, equals_sign, value = override.partition("=")
    if equals_sign:
        with contextlib.suppress(yaml.YAMLError):
            return {key: yaml.load(value, yaml.BaseLoader)}
    raise InputError(f'--config takes KEY=VALUE, with the value as YAML; "{override}" is not that.')


def load(name: str, overrides: Sequence[str], problems: Problems) -> Study:
    """Read the study of a file or a preset, with `overrides` of the form KEY=VALUE. Its faults go into `problems`."""
    file = _study_file(name)
    keys = read_study_file(file)
    lacks_table = file.parent == PRESETS and "recordings" in keys and not (PRESETS / keys["recordings"]).exists()
    if lacks_table and not any(override.startswith("recordings=") for override in overrides):
        raise InputError(f'The preset "{name}" needs tables of your copy of the data. Run: eegsync init FOLDER')
    for override in overrides:
        keys = merged(keys, _parsed_override(override))
    return examine_study(keys, [file.resolve()], Path.cwd(), problems)
