"""From a sample of windows, or from stored cross-spectra, to the values of all pairs and sites."""

import numpy as np

from eegsync.connectivity.aperiodic import add_aperiodic, range_of
from eegsync.connectivity.direction import add_direction, top_of_the_model_hz
from eegsync.connectivity.envelopes import add_envelopes
from eegsync.connectivity.estimates import Estimates, joined
from eegsync.connectivity.resets import add_resets
from eegsync.connectivity.samples import Sample
from eegsync.connectivity.settings import MEASURES, Settings, is_taken
from eegsync.connectivity.spectra import add_evoked_share, add_rho, add_spectral, power_in_bins, sample_spectra
from eegsync.errors import UnusableRecording
from eegsync.measures.across_windows import without_evoked
from eegsync.measures.peaks import AROUND_HZ
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.recordings.bands import Band, bands_of, within_reach
from eegsync.recordings.recording import Recording


def bands_reached(recording: Recording, settings: Settings) -> list[Band]:
    """Raises UnusableRecording if there are none."""
    all_bands = bands_of(settings["bands"])
    bands = within_reach(all_bands, recording)
    if not bands and any(band.high_hz <= recording.highest_hz for band in all_bands) and recording.highpass_hz:
        raise UnusableRecording(f"its high-pass of {recording.highpass_hz:.3g} Hz leaves it none of the bands")
    if not bands:
        raise UnusableRecording(f"it ends at {recording.highest_hz:g} Hz, below the top of every band")
    return bands


def _frequencies(sample: Sample, settings: Settings) -> FloatArray:
    """The bins that any measure needs. Windows of one duration have the same bins at any rate, up to the slowest's."""
    slowest = min(sample.parts, key=lambda part: part.run.recording.sfreq)
    hz = np.fft.rfftfreq(slowest.length, 1 / slowest.run.recording.sfreq)
    spans_hz = [AROUND_HZ, *settings["bands"].values(), range_of(settings) or AROUND_HZ]
    modelled_hz = top_of_the_model_hz(settings) if "trgc" in settings["measures"] else 0
    return hz[hz <= max(modelled_hz, *(high_hz for _, high_hz in spans_hz)) + 1e-9]


def laid_out(sample: Sample, settings: Settings) -> Estimates:
    """Its sites, bands and bins, without values and without reading a signal.

    A band that it does not reach, or that holds no bin, is left out. Raises UnusableRecording if nothing is left.
    """
    recording = sample.recording
    bands = bands_reached(recording, settings)
    if recording.stored_hz:
        if not any(MEASURES[name].in_cross_spectra for name in settings["measures"]):
            raise UnusableRecording("it holds only cross-spectra, and these measures need a time series")
        estimates = Estimates(recording.sites, bands, recording.stored_windows or 0, np.array(recording.stored_hz))
    else:
        estimates = Estimates(recording.sites, [], sample.windows, _frequencies(sample, settings))
        estimates.bands = [band for band in bands if len(estimates.hz[estimates.bins_of(band.low_hz, band.high_hz)])]
        if not estimates.bands:
            raise UnusableRecording("its windows are too short to hold a frequency of any band")
    # A share of a narrower range would be larger, and could not be compared with other people's.
    if bands == bands_of(settings["bands"]):
        estimates.total_power_hz = min(band.low_hz for band in bands), max(band.high_hz for band in bands)
    return estimates


def _add_power(
    estimates: Estimates, recording: Recording, power: FloatArray, bin_hz: FloatArray | float, settings: Settings
) -> None:
    """The measures that follow from `power`, which has the shape (sites, bins)."""
    in_bands = np.array([estimates.sum_over(power, band) for band in estimates.bands])
    if "power" in settings["measures"]:
        estimates.power, estimates.band_power = power, in_bands
        estimates.by_frequency["power"] = power.mean(axis=0) / bin_hz
    if is_taken("log_power", settings):
        estimates.log_power = 10 * np.log10(np.where(in_bands > 0, in_bands, np.nan))
    add_aperiodic(estimates, recording, power / bin_hz, settings)


def spectra_of(sample: Sample, layout: Estimates) -> ComplexArray:
    """The sites' coefficients, shape (bins, sites, windows).

    Stored cross-spectra give their factor. Its terms are no windows, so only what sums their products is right.
    """
    if sample.recording.stored_hz:
        return np.moveaxis(sample.parts[0].run.signals().astype(complex), 2, 0)
    return sample_spectra(sample, len(layout.hz))


def _from_windows(estimates: Estimates, sample: Sample, spectra: ComplexArray, settings: Settings) -> None:
    if is_taken("evoked_share", settings):
        add_evoked_share(estimates, spectra)
    if settings["evoked"] == "remove":
        spectra = without_evoked(spectra)
    add_spectral(estimates, spectra, settings["measures"], evoked_removed=settings["evoked"] == "remove")
    add_direction(estimates, spectra, settings["measures"], settings)
    if "rho" in settings["measures"]:
        add_rho(estimates, spectra)
    if is_taken("log_power", settings) or any(MEASURES[name].power for name in settings["measures"]):
        _add_power(estimates, sample.recording, power_in_bins(spectra, sample), estimates.hz[1], settings)


def _from_cross_spectra(estimates: Estimates, sample: Sample, factor: ComplexArray, settings: Settings) -> None:
    served = [name for name in settings["measures"] if MEASURES[name].in_cross_spectra]
    add_spectral(estimates, factor, served)
    add_direction(estimates, factor, served, settings)
    _add_power(estimates, sample.recording, np.mean(np.abs(factor) ** 2, axis=2).T, np.gradient(estimates.hz), settings)


def _of_spectra(layout: Estimates, sample: Sample, settings: Settings) -> Estimates:
    """Regions are measured a band at a time, since each band has its own matrix."""
    add = _from_cross_spectra if sample.recording.stored_hz else _from_windows
    spectra = spectra_of(sample, layout)
    if sample.to_regions is None:
        add(layout, sample, spectra, settings)
        return layout
    by_band = []
    for band in layout.bands:
        bins = layout.bins_of(band.low_hz, band.high_hz)
        # trgc's models need all bins, and the other measures only the band's.
        needed = slice(len(spectra)) if "trgc" in settings["measures"] else bins
        of_regions = np.zeros((max(needed.stop, 2), len(sample.nodes), spectra.shape[2]), complex)
        of_regions[needed] = sample.at_nodes(spectra[needed], band.name)
        by_band.append(Estimates(sample.nodes, [band], layout.windows, layout.hz[: len(of_regions)]))
        add(by_band[-1], sample, of_regions, settings)
    return joined(by_band)


def estimated(sample: Sample, settings: Settings) -> Estimates:
    estimates = _of_spectra(laid_out(sample, settings), sample, settings)
    if not sample.recording.stored_hz:
        # Where windows are chosen, the envelopes too are taken from them alone.
        are_chosen = bool(settings["events"]) or settings["windows"] != "all"
        add_envelopes(estimates, sample, settings["measures"], only_in_windows=are_chosen)
        add_resets(estimates, sample, settings["measures"], only_in_trials=bool(settings["events"]))
    return estimates
