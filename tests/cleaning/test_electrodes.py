import mne
import numpy as np
import pytest

from detectors.electrodes import SIZES, dropped_with, with_fault
from eegsync.recordings.sites import in_order
from support.formats import write_markers
from support.making import (
    NINETEEN,
    cleaned,
    eegmat,
    judged,
    needs_recordings,
    noise,
    scalp,
    write_brainvision,
    write_edf,
)

SIGNALS = scalp(NINETEEN) + noise(1, 40, seed=5)
C3 = NINETEEN.index("C3")
NAMED = dict(
    zip(SIZES, ["noisy", "noisy", "often noisy", "drifting", "popping", "unrelated to its neighbours"], strict=True)
)


def spoiled(folder, kind="white noise, RMS in µV", size=80):
    signals = SIGNALS.copy()
    signals[C3] = with_fault(signals[C3], kind, size, 128, np.random.default_rng(0))
    return write_edf(folder / "spoiled.edf", signals, NINETEEN)


@pytest.mark.parametrize("kind", SIZES)
def test_a_bad_electrode_is_named_and_dropped_and_costs_the_others_nothing(tmp_path, kind):
    others = [site for site in NINETEEN if site != "C3"]
    expected, signals, _ = cleaned(write_edf(tmp_path / "a.edf", SIGNALS, NINETEEN), others)
    recording, remaining, notes = cleaned(spoiled(tmp_path, kind, SIZES[kind][-1]), NINETEEN)
    assert (notes.remarks, notes.facts["bad_sites"]) == ([f"{NAMED[kind]}: C3"], f"C3 ({NAMED[kind]})")
    assert (recording.sites, recording.marks) == (expected.sites, expected.marks)
    assert np.allclose(remaining, signals, atol=0.01)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("against", ["nothing", "average", "Cz", "a noisy reference", "no volume conduction"])
def test_sound_electrodes_are_left_alone_in_any_reference(tmp_path, against, seed):
    signals = noise(19, seed=seed) if against.startswith("no v") else scalp(NINETEEN, seconds=30, seed=seed)
    common = {"average": signals.mean(axis=0), "Cz": signals[NINETEEN.index("Cz")], "a noisy reference": 20 * noise(1)}
    verdict = judged(write_edf(tmp_path / "a.edf", signals - common.get(against, 0), NINETEEN))[0]
    assert (verdict.dropped, verdict.doubted, verdict.twins) == ({"Cz": "flat"} if against == "Cz" else {}, {}, [])


def test_a_dead_electrode_is_flat_although_the_amplifier_gives_it_noise(tmp_path):
    signals = np.where(np.arange(19)[:, None] == C3, np.random.default_rng(0).normal(0, 1, SIGNALS.shape), SIGNALS)
    assert judged(write_edf(tmp_path / "a.edf", signals, NINETEEN))[0].dropped == {"C3": "flat"}


def test_a_loose_electrode_stays_out_of_the_average(tmp_path):
    recording, averaged, _ = cleaned(spoiled(tmp_path), ["Fz", "Pz"], reference="average")
    expected = (SIGNALS - np.delete(SIGNALS, C3, axis=0).mean(axis=0))[[NINETEEN.index("Fz"), NINETEEN.index("Pz")]]
    assert recording.good().all()
    assert np.allclose(np.diff(averaged), np.diff(expected), atol=0.02)


def test_an_inverted_electrode_gets_a_remark_and_stays(tmp_path):
    signals = np.where(np.arange(19)[:, None] == C3, -SIGNALS, SIGNALS)
    recording, _, notes = cleaned(write_edf(tmp_path / "a.edf", signals, NINETEEN), NINETEEN)
    assert (notes.remarks, recording.sites) == (["inverted, but kept: C3"], in_order(NINETEEN))


@pytest.mark.parametrize(
    ("row", "keys", "dropped", "remark"),
    [
        ({"bad_sites": "t3, EEG O1"}, {}, {"C3", "T7", "O1"}, "marked bad: T7, O1"),
        ({"bad_sites": "['Fz'; 'Xz']"}, {}, {"C3", "Fz"}, "bad_sites names Xz, but it has no such channel"),
        ({"good_sites": "c3"}, {}, set(), "noisy, but kept: C3"),
        ({"good_sites": "all", "bad_sites": "Fz"}, {}, {"Fz"}, "noisy, but kept: C3"),
        ({}, {"artifacts": {"drop_bad_sites": False}}, set(), "noisy, but kept: C3"),
        ({}, {"artifacts": {"detect": False}}, set(), "noisy, but kept: C3"),
    ],
)
def test_the_user_has_the_last_word(tmp_path, row, keys, dropped, remark):
    recording, _, notes = cleaned(spoiled(tmp_path), NINETEEN, row, **keys)
    assert set(NINETEEN) - set(recording.sites) == dropped
    assert remark in notes.remarks


@pytest.mark.parametrize("name", ["a_raw.fif", "a.edf", "a.vhdr"])
@pytest.mark.parametrize(("seconds", "lost_s", "sites"), [(3, 3, ["C3", "Cz", "C4"]), (25, 0, ["Cz", "C4"])])
def test_a_bad_mark_on_one_channel_concerns_that_channel(tmp_path, name, seconds, lost_s, sites):
    path = tmp_path / name
    if name.endswith("vhdr"):
        write_markers(write_brainvision(path, SIGNALS, NINETEEN), f"Bad Interval,,641,{128 * seconds},{C3 + 1}")
    else:
        raw = mne.io.RawArray(SIGNALS * 1e-6, mne.create_info(NINETEEN, 128, "eeg"))
        raw.set_annotations(mne.Annotations(5, seconds, "BAD_electrode", ch_names=[["C3"]]))
        (raw.save if name.endswith("fif") else raw.export)(path)
    assert cleaned(path, ["Fz", "Pz"])[0].clean_seconds == 40
    recording = cleaned(path, ["C3", "Cz", "C4"])[0]
    assert (recording.sites, recording.clean_seconds) == (sites, 40 - lost_s)


@needs_recordings
@pytest.mark.parametrize("person", [0, 1])
def test_large_faults_are_caught_in_real_eeg_and_no_other_site_is_blamed(tmp_path, person):
    signals = eegmat(person)[:, :15000]
    for kind, sizes in list(SIZES.items())[:-1]:
        assert dropped_with(kind, sizes[-1], signals, 500, tmp_path / "a_raw.fif", 7 * person) == (True, set())
