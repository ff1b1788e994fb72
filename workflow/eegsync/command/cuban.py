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
    named = ((NAME.fullmatch(file.name), file) for file in sorted(entries_under(folder, ("results",))))
    return [
        Source(name["subject"].upper(), STATES[name["state"].upper()], file.stem, str(file))
        for name, file in named
        if name
    ]


def people_of(sources: list[Source]) -> dict[str, list[str]]:
    """The columns of a table of participants. A file that cannot be read gives no row; the run names its fault."""
    people = {}
    for source in sources:
        try:
            found = read_mat(source.path, ["age", "sex"])
            people[source.subject] = f"{np.asarray(found['age'], float).item():.2f}", str(found.get("sex", ""))
        except Exception:  # each MAT reader fails in its own way
            continue
    if not people:
        raise InputError(f'None of the {len(sources)} files gives an age. The first is "{sources[0].path}".')
    ages, sexes = zip(*people.values(), strict=True)
    return {"subject": list(people), "age": list(ages), "sex": [re.sub(r"\W", "", text) for text in sexes]}


def with_eyes_closed(preset: str) -> str:
    """The preset for a folder that has Kaiser's own condition."""
    return re.sub(r" *roles: .*\n", "", preset).replace("condition: eyes_open", "condition: eyes_closed")
