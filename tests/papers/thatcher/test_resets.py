import numpy as np
import pytest
from scipy import signal as sps
from scipy.special import erf

from eegsync.measures import find_shifts, phase_reset
from eegsync.measures.resets import derivatives
from eegsync.papers.thatcher import model
from eegsync.papers.thatcher.metric import measure
from eegsync.papers.thatcher.phase import band_phases
from eegsync.phase import demodulate
from eegsync.phase.angles import phase_of
from support import plain
from support.making import MIRROR, cleaned, defaults, frame_of, needs_recordings, noise, write_edf, write_fif

SETTINGS = defaults("thatcher")
TIME = np.arange(8 * 128) / 128


def ramp(start, width, degrees, time=TIME):
    return np.radians(degrees) * np.clip((time - start) / width, 0, 1)


def theta(signals, **options):
    return phase_reset(np.angle(demodulate(signals, 128, 4, 8)), 128, **options)


def measured(path, sites):
    recording, signals, _ = cleaned(path, sites, band_hz=[1, 30], sfreq=128, artifacts={"detect": False})
    result = measure(recording, dict(band_phases(recording, signals, SETTINGS)), SETTINGS)
    return frame_of([result]), result


def test_demodulation_gives_amplitude_and_phase_and_halves_at_the_band_edge():
    series = demodulate(np.array([3 * np.cos(2 * np.pi * 6 * TIME + 1), np.cos(2 * np.pi * 8 * TIME)]), 128, 4, 8)
    assert series[0, 384:-384] == pytest.approx(3 * np.exp(1j), abs=1e-3)
    assert np.abs(series[1, 384:-384]) == pytest.approx(0.5, abs=1e-3)


def test_the_derivatives_are_scipys_savitzky_golay_in_degrees_per_10_ms():
    difference = np.cumsum(np.random.default_rng(0).normal(size=200)) / 2
    first, second = derivatives(np.angle(np.exp(1j * difference)), 128)
    for ours, window, degree, order in ((first, 3, 2, 1), (second, 5, 3, 2)):
        expected = sps.savgol_filter(np.degrees(difference), window, degree, deriv=order, delta=100 / 128)
        assert ours[2:-2] == pytest.approx(expected[2:-2])


@pytest.mark.parametrize("seed", range(8))
def test_steps_of_known_time_and_width_come_back_within_a_sample(seed):
    rng = np.random.default_rng(seed)
    starts = np.arange(1, 7) + rng.random(6) / 2
    widths = rng.uniform(0.035, 0.12, 6)
    sizes = rng.choice([-1, 1], 6) * rng.uniform(90, 300, 6)
    wrapped = np.angle(np.exp(1j * sum(map(ramp, starts, widths, sizes))))
    shifts = find_shifts(wrapped, 128)
    assert shifts.onset_s == pytest.approx(starts, abs=1 / 128)
    assert shifts.offset_s == pytest.approx(starts + widths, abs=1 / 128)
    assert shifts.peak_rate == pytest.approx(np.abs(sizes) / widths / 100)


def test_timing_is_finer_than_a_sample_and_the_summaries_follow_the_events():
    # The slope of a Gaussian velocity peaks one standard deviation from its centre.
    centres = np.array([1.003, 2.5, 3.1017, 6.0])
    sd = 0.04
    difference = sum(1.5 * erf((TIME - centre) / sd / np.sqrt(2)) for centre in centres)
    assert find_shifts(difference, 128).onset_s == pytest.approx(centres - sd, abs=0.002)
    resets = phase_reset(np.array([difference, 0 * difference]), 128)
    locks = 1000 * (np.diff(centres) - 2 * sd)
    assert resets.shift_duration_ms == pytest.approx(80, abs=3)
    assert resets.lock_duration_ms == pytest.approx(locks.mean(), abs=3)
    assert resets.lock_duration_sd_ms == pytest.approx(locks.std(ddof=1), abs=1)
    assert resets.reset_interval_ms == pytest.approx(1000 * np.diff(centres).mean(), abs=1)
    assert resets.shifts_per_s == pytest.approx(0.5, rel=0.01)


@pytest.mark.parametrize(("rate", "shifts"), [(4.9, 0), (5.1, 1)])
def test_the_threshold_is_five_degrees_in_ten_milliseconds(rate, shifts):
    assert len(find_shifts(ramp(3, 0.2, 20 * rate), 128).onset_s) == shifts


def test_from_raw_signals_the_midpoints_of_large_steps_are_found():
    turned = ramp(2.5, 0.05, 150) + ramp(5.25, 0.05, -160)
    phases = np.angle(demodulate(np.cos(2 * np.pi * 6 * TIME + np.array([turned, 0 * turned])), 128, 4, 8))
    shifts = find_shifts(phases[0] - phases[1], 128)
    assert (shifts.onset_s + shifts.offset_s) / 2 == pytest.approx([2.525, 5.275], abs=0.02)


