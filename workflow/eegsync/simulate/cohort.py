"""Who is in the simulated cohort and what they recorded. The Snakefile imports this, so it needs no NumPy."""

import random
from collections.abc import Iterable

from eegsync.declarations.settings import Simulation
from eegsync.numerics.seeds import seed_of

AGES = (5.0, 35.0)
IQ_MEAN, IQ_SD = 105.0, 17.0
MOVING, RUNS = ("real", "imagined"), 3
TRIALS, REST_S, MOVE_S = 8, 4, 2
"""A run of movement alternates rest (the event T0) and movement (T2)."""


def subjects(settings: Simulation) -> list[str]:
    return [f"sim{number:03}" for number in range(1, settings["subjects"] + 1)]


def recordings(subject: str, settings: Simulation) -> list[tuple[str, str]]:
    """Condition and name of each of a subject's recordings."""
    resting = [(condition, f"{subject}_{condition}") for condition in settings["conditions"]]
    runs = range(1, RUNS + 1) if int(subject.removeprefix("sim")) <= settings["movers"] else ()
    return resting + [(condition, f"{subject}_{condition}_{run}") for condition in MOVING for run in runs]


def traits(names: Iterable[str], seed: int) -> dict[str, dict[str, float]]:
    """Age and IQ, independent of each other."""
    draws = {name: random.Random(seed_of(seed, name, "traits")) for name in names}
    ages = {name: round(draw.uniform(*AGES), 1) for name, draw in draws.items()}
    return {"age": ages, "iq": {name: float(round(draw.gauss(IQ_MEAN, IQ_SD))) for name, draw in draws.items()}}


def is_patient(subject: str) -> bool:
    return int(subject.removeprefix("sim")) % 2 == 0


def participants(names: list[str], seed: int) -> list[dict[str, str]]:
    """As the rows of a table of participants."""
    numbers = traits(names, seed)
    return [
        {"subject": name, "group": "patient" if is_patient(name) else "control"}
        | {column: str(values[name]) for column, values in numbers.items()}
        for name in names
    ]
