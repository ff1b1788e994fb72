"""Write one batch of the simulated cohort."""

from pathlib import Path

from eegsync.job import running
from eegsync.simulate.eeg import simulate, write_edf

with running() as job:
    folder = Path(job.output.folder)
    folder.mkdir(exist_ok=True)
    for subject, condition, name in job.settings["recordings"]:
        scene = simulate(subject, condition, name, job.settings["simulate"], job.settings["seed"])
        write_edf(folder / f"{name}.edf", scene)
