"""People who move without any effect."""

import itertools
import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd

from eegsync.group.findings import found_by
from eegsync.papers.bezerianos.claims import decide
from eegsync.papers.bezerianos.epochs import all_sites
from eegsync.papers.bezerianos.phase import trial_phases
from eegsync.papers.bezerianos.surrogate import TEST_COLUMNS, measure_nulls
from eegsync.simulate.eeg import simulate, write_edf
from eegsync.stats.surrogates import surrogates_of
from support.making import MIRROR, cleaned, defaults

SETTINGS = defaults("bezerianos", surrogates=1)
FIST_RUNS = {"imagined": (4, 8, 12), "real": (3, 7, 11)}


def _run(path, subject, condition, **keys):
    row = {"subject": subject, "condition": condition, "recording": path.stem}
    return cleaned(path, all_sites(SETTINGS), row, reference="neighbours", band_hz=SETTINGS["band_hz"], **keys)[:2]


def surrogate_person(number):
    """One of seven people's fist runs, with their cross-spectra, cues and marks, and nothing tied to the cues."""
    name = f"S{1 + number % 7:03}"
    for condition, runs in FIST_RUNS.items():
        for path in (MIRROR / f"eegmmidb/1.0.0/{name}/{name}R{run:02}.edf" for run in runs):
            recording, signals = _run(path, name, condition, sampled_in_turn=True)
            (surrogate,) = surrogates_of(recording, signals, "linear", 1, number)
            yield replace(recording, subject=f"{name}-{number}"), surrogate


def simulated_person(number, effects=False):
    """With volume conduction, blinks and hum."""
    with tempfile.TemporaryDirectory() as folder:
        for condition, run in itertools.product(FIST_RUNS, range(3)):
            subject, path = f"sim{number}", Path(folder, f"{condition}{run}.edf")
            keys = {"sfreq": 160, "effects": effects, "mixing": True}
            write_edf(path, simulate(subject, condition, path.stem, keys, 0))
            yield _run(path, subject, condition)


def table_of_tests(person, settings=SETTINGS):
    """No test uses the surrogates, so one of each kind is enough."""
    runs = [(recording, dict(arrays)) for recording, arrays in trial_phases(person, settings)]
    return pd.DataFrame(measure_nulls(runs, settings | {"surrogates": 1})[1], columns=TEST_COLUMNS)


def verdicts(people, settings=SETTINGS):
    return found_by(lambda findings: decide(findings, pd.concat(people), settings))
