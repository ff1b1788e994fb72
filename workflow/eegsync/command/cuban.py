"""The first wave of the Cuban normative database, whose files hold each person's age and sex."""

import re
from pathlib import Path

import numpy as np
from pymatreader import read_mat

from eegsync.errors import InputError
from eegsync.files.paths import entries_under
from eegsync.study.sources import Source

PRESET = "cuban"
NAME = re.compile(r"(?P<state>[AB])(?P<subject>NR[A-Z]\d{4})_cross\.mat", re.IGNORECASE)
STATES = {"A": "eyes_closed", "B": "eyes_open"}


def recordings_in(folder: Path) -> list[Source]:
    """The files below the folder that are named as the database names them, such as ANRA0101_cross.mat."""
    sources = []
    for file in sorted(entries_under(folder, skipped=("results",))):
        name = NAME.fullmatch(file.name)
        if name:
            sources.append(Source(name["subject"].upper(), STATES[name["state"].upper()], file.stem, str(file)))
    return sources


def people_of(sources: list[Source]) -> dict[str, list[str]]:
    """The columns of a table of participants. A file that cannot be read gives no row; the run names its fault."""
    ages, sexes = {}, {}
    for source in sources:
        try:
            variables = read_mat(source.path, ["age", "sex"])
            age = np.asarray(variables["age"], float).item()
        except Exception:  # each MAT reader fails in its own way
            continue
        ages[source.subject] = f"{age:.2f}"
        sexes[source.subject] = re.sub(r"\W", "", str(variables.get("sex", "")))
    if not ages:
        raise InputError(f'None of the {len(sources)} files gives an age. The first is "{sources[0].path}".')
    return {"subject": list(ages), "age": list(ages.values()), "sex": list(sexes.values())}


def with_eyes_closed(preset: str) -> str:
    """The preset's text for a folder that has eyes closed, which is Kaiser's own condition."""
    return re.sub(r" *roles: .*\n", "", preset).replace("condition: eyes_open", "condition: eyes_closed")
