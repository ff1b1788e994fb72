"""Folders of results with made-up values, as a run leaves them."""

from pathlib import Path

import numpy as np

from eegsync.declarations.measure import measures_of
from eegsync.recordings.bands import Band
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.store.batches import gather, write_metrics
from eegsync.store.metrics import Metrics
from support.making import TEN

THETA, ALPHA = Band("theta", 4, 8), Band("alpha", 8, 13)


def metrics_of(subject, condition="rest", session="", run="1"):
    return Metrics(Recording(subject, condition, f"{session}{run}", TEN, 250, 0, session=session))


def stored(folder, recordings, measures=None):
    """Write an analysis's metrics.parquet into its folder, by default with the measures of the folder's name."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    write_metrics(folder / "batch.parquet", measures or measures_of(folder.name), recordings)
    gather([folder / "batch.parquet"], folder / "metrics.parquet")
    (folder / "batch.parquet").unlink()
    return folder / "metrics.parquet"


def store_eyes():
    """results/eyes in the current folder, which the examples of the manual and the docstrings open."""
    rng, recordings = np.random.default_rng(0), []
    for number in range(1, 13):
        for condition in ("eyes_closed", "eyes_open"):
            recordings.append(metrics_of(f"S{number:03}", condition))
            for band in (THETA, ALPHA):
                recordings[-1].add("dwpli", rng.random(45), band, pairs_of(TEN))
                recordings[-1].add("power", rng.random(10), band, TEN)
    return stored("results/eyes/connectivity", recordings)
