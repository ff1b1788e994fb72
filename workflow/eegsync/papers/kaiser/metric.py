"""Every cell of the Periodicity Table for one recording."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from eegsync.cleaning.references import FEWEST_FOR_LAPLACIAN, spline_laplacian
from eegsync.errors import listing
from eegsync.measures.periodicity.spectra import WINDOW_S, Spectra, framing, kept_spectra
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.papers.kaiser.cells import CELLS, OF_MANY_SITES, Cell
from eegsync.papers.kaiser.phase import StoredSpectra, clear_windows
from eegsync.papers.kaiser.settings import Settings
from eegsync.recordings.bands import Band, band_remarks, bands_of, bands_text, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import Metrics

SYNCHRONY = ("coherence", "comodulation")
COHERENCE, COMODULATION = range(len(SYNCHRONY))
MEANS_OF = {
    "site_coherence": "coherence",
    "global_coherence": "coherence",
    "site_comodulation": "comodulation",
    "global_comodulation": "comodulation",
}
"""The cells that are means over pairs, each with the cell that it averages."""
CONNECTIVITY = [
    "coherence",
    "site_coherence",
    "global_coherence",
    "comodulation",
    "site_comodulation",
    "global_comodulation",
]
IN_LAPLACIAN = [*CONNECTIVITY, "unity", "phase_lag"]
FEWEST_WINDOWS = 20


class CellValues(NamedTuple):
    """One cell in one choice of bands. `labels` are the keywords of `Metrics.add`."""

    measure: str
    values: FloatArray
    labels: dict[str, Any]


def methods_text(settings: Settings, *, stored: bool) -> str:
    bands = bands_text(settings["bands"])
    if stored:
        measures = (
            f"Following Kaiser (2008), coherence at {len(settings['sites'])} channels was the magnitude of coherency, "
            f"averaged over the stored bins of each band ({bands}) that they cover."
        )
    else:
        measures = (
            f"In each band ({bands}), coherence was the magnitude of coherency averaged over the {1 / WINDOW_S:g} Hz "
            "bins, and comodulation the Pearson correlation of the mean magnitudes over windows. With at least "
            f"{FEWEST_FOR_LAPLACIAN} referential channels, this was repeated in the spherical-spline Laplacian."
        )
    return f"{measures} Channel and global means were taken on Fisher's z."


def broadband(settings: Settings) -> Band:
    """The span of all of the study's bands. It never follows a recording's reach, so that people can be compared."""
    bands = bands_of(settings["bands"])
    return Band("broadband", min(band.low_hz for band in bands), max(band.high_hz for band in bands))


def _reaches_all_bands(recording: Recording, settings: Settings) -> bool:
    bands = bands_of(settings["bands"])
    return within_reach(bands, recording) == bands


def _no_broadband_remark(settings: Settings) -> str:
    span = broadband(settings)
    return (
        f"no relative power and no broadband measure, since these need all of {span.low_hz:g}-{span.high_hz:g} Hz"
        " (to get them, list in papers.kaiser.bands only bands that all recordings reach)"
    )


def _band_choices(cell: Cell, bands: list[Band], settings: Settings) -> Iterator[tuple[list[Band], dict[str, Any]]]:
    """Yield each choice among `bands` that the cell is computed for, with the labels of its rows."""
    span = broadband(settings)
    if cell.measure.bands == "none":
        yield [], {}
    elif cell.measure.bands == "span":
        yield [span], {"band": span}
    elif cell.measure.bands == "one":
        for band in bands:
            yield [band], {"band": band}
    elif cell.measure.bands == "share":
        for band in bands:
            yield [band, span], {"band": band}
    else:
        by_name = {band.name: band for band in bands}
        combinations = settings["band_pairs"] if cell.measure.bands == "two" else [settings["band_triple"]]
        for names in combinations:
            if all(name in by_name for name in names):
                yield [by_name[name] for name in names], {"band": by_name[names[0]], "band_b": "+".join(names[1:])}


def _can_be_measured(name: str, recording: Recording, settings: Settings) -> bool:
    if recording.stored_hz and not CELLS[name].measure.in_cross_spectra:
        return False
    if CELLS[name].measure.bands in ("share", "span") and not _reaches_all_bands(recording, settings):
        return False
    return name not in OF_MANY_SITES or recording.sites == settings["sites"]


def cell_values(
    recording: Recording, spectra: Spectra, names: Iterable[str], settings: Settings
) -> Iterator[CellValues]:
    """Compute those of the named cells that the recording allows.

    A site or global mean comes twice: under its own name, and under the name of what it averages.
    """
    bands = within_reach(bands_of(settings["bands"]), recording)
    if not bands:
        return
    sites, directed_pairs = recording.sites, list(permutations(recording.sites, 2))
    undirected = {"node": sites, "pair": pairs_of(sites), "whole": None}
    for name in names:
        if not _can_be_measured(name, recording, settings):
            continue
        cell = CELLS[name]
        at = directed_pairs if cell.measure.symmetry == "directed" else undirected[cell.measure.of]
        for cell_bands, band_labels in _band_choices(cell, bands, settings):
            edges = [(band.low_hz, band.high_hz) for band in cell_bands]
            values = cell.function(spectra, *edges)
            labels = band_labels | {"at": at}
            yield CellValues(name, values, labels)
            if name in MEANS_OF:
                yield CellValues(MEANS_OF[name], values, labels)


def enough_windows(kept: BoolArray) -> bool:
    """Only a kept window that follows a kept one counts, since some cells compare a window with the next."""
    return bool(np.sum(kept[1:] & kept[:-1]) >= FEWEST_WINDOWS)


def _why_too_few_windows(recording: Recording) -> str:
    length, step = framing(recording.sfreq)
    pieces_too_short = recording.pieces_under((length + step) / recording.sfreq, "two windows need")
    return pieces_too_short or f"fewer than {FEWEST_WINDOWS} windows of {WINDOW_S:g} s are clean and follow a clean one"


def _in_laplacian_montage(spectra: Spectra, sites: list[str]) -> Spectra:
    """The Laplacian is linear, so it can be taken of the spectra.

    The waveforms stay referential, and no cell of IN_LAPLACIAN reads them.
    """
    laplacian = spline_laplacian(tuple(sites)).astype(np.float32)
    return replace(spectra, coefficients=np.tensordot(laplacian, spectra.coefficients, 1))


def measure(recording: Recording, arrays: Mapping[str, FloatArray], settings: Settings) -> Metrics:
    """Compute the table from the arrays of `short_time`, and a few cells again in the Laplacian montage."""
    metrics = Metrics(recording)
    spectra: Spectra
    if recording.stored_hz:
        spectra = StoredSpectra.holding(arrays["spectra"], recording)
    else:
        kept = clear_windows(recording)
        metrics.facts["windows"] = int(kept.sum())
        if not enough_windows(kept):
            metrics.exclude(_why_too_few_windows(recording))
            return metrics
        length, step = framing(recording.sfreq)
        starts = step * np.flatnonzero(kept)
        metrics.note_measured(recording.seconds_in(np.column_stack([starts, starts + length])))
        spectra = kept_spectra(arrays["signal"], arrays["spectra"], recording.sfreq, kept)

    metrics.remarks += band_remarks(bands_of(settings["bands"]), recording)
    # Stored cross-spectra give no broadband measure, however far they reach.
    if not recording.stored_hz and not _reaches_all_bands(recording, settings):
        metrics.remarks.append(_no_broadband_remark(settings))
    for name, values, labels in cell_values(recording, spectra, CELLS, settings):
        metrics.add(name, values, **labels)

    missing_sites = [site for site in settings["sites"] if site not in recording.sites]
    if missing_sites:
        metrics.remarks.append(f"no value of many channels, and no Laplacian, without {listing(missing_sites)}")
    elif recording.montage == "referential" and len(recording.sites) >= FEWEST_FOR_LAPLACIAN:
        laplacian_spectra = _in_laplacian_montage(spectra, recording.sites)
        for name, values, labels in cell_values(recording, laplacian_spectra, IN_LAPLACIAN, settings):
            metrics.add(name, values, montage="laplacian", **labels)
    return metrics
