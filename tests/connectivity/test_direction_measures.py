"""The phase slope and time-reversed Granger causality, against a peer, a known process, and mixing."""

from dataclasses import replace

import mne_connectivity
import numpy as np
import pytest
from scipy import linalg, signal, stats

from eegsync import connectivity
from eegsync.connectivity.metric import measure
from eegsync.measures.direction import autocovariances, net_granger_both_ways
from eegsync.measures.mvar import yule_walker
from eegsync.recordings.recording import Mark, Recording
from eegsync.study.schema import study_schema, with_defaults
from support.making import frame_of

BOTH, ALPHA = ["phase_slope", "trgc"], {"alpha": [8, 13]}
COEFFICIENTS = np.array([[[1.3, 0], [0.3, 0.5]], [[-0.7, 0], [0.1, -0.2]]])
"""The first site rings near 10 Hz at a rate of 100, and drives the second."""
NOISE = np.array([[1, 0.3], [0.3, 2]])


def of_pair(signals, sfreq=100, **keys):
    result = connectivity.measure(signals, sfreq, ["Fz", "Pz"], measures=BOTH, bands=ALPHA, **keys)
    return np.array([result.matrix(name, "alpha").loc["Fz", "Pz"] for name in BOTH])


def rhythm(rng, n_samples, sfreq=100):
    return signal.sosfilt(signal.butter(1, [7, 14], "bandpass", fs=sfreq, output="sos"), rng.normal(0, 5, n_samples))


def true_covariances(order):
    companion = np.block([[*COEFFICIENTS], [np.eye(2), np.zeros((2, 2))]])
    state = linalg.solve_discrete_lyapunov(companion, linalg.block_diag(NOISE, np.zeros((2, 2))))
    return np.array([(np.linalg.matrix_power(companion, lag) @ state)[:2, :2] for lag in range(order + 1)])


def geweke(coefficients, noise, cycles):
    """From the first site to the second less back, by the transfer function and the spectrum."""
    net = []
    for cycle in cycles:
        phasors = np.exp(-2j * np.pi * cycle * np.arange(1, len(coefficients) + 1))
        transfer = np.linalg.inv(np.eye(2) - np.tensordot(phasors, coefficients, 1))
        power = (transfer @ noise @ transfer.conj().T).diagonal().real
        explained = [
            (noise[a, a] - noise[a, b] ** 2 / noise[b, b]) * abs(transfer[b, a]) ** 2 for a, b in ((0, 1), (1, 0))
        ]
        net.append(np.log(power[1] / (power[1] - explained[0])) - np.log(power[0] / (power[0] - explained[1])))
    return np.array(net)


def true_trgc(cycles):
    reverse = yule_walker(true_covariances(200).swapaxes(1, 2))
    return geweke(COEFFICIENTS, NOISE, cycles) - geweke(reverse.coefficients, reverse.noise, cycles)


def test_the_phase_slope_equals_mne_connectivitys():
    epochs = np.random.default_rng(0).standard_normal((30, 4, 256))
    epochs[:, 1] += np.roll(epochs[:, 0], 2, axis=1)
    pairs = np.triu_indices(4, 1)
    # Its band is without both edges.
    expected = mne_connectivity.phase_slope_index(
        epochs, indices=pairs, sfreq=128, mode="fourier", fmin=7.9, fmax=13, verbose="error"
    )
    ours = connectivity.measure(epochs, 128, measures=["phase_slope"], bands=ALPHA).matrix("phase_slope", "alpha")
    np.testing.assert_allclose(ours.to_numpy()[pairs], expected.get_data()[:, 0], atol=1e-10)
    np.testing.assert_array_equal(ours, -ours.T)


def test_granger_causality_is_exact_for_the_covariances_of_a_known_process():
    cycles = np.linspace(0.01, 0.45, 12)
    forward, reverse = net_granger_both_ways(true_covariances(40), cycles)[..., 0]
    np.testing.assert_allclose(forward, geweke(COEFFICIENTS, NOISE, cycles), atol=1e-6)
    np.testing.assert_allclose(forward - reverse, true_trgc(cycles), atol=1e-6)


@pytest.mark.parametrize("upsampled", [1, 2])
def test_trgc_of_a_long_recording_is_that_of_its_process_at_any_rate(upsampled):
    noise = np.random.default_rng(0).multivariate_normal([0, 0], NOISE, 2**20).T
    first = signal.lfilter([1], [1, *-COEFFICIENTS[:, 0, 0]], noise[0])
    driven = noise[1] + signal.lfilter([0, *COEFFICIENTS[:, 1, 0]], [1], first)
    second = signal.lfilter([1], [1, *-COEFFICIENTS[:, 1, 1]], driven)
    signals = signal.resample([first, second], len(first) * upsampled, axis=1)
    expected = true_trgc(np.arange(8, 13, 0.5) / 100).mean()
    assert of_pair(signals, 100 * upsampled)[1] == pytest.approx(expected, rel=0.03)


