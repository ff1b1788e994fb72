"""From a recording's signals, or its stored cross-spectra, to the values of all pairs."""

from collections.abc import Sequence

import numpy as np

from eegsync.connectivity.envelopes import add_envelopes
from eegsync.connectivity.estimates import Estimates
from eegsync.connectivity.settings import MEASURES, Settings
from eegsync.connectivity.spectra import add_spectral, power_in_bins, window_spectra
from eegsync.connectivity.windows import end_to_end, evenly, trials
from eegsync.errors import UnusableRecording
from eegsync.measures.peaks import AROUND_HZ
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.runs import covered
from eegsync.recordings.bands import Band, bands_of, within_reach
from eegsync.recordings.recording import Recording


def _from_signals(
    recording: Recording, signals: FloatArray, events: Sequence[str], bands: Sequence[Band], settings: Settings
) -> Estimates:
    """`signals` is (sites, samples), or (sites, trials, samples) for trials that lie end to end."""
    if events:
        first, last = (round(ms / 1000 * recording.sfreq) for ms in settings["window_ms"])
        length = last - first
        starts = trials(recording, events, first, length)
    else:
        length = round(settings["window_s"] * recording.sfreq)
        starts = end_to_end(recording, length)
    starts = evenly(starts, settings["windows"])

    hz = np.fft.rfftfreq(length, 1 / recording.sfreq)
    highest_hz = max(AROUND_HZ[1], *(high_hz for _, high_hz in settings["bands"].values()))
    estimates = Estimates(recording.sites, [], len(starts), hz[hz <= highest_hz])
    estimates.spans = np.column_stack([starts, starts + length]).tolist()
    estimates.bands = [band for band in bands if len(estimates.hz[estimates.bins_of(band.low_hz, band.high_hz)])]
    if not estimates.bands:
        raise UnusableRecording("its windows are too short to hold a frequency of any band")

    spectra = window_spectra(signals, starts, length, len(estimates.hz))
    add_spectral(estimates, spectra, settings["measures"])
    if "power" in settings["measures"]:
        estimates.power = power_in_bins(spectra, length)
        estimates.by_frequency["power"] = estimates.power.mean(axis=0) / hz[1]
    del spectra

    # Where windows are chosen, the envelopes too are taken from them alone.
    are_chosen = bool(events) or settings["windows"] != "all"
    spans = estimates.spans if are_chosen else [[0, recording.n_samples]]
    within = covered(spans, recording.n_samples)
    add_envelopes(estimates, recording, signals.reshape(len(signals), -1), settings["measures"], within)
    return estimates


def _from_cross_spectra(
    recording: Recording, factor: ComplexArray, bands: Sequence[Band], settings: Settings
) -> Estimates:
    """`factor` is (sites, terms, bins). The terms are no windows, so only what sums their products is right."""
    served = [name for name in settings["measures"] if MEASURES[name].in_cross_spectra]
    if not served:
        raise UnusableRecording("it holds only cross-spectra, and these measures need a time series")
    estimates = Estimates(recording.sites, list(bands), recording.stored_windows or 0, np.array(recording.stored_hz))
    add_spectral(estimates, np.moveaxis(factor, 2, 0).astype(complex), served)
    if "power" in served:
        estimates.power = np.mean(np.abs(factor.astype(complex)) ** 2, axis=1)
        estimates.by_frequency["power"] = estimates.power.mean(axis=0) / np.gradient(estimates.hz)
    return estimates


def estimated(recording: Recording, signals: FloatArray, events: Sequence[str], settings: Settings) -> Estimates:
    """A band that the recording does not reach, or that holds no bin, is left out."""
    all_bands = bands_of(settings["bands"])
    bands = within_reach(all_bands, recording)
    if not bands and any(band.high_hz <= recording.highest_hz for band in all_bands) and recording.highpass_hz:
        raise UnusableRecording(f"its high-pass of {recording.highpass_hz:.3g} Hz leaves it none of the bands")
    if not bands:
        raise UnusableRecording(f"it ends at {recording.highest_hz:g} Hz, below the top of every band")
    if recording.stored_hz:
        estimates = _from_cross_spectra(recording, signals, bands, settings)
    else:
        estimates = _from_signals(recording, signals, events, bands, settings)
    # A share of a narrower range would be larger, and could not be compared with other people's.
    if bands == all_bands:
        estimates.total_power_hz = min(band.low_hz for band in bands), max(band.high_hz for band in bands)
    return estimates
