"""All that follows from one recording's pairs and power: its sites, regions, whole head and graphs, as tidy rows."""

from collections.abc import Mapping, Sequence
from itertools import combinations_with_replacement

import numpy as np

from eegsync.connectivity.estimates import Estimates
from eegsync.connectivity.settings import MEASURES
from eegsync.measures.graphs import GRAPH
from eegsync.measures.moments import nanmean
from eegsync.measures.peaks import ALPHA_HZ, AROUND_HZ, alpha_peak
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.pairs import square
from eegsync.recordings.bands import Band
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import REGIONS, Metrics

FEWEST_FOR_A_GRAPH = 4
Regions = Mapping[str, Sequence[str]]


def matrix_of(name: str, values: FloatArray) -> FloatArray:
    """A measure's pairs as a matrix that reads from row to column, with NaN on its diagonal."""
    matrix = square(values)
    if MEASURES[name].symmetry == "antisymmetric":
        matrix[np.tril_indices(len(matrix), -1)] *= -1
    return matrix


def _add_pairs(
    metrics: Metrics, estimates: Estimates, name: str, members: Mapping[str, IntArray], pairs: list[tuple[str, str]]
) -> None:
    """An antisymmetric measure has no mean over the whole head or within a region, where its pairs cancel."""
    is_symmetric = MEASURES[name].symmetry == "symmetric"
    graphs = {f"{name}_{kind}": of_graph for kind, of_graph in GRAPH.items() if f"{name}_{kind}" in MEASURES}
    for band, values in zip(estimates.bands, estimates.pairs[name], strict=True):
        matrix = matrix_of(name, values)
        if is_symmetric:
            metrics.add(name, nanmean(values), band)
        metrics.add(name, nanmean(matrix, axis=1), band, estimates.sites)
        metrics.add(name, values, band, pairs)
        for first, second in combinations_with_replacement(members, 2):
            if is_symmetric or first != second:
                between = matrix[np.ix_(members[first], members[second])]
                metrics.add(name, nanmean(between), band, [(first, second)], cluster=REGIONS)
        if len(estimates.sites) >= FEWEST_FOR_A_GRAPH and np.isfinite(values).all():
            np.fill_diagonal(matrix, 0)
            for graph_name, of_graph in graphs.items():
                metrics.add(graph_name, of_graph(matrix), band)


def _add_sites(
    metrics: Metrics,
    name: str,
    values: FloatArray,
    band: Band | None,
    sites: list[str],
    members: Mapping[str, IntArray],
) -> None:
    """Each site's value, and their means over the whole head and each region."""
    metrics.add(name, nanmean(values), band)
    metrics.add(name, values, band, sites)
    for region, rows in members.items():
        metrics.add(name, nanmean(values[rows]), band, [region], cluster=REGIONS)


def _add_power(metrics: Metrics, estimates: Estimates, of_bands: FloatArray, members: Mapping[str, IntArray]) -> None:
    power = estimates.power
    for band, values in zip(estimates.bands, of_bands, strict=True):
        _add_sites(metrics, "power", values, band, estimates.sites, members)
        if power is not None and estimates.total_power_hz:
            total = power[:, estimates.bins_of(*estimates.total_power_hz)].sum(axis=1)
            shares = values / np.where(total, total, np.nan)
            _add_sites(metrics, "relative_power", shares, band, estimates.sites, members)
    # A peak is measured against the spectrum on both sides of it.
    if power is not None and estimates.windows and not metrics.recording.is_emptied_below(AROUND_HZ[0], ALPHA_HZ[0]):
        whole_head, *peaks = alpha_peak(np.vstack([power.mean(axis=0), power]), estimates.hz, estimates.windows)
        metrics.add("alpha_peak", whole_head)
        metrics.add("alpha_peak", peaks, at=estimates.sites)


def _add_values(
    metrics: Metrics, estimates: Estimates, members: Mapping[str, IntArray], pairs: list[tuple[str, str]]
) -> None:
    for name in estimates.pairs:
        _add_pairs(metrics, estimates, name, members, pairs)
    if estimates.band_power is not None:
        _add_power(metrics, estimates, estimates.band_power, members)
    for name, of_bands in (("log_power", estimates.log_power), ("evoked_share", estimates.evoked_share)):
        if of_bands is not None:
            for band, values in zip(estimates.bands, of_bands, strict=True):
                _add_sites(metrics, name, values, band, estimates.sites, members)
    if estimates.rho is not None:
        for band, value in zip(estimates.bands, estimates.rho, strict=True):
            metrics.add("rho", value, band)
    for name, values in estimates.aperiodic.items():
        _add_sites(metrics, name, values, None, estimates.sites, members)
    for name, values in estimates.by_frequency.items():
        if f"{name}_by_frequency" in MEASURES:
            metrics.add_spectrum(f"{name}_by_frequency", values[estimates.span], estimates.hz[estimates.span])


def rows_of(at_times: Sequence[Estimates], recording: Recording, regions: Regions, *, pooled: bool = False) -> Metrics:
    """The number of windows and the chance levels are the same at all times, and stand once, without a time."""
    first = at_times[0]
    metrics, pairs = Metrics(recording, pooled=pooled), pairs_of(first.sites)
    members = {name: np.flatnonzero(np.isin(first.sites, sites)) for name, sites in regions.items()}
    metrics.add("windows", first.windows or np.nan)
    for name, chance in first.chance.items():
        if f"{name}_chance" in MEASURES:
            metrics.add(f"{name}_chance", chance)
    for estimates in at_times:
        with metrics.at_time(estimates.time_ms):
            _add_values(metrics, estimates, members, pairs)
    return metrics