def test_the_autocovariances_are_the_windows_lagged_products():
    windows = np.random.default_rng(0).standard_normal((3, 5, 64))
    products = [np.einsum("awt,bwt->ab", np.roll(windows, -lag, axis=2), windows) for lag in range(4)]
    np.testing.assert_allclose(autocovariances(np.fft.rfft(windows).transpose(2, 0, 1), 3) / 32, products, atol=1e-9)


def test_a_planted_lag_gets_its_direction_whichever_site_is_noisier():
    rng = np.random.default_rng(0)
    for noise in ([[0.3], [2]], [[2], [0.3]]):
        source = rhythm(rng, 6002)
        signals = [source[2:], source[:-2]] + noise * rng.standard_normal((2, 6000))
        assert (of_pair(signals) > 0.02).all()
        np.testing.assert_allclose(of_pair(signals[::-1]), -of_pair(signals), rtol=1e-6)
        np.testing.assert_allclose(of_pair(signals * [[1e3], [-1e-2]]), of_pair(signals), rtol=1e-6)


def test_mixing_with_unequal_noise_gets_no_direction_but_from_plain_granger_causality():
    rng = np.random.default_rng(0)
    runs = [rhythm(rng, 6000) + [[0.3], [2]] * rng.standard_normal((2, 6000)) for _ in range(20)]
    assert (stats.ttest_1samp(list(map(of_pair, runs)), 0).pvalue > 0.05).all()
    spectra = [np.fft.rfft(run.reshape(2, -1, 200) * np.hanning(200)).transpose(2, 0, 1) for run in runs]
    plain = [net_granger_both_ways(autocovariances(each, 20), np.array([0.1]))[0].item() for each in spectra]
    assert min(plain) > 0


def test_copies_of_one_channel_have_no_direction_and_a_flat_one_no_value():
    source = np.random.default_rng(0).standard_normal(3000)
    np.testing.assert_allclose(of_pair([source, -2 * source]), 0, atol=1e-5)
    assert np.isnan(of_pair([source, 0 * source])).all()


def rows_of(recording, signals, **keys):
    keys = {"conditions": ["a"], "measures": BOTH, "bands": ALPHA} | keys
    settings = with_defaults(keys, study_schema()["properties"]["connectivity"]) | {"reference": "as_recorded"}
    results = list(measure(recording, signals, settings))
    return frame_of(results), results[-1].remarks


def test_no_lag_reaches_into_a_mark_and_a_node_has_its_net_outflow():
    recording = Recording("s", "a", "r", ["Fz", "Cz", "Pz"], 100, 3000, [Mark(1000, 1037, "amplitude")])
    signals = np.random.default_rng(0).standard_normal((3, 3000))
    table, _ = rows_of(recording, signals)
    signals[:, 1000:1037] = 1e6
    assert rows_of(recording, signals)[0].equals(table)
    values = table.query("measure == 'trgc'").fillna({"site_b": ""}).set_index(["site_a", "site_b"])["value"]
    assert values["Cz", ""] == pytest.approx((values["Cz", "Pz"] - values["Fz", "Cz"]) / 2)
    assert len(values) == 3 + 3


def test_stored_cross_spectra_give_the_same_phase_slope():
    signals = np.random.default_rng(0).standard_normal((2, 4000))
    recording = Recording("s", "a", "r", ["Fz", "Pz"], 100, 4000)
    windows = signals.reshape(2, 20, 200)
    factor = np.fft.rfft((windows - windows.mean(axis=2, keepdims=True)) * np.hanning(200))[..., 1:40]
    stored = replace(recording, stored_hz=list(np.arange(1, 40) / 2), stored_windows=20)
    table, remarks = rows_of(stored, factor)
    assert table.dropna(subset="site_b")["value"].item() == pytest.approx(of_pair(signals)[0])
    assert "left out, because they need a time series: trgc" in remarks


def test_a_band_of_one_bin_has_no_slope_and_qc_says_so():
    recording = Recording("s", "a", "r", ["Fz", "Pz"], 100, 4000)
    table, remarks = rows_of(recording, np.random.default_rng(0).standard_normal((2, 4000)), bands={"ten": [10, 10.5]})
    assert table.query("measure == 'phase_slope'")["value"].isna().all()
    assert remarks == ["no phase slope, because a window holds only one frequency of theirs: ten"]
