"""Every cell of the Periodicity Table for one recording."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from eegsync.cleaning.references import FEWEST_FOR_LAPLACIAN, spline_laplacian
from eegsync.errors import listing
from eegsync.measure_names import IN_CROSS_SPECTRA
from eegsync.measures.periodicity.spectra import WINDOW_S, Spectra, framing, kept_spectra
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.kaiser.cells import CELLS, OF_MANY_SITES, Cell
from eegsync.papers.kaiser.phase import StoredSpectra, clear_windows
from eegsync.papers.kaiser.settings import Settings
from eegsync.recordings.bands import Band, band_remarks, bands_of, bands_text, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import Metrics

UNITS = {name: cell.unit for name, cell in CELLS.items()} | {"clean_time": "s"}
SYNCHRONY = ("coherence", "comodulation")
COHERENCE, COMODULATION = range(len(SYNCHRONY))
CONNECTIVITY = [f"{level}{name}" for name in SYNCHRONY for level in ("", "site_", "global_")]
FEWEST_WINDOWS = 20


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
            "bins, and comodulation the Pearson correlation of the mean magnitudes over windows."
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
    """The bands that a cell is computed for, each choice with the labels of its rows."""
    named, span = {band.name: band for band in bands}, broadband(settings)
    if cell.bands in ("none", "span"):
        yield ([], {}) if cell.bands == "none" else ([span], {"band": span})
    elif cell.bands in ("one", "share"):
        yield from (([band, span][: 1 + (cell.bands == "share")], {"band": band}) for band in bands)
    else:
        for names in settings["band_pairs"] if cell.bands == "two" else [settings["band_triple"]]:
            if set(names) <= named.keys():
                yield [named[name] for name in names], {"band": named[names[0]], "band_b": "+".join(names[1:])}


def cell_values(
    recording: Recording, spectra: Spectra, names: Iterable[str], settings: Settings
) -> Iterator[tuple[str, FloatArray, dict[str, Any]]]:
    """Measure, values and labels. A site or global mean also stands under the name of what it averages."""
    sites, bands = recording.sites, within_reach(bands_of(settings["bands"]), recording)
    places = {"sites": sites, "pairs": pairs_of(sites), "directed": list(permutations(sites, 2)), "head": None}
    for name in names:
        if recording.stored_hz and name not in IN_CROSS_SPECTRA["kaiser"]:
            continue
        if CELLS[name].bands in ("share", "span") and not _reaches_all_bands(recording, settings):
            continue
        if bands and (name not in OF_MANY_SITES or sites == settings["sites"]):
            for chosen, labels in _band_choices(cell := CELLS[name], bands, settings):
                values = cell.function(spectra, *(band[1:] for band in chosen))
                yield name, values, labels | {"at": places[cell.at]}
                if name in CONNECTIVITY and name not in SYNCHRONY:
                    yield name.partition("_")[2], values, labels | {"at": places[cell.at]}


def enough_windows(kept: FloatArray) -> bool:
    return bool(np.sum(kept[1:] & kept[:-1]) >= FEWEST_WINDOWS)


def _spectra_of(recording: Recording, arrays: Mapping[str, FloatArray], metrics: Metrics) -> Spectra | None:
    if recording.stored_hz:
        return StoredSpectra.holding(arrays["spectra"], recording)
    metrics.facts["windows"] = int((kept := clear_windows(recording)).sum())
    if enough_windows(kept):
        return kept_spectra(arrays["signal"], arrays["spectra"], recording.sfreq, kept)
    few = f"fewer than {FEWEST_WINDOWS} windows of 1 s are clean and follow a clean one"
    metrics.exclude(recording.pieces_under(sum(framing(recording.sfreq)) / recording.sfreq, "two windows need") or few)
    return None


def measure(recording: Recording, arrays: Mapping[str, FloatArray], settings: Settings) -> Metrics:
    if not (spectra := _spectra_of(recording, arrays, metrics := Metrics(recording))):
        return metrics
    metrics.remarks += band_remarks(bands_of(settings["bands"]), recording)
    # Stored cross-spectra give no broadband measure, however far they reach.
    if not recording.stored_hz and not _reaches_all_bands(recording, settings):
        metrics.remarks.append(_no_broadband_remark(settings))
    for name, values, labels in cell_values(recording, spectra, CELLS, settings):
        metrics.add(name, values, **labels)
    if missing := [site for site in settings["sites"] if site not in recording.sites]:
        metrics.remarks.append(f"no value of many channels, and no Laplacian, without {listing(missing)}")
    elif recording.montage == "referential" and len(recording.sites) >= FEWEST_FOR_LAPLACIAN:
        matrix = spline_laplacian(tuple(recording.sites)).astype(np.float32)
        # The Laplacian is linear, so it can be taken of the spectra; the cells below need no waveform.
        spectra = replace(spectra, coefficients=np.tensordot(matrix, spectra.coefficients, 1))
        for name, values, labels in cell_values(recording, spectra, [*CONNECTIVITY, "unity", "phase_lag"], settings):
            metrics.add(name, values, montage="laplacian", **labels)
    return metrics
