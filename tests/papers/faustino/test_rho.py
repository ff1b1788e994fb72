from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal as sps

from eegsync.errors import InputError
from eegsync.measures import imaginary_coherency, order_parameter, pair_order_parameter, weighted_phase_lag_index
from eegsync.papers.faustino.metric import measure
from eegsync.papers.faustino.phase import band_phases
from eegsync.papers.faustino.surrogate import measure_nulls
from eegsync.phase import gaussian_analytic
from support.making import MIRROR, TEN, cleaned, defaults, frame_of, needs_recordings, noise, recording_of, write_edf

SETTINGS = defaults("faustino")


def measured(recording, signals):
    return measure(recording, dict(band_phases(recording, signals, SETTINGS)), SETTINGS)


def test_identical_phases_give_one():
    phases = np.tile(np.random.default_rng(0).uniform(-np.pi, np.pi, 500), (10, 1))
    assert order_parameter(phases) == pytest.approx(1)
    assert pair_order_parameter(phases) == pytest.approx(1)


def test_evenly_spread_phases_give_zero():
    assert order_parameter(np.arange(10)[:, None] * 2 * np.pi / 10 + np.arange(50)) == pytest.approx(0, abs=1e-12)


def test_independent_phases_give_the_chance_levels():
    phases = np.random.default_rng(0).uniform(-np.pi, np.pi, (10, 200_000))
    assert order_parameter(phases).mean() == pytest.approx(0.282, abs=0.001)
    assert pair_order_parameter(phases) == pytest.approx(2 / np.pi, abs=0.003)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 1000), st.integers(2, 7))
def test_a_pairs_rho_is_equation_4_for_two_sites_and_ignores_a_common_turn(seed, n_sites):
    rng = np.random.default_rng(seed)
    phases = rng.uniform(-9, 9, (n_sites, 40))
    plain = [np.abs(np.exp(1j * phases[list(pair)]).mean(axis=0)).mean() for pair in combinations(range(n_sites), 2)]
    assert pair_order_parameter(phases + rng.uniform(-9, 9, 40)) == pytest.approx(plain)


@pytest.mark.parametrize(("hz", "gain"), [(8, 0.5), (10, 1), (12, 0.5), (14, 0.5**4)])
def test_the_filter_has_its_half_maximum_at_the_band_edges(hz, gain):
    angle = 2 * np.pi * hz * np.arange(2560) / 256
    analytic = gaussian_analytic(np.cos(angle)[None], 256, 8, 12)[0]
    assert analytic[500:-500] == pytest.approx(gain * np.exp(1j * angle)[500:-500], abs=1e-3)


def test_a_band_beyond_nyquist_and_a_transposed_array_are_refused():
    with pytest.raises(InputError, match="half the sampling rate"):
        gaussian_analytic(noise(), 128, 60, 70)
    with pytest.raises(InputError, match="Transpose"):
        gaussian_analytic(noise().T, 128, 8, 12)


def test_rho_rises_with_coupling_in_a_kuramoto_network():
    rng, sfreq = np.random.default_rng(0), 200
    coupling = np.array([0, 4, 8, 24])[:, None]
    natural, phases, history = 2 * np.pi * rng.normal(10, 0.6, 10), rng.uniform(0, 7, (4, 10)), []
    for _ in range(30 * sfreq):
        pull = np.sin(phases[:, None, :] - phases[:, :, None]).mean(axis=2)
        phases = phases + (natural + coupling * pull) / sfreq
        history.append(phases)
    networks = np.moveaxis(history, 0, -1)
    rhos = [order_parameter(np.angle(gaussian_analytic(np.cos(network), sfreq, 8, 12))).mean() for network in networks]
    assert np.all(np.diff(rhos) > 0)
    assert rhos == pytest.approx(np.abs(np.exp(1j * networks).mean(axis=1)).mean(axis=1), abs=0.02)


def test_lagged_measures_see_a_lag_and_not_a_mixture():
    source, other = gaussian_analytic(noise(2, 600), 128, 8, 12)
    lagged = np.array([source, source * np.exp(-1j * np.pi / 6)])
    assert imaginary_coherency(lagged) == pytest.approx(np.sin(np.pi / 6))
    assert weighted_phase_lag_index(lagged) == pytest.approx(1)
    mixed = np.array([source + 0.6 * other, other + 0.6 * source])
    assert pair_order_parameter(np.angle(mixed)) > 0.85
    assert imaginary_coherency(mixed) < 0.03
    assert weighted_phase_lag_index(mixed) < 0.06


@needs_recordings
def test_real_eeg_agrees_with_a_plain_scipy_version():
    path = MIRROR / "eegmmidb/1.0.0/S001/S001R02.edf"
    recording, signals, _ = cleaned(path, artifacts={"detect": False})
    ours = frame_of([measured(recording, signals)]).query("measure == 'rho' and site_a.isna()").set_index("band")
    (piece,) = recording.pieces
    x = sps.detrend(signals[:, piece].astype(float))
    freqs = np.abs(np.fft.fftfreq(x.shape[1], 1 / 160))
    for band, (low, high) in SETTINGS["bands"].items():
        sd = (high - low) / (2 * np.sqrt(2 * np.log(2)))
        filtered = np.fft.ifft(np.fft.fft(x) * np.exp(-((freqs - (low + high) / 2) ** 2) / (2 * sd**2))).real
        rho = np.abs(np.exp(1j * np.angle(sps.hilbert(filtered))).mean(axis=0))
        margin = int(np.ceil(3 / (2 * np.pi * sd) * 160))
        assert ours.loc[band, "value"] == pytest.approx(rho[margin:-margin].mean(), abs=1e-5)


def test_a_marked_artifact_adds_no_synchrony(tmp_path):
    signals = noise(seconds=60).astype(np.float32)
    spoiled = signals.copy()
    spoiled[:, 3000:4000] += 300 * np.hanning(1000) * noise(1, 1000 / 128, seed=1)[0] / 15

    def rho(values, marks):
        path = write_edf(tmp_path / "a.edf", values, annotations=marks)
        rows = frame_of([measured(*cleaned(path, artifacts={"detect": False})[:2])])
        return rows.query("measure == 'rho' and site_a.isna()")["value"].to_numpy()

    marks = [(3000 / 128, 1000 / 128, "BAD")]
    assert rho(spoiled, marks) == pytest.approx(rho(signals, marks), abs=0.002)
    assert np.all(rho(spoiled, []) > rho(signals, []) + 0.05)


def test_a_missing_site_drops_its_pairs_and_the_whole_head():
    signals = noise(9).astype(np.float32)
    result = measured(recording_of(signals, TEN[:9]), signals)
    rows = frame_of([result]).query("band == 'alpha' and measure == 'rho'")
    assert len(rows) == 36
    assert rows["site_b"].notna().all()
    assert "no whole-head value without Oz" in result.remarks
    assert any("above the recording's 64 Hz: gamma4" in remark for remark in result.remarks)


def test_the_linear_null_keeps_mixing_and_the_independent_null_does_not():
    signals = (noise(seconds=60) + 1.5 * noise(1, 60, seed=1)).astype(np.float32)
    recording, query = recording_of(signals), "measure == 'rho' and site_a.isna() and band == 'beta'"
    real = frame_of([measured(recording, signals)]).query(query)["value"].item()
    nulls = frame_of([measure_nulls(recording, signals, SETTINGS)], "null").query(query).set_index("null")["value"]
    assert real > 0.7
    assert nulls["linear"] == pytest.approx(real, abs=0.01)
    assert nulls["independent"] == pytest.approx(0.282, abs=0.01)
