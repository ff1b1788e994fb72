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
TONE_EVERY_S = 2
"""With eyes open, the event `tone` comes at this interval."""


def subjects(settings: Simulation) -> list[str]:
    """The names of the simulated people."""
    return [f"sim{number:03}" for number in range(1, settings["subjects"] + 1)]


def recordings(subject: str, settings: Simulation) -> list[tuple[str, str]]:
    """The condition and name of each of a subject's recordings. Only the first few subjects also move."""
    named = [(condition, f"{subject}_{condition}") for condition in settings["conditions"]]
    if _number(subject) <= settings["movers"]:
        for condition in MOVING:
            named += [(condition, f"{subject}_{condition}_{run}") for run in range(1, RUNS + 1)]
    return named


def traits(names: Iterable[str], seed: int) -> dict[str, dict[str, float]]:
    """Each person's age and IQ, which are independent of each other."""
    ages, iqs = {}, {}
    for name in names:
        rng = random.Random(seed_of(seed, name, "traits"))
        ages[name] = round(rng.uniform(*AGES), 1)
        iqs[name] = float(round(rng.gauss(IQ_MEAN, IQ_SD)))
    return {"age": ages, "iq": iqs}


def _number(subject: str) -> int:
    return int(subject.removeprefix("sim"))


def is_patient(subject: str) -> bool:
    """Every second subject is a patient."""
    return _number(subject) % 2 == 0


def participants(names: list[str], seed: int) -> list[dict[str, str]]:
    """The rows of the cohort's table of participants."""
    numbers = traits(names, seed)
    return [
        {"subject": name, "group": "patient" if is_patient(name) else "control"}
        | {column: str(values[name]) for column, values in numbers.items()}
        for name in names
    ]