def test_a_shift_that_turns_straight_back_is_two_shifts_with_no_lock_between():
    shifts = find_shifts(2 * np.exp(-(((TIME - 3.001) / 0.05) ** 2) / 2), 128)
    assert shifts.offset_s[0] == pytest.approx(shifts.onset_s[1]) == pytest.approx(3.001, abs=0.001)


def test_identical_channels_never_shift_and_have_no_duration():
    resets = theta(np.tile(noise(1), (2, 1)))
    assert resets.shifts_per_s == 0
    assert np.isnan([resets.shift_duration_ms, resets.lock_duration_ms, resets.lock_duration_uncensored_ms]).all()


@pytest.mark.parametrize("band", [(1, 4), (8, 10), (18, 25)])
def test_the_compiled_scan_agrees_with_its_plain_twin(band):
    signals = noise(4, 40)
    resets = phase_reset(np.angle(demodulate(signals, 128, *band)), 128)
    assert np.array([resets.shift_duration_ms, resets.lock_duration_ms]) == pytest.approx(
        plain.phase_reset(signals, 128, *band)
    )


def test_amplitude_and_the_order_of_channels_do_not_matter():
    signals = noise(3)
    assert np.array(theta(signals[::-1] * [[1e-6], [1], [300]]))[:, ::-1] == pytest.approx(np.array(theta(signals)))


def test_the_uncensored_lock_does_not_shrink_in_short_pieces():
    phases = np.angle(demodulate(noise(6, 600), 128, 8, 10))
    uncut = phase_reset(phases, 128)
    cut = phase_reset(phases, 128, good=np.arange(600 * 128) % 512 > 1)
    assert cut.lock_duration_ms.mean() < 0.9 * uncut.lock_duration_ms.mean()
    assert cut.lock_duration_uncensored_ms.mean() == pytest.approx(uncut.lock_duration_ms.mean(), rel=0.02)


@pytest.mark.parametrize("fault", ["artifact", "gap", "nan"])
def test_a_marked_artifact_or_a_gap_adds_no_shift(tmp_path, fault):
    time = np.arange(40 * 128) / 128
    centres = np.array([(low + high) / 2 for low, high in SETTINGS["bands"].values()])[:, None]
    jump = np.zeros_like(time) if fault == "artifact" else 2.5 * (time >= 20)
    signals = np.array([10 * np.cos(2 * np.pi * centres * time + turn).sum(axis=0) for turn in (0.3, 1 + jump)])

    def shifts(path):
        rows, _ = measured(path, ["Cz", "Pz"])
        return rows.query("measure == 'shifts_per_s' and band != 'alpha'")["value"].sum()

    if fault == "nan":
        signals[1, 2558:2562] = np.nan
        assert shifts(write_fif(tmp_path / "a_raw.fif", signals, ["Cz", "Pz"])) == 0
        return
    if fault == "artifact":
        signals[1, 2560:2624] += 30 * noise(1, 0.5)[0]
        mark = (20, 0.5, "BAD")
    else:
        mark = (20, 0, "boundary")
    assert shifts(write_edf(tmp_path / "a.edf", signals, ["Cz", "Pz"], annotations=[mark])) == 0
    assert shifts(write_edf(tmp_path / "b.edf", signals, ["Cz", "Pz"])) > 0


@needs_recordings
def test_the_files_sampling_rate_moves_no_band_mean_by_one_percent(tmp_path):
    sites = ["Fp1", "F3", "C3", "P3", "O1"]
    path = MIRROR / "eegmat/1.0.0/Subject00_1.edf"
    signals = cleaned(path, sites, artifacts={"detect": False})[1][:, : 170 * 500].astype(float)
    means = []
    for sfreq in (500, 200, 1024):
        resampled = sps.resample(signals, 170 * sfreq, axis=1)
        rows, result = measured(write_edf(tmp_path / "a.edf", resampled, sites, sfreq), sites)
        durations = rows.query("measure in ('shift_duration', 'lock_duration')")
        means.append(durations.groupby(["measure", "band"])["value"].mean())
    assert all(np.allclose(other, means[0], rtol=0.01) for other in means[1:])
    assert 0.8 < result.facts["split_half_power"] <= 1
    assert 0.5 < result.facts["split_half_lock_duration"] <= 1


def test_in_the_model_a_shift_lasts_its_angle_over_the_speed():
    jumps = np.array([100.0, 150, 200])
    for jump, relative in zip(jumps, model.run_model(jumps[:, None], np.full((3, 1), 0.3)), strict=True):
        shifts = find_shifts(np.radians(relative), 128)
        assert relative[-1] == pytest.approx(jump)
        assert shifts.offset_s - shifts.onset_s == pytest.approx([jump / 2700], abs=1 / 128)


def test_a_single_precision_phase_is_the_double_one_rounded():
    series = np.random.default_rng(0).standard_normal((2, 10_000), np.float32).view(np.complex64)
    assert phase_of(series).dtype == np.float32
    assert np.array_equal(phase_of(series), np.angle(series.astype(complex)).astype(np.float32))
