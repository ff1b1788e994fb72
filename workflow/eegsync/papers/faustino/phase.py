"""Phases of one recording in every band."""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from eegsync.cleaning.filters import butterworth, filtered
from eegsync.numerics.arrays import BoolArray, ComplexArray, FloatArray
from eegsync.numerics.runs import runs
from eegsync.papers.faustino.settings import Settings
from eegsync.phase.angles import phase_of
from eegsync.phase.gaussian import analytic_at_fewer_times, analytic_from_spectrum, detrended, gaussian_gain
from eegsync.recordings.bands import Band, bands_of, bands_text, within_reach
from eegsync.recordings.recording import Recording

UNITS = {"phase": "radians", "amplitude": "µV"}
DRIFT_HZ = 1.0
TIMES_FOR_EACH_HZ = 16
"""How many times a second a surrogate's phases are taken, for each Hz of the band's width."""
FEWEST_TIMES = 128
"""How many times a second they are taken at least, however narrow the band."""

Spectra = list[tuple[slice, ComplexArray]]
"""Each unbroken piece of a recording, with the rfft of its signals."""


def methods_text(settings: Settings) -> str:
    return (
        f"Following Faustino et al. (2012), the signals at {', '.join(settings['sites'])} were detrended and filtered "
        f"with Gaussian gains whose half-maxima lay at the band edges ({bands_text(settings['bands'])}; and "
        f"{len(settings['fine_bands'])} finer bands), as far as the recordings' bandwidth allowed. "
        "Phases came from the Hilbert transform."
    )


def holds_drift(band: Band) -> bool:
    """Tell whether a band reaches below DRIFT_HZ.

    How much lies there depends on the electrodes and on the amplifier's high-pass, more than on the brain.
    """
    return band.low_hz < DRIFT_HZ < band.high_hz


def all_bands(settings: Settings) -> list[Band]:
    """Return the clinical and the fine bands, from slow to fast."""
    return bands_of(settings["bands"], settings["fine_bands"])


def spectra_of(recording: Recording, signals: FloatArray) -> Spectra:
    """Detrend and Fourier-transform each unbroken piece of a second or more. All bands share these spectra."""
    pieces = [piece for piece in recording.pieces if piece.stop - piece.start >= recording.sfreq]
    return [(piece, fft.rfft(detrended(signals[:, piece]))) for piece in pieces]


def analytic_signal(recording: Recording, spectra: Spectra, band: Band) -> ComplexArray:
    """Return a band's analytic signal: what `gaussian_analytic` gives in each piece, and zero between the pieces."""
    analytic = np.zeros((len(recording.sites), recording.n_samples), np.complex64)
    for piece, spectrum in spectra:
        n_samples = piece.stop - piece.start
        freqs_hz = fft.rfftfreq(n_samples, 1 / recording.sfreq)
        gain = gaussian_gain(freqs_hz, band.low_hz, band.high_hz)
        analytic[:, piece] = analytic_from_spectrum(spectrum, n_samples, gain)
    return analytic


def sparse_analytic(recording: Recording, spectra: Spectra, band: Band, good: BoolArray) -> ComplexArray:
    """Return a band's analytic signal at enough of the `good` times for a mean, as (sites, times).

    A narrow band's phase differences change far more slowly than the samples, so most samples can be skipped.
    """
    times_per_second = max(TIMES_FOR_EACH_HZ * (band.high_hz - band.low_hz), FEWEST_TIMES)
    times_per_sample = times_per_second / recording.sfreq
    good_stretches = []
    for piece, spectrum in spectra:
        n_samples = piece.stop - piece.start
        n_times_needed = int(np.ceil(times_per_sample * n_samples))
        n_times = min(fft.next_fast_len(n_times_needed), n_samples)
        analytic = analytic_at_fewer_times(spectrum, n_samples, recording.sfreq, (band.low_hz, band.high_hz), n_times)
        sample_of_time = np.arange(n_times) * n_samples // n_times
        for start, stop in runs(good[piece][sample_of_time]):
            good_stretches.append(analytic[:, start:stop])
    return np.hstack(good_stretches)


def _phase_without_drift(recording: Recording, signals: FloatArray, band: Band) -> FloatArray:
    high_pass = butterworth(DRIFT_HZ, None, recording.sfreq)
    without_drift = filtered(signals, high_pass, recording.sfreq, recording.pieces)
    return phase_of(analytic_signal(recording, spectra_of(recording, without_drift), band))


def band_phases(recording: Recording, signals: FloatArray, settings: Settings) -> Iterator[tuple[str, FloatArray]]:
    """Yield the phase in each band, and in the clinical bands the amplitude, which the lagged measures weight by."""
    spectra = spectra_of(recording, signals)
    for band in within_reach(all_bands(settings), recording):
        analytic = analytic_signal(recording, spectra, band)
        yield f"phase {band.name}", phase_of(analytic)
        if band.name in settings["bands"]:
            yield f"amplitude {band.name}", np.abs(analytic)
        if holds_drift(band):
            yield f"phase without drift {band.name}", _phase_without_drift(recording, signals, band)
