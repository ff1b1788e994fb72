"""The measures, through the notebook's call. Expected values come from peers and from mathematics."""

from itertools import combinations

import mne
import mne_connectivity
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal as sps
from scipy import special, stats

from eegsync import connectivity, measures, phase
from eegsync.connectivity.settings import MEASURES
from eegsync.errors import InputError
from eegsync.measures.across_windows import SPECTRAL, chance_levels
from eegsync.measures.envelopes import ENVELOPE
from eegsync.numerics.pairs import upper_pairs
from support.making import MIRROR, NINETEEN, TEN, needs_recordings, noise, scalp
from support.plain import PEERS_NAMES

UNDIRECTED = {name: MEASURES[name] for name in (*SPECTRAL, *ENVELOPE)}
ZERO_LAG = [name for name, measure in UNDIRECTED.items() if measure.zero_lag == "raises"]
LAGGED = [name for name, measure in UNDIRECTED.items() if measure.zero_lag == "ignored"]
PAIR_MEASURES = [*ZERO_LAG, *LAGGED]
ALPHA = {"alpha": [8, 13]}


def pairs_in(measured, name, band="alpha"):
    return upper_pairs(measured.matrix(name, band).to_numpy())


@needs_recordings
def test_on_real_eeg_each_spectral_measure_equals_mne_connectivitys():
    raw = mne.io.read_raw(MIRROR / "eegmmidb/1.0.0/S001/S001R02.edf", preload=True).crop(0, 60).pick(range(0, 64, 4))
    epochs = mne.make_fixed_length_epochs(raw, 2, preload=True)
    theirs = mne_connectivity.spectral_connectivity_epochs(
        epochs, method=list(PEERS_NAMES.values()), mode="fourier", fmin=3, fmax=45, verbose="error"
    )
    for measured in (connectivity.measure(raw), connectivity.measure(epochs)):
        assert (measured.windows, measured.sites[:2]) == (30, ["FC5", "FC2"])
        for name, peer in zip(PEERS_NAMES, theirs, strict=True):
            values, hz = upper_pairs(peer.get_data("dense").T), np.array(peer.freqs)
            values = np.abs(values) if name == "imaginary_coherency" else values
            for band, (low, high) in {"theta": (4, 8), "alpha": (8, 13), "gamma": (30, 45)}.items():
                assert np.allclose(
                    pairs_in(measured, name, band), values[(hz >= low) & (hz < high)].mean(axis=0), atol=1e-8
                )


@pytest.mark.parametrize(("sfreq", "band"), [(128, (30, 45)), (500, (8, 13)), (1000, (1, 4))])
def test_envelope_correlations_equal_the_peers_on_scipys_filter(sfreq, band):
    signals, margin = scalp(TEN, 120, sfreq), round(sfreq / (band[1] - band[0]))
    analytic = sps.hilbert(sps.sosfiltfilt(sps.butter(4, band, "bandpass", fs=sfreq, output="sos"), signals))
    measured = connectivity.measure(signals, sfreq, bands={"alpha": band})
    for name, orthogonalize in (("aec", False), ("aec_orthogonal", "pairwise")):
        peer = mne_connectivity.envelope_correlation(
            analytic[None, :, margin:-margin], orthogonalize=orthogonalize, absolute=False
        )
        assert np.allclose(pairs_in(measured, name), upper_pairs(peer.get_data("dense")[0, ..., 0]), atol=0.015)


def test_mixing_at_zero_lag_raises_the_zero_lag_measures_alone():
    measured = connectivity.measure(scalp(NINETEEN, 120), 128, bands=ALPHA)
    excess = {name: pairs_in(measured, name).mean() - measured.chance[name] for name in PAIR_MEASURES}
    assert all(excess[name] > 0.1 for name in ZERO_LAG)
    assert all(excess[name] < 0.015 for name in LAGGED), excess


def test_a_mere_copy_has_no_lagged_coupling():
    measured = connectivity.measure(np.outer([1, -0.3, 1], noise(1, 120)), 128, bands=ALPHA)
    assert all(np.allclose(pairs_in(measured, name), 1) for name in ZERO_LAG)
    assert all(pairs_in(measured, name).max() < measured.chance[name] + 0.1 for name in LAGGED)


