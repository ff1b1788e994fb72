"""Each cell on a signal whose answer is known, and which its neighbours in the table answer differently."""

from itertools import combinations

import numpy as np
import pytest
from scipy import signal as sps

from eegsync.measures import coherence
from eegsync.measures import periodicity as cells
from eegsync.measures.periodicity import Spectra
from eegsync.papers.kaiser.cells import CELLS, TABLE7
from eegsync.papers.kaiser.examples import two_sites
from eegsync.papers.kaiser.metric import measure
from eegsync.papers.kaiser.phase import short_time
from eegsync.papers.kaiser.surrogate import measure_nulls
from eegsync.phase import short_time_spectra
from eegsync.recordings.recording import Mark
from support.making import MIRROR, cleaned, defaults, frame_of, needs_recordings, noise, recording_of

SETTINGS = defaults("kaiser")
TIME = np.arange(120 * 128) / 128
THETA, ALPHA, GAMMA, SPAN = (4, 8), (8, 12), (30, 36), (2, 45)
AT_5, AT_10, AT_23, AT_33 = ((hz, hz + 1) for hz in (5, 10, 23, 33))
WINDOW = sps.get_window("blackmanharris", 128)
OVERLAP = WINDOW[32:] @ WINDOW[:-32] / (WINDOW @ WINDOW)


def tone(hz, phase=0.0):
    return np.cos(2 * np.pi * hz * TIME + phase)


def swell(period_s, phase=0.0):
    """Envelopes of different periods are uncorrelated over the two minutes."""
    return 1 + 0.5 * np.cos(2 * np.pi * TIME / period_s + phase)


def wander(seed):
    """A phase that drifts freely, and slowly enough to stay within its bin."""
    steps = sps.lfilter([0.004], [1, -0.996], np.random.default_rng(seed).standard_normal(len(TIME)))
    return np.cumsum(steps) / 4


def white(rows, seed=0):
    return np.random.default_rng(seed).standard_normal((rows, len(TIME)))


def of(*signals):
    return Spectra.of(np.array(signals), 128)


def near(expected, tolerance):
    return pytest.approx(np.asarray(expected, float), abs=tolerance)


def test_amplitude_is_size_and_autocorrelation_is_rhythm():
    spectra = of(tone(7), 5 * white(1)[0] + 100)
    assert cells.amplitude(spectra) == near([2 / np.pi, 5 * np.sqrt(2 / np.pi)], 0.05)
    assert cells.autocorrelation(spectra) == near([1, 0], 0.03)
    assert cells.peak_amplitude(spectra) == near([0, 100], 0)
    assert cells.peak_autocorrelation(spectra) == near([100, 0], 0)


def test_reversals_count_the_voltage_between_two_sites_and_their_variability_its_changes():
    shared = 9 * tone(3)
    spectra = of(shared, shared + tone(10.13), shared + np.where(TIME < 60, tone(5.13), tone(15.13)))
    assert cells.reversals(spectra)[:2] == near([20.26, 20.26], 0.2)
    assert cells.reversal_variability(spectra)[:2] == near([0, 10], 0.5)


def test_magnitude_power_unity_and_asymmetry_follow_the_mean_size():
    spectra = of(3 * tone(10) + 4 * tone(23), tone(10, 1))
    assert cells.magnitude(spectra, AT_10) == near([3, 1], 1e-6)
    assert cells.power(spectra, AT_10) == near([9, 1], 1e-6)
    assert cells.relative_power(spectra, (6, 15), SPAN) == near([9 / 25, 1], 1e-6)
    assert (cells.unity(spectra, ALPHA), cells.asymmetry(spectra, ALPHA)) == (near([0.5], 1e-6), near([0.5], 1e-6))
    assert cells.asymmetry(of(tone(10), 4 * tone(10)), ALPHA) == near([-0.6], 1e-6)


def test_a_band_holds_its_lower_edge_and_not_its_upper():
    assert list(of(tone(10)).bins(ALPHA)) == [8, 9, 10, 11]


def test_automodulation_is_the_envelopes_correlation_a_quarter_second_on():
    spectra = of(swell(20) * tone(10), swell(1.5) * tone(10))
    assert cells.automodulation(spectra, AT_10) == near(np.cos(2 * np.pi * 0.25 / np.array([20, 1.5])), 0.01)


