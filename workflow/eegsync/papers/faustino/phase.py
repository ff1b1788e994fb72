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
from eegsync.recordings.bands import Band, bands_of, within_reach
from eegsync.recordings.recording import Recording

UNITS = {"phase": "radians", "amplitude": "µV"}
DRIFT_HZ = 1.0
TIMES_FOR_EACH_HZ, FEWEST_TIMES = 16, 128
"""How often a second a surrogate's phases are taken: for each Hz of the band's width, and at least."""

Spectra = list[tuple[slice, ComplexArray]]


def holds_drift(band: Band) -> bool:
    """How much lies below 1 Hz depends on the electrodes and on the amplifier's high-pass, more than on the brain."""
    return band.low_hz < DRIFT_HZ < band.high_hz


def all_bands(settings: Settings) -> list[Band]:
    return bands_of(settings["bands"], settings["fine_bands"])


def spectra_of(recording: Recording, signals: FloatArray) -> Spectra:
    """Of each unbroken piece of a second or more, once for all bands."""
    pieces = (piece for piece in recording.pieces if piece.stop - piece.start >= recording.sfreq)
    return [(piece, fft.rfft(detrended(signals[:, piece]))) for piece in pieces]


def analytic_signal(recording: Recording, spectra: Spectra, band: Band) -> ComplexArray:
    """`gaussian_analytic` of each piece, and zero between them."""
    out = np.zeros((len(recording.sites), recording.n_samples), np.complex64)
    for piece, spectrum in spectra:
        freqs = fft.rfftfreq(length := piece.stop - piece.start, 1 / recording.sfreq)
        out[:, piece] = analytic_from_spectrum(spectrum, length, gaussian_gain(freqs, band.low_hz, band.high_hz))
    return out


def sparse_analytic(recording: Recording, spectra: Spectra, band: Band, good: BoolArray) -> ComplexArray:
    """Enough of the `good` times for a mean: a narrow band's phase differences change far slower than the samples."""
    share, parts = max(TIMES_FOR_EACH_HZ * (band.high_hz - band.low_hz), FEWEST_TIMES) / recording.sfreq, []
    for piece, spectrum in spectra:
        length = piece.stop - piece.start
        n_times = min(fft.next_fast_len(int(np.ceil(share * length))), length)
        analytic = analytic_at_fewer_times(spectrum, length, recording.sfreq, band[1:], n_times)
        parts += [analytic[:, start:stop] for start, stop in runs(good[piece][np.arange(n_times) * length // n_times])]
    return np.hstack(parts)


def band_phases(recording: Recording, signals: FloatArray, settings: Settings) -> Iterator[tuple[str, FloatArray]]:
    """The phase in each band, and in the clinical bands the amplitude, which the lagged measures weight by."""
    spectra = spectra_of(recording, signals)
    for band in within_reach(all_bands(settings), recording):
        analytic = analytic_signal(recording, spectra, band)
        yield f"phase {band.name}", phase_of(analytic)
        if band.name in settings["bands"]:
            yield f"amplitude {band.name}", np.abs(analytic)
        if holds_drift(band):
            sos = butterworth(DRIFT_HZ, None, recording.sfreq)
            steady = filtered(signals, sos, recording.sfreq, recording.pieces)
            yield (
                f"phase without drift {band.name}",
                phase_of(analytic_signal(recording, spectra_of(recording, steady), band)),
            )
