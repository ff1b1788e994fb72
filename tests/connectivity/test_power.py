"""Power in decibels, and the aperiodic part of the spectrum."""

import mne
import numpy as np
import pytest
from scipy.signal import sosfreqz, welch

from eegsync import connectivity
from eegsync.cleaning.mains import notches
from eegsync.connectivity.aperiodic import common_range
from eegsync.connectivity.metric import measure
from eegsync.errors import InputError
from eegsync.measures.aperiodic import aperiodic_fit
from eegsync.recordings.recording import Recording
from eegsync.study.schema import study_schema, with_defaults
from support.making import MIRROR, frame_of

APERIODIC = ["aperiodic_offset", "aperiodic_exponent"]
SITES = ["O1", "O2"]


def power_law(exponent, seconds=120, sfreq=200):
    """Two channels of noise whose density is 100 / f^exponent µV²/Hz."""
    hz = np.fft.rfftfreq(seconds * sfreq, 1 / sfreq)
    white = np.fft.rfft(np.random.default_rng(0).standard_normal((2, seconds * sfreq)))
    return np.fft.irfft(white * np.sqrt(100 / np.maximum(hz, 0.5) ** exponent * sfreq / 2))


def stored(density, hz):
    """Cross-spectra of two channels with that density, and their factor."""
    factor = np.broadcast_to(np.sqrt(density * (hz[1] - hz[0])), (2, 3, len(hz))).astype(complex)
    return Recording("s", "c", "r", SITES, 2 * hz[-1], 0, stored_hz=hz.tolist()), factor


def at_sites(table, name):
    return table.query("measure == @name and cluster.isna()").dropna(subset="site_a")["value"].to_numpy()


def measured(recording, signals, **keys):
    keys = {"conditions": ["c"], "measures": APERIODIC, "bands": {"alpha": [8, 13]}} | keys
    results = list(measure(recording, signals, with_defaults(keys, study_schema()["properties"]["connectivity"])))
    return frame_of(results), results[-1]


def test_log_power_stands_alone_and_its_means_are_of_the_decibels():
    wave = np.sqrt(2) * np.sin(2 * np.pi * 10 * np.arange(20 * 128) / 128)
    keys = {"measures": ["log_power"], "bands": {"alpha": [8, 13]}, "regions": {"back": SITES}}
    table = connectivity.measure([10 * wave, 100 * wave, wave], 128, [*SITES, "Fz"], **keys).to_frame()
    assert set(table["measure"]) == {"windows", "log_power"}
    # The whole head, the three channels and the region.
    assert table.query("measure == 'log_power'")["value"].tolist() == pytest.approx([20, 20, 40, 0, 30], abs=1e-3)


@pytest.mark.parametrize("exponent", [0.5, 1.5])
def test_a_power_law_gives_its_offset_and_exponent_under_an_alpha_rhythm(exponent):
    alpha = 10 * np.sin(2 * np.pi * 10.2 * np.arange(120 * 200) / 200)
    table = connectivity.measure(power_law(exponent) + alpha, 200, measures=APERIODIC).to_frame()
    assert at_sites(table, "aperiodic_exponent") == pytest.approx([exponent] * 2, abs=0.08)
    assert at_sites(table, "aperiodic_offset") == pytest.approx([2, 2], abs=0.1)


def test_a_gain_moves_only_the_offset_and_a_flat_channel_has_no_fit():
    hz = np.arange(2, 40.5, 0.5)
    density = np.random.default_rng(1).gamma(30, 1 / 30, len(hz)) / hz
    offset, exponent = aperiodic_fit(np.array([density, 1e-12 * density, 0 * density]), hz)
    assert (offset[0] - offset[1], exponent[0] - exponent[1]) == pytest.approx((12, 0), abs=1e-6)
    assert np.isnan([offset[2], exponent[2]]).all()


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_a_notch_inside_the_range_does_not_bend_the_fit(mains_hz):
    hz = np.arange(0.5, 80, 0.5)
    gain = np.abs(sosfreqz(notches([mains_hz], 200), hz + 0.01, fs=200)[1]) ** 4  # in power, forward and backward
    density = 100 / hz * gain * 10 ** np.exp(-((hz - 10) ** 2) / 2)
    table, _ = measured(*stored(density, hz), aperiodic_hz=[2, 70])
    assert at_sites(table, "aperiodic_exponent") == pytest.approx([1, 1], abs=0.02)
    in_range = (hz >= 2) & (hz <= 70)
    assert aperiodic_fit(density[None, in_range], hz[in_range])[1] > 1.1


def test_the_range_is_what_all_reach_apart_from_a_recording_that_reaches_almost_nothing():
    assert common_range([(0.5, 80), (0, 250)]) == (2, 40)
    assert common_range([(0.5, 80), (3, 45), (1, 30), (8, 13)]) == (3, 30)


def test_a_recording_that_does_not_reach_the_range_has_no_value_and_a_remark():
    signals = power_law(1, 20)
    recording = Recording("s", "c", "r", SITES, 200, signals.shape[1], lowpass_hz=30)
    table, notes = measured(recording, signals, aperiodic_hz=[2, 40])
    assert set(table["measure"]) == {"windows"}
    assert notes.remarks == ["no aperiodic fit: it holds 0–30 Hz, and aperiodic_hz is 2–40"]
    assert measured(recording, signals, aperiodic_hz=[2, 30])[1].facts["aperiodic_hz"] == "2-30"


def test_a_notebook_is_warned_of_a_narrower_range_and_refused_one_that_the_data_lack():
    signals = power_law(1, 20, 60)
    with pytest.warns(UserWarning, match="only 2–30 Hz"):
        connectivity.measure(signals, 60, measures=APERIODIC)
    with pytest.raises(InputError, match="aperiodic_hz is 2–40"):
        connectivity.measure(signals, 60, measures=APERIODIC, aperiodic_hz=[2, 40])


def test_stored_cross_spectra_give_the_fit_of_their_density():
    hz = np.arange(0.5, 20, 0.5)
    table, _ = measured(*stored(100 / hz**2, hz), aperiodic_hz=[2, 19])
    assert table.dropna(subset="site_a")["value"].tolist() == pytest.approx([2] * 4, abs=1e-6)


@pytest.mark.slow
@pytest.mark.skipif(not MIRROR.is_dir(), reason="needs the copy of PhysioNet")
@pytest.mark.parametrize("file", ["eegmmidb/1.0.0/S001/S001R02.edf", "eegmat/1.0.0/Subject00_1.edf"])
def test_the_fit_equals_specparams_on_real_spectra(file):
    from specparam import SpectralGroupModel

    raw = mne.io.read_raw_edf(MIRROR / file, verbose="error")
    sfreq = int(raw.info["sfreq"])
    signals = 1e6 * raw.get_data(range(19), stop=60 * sfreq)
    hz, density = welch(signals, sfreq, np.hanning(2 * sfreq), noverlap=0)
    peer = SpectralGroupModel(verbose=False)
    peer.fit(hz, density, [2, 40])
    table = connectivity.measure(signals, sfreq, measures=APERIODIC).to_frame()
    ours = np.column_stack([at_sites(table, name) for name in APERIODIC])
    np.testing.assert_allclose(ours, peer.get_params("aperiodic"), atol=1e-3)
