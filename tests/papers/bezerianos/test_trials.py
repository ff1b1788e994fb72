import mne
import numpy as np
import pandas as pd
import pytest

from eegsync.papers.bezerianos.claims import decided
from eegsync.papers.bezerianos.epochs import all_sites, cut, during, missing_event
from eegsync.papers.bezerianos.metric import measure
from eegsync.papers.bezerianos.person import pooled_trials
from eegsync.papers.bezerianos.phase import trial_phases
from eegsync.papers.bezerianos.surrogate import laplacian_noise, shuffled_trials
from eegsync.recordings.recording import Event, Mark
from eegsync.recordings.sites import grid_neighbours, pairs_of
from support.making import cleaned, defaults, frame_of, noise, recording_of, write_edf

SETTINGS = defaults("bezerianos")
SITES, CUES = all_sites(SETTINGS), np.arange(1, 31) * 320


def run_of(signals, **fields):
    recording = recording_of(signals, SITES, 160, condition="real", events=[Event(cue, "T2") for cue in CUES], **fields)
    return [(recording, dict(arrays)) for recording, arrays in trial_phases([(recording, signals)], SETTINGS)]


@pytest.fixture(scope="module")
def reacting():
    """A 24 Hz rhythm that all sites share, and that stops for a second after each cue."""
    time = np.arange(64 * 160) / 160
    return run_of(noise(17, 64, 160) + 8 * np.cos(2 * np.pi * 24 * time + time**2 / 20) * ((time - 0.1) % 2 > 1))


def test_the_laplacian_is_a_site_minus_its_four_neighbours(tmp_path):
    assert grid_neighbours("C5") == ["FC5", "CP5", "T7", "C3"]
    labels, signals = ["C5", "FC5", "CP5", "T7", "C3", "FC3", "CP3", "C1"], noise(8)
    path = write_edf(tmp_path / "a.edf", signals, labels)
    recording, laplacians, notes = cleaned(
        path, ["C5", "C3", "C1"], reference="neighbours", artifacts={"detect": False}
    )
    expected = signals[0] - signals[1:5].mean(axis=0)
    assert (recording.sites, recording.montage) == (["C5", "C3"], "laplacian")
    assert laplacians[0] == pytest.approx(expected - expected.mean(), abs=0.01)
    assert notes.remarks == ["without all four neighbours for the Laplacian: C1"]


def test_epochs_have_their_times_and_baseline_and_a_marked_trial_is_rejected():
    clock = np.arange(6000.0)[None]
    events = [Event(100, "T2"), Event(1000, "Stimulus/T 2"), Event(3000, "T2"), Event(1500, "T0"), Event(200, "T0")]
    recording = recording_of(clock, ["Cz"], 1000, events=events, marks=[Mark(2600, 2701, "blink")])
    (epoch,) = cut(recording, clock, "cue", SETTINGS)[:, 0, during([-300, 1200], 1000, SETTINGS)]
    assert epoch == pytest.approx(np.arange(-300, 1200) + 90.5)
    assert len(cut(recording, clock, "rest", SETTINGS)) == 1  # the other rest would run into a cue


def test_events_come_from_a_trigger_channel_and_a_missing_name_lists_those_found(tmp_path):
    trigger = np.zeros(3840)
    trigger[[500, 501, 900]] = 7, 7, 12
    info = mne.create_info(["Cz", "Pz", "STI 014"], 128, ["eeg", "eeg", "stim"])
    mne.io.RawArray(np.vstack([noise(2) * 1e-6, trigger]), info, verbose="error").save(tmp_path / "a_raw.fif")
    recording = cleaned(tmp_path / "a_raw.fif", ["Cz", "Pz"])[0]
    assert recording.events == [(500, "7"), (900, "12")]
    assert missing_event(recording, SETTINGS | {"event": "7"}) == ""
    assert missing_event(recording, SETTINGS).endswith("It has 12, 7")


def test_the_reactive_frequency_and_a_beta_mode_are_found_and_stand_in_qc(reacting):
    (pooled, notes), _ = measure(reacting, SETTINGS)
    assert notes.facts["reactive_hz"] == pytest.approx(24, abs=1)
    assert 15 <= notes.facts["emd_mode_hz"] <= 30
    assert notes.facts["mvar_largest_root_contralateral"] < 1
    rows = frame_of([pooled]).query("cluster == 'contralateral'")
    assert rows["recording"].isna().all()
    assert (rows["f_high"] - 2 == notes.facts["reactive_hz"]).all()
    assert rows["measure"].value_counts()[["psi_emd", "partial_coherence", "pdc"]].tolist() == [45, 45, 90]


def test_chance_psi_is_near_a_third_and_the_laplacian_adds_its_own_pattern():
    signals, rng = noise(17, 64, 160) + 2 * noise(1, 64, 160, seed=1), np.random.default_rng(0)
    trials = pooled_trials(run_of(signals), SETTINGS)["real", "contralateral"]
    assert trials.patterns()[0, 2].mean() > 0.65
    assert shuffled_trials(trials, rng).patterns()[0, 2].mean() == pytest.approx(0.32, abs=0.08)
    floor = dict(
        zip(
            pairs_of(trials.recording.sites),
            np.mean([laplacian_noise(trials, rng).patterns()[0, 0] for _ in range(5)], axis=0),
            strict=True,
        )
    )
    # Neighbours share two electrodes with the weights 1 and −1/4, and each has the variance 1 + 4/16.
    assert floor["C3", "C1"] == pytest.approx(0.5 / 1.25, abs=0.04)
    assert floor["FCz", "C5"] < 0.1


def test_rank_deficient_trials_keep_their_psi_and_say_why_they_have_no_model():
    signals = noise(17, 64, 160)
    signals[0] = signals[1] + signals[2]
    (pooled, notes), _ = measure(run_of(signals), SETTINGS)
    counts = frame_of([pooled]).query("cluster == 'contralateral'").groupby("measure")["value"].count()
    assert (counts["coherence"], counts["psi_wavelet"]) == (0, 45)
    assert "no contralateral MVAR model: the signals are rank-deficient" in notes.remarks[0]


@pytest.mark.parametrize(
    ("values", "p", "verdict"),
    [
        ([1, 2, 3, -1], [0.01, 0.01, 0.01, 0.5], "replicated"),
        ([1, 2, 3, 4], [0.01, 0.01, 0.5, 0.5], "inconclusive"),
        ([-1, -2, -3, 1], [0.01] * 4, "contradicted"),
        ([1, 2, 3, 4, 5, 6], [0.5] * 6, "replicated"),
    ],
)
def test_three_of_four_people_decide_and_from_six_the_group_does(values, p, verdict):
    assert decided(pd.DataFrame({"value": values, "p": p}), "[a|b]").verdict == verdict
