"""A sample is the windows that one estimate rests on: those of one recording, or of several that are pooled."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from eegsync.connectivity.settings import Settings
from eegsync.connectivity.windows import evenly
from eegsync.errors import UnusableRecording, listing
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.recordings.recording import Recording


class Run(NamedTuple):
    """A recording whose signals are read only when they are needed."""

    recording: Recording
    signals: Callable[[], FloatArray]
    """Gives the shape (sites, samples), or (sites, trials, samples) for trials that lie end to end."""


class Part(NamedTuple):
    """The windows that one run gives to a sample. Stored cross-spectra have none."""

    run: Run
    starts: IntArray
    length: int
    moves: tuple[int, ...] = (0,)
    """By how many samples the windows lie later than `starts`, at each of the times."""

    @property
    def spans(self) -> list[list[int]]:
        return [[start, start + self.moves[-1] + self.length] for start in self.starts.tolist()]


class ToRegions(NamedTuple):
    regions: list[str]
    sites: list[str]
    matrices: dict[str, FloatArray]
    """By band, shape (regions, sites)."""
    n_independent: int
    """How many of the sites are left after ICA and interpolation."""
    gap_mm: float
    """How far the worst covered part of the scalp lies from any of them."""


@dataclass(frozen=True)
class Sample:
    condition: str
    parts: list[Part]
    """Their runs have the same sites and reach; see `made_alike`."""
    to_regions: ToRegions | None = None
    """With it, the nodes are regions and not the sites."""

    @property
    def recording(self) -> Recording:
        """The first, which speaks for all in its sites and reach."""
        return self.parts[0].run.recording

    @property
    def windows(self) -> int:
        return sum(len(part.starts) for part in self.parts)

    @property
    def nodes(self) -> list[str]:
        return self.to_regions.regions if self.to_regions else self.recording.sites

    def at_nodes(self, of_sites: Any, band: str) -> Any:
        """A band's signals or coefficients at the nodes. The sites are the last axis but one."""
        if self.to_regions is None:
            return of_sites
        matrix = np.zeros((len(self.nodes), len(self.recording.sites)), of_sites.real.dtype)
        matrix[:, list(map(self.recording.sites.index, self.to_regions.sites))] = self.to_regions.matrices[band]
        # A real matrix acts on real and imaginary parts alike, which takes half the products.
        return (matrix @ np.ascontiguousarray(of_sites).view(matrix.dtype)).view(of_sites.dtype)

    def thinned(self, wanted: int | str) -> "Sample":
        """With `wanted` of its windows, evenly spaced through all its runs. Too few raise UnusableRecording."""
        if self.recording.stored_hz:
            return self
        is_kept = np.zeros(self.windows, bool)
        is_kept[evenly(np.arange(self.windows), wanted)] = True
        masks = np.split(is_kept, np.cumsum([len(part.starts) for part in self.parts])[:-1])
        parts = [part._replace(starts=part.starts[mask]) for part, mask in zip(self.parts, masks, strict=True)]
        return replace(self, parts=parts)


def is_pooled(recording: Recording, settings: Settings) -> bool:
    return settings["pool"] and not recording.stored_hz


def pools_of(runs: Iterable[Run], settings: Settings) -> list[list[Run]]:
    """One person's runs, in the sets that are measured together. A Laplacian is never pooled with potentials."""
    pools = defaultdict(list)
    for run in runs:
        recording = run.recording
        name = None if is_pooled(recording, settings) else recording.recording
        pools[recording.condition, recording.session, recording.montage, name].append(run)
    return list(pools.values())


def is_referred_anew(settings: Settings) -> bool:
    """Whether pooled runs with different channels can be given one reference: the average of those they share."""
    return settings["reference"] == "average" and settings["sites"] == "all"


def _signals_at(run: Run, sites: Sequence[str], *, refer_anew: bool) -> FloatArray:
    signals = run.signals()[[run.recording.sites.index(site) for site in sites]]
    if refer_anew:
        signals -= signals.mean(axis=0)
    return signals


def made_alike(pool: Sequence[Run], settings: Settings) -> list[Run]:
    """The runs with only the sites and frequencies that all of them have, so that every value has all the windows."""
    recordings = [run.recording for run in pool]
    sites = [site for site in recordings[0].sites if all(site in recording.sites for recording in recordings)]
    if len(sites) < 2:
        names = listing(recording.recording for recording in recordings)
        raise UnusableRecording(f"it has no value, since {names} share no two good channels: exclude the worst of them")
    lowpass_hz = min(recording.highest_hz for recording in recordings)
    highpass_hz = max(recording.highpass_hz for recording in recordings)
    alike = []
    for run in pool:
        signals = run.signals
        if run.recording.sites != sites:
            signals = partial(_signals_at, run, sites, refer_anew=is_referred_anew(settings))
        alike.append(Run(replace(run.recording, sites=sites, lowpass_hz=lowpass_hz, highpass_hz=highpass_hz), signals))
    return alike
