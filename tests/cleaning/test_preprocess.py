import numpy as np
import pytest

from eegsync.errors import UnusableRecording
from eegsync.measures import order_parameter
from eegsync.phase import gaussian_analytic
from eegsync.recordings.positions import _directions, from_above
from eegsync.recordings.sites import SITES
from support.making import MIRROR, TEN, cleaned, needs_recordings, noise, write_edf, write_fif

AS_IT_IS = {"artifacts": {"detect": False}, "mains": "none"}


def centred(signals):
    return signals - signals.mean(axis=1, keepdims=True)


def test_the_sites_are_those_of_mnes_montage_with_the_nose_up_and_left_on_the_left():
    assert set(SITES) == set(_directions())
    assert from_above(["Fz", "C3"]) == pytest.approx(np.array([[0, 0.4], [-0.4, 0]]), abs=1e-3)


def test_signals_are_in_microvolts_under_todays_names_in_the_fixed_order(tmp_path):
    signals = noise(3)
    path = write_edf(tmp_path / "a.edf", signals / 1000, ["EEG O1-Ref", "EEG T3-Ref", "ECG"], unit="mV")
    recording, prepared, _ = cleaned(path, ["T7", "O1"], **AS_IT_IS)
    assert recording.sites == ["T7", "O1"]
    assert prepared == pytest.approx(centred(signals[[1, 0]]), abs=0.01)


@pytest.mark.parametrize("hz", [50, 60])
def test_mains_is_found_and_no_longer_looks_like_synchrony(tmp_path, hz):
    time = np.arange(30 * 256) / 256
    hum = 30 * np.sin(2 * np.pi * (hz + 0.03) * time) + 10 * np.sin(4 * np.pi * (hz + 0.03) * time)
    path = write_edf(tmp_path / "a.edf", noise(sfreq=256) + hum, sfreq=256)
    for mains, expected in (("none", 1), ("auto", 0.282)):
        recording, signals, _ = cleaned(path, mains=mains)
        for line in (hz, 2 * hz):
            phases = np.angle(gaussian_analytic(signals, 256, line - 5, line + 5))[:, recording.good(0.5)]
            assert order_parameter(phases).mean() == pytest.approx(expected, abs=0.03)
    assert recording.mains_hz == hz


def test_nan_padding_and_bad_annotations_are_marked_and_nothing_is_spliced(tmp_path):
    signals = noise(seconds=40)
    signals[3, 1000:1004], signals[:, -128:] = np.nan, 0
    recording, prepared, _ = cleaned(write_fif(tmp_path / "a_raw.fif", signals), band_hz=[1, 30], **AS_IT_IS)
    assert recording.pieces == [slice(0, 1000), slice(1004, 39 * 128)]
    assert prepared.shape == signals.shape
    assert np.isfinite(prepared).all()
    path = write_edf(tmp_path / "b.edf", noise(), annotations=[(2, 1.5, "BAD_move"), (5, 0, "cue")])
    recording, _, _ = cleaned(path, **AS_IT_IS)
    assert (recording.marks, recording.clean_seconds) == ([(256, 448, "annotation")], 28.5)
    assert (640, "cue") in recording.events


def test_flat_and_identical_channels_are_dropped_and_named(tmp_path):
    signals = noise()
    signals[0], signals[4] = 0, signals[5]
    recording, _, notes = cleaned(write_fif(tmp_path / "a_raw.fif", signals), **AS_IT_IS)
    assert recording.sites == [site for site in TEN if site not in ("F3", "Cz", "C4")]
    assert notes.remarks == ["flat: F3", "identical: Cz and C4"]


def test_resampling_keeps_a_tone_and_moves_the_marks(tmp_path):
    def tones(sfreq):
        return 20 * np.sin(2 * np.pi * np.outer([9, 13], np.arange(30 * sfreq) / sfreq))

    path = write_edf(tmp_path / "a.edf", tones(500), ["Cz", "Pz"], 500, annotations=[(2, 1, "BAD")])
    recording, slower, _ = cleaned(path, ["Cz", "Pz"], sfreq=128, **AS_IT_IS)
    assert slower[:, recording.good(0.5)] == pytest.approx(tones(128)[:, recording.good(0.5)], abs=0.05)
    assert recording.marks == [(256, 384, "annotation")]


def test_too_little_clean_signal_is_unusable(tmp_path):
    with pytest.raises(UnusableRecording, match=r"15\.0 s, and artifacts.min_clean_s asks for 20 s"):
        cleaned(write_edf(tmp_path / "a.edf", noise(), annotations=[(0, 15, "BAD")]))


@needs_recordings
def test_the_padding_of_real_files_is_marked():
    for file, seconds in (
        ("eegmmidb/1.0.0/S001/S001R01.edf", (0.7, 0.9)),
        ("eegmat/1.0.0/Subject00_1.edf", (1.4, 2.05)),
    ):
        recording, _, _ = cleaned(MIRROR / file, TEN[:9], **AS_IT_IS)
        (piece,) = recording.pieces
        assert seconds[0] <= (recording.n_samples - piece.stop) / recording.sfreq <= seconds[1]