def test_no_step_is_taken_across_dropped_windows():
    spectra = Spectra.of(tone(10.25)[None], 128, good=TIME % 2.25 < 1.25)
    assert spectra.consecutive[:4].tolist() == [True, False, True, False]
    assert cells.autophase(spectra, AT_10) == near([22.5], 0.01)


def test_autophase_is_the_slip_and_autoherence_its_steadiness():
    spectra = of(tone(10.5), tone(9.75), white(1)[0])
    assert cells.autophase(spectra, AT_10)[:2] == near([45, -22.5], 0.01)
    steadiness = cells.autoherence(spectra, (9, 12))
    assert steadiness[:2] == near([1, 1], 1e-6)
    assert OVERLAP < steadiness[2] < OVERLAP / (np.pi / 4) + 0.03  # the mean |X X'| lies between π/4 and 1


def test_phase_lag_is_the_angle_and_coherence_its_steadiness():
    spectra = of(tone(10, wander(0) + np.radians(40)), tone(10, wander(0)), tone(10.5))
    assert cells.phase_lag(spectra, ALPHA)[0] == near(40, 0.1)
    assert cells.coherence(spectra, AT_10) == near([1, 0, 0], 0.15)


@pytest.mark.parametrize("locked", [False, True])
def test_coherence_follows_the_phases_and_comodulation_the_envelopes(locked):
    spectra = Spectra.of(two_sites(np.random.default_rng(0), locked=locked, comodulated=not locked, seconds=600), 128)
    measures = cells.coherence(spectra, ALPHA)[0], cells.comodulation(spectra, ALPHA)[0]
    high, low = measures if locked else measures[::-1]
    assert high > 0.85
    assert abs(low) < 0.2


def test_site_and_global_means_are_taken_on_fishers_z():
    angles = np.array([0, 0.5, 1.5])
    spectra = of(*(swell(20, angle) * tone(10 + index / 8) for index, angle in enumerate(angles)))
    z = np.arctanh(np.cos([0.5, 1.5, 1.0]))
    assert cells.site_comodulation(spectra, AT_10) == near(np.tanh((z[[0, 0, 1]] + z[[1, 2, 2]]) / 2), 0.01)
    assert cells.global_comodulation(spectra, AT_10) == near(np.tanh(z.mean()), 0.01)
    assert cells.global_coherence(spectra, AT_10) < 0.05

    gains = np.array([2, 1, 0.5])
    spectra, share = of(*(white(3) + gains[:, None] * white(1, 1))), gains / np.sqrt(1 + gains**2)
    z = np.arctanh([a * b for a, b in combinations(share, 2)])
    assert cells.site_coherence(spectra, SPAN) == near(np.tanh((z[[0, 0, 1]] + z[[1, 2, 2]]) / 2), 0.015)
    assert cells.global_coherence(spectra, SPAN) == near(np.tanh(z.mean()), 0.015)


def test_each_kind_of_rogue_finds_its_own_odd_site():
    """Site 0 has its own envelope at 10 Hz, site 1 its own frequency there; sites 2 and 3 the same at 33 Hz."""
    signals = [
        swell(12 if site == 0 else 20) * tone(10.5 if site == 1 else 10)
        + swell(12 if site == 2 else 20) * tone(33.5 if site == 3 else 33)
        for site in range(6)
    ]
    spectra = of(*(signals + 1e-3 * white(6)))
    # Where the two envelopes cross, no site is odd, so the share stays just under 100%.
    assert (cells.rogue_site(spectra, AT_10) > 95).tolist() == [True] + [False] * 5
    assert cells.rogue_phase(spectra, AT_10) == near([0, 100, 0, 0, 0, 0], 2)
    assert (cells.rogue_frequency(spectra, SPAN) > 95).tolist() == [True, False, True, False, False, False]
    assert (cells.rogue_frequency_by_phase(spectra, SPAN)[[1, 3, 4, 5]] > 95).tolist() == [True, True, False, False]


def test_ratios_of_two_bands_within_between_and_against_the_other_sites():
    spectra = of(2 * tone(5) + tone(33), 6 * tone(5) + 2 * tone(33), 3 * tone(5) + 6 * tone(33))
    assert cells.biamplitude(spectra, AT_5, AT_33) == near([2, 3, 0.5], 1e-6)
    assert cells.cross_biamplitude(spectra, AT_5, AT_33) == near([1, 1 / 3, 6, 1, 3, 1.5], 1e-6)
    assert cells.site_biamplitude(spectra, AT_5, AT_33) == near([2 / 4, 6 / 3.5, 3 / 1.5], 1e-6)


