"""An analysis's `figures` stage. A figure is drawn from one table alone, which is saved beside it."""

import hashlib
import re
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from eegsync.declarations.settings import Drawn
from eegsync.jobs.job import Job
from eegsync.plots.style import notice, save, theme
from eegsync.store.parquet import read_frame
from eegsync.store.tsv import write_tsv

Drawing = Callable[[pd.DataFrame], Figure]


def draw(drawing: Drawing, plotted: pd.DataFrame, stem: Path, *, simulated: bool) -> None:
    with theme():
        figure = notice(plotted["reason"].iloc[0]) if list(plotted) == ["reason"] else drawing(plotted)
        save(figure, stem, simulated=simulated)
    write_tsv(f"{stem}.tsv", plotted)


def file_name(text: str) -> str:
    """A user's name as a file's. Where characters are replaced, a checksum keeps different names apart."""
    plain = re.sub(r"[^\w-]", "_", text)[:60].lstrip("-")
    return plain if plain == text else f"{plain}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def write_figures(job: Job[Drawn], drawings: Mapping[str, Drawing]) -> None:
    """Each figure of the catalogue; one whose name starts with `person` is drawn for each subject in its table."""
    folder, simulated = Path(job.output.images[0]).parent, job.settings["simulated"]
    for path in map(Path, job.input.plotted):
        plotted = read_frame(path)
        if not path.stem.startswith("person"):
            draw(drawings[path.stem], plotted, folder / path.stem, simulated=simulated)
            continue
        Path(job.output.people).mkdir(exist_ok=True)
        for subject, own in plotted.groupby("subject", sort=True) if "subject" in plotted else []:
            stem = Path(job.output.people) / f"{file_name(subject)}{path.stem.removeprefix('person')}"
            draw(drawings[path.stem], own, stem, simulated=simulated)
