"""A study as the command line names it."""

from collections.abc import Sequence
from pathlib import Path

import yaml

from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.files.layout import PRESETS
from eegsync.study.file import read_study_file
from eegsync.study.resolve import examine_study, merged
from eegsync.study.study import Study


def presets() -> dict[str, Path]:
    return {file.stem: file for file in sorted(PRESETS.glob("*.yaml"))}


def load(name: str, overrides: Sequence[str], problems: Problems) -> Study:
    """`name` is a file or a preset, and `overrides` are KEY=VALUE."""
    file = Path(name) if Path(name).is_file() else presets().get(name, Path(name))
    if file.is_dir() or not (file.suffix or file.exists()):
        known = did_you_mean(name, presets()) or f" The presets are {listing(presets())}."
        raise InputError(
            f'"{name}" is no study file or preset.{known} For a folder of recordings, start with `eegsync init`.'
        )
    if file.suffix.lower() in (".tsv", ".csv", ".xlsx"):
        raise InputError(f'"{name}" is a table. Give the study file that names it, such as study.yaml.')
    keys = read_study_file(file)
    is_preset = file.parent == PRESETS and not any(own.startswith("recordings=") for own in overrides)
    if is_preset and "recordings" in keys and not (PRESETS / keys["recordings"]).exists():
        raise InputError(f'The preset "{name}" needs tables of your copy of the data. Run: eegsync init FOLDER')
    for override in overrides:
        key, has_value, value = override.partition("=")
        try:
            keys = merged(keys, {key: yaml.load(value, yaml.BaseLoader)})
        except yaml.YAMLError:
            has_value = ""
        if not has_value:
            raise InputError(f'--config takes KEY=VALUE, with the value as YAML; "{override}" is not that.')
    return examine_study(keys, [file.resolve()], Path.cwd(), problems)
