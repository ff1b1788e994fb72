import json

import numpy as np
import pytest

from support.making import CAP, cleaned, scalp, write_brainvision, write_edf, write_fif

SIGNALS = scalp(sfreq=256)


@pytest.mark.parametrize(
    ("hum", "sidecar", "key", "remark"),
    [
        ([50], 50, "auto", None),
        ([50], 60, "auto", "the file declares 60 Hz mains, but the spectrum has hum at 50 Hz, which is removed"),
        ([60], 60, 50, "the key mains declares 50 Hz mains, but the spectrum has hum at 60 Hz, which is removed"),
        ([60, 50], "n/a", "auto", "it has hum at 60 and 50 Hz; both are removed"),
    ],
)
def test_the_hum_that_is_there_is_removed_whatever_is_declared(tmp_path, hum, sidecar, key, remark):
    waves = np.exp(2j * np.pi * np.outer(hum, np.arange(SIGNALS.shape[1])) / 256)
    signals = SIGNALS + np.array([20, 10][: len(hum)]) @ waves.real
    path = write_edf(tmp_path / "sub-1/eeg/sub-1_task-a_eeg.edf", signals, CAP, 256)
    path.with_suffix(".json").write_text(json.dumps({"PowerLineFrequency": sidecar}))
    recording, notched, notes = cleaned(path, mains=key)
    assert (recording.mains_hz, notes.remarks) == (hum[0], [remark] if remark else [])
    assert np.abs(notched @ waves.T).max() / notched.shape[1] < 0.1


@pytest.mark.parametrize(("key", "removed"), [("auto", None), (50, 50)])
def test_no_hum_is_found_in_noise(tmp_path, key, removed):
    recording, _, notes = cleaned(write_edf(tmp_path / "a.edf", SIGNALS, CAP, 256), mains=key)
    assert (recording.mains_hz, notes.remarks) == (removed, [])


@pytest.mark.parametrize("factor", [1e-6, 1e-3, 1e3, 1e6])
@pytest.mark.parametrize(("name", "write"), [("a.vhdr", write_brainvision), ("a_raw.fif", write_fif)])
def test_a_unit_that_is_off_by_thousands_is_rescaled_with_a_remark(tmp_path, name, write, factor):
    expected = cleaned(write_edf(tmp_path / "a.edf", SIGNALS, CAP, 256))[1]
    _, rescaled, notes = cleaned(write(tmp_path / name, SIGNALS * factor, CAP, 256))
    assert np.allclose(rescaled, expected, atol=0.01)
    assert f"taken times {1 / factor:g}" in notes.remarks[0]


def test_one_channel_in_another_unit_is_named(tmp_path):
    signals = SIGNALS * np.where(np.array(CAP) == "C3", 1000, 1)[:, None]
    assert cleaned(write_fif(tmp_path / "a_raw.fif", signals, CAP, 256))[2].remarks == ["in another unit: C3"]
