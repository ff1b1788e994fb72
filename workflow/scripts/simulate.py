"""Write one batch of the simulated cohort."""

from pathlib import Path
from typing import TypedDict

from eegsync.declarations.settings import Simulation
from eegsync.jobs.job import running
from eegsync.simulate.eeg import simulate, write_edf


class Settings(TypedDict):
    recordings: list[tuple[str, str, str]]
    simulate: Simulation
    seed: int


with running(Settings) as job:
    folder = Path(job.output.folder)
    folder.mkdir(exist_ok=True)
    for subject, condition, name in job.settings["recordings"]:
        scene = simulate(subject, condition, name, job.settings["simulate"], job.settings["seed"])
        write_edf(folder / f"{name}.edf", scene)
