"""One recording's connectivity, and all that follows from its pairs: sites, regions, the whole head and its graph."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from typing import TYPE_CHECKING

import numpy as np

from eegsync.errors import InputError, did_you_mean, listing
from eegsync.measures.graphs import GRAPH
from eegsync.measures.moments import nanmean
from eegsync.measures.peaks import alpha_peak
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.pairs import square
from eegsync.recordings.bands import Band
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import IDENTITY, REGIONS, Metrics, metrics_schema

if TYPE_CHECKING:
    from pandas import DataFrame

FEWEST_FOR_A_GRAPH = 4
Regions = Mapping[str, Sequence[str]]


@dataclass(repr=False)
class Estimates:
    sites: list[str]
    bands: list[Band]
    windows: int
    """0 where stored cross-spectra leave it unknown."""
    hz: FloatArray
    pairs: dict[str, FloatArray] = field(default_factory=dict)
    """Shape (bands, pairs)."""
    by_frequency: dict[str, FloatArray] = field(default_factory=dict)
    """The whole head's, shape (bins,); NaN outside the bands' range."""
    chance: dict[str, float] = field(default_factory=dict)
    power: FloatArray | None = None
    """In each bin, shape (sites, bins)."""

    def bins_of(self, low_hz: float, high_hz: float) -> slice:
        """Without 0 Hz, which a window has lost."""
        first, last = np.searchsorted(self.hz, [max(low_hz - 1e-9, 1e-9), high_hz - 1e-9]).tolist()
        return slice(first, last)

    @property
    def span(self) -> slice:
        return self.bins_of(min(band.low_hz for band in self.bands), max(band.high_hz for band in self.bands))


def _members(found: Estimates, regions: Regions) -> Iterator[tuple[str, FloatArray]]:
    return ((name, np.flatnonzero(np.isin(found.sites, sites))) for name, sites in regions.items())


def _add_pairs(metrics: Metrics, found: Estimates, name: str, regions: Regions, pairs: list[tuple[str, str]]) -> None:
    for band, values in zip(found.bands, found.pairs[name], strict=True):
        matrix = square(values)
        metrics.add(name, nanmean(values), band)
        metrics.add(name, nanmean(matrix, axis=1), band, found.sites)
        metrics.add(name, values, band, pairs)
        for (a, rows), (b, columns) in combinations_with_replacement(_members(found, regions), 2):
            metrics.add(name, nanmean(matrix[np.ix_(rows, columns)]), band, [(a, b)], cluster=REGIONS)
        if len(found.sites) >= FEWEST_FOR_A_GRAPH and np.isfinite(values).all():
            np.fill_diagonal(matrix, 0)
            for kind, of_graph in GRAPH.items():
                metrics.add(f"{name}_{kind}", of_graph(matrix), band)


def _add_power(metrics: Metrics, found: Estimates, power: FloatArray, regions: Regions) -> None:
    total = power[:, found.span].sum(axis=1)
    for band in found.bands:
        absolute = power[:, found.bins_of(*band[1:])].sum(axis=1)
        for name, values in (("power", absolute), ("relative_power", absolute / np.where(total, total, np.nan))):
            metrics.add(name, nanmean(values), band)
            metrics.add(name, values, band, found.sites)
            for region, rows in _members(found, regions):
                metrics.add(name, nanmean(values[rows]), band, [region], cluster=REGIONS)
    if found.windows:
        whole, *peaks = alpha_peak(np.vstack([power.mean(axis=0), power]), found.hz, found.windows)
        metrics.add("alpha_peak", whole)
        metrics.add("alpha_peak", peaks, at=found.sites)


def rows_of(found: Estimates, recording: Recording, regions: Regions) -> Metrics:
    metrics, pairs = Metrics(recording), pairs_of(found.sites)
    metrics.add("windows", found.windows or np.nan)
    for name in found.pairs:
        metrics.add(f"{name}_chance", found.chance[name])
        _add_pairs(metrics, found, name, regions, pairs)
    if found.power is not None:
        _add_power(metrics, found, found.power, regions)
    for name, values in found.by_frequency.items():
        metrics.add_spectrum(f"{name}_by_frequency", values[found.span], found.hz[found.span])
    return metrics


class Connectivity:
    """What `measure` returns."""

    def __init__(self, _found: Estimates, _regions: Regions) -> None:
        self._found, self._regions = _found, _regions

    def __repr__(self) -> str:
        measured = f"{listing(self.chance)} in {listing(band.name for band in self._found.bands)}"
        return f"<Connectivity of {len(self.sites)} channels over {self.windows} windows: {measured}>"

    @property
    def sites(self) -> list[str]:
        return list(self._found.sites)

    @property
    def windows(self) -> int:
        return self._found.windows

    @property
    def chance(self) -> dict[str, float]:
        """Each measure's mean on independent signals, at this number of windows."""
        return dict(self._found.chance)

    def matrix(self, measure: str, band: str) -> "DataFrame":
        """Square, with the sites as its index and columns, and NaN on its diagonal."""
        import pandas as pd

        bands = [own.name for own in self._found.bands]
        for name, known in ((measure, self._found.pairs), (band, bands)):
            if name not in known:
                raise InputError(f'"{name}" is not among {listing(known)}.{did_you_mean(name, known)}')
        return pd.DataFrame(square(self._found.pairs[measure][bands.index(band)]), self.sites, self.sites)

    def to_frame(self) -> "DataFrame":
        """A row for each value, as in the workflow's metrics.parquet."""
        rows = rows_of(self._found, Recording("", "", "", self.sites, 1, 0), self._regions)
        return rows.table(metrics_schema({})).drop_columns([*IDENTITY, "session", "montage", "band_b"]).to_pandas()