def test_a_planted_lag_shows_in_every_measure():
    signals = noise(4, 120)
    signals[1] = 0.4 * signals[1] + np.roll(signals[0], 3)
    measured = connectivity.measure(signals, 128, bands=ALPHA)
    for name in PAIR_MEASURES:
        planted, *others = pairs_in(measured, name)
        assert planted > 0.4 > max(others), name


@pytest.mark.parametrize("windows", [10, 40])
def test_independent_signals_give_the_chance_levels_and_ppc_and_dwpli_average_zero(windows):
    signals = np.random.default_rng(1).standard_normal((40, 40 * 256))
    measured = connectivity.measure(signals, 128, bands={"alpha": [4, 60]}, windows=windows)
    assert (measured.windows, measured.chance["ppc"], measured.chance["dwpli"]) == (windows, 0, 0)
    for name in PAIR_MEASURES:
        assert pairs_in(measured, name).mean() == pytest.approx(measured.chance[name], abs=0.004), name


@pytest.mark.parametrize("n", [5, 30, 200])
def test_the_chance_levels_agree_with_the_formulas_that_exist(n):
    coherence = np.exp(special.gammaln(n) + special.gammaln(1.5) - special.gammaln(n + 0.5))
    pli = stats.binom(n, 0.5).expect(lambda heads: np.abs(2 * heads - n)) / n
    exact = {"coherence": coherence, "imaginary_coherency": coherence * 2 / np.pi, "pli": pli}
    assert {name: chance_levels(n)[name] for name in exact} == pytest.approx(exact, rel=0.015)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.permutations(range(4)), st.lists(st.sampled_from([-1e3, -1, 1e-6, 7]), min_size=4, max_size=4))
def test_no_measure_depends_on_the_order_the_gain_or_the_sign_of_the_sites(order, gains):
    signals, names = scalp(TEN[:4], 20), np.array(TEN[:4])
    first = connectivity.measure(signals, 128, list(names), bands=ALPHA)
    second = connectivity.measure((signals * np.c_[gains])[order], 128, list(names[order]), bands=ALPHA)
    for name in PAIR_MEASURES:
        assert np.allclose(
            second.matrix(name, "alpha").loc[names, names], first.matrix(name, "alpha"), atol=1e-4, equal_nan=True
        )


def value(table, measure, band=None, a=None, b=None):
    cells = {"measure": measure, "band": band, "site_a": a, "site_b": b}
    return table.loc[
        np.all([table[name].fillna("") == (text or "") for name, text in cells.items()], axis=0), "value"
    ].item()


def test_power_is_a_sinusoids_mean_square_and_the_alpha_peak_its_frequency():
    time = np.arange(60 * 128) / 128
    signals = noise(3, 60) / 10 + np.outer([20, 20, 0], np.sin(2 * np.pi * 10.3 * time))
    signals[1] += 10 * np.sin(2 * np.pi * 20 * time)
    table = connectivity.measure(signals, 128, list("abc")).to_frame()
    assert value(table, "power", "alpha", "a") == pytest.approx(200, rel=0.01)
    assert value(table, "relative_power", "beta", "b") == pytest.approx(50 / 250, abs=0.005)
    assert value(table, "alpha_peak", a="a") == pytest.approx(10.3, abs=0.03)
    assert np.isnan(value(table, "alpha_peak", a="c"))


def test_noise_seldom_has_an_alpha_peak():
    peaks = connectivity.measure(noise(200, 40), 128, measures=["power"]).to_frame().query("measure == 'alpha_peak'")
    assert peaks["value"].notna().mean() < 0.05


def test_sites_regions_and_the_whole_head_are_means_of_pairs():
    regions = {"front": ["F3", "fz", "F4"], "back": ["P3", "P4"]}
    measured = connectivity.measure(scalp(TEN), 128, TEN, regions=regions)
    matrix, table = measured.matrix("wpli", "beta"), measured.to_frame()
    assert value(table, "wpli", "beta") == pytest.approx(upper_pairs(matrix.to_numpy()).mean())
    assert value(table, "wpli", "beta", "Cz") == pytest.approx(matrix["Cz"].mean())
    assert value(table, "wpli", "beta", "F3", "Oz") == matrix.loc["Oz", "F3"]
    within = [matrix.loc[a, b] for a, b in combinations(TEN[:3], 2)]
    assert value(table, "wpli", "beta", "front", "front") == pytest.approx(np.mean(within))
    assert value(table, "wpli", "beta", "front", "back") == pytest.approx(
        matrix.loc[TEN[:3], ["P3", "P4"]].mean(axis=None)
    )