def test_envelopes_of_two_bands_within_between_and_against_the_other_sites():
    periods = [(20, 20), (12, 15), (15, 8)]
    spectra = of(*(swell(slow) * tone(5) + swell(fast) * tone(33) for slow, fast in periods))
    assert cells.bimodulation(spectra, THETA, GAMMA) == near([1, 0, 0], 0.02)
    assert cells.cross_bimodulation(spectra, THETA, GAMMA) == near([0, 0, 0, 0, 0, 1], 0.02)
    assert cells.site_bimodulation(spectra, THETA, GAMMA) == near([0, 0, np.sqrt(0.5)], 0.02)


def test_biphases_within_between_and_against_the_other_sites():
    """Site 0's own 5 Hz beats its 28 Hz; site 2's 5 Hz beats site 1's; site 2's 28 Hz is free."""
    slow, fast = [wander(seed) for seed in range(3)], [wander(seed) for seed in range(3, 6)]
    top = [slow[0] + fast[0] - np.radians(30), slow[2] + fast[1] + np.radians(60), wander(9)]
    spectra = of(*(tone(5, a) + tone(23, b) + tone(28, c) for a, b, c in zip(slow, fast, top, strict=True)))
    bands = (AT_5, AT_23)
    assert cells.biphase(spectra, *bands)[0] == near(30, 0.5)
    assert cells.bicoherence(spectra, *bands) == near([1, 0, 0], 0.2)
    assert cells.cross_biphase(spectra, *bands)[5] == near(-60, 0.5)
    assert cells.cross_bicoherence(spectra, *bands) == near([0, 0, 0, 0, 0, 1], 0.2)
    assert cells.site_biphase(spectra, *bands)[2] == near(-60, 10)
    assert cells.site_bicoherence(spectra, *bands) == near([0, 0, np.sqrt(0.5)], 0.2)


def test_trimodulation_follows_three_envelopes_and_triherence_three_phases():
    a, b, c = (wander(seed) for seed in range(3))
    locked = swell(20) * tone(5, a) + swell(12) * tone(13, b) + swell(15) * tone(23, c) + tone(41, a + b + c)
    swelling = swell(20) * (tone(5, a) + tone(13, b)) + swell(12) * tone(23, c) + tone(41.25, a + b + c)
    spectra, bands = of(locked, swelling), (AT_5, (13, 14), AT_23)
    assert cells.trimodulation(spectra, *bands) == near([0, 1 / 3], 0.05)
    # Each of the three envelopes has a mean of 1 and a mean square of 1.125.
    assert cells.triherence(spectra, *bands) == near([1.125**-1.5, 0], 0.02)


def test_spectral_entropy_counts_the_bins_and_spectral_correlation_compares_the_shapes():
    spectra = of(tone(10), tone(10) + tone(33), white(1)[0], 7 * tone(10, 2))
    one, two, flat, _ = cells.spectral_entropy(spectra, SPAN)
    assert (two - one, flat) == (near(1, 1e-6), near(np.log2(43), 0.01))
    shape = np.abs(np.fft.rfft(WINDOW * tone(10)[:128]))[2:45]
    assert cells.spectral_correlation(spectra, SPAN)[[0, 2]] == near(
        [np.corrcoef(shape, shape + np.roll(shape, 23))[0, 1], 1], 1e-6
    )


def test_phase_entropy_is_zero_for_a_steady_step_and_three_bits_for_free_ones():
    signals = np.array([tone(10), tone(10.5), np.cos(2 * np.pi * (8 * TIME + 4 * TIME**2 / 240))])
    assert cells.phase_entropy(of(*signals), AT_10) == near([0, 0, 3], 0.02)


def test_joint_entropies_tell_shared_magnitudes_from_shared_phases():
    a, b = white(2)
    spectra = of(a, np.imag(sps.hilbert(a)) + a, b, a * np.where(np.sin(2 * np.pi * TIME / 40) > 0, 1, 30))
    turned, apart, rescaled = np.array(
        [cells.joint_entropy(spectra, (5, 45)), cells.joint_phase_entropy(spectra, (5, 45))]
    ).T[:3]
    assert turned == near([2, 3], 0.03)  # a lag of 45° keeps the magnitudes, and the quadrant half of the time
    assert apart == near([4, 4], 0.01)
    assert rescaled[0] > 2.9
    assert rescaled[1] < 2.2


