import numpy as np
import pytest
from scipy import signal as sps

from artifacts import KINDS, rates
from eegsync.recordings.reader import RecordingFile
from making import MIRROR, TEN, cleaned, needs_recordings, noise, write_edf


@pytest.mark.parametrize("kind", KINDS)
def test_simulated_artifacts_are_caught_and_little_clean_signal_is_lost(tmp_path, kind):
    caught, lost = rates(kind, tmp_path, recordings=3)
    assert caught >= 0.9
    assert lost <= 0.03


def test_a_bridged_pair_is_dropped_and_strongly_correlated_neighbours_are_not(tmp_path):
    signals = noise() + 4 * noise(1, seed=1)
    assert cleaned(write_edf(tmp_path / "a.edf", signals))[0].sites == TEN
    signals[1] = signals[0] + noise(1, seed=2)[0] / 15
    assert cleaned(write_edf(tmp_path / "a.edf", signals))[2].remarks == ["identical or bridged: F3 and Fz"]
    signals[1] = signals[0] + noise(1, seed=2)[0] / 4
    assert cleaned(write_edf(tmp_path / "a.edf", signals))[2].remarks == ["possibly bridged, but kept: F3 and Fz"]


@needs_recordings
def test_eyes_closed_alpha_survives():
    kept = []
    for path in sorted(MIRROR.glob("eegmmidb/1.0.0/*/*R02.edf")):
        recording, file = cleaned(path, [*TEN, "O1", "O2"])[0], RecordingFile(path)
        signal = file.read(["O1"], [(0, recording.pieces[-1].stop)]).signals[0]
        alpha = np.abs(sps.hilbert(sps.sosfiltfilt(sps.butter(4, [8, 13], "bandpass", fs=160, output="sos"), signal)))
        kept.append(recording.good()[: len(alpha)][alpha > np.quantile(alpha, 0.9)].mean())
    assert len(kept) == 13
    assert np.mean(kept) > 0.95
    assert min(kept) > 0.85
