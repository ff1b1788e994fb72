"""The same estimates with the trials' window moved to each of `times_ms`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eegsync.connectivity.estimate import estimated
from eegsync.connectivity.estimates import Estimates
from eegsync.connectivity.samples import Part, Sample
from eegsync.connectivity.settings import Settings
from eegsync.declarations.times import centres_ms
from eegsync.numerics.runs import covered


def _held(part: Part) -> Part:
    """With its trials' samples in memory, so that the runs of a pool are not read again at every time."""
    is_needed = covered(part.spans, part.run.recording.n_samples)
    signals = part.run.signals().compress(is_needed, axis=1)
    n_dropped_before = np.cumsum(~is_needed)[part.starts]
    return part._replace(run=part.run._replace(signals=lambda: signals), starts=part.starts - n_dropped_before)


def at_each_time(sample: Sample, settings: Settings) -> Iterator[tuple[float | None, Sample]]:
    """Each time with the sample whose windows lie there; or the sample itself, if there are no times."""
    if not settings["times_ms"]:
        yield None, sample
        return
    parts = [_held(part) for part in sample.parts if len(part.starts)]
    for position, time_ms in enumerate(centres_ms(settings["times_ms"], settings["window_ms"])):
        moved = [part._replace(starts=part.starts + part.moves[position], moves=(0,)) for part in parts]
        yield time_ms, replace(sample, parts=moved)


def estimated_over_time(sample: Sample, settings: Settings) -> Iterator[Estimates]:
    for time_ms, moved in at_each_time(sample, settings):
        yield replace(estimated(moved, settings), time_ms=time_ms)
