"""Made-up recordings of a task, measured and asked about without the workflow. Files go to the current folder."""

from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from eegsync.command.loading import load
from eegsync.connectivity.metric import measure_batch
from eegsync.connectivity.settings import measures_written
from eegsync.errors import Problems
from eegsync.questions.answer import answer
from eegsync.recordings.recording import Event, Recording
from eegsync.store.batches import gather, write_metrics

SITES, SFREQ, TRIAL_S = ["F3", "F4", "C3", "C4", "P3", "P4"], 100, 3
TIME_S = np.arange(TRIAL_S * SFREQ) / SFREQ - 1.5
"""Of a trial's samples, from its event."""
COURSE = {
    "events": {"go": "go", "stop": "stop"},
    "window_ms": [-200, 200],
    "times_ms": {"first": -1200, "last": 1200, "step": 100},
    "measures": ["ppc", "dwpli"],
    "bands": {"alpha": [8, 13], "beta": [18, 28]},
}


def around(centre_s):
    return np.exp(-0.5 * ((TIME_S - centre_s) / 0.1) ** 2)


def burst(trials, rng, centre_s=0.5, size=1.0):
    """F3 leads P3 and P4 by a quarter of a cycle at 10 Hz, with another phase in each trial."""
    phases = 2 * np.pi * (10 * TIME_S + rng.random((len(trials), 1)))
    trials[:, 0] += size * around(centre_s) * np.cos(phases)
    trials[:, 4:] += size * (around(centre_s) * np.sin(phases))[:, None]


def evoked(trials, rng):
    """The same in every trial, and a little later at each site."""
    trials += around(0.5) * np.cos(2 * np.pi * 10 * TIME_S - np.arange(len(SITES))[:, None] * 0.4)


def task(subject, rng, plant=None, n_trials=(20, 20), name="run"):
    """Noise that is mixed into neighbouring sites. `plant` changes the trials of "go" in place."""
    names = rng.permutation(np.repeat(["go", "stop"], n_trials))
    sources = rng.standard_normal((len(names), len(SITES), len(TIME_S)))
    trials = sources + 0.5 * np.roll(sources, 1, axis=1)
    if plant:
        of_go = trials[names == "go"]
        plant(of_go, rng)
        trials[names == "go"] = of_go
    events = [Event((TRIAL_S * index) * SFREQ + 150, str(event)) for index, event in enumerate(names)]
    signals = np.hstack(list(trials))
    return Recording(subject, "task", name, SITES, SFREQ, signals.shape[1], events=events), {"signal": signals}


class TaskLab:
    """12 people, of whom the even ones are patients. `plant_in` has the subjects that get the `plant`."""

    def __init__(self, plant=None, plant_in=range(12), n_trials=(20, 20), seed=0, **keys):
        rng, subjects = np.random.default_rng(seed), [f"{number:02}" for number in range(12)]
        people = {"subject": subjects, "group": ["patient", "control"] * 6, "age": rng.integers(20, 60, 12)}
        pd.DataFrame(people).to_csv("people.csv", index=False)
        for subject in subjects:
            Path(f"{subject}.edf").touch()
        listed = {"subject": subjects, "condition": "task", "path": [f"{subject}.edf" for subject in subjects]}
        pd.DataFrame(listed).to_csv("recordings.csv", index=False)
        self.keys = {"analyses": {"course": COURSE | keys}}
        settings = self.load().analyses["course"].settings | {"reference": "as_recorded"}
        runs = [task(name, rng, plant if int(name) in plant_in else None, n_trials) for name in subjects]
        Path("course").mkdir(exist_ok=True)
        write_metrics("batch.parquet", measures_written(settings), measure_batch(runs, settings))
        gather(["batch.parquet"], "course/metrics.parquet")
        facts = {"session": "", "analysis": "course", "status": "used", "sfreq": SFREQ, "cross_spectra": None}
        self.qc = pd.DataFrame(listed | facts | {"recorded_reference": "Cz", "sites_recorded": 6, "windows": 20})
        self.table = pd.read_parquet("course/metrics.parquet")

    def load(self, **question):
        study = {"study": "s", "recordings": "recordings.csv", "participants": "people.csv"} | self.keys
        questions = {"questions": {"q": {"permutations": 499} | question}} if question else {}
        Path("study.yaml").write_text(yaml.safe_dump(study | questions, sort_keys=False))
        loaded = load("study.yaml", [], problems := Problems())
        problems.raise_any()
        return loaded

    def ask(self, **keys):
        return answer("q", self.load(**keys).questions["q"], {"course": ["course/metrics.parquet"]}, self.qc)

    def pair(self, condition, site_a="F3", site_b="P3", measure="ppc", band="alpha"):
        """Subjects by times."""
        cells = self.table[["condition", "site_a", "site_b", "measure", "band"]]
        rows = self.table[(cells == [condition, site_a, site_b, measure, band]).all(axis=1)]
        return rows.pivot(index="subject", columns="time_ms", values="value")
