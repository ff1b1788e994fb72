"""The fast forms of standard steps give what SciPy and NumPy give."""

import numpy as np
import pytest
from scipy import fft
from scipy import signal as sps

from eegsync.cleaning.filters import butterworth, filtered
from eegsync.numerics.arrays import phasors
from eegsync.phase.angles import phase_of
from eegsync.phase.demodulation import demodulate
from eegsync.phase.gaussian import analytic_at_fewer_times, detrended, gaussian_analytic
from support.making import noise


def test_the_phase_is_numpys_in_every_octant_on_the_axes_and_in_any_order_of_memory():
    rng = np.random.default_rng(0)
    series = 10 ** rng.uniform(-20, 20, (4, 50, 30)) * phasors(rng.uniform(-np.pi, np.pi, (4, 50, 30)))
    series[0, 0, :9] = [0, 1, -1, 1j, -1j, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j]
    for view in (series, series.transpose(2, 0, 1), series[:, ::2, 3:], series[::-1]):
        assert phase_of(view) == pytest.approx(np.angle(view), abs=1e-11)
    assert phase_of(series.astype(np.complex64)).dtype == np.float32


@pytest.mark.parametrize("n_samples", [2, 30, 1000])
def test_the_zero_phase_filters_are_scipys(n_samples):
    signals = noise(3)[:, :n_samples]
    mixed = 2 * signals * np.exp(-2j * np.pi * 6 * np.arange(n_samples) / 128)
    low_pass = sps.butter(6, 2, fs=128, output="sos")
    expected = sps.sosfiltfilt(low_pass, mixed, padtype="even", padlen=min(64, n_samples - 1))
    assert demodulate(signals, 128, 4, 8) == pytest.approx(expected, abs=1e-9)
    sos, centred = butterworth(1, 30, 128), signals[0] - signals[0].mean()
    expected = sps.sosfiltfilt(sos, centred, padlen=min(384, n_samples - 1))
    assert filtered(signals[0], sos, 128, [slice(0, n_samples)]) == pytest.approx(expected, abs=1e-9)


def test_many_channels_are_filtered_as_scipy_filters_each_piece():
    signals, sos, pieces = noise(37, 8) + 50, butterworth(1, 30, 128), [slice(0, 500), slice(520, 1000)]
    expected = np.zeros_like(signals)
    for piece in pieces:
        part = signals[:, piece]
        expected[:, piece] = sps.sosfiltfilt(sos, part - part.mean(axis=1, keepdims=True), padlen=384)
    assert filtered(signals, sos, 128, pieces) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("band", [(0, 4), (8, 12), (120, 128)])
def test_at_fewer_times_a_band_has_the_same_amplitudes_and_phase_differences(band):
    signals = noise(2, 10, 256)
    few = analytic_at_fewer_times(fft.rfft(detrended(signals)), 2560, 256, band, 640)
    every = gaussian_analytic(signals, 256, *band)[:, ::4]
    assert few[0] * few[1].conj() == pytest.approx(every[0] * every[1].conj(), abs=1e-5)