def test_entropy_modulation_sees_coupling_come_and_go_by_magnitude_or_by_phase():
    a, b = white(2)
    together = np.sin(2 * np.pi * TIME / 40) > 0
    spectra = of(a, np.where(together, a, b), np.where(together, a, (a + np.imag(sps.hilbert(a))) / np.sqrt(2)), b)
    by_magnitude = cells.entropy_modulation(spectra, (5, 45))
    by_phase = cells.phase_entropy_modulation(spectra, (5, 45))
    assert (by_magnitude[:3] > 0.8).tolist() == [True, False, False]
    assert (by_phase[:3] > 0.8).tolist() == [True, True, False]


def measured(signals, sites=SETTINGS["sites"], **fields):
    recording = recording_of(signals, sites, **fields)
    return measure(recording, dict(short_time(recording, signals)), SETTINGS)


def test_all_42_cells_reach_the_table_and_no_two_are_the_same():
    rows = frame_of([measured((noise(19) + noise(1, seed=1) + 20 * tone(10)[: 30 * 128]).astype(np.float32))])
    by_measure = rows.query("montage == 'referential'").groupby("measure")["value"]
    values = {name: column.to_numpy() for name, column in by_measure}
    assert len({cell.name for row in TABLE7.values() for cell in row}) == 42
    assert values.keys() == CELLS.keys() == set(cells.__all__) - {"Spectra"}
    assert not [name for name, column in values.items() if not np.ptp(column) > 0]
    assert not any(len(a) == len(b) and np.allclose(a, b) for a, b in combinations(values.values(), 2))
    counts = (
        rows.query("measure == 'coherence' and band == 'alpha'")
        .groupby("montage")[["value", "site_a", "site_b"]]
        .count()
    )
    assert counts.to_numpy().tolist() == [[171 + 19 + 1, 171 + 19, 171]] * 2


def test_the_laplacian_ignores_the_reference_and_marked_windows_are_dropped():
    signals, marks = noise(19).astype(np.float32), [Mark(1000, 1100, "pop")]
    other = signals + 3 * noise(1, seed=1).astype(np.float32)
    other[3, 1000:1100] = 900
    first, second = (
        frame_of([measured(x, marks=marks)]).query("montage == 'laplacian' and measure == 'coherence'")
        for x in (signals, other)
    )
    assert first["value"].to_numpy() == near(second["value"], 1e-4)


def test_without_a_site_there_is_no_value_of_many_sites():
    rows = frame_of([measured(noise(18).astype(np.float32), SETTINGS["sites"][1:])])
    assert rows.query("measure == 'coherence'")["site_b"].notna().all()
    assert not {"rogue_site", "global_coherence"} & set(rows["measure"])


def test_chance_coherence_falls_with_length_as_the_overlap_predicts():
    for seconds in (30, 120):
        signals = (noise(19, seconds) + noise(1, seconds, seed=1)).astype(np.float32)
        rows = frame_of([measure_nulls(recording_of(signals, SETTINGS["sites"]), signals, SETTINGS)], "null")
        chance = rows.query("null == 'independent' and measure == 'coherence' and site_b.notna()")["value"].mean()
        independent_windows = (4 * seconds - 3) / (1 + 2 * OVERLAP**2)
        # The surrogates keep both amplitude spectra, whose ups and downs correlate by the squared coherence, 0.25.
        assert chance == pytest.approx(np.sqrt(1.25 * np.pi / 4 / independent_windows), rel=0.05)


def test_coherence_agrees_with_scipy_over_many_blocks_of_windows():
    signals = noise(6, 200) + noise(1, 200, seed=1)
    theirs = np.sqrt([sps.coherence(a, b, 128, "blackmanharris", 128, 96)[1] for a, b in combinations(signals, 2)])
    assert coherence(short_time_spectra(signals, WINDOW, 32)) == near(theirs.T, 1e-9)


@needs_recordings
def test_coherence_agrees_with_scipy_on_real_eeg():
    path = MIRROR / "eegmat/1.0.0/Subject00_1.edf"
    signals = cleaned(path, ["F3", "P7", "O1"], sfreq=128, artifacts={"detect": False})[1][:, : 170 * 128].astype(float)
    theirs = np.sqrt([sps.coherence(a, b, 128, "blackmanharris", 128, 96)[1] for a, b in combinations(signals, 2)])
    for low, high in SETTINGS["bands"].values():
        assert cells.coherence(Spectra.of(signals, 128), (low, high)) == near(theirs[:, low:high].mean(axis=1), 1e-9)