def test_windows_begin_anew_after_each_mark_and_never_cross_a_joint():
    signals = noise(3, 30)
    raw = mne.io.RawArray(1e-6 * signals, mne.create_info(["E1", "E2", "E3"], 128, "eeg"), first_samp=500)
    raw.set_annotations(
        mne.Annotations([5, 13.5, 20], [2.5, 0, 9], ["BAD_x", "boundary", "BAD_y"], ch_names=[[], [], ["E3"]])
    )
    starts = np.array([0, 2, 7.5, 9.5, 11.5, *np.arange(13.5, 28, 2)])
    by_hand = np.array([signals[:2, first : first + 256] for first in (128 * starts).astype(int)])
    measured, expected = connectivity.measure(raw, sites=["E1", "E2"]), connectivity.measure(by_hand, 128)
    assert all(pairs_in(measured, name) == pytest.approx(pairs_in(expected, name)) for name in SPECTRAL)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sfreq": None}, "needs sfreq"),
        ({"data": noise().T}, "Transpose"),
        ({"data": noise(1)}, "two channels or more"),
        ({"sites": ["a", "b"]}, "a name of its own"),
        ({"measures": ["wppli"]}, 'Did you mean "wpli"'),
        ({"bands": {"fast": [50, 70]}}, "half the sampling rate"),
        ({"bands": {"thin": [8.1, 8.3]}}, "too short to hold a frequency"),
        ({"windows": 16}, "15 clean windows, and the key windows asks for 16"),
        ({"window_s": 10}, "3 clean windows, and 5 are needed"),
    ],
)
def test_a_mistake_gets_a_message(arguments, message):
    with pytest.raises(InputError, match=message):
        connectivity.measure(**{"data": noise(), "sfreq": 128} | arguments)


def test_a_region_with_an_unknown_channel_is_refused_and_an_old_name_is_understood():
    signals, sites = noise(3, 30), ["T7", "Cz", "Pz"]
    with pytest.raises(
        InputError, match=r'Pzz of the region "back" is not among the measured channels\. Did you mean "Pz"'
    ):
        connectivity.measure(signals, 128, sites, regions={"back": ["Cz", "Pzz"]})
    result = connectivity.measure(signals, 128, sites, measures=["plv"], regions={"left": ["T3", "Cz"]})
    of_region = result.to_frame().query("cluster == 'regions' and band == 'alpha'")["value"].item()
    assert of_region == pytest.approx(result.matrix("plv", "alpha").loc["T7", "Cz"])


def test_clean_epochs_of_half_a_second_are_measured():
    time, phases = np.arange(64) / 128, np.random.default_rng(0).uniform(0, 2 * np.pi, (40, 1, 1))
    epochs = np.sin(2 * np.pi * 10 * time + phases + np.array([[0], [1]]))
    epochs += np.random.default_rng(1).normal(0, 1e-3, epochs.shape)
    result = connectivity.measure(epochs, 128, ["C3", "C4"], bands={"alpha": [8, 13]})
    assert result.windows == 40
    assert result.matrix("plv", "alpha").loc["C3", "C4"] == pytest.approx(1, abs=1e-3)
    with pytest.raises(InputError, match=r"last 0\.5 s at most, and window_s asks for 2 s"):
        connectivity.measure(epochs, 128, window_s=2)


def test_shift_and_lock_durations_are_thatchers_at_any_rate():
    """A signal without anything above 30 Hz is the same at 128 Hz as at 256."""
    spectrum = np.fft.rfft(np.random.default_rng(0).standard_normal((3, 60 * 128)))[:, : 60 * 30]
    slow, fast = (np.fft.irfft(spectrum, 60 * sfreq) for sfreq in (128, 256))
    good = np.abs(np.arange(60 * 128) - 60 * 64 + 0.5) < 60 * 64 - 0.4 * 128
    expected = measures.phase_reset(np.angle(phase.demodulate(slow, 128, 8, 13)), 128, good=good)
    for signals, sfreq in ((slow, 128), (fast, 256)):
        result = connectivity.measure(signals, sfreq, measures=["shift_duration", "lock_duration"], bands=ALPHA)
        for name in ("shift_duration", "lock_duration"):
            values = result.matrix(name, "alpha").to_numpy()[np.triu_indices(3, 1)]
            np.testing.assert_allclose(values, getattr(expected, f"{name}_ms"), rtol=0.01)
