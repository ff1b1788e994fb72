import numpy as np
import pytest

from detectors.blinks import after_ica, blinks
from eegsync.cleaning import ica
from eegsync.cli import main
from eegsync.errors import UnusableRecording
from support.making import NINETEEN, cleaned, judged, needs_recordings, scalp, write_edf, write_fif, write_study

WITH_ICA = {"artifacts": {"ica": True}}


@needs_recordings
@pytest.mark.slow
@pytest.mark.parametrize("person", [0, 10, 11])
def test_blinks_in_real_eeg_cost_little_time_and_leave_coherence_as_it_was(tmp_path, person):
    kept, errors, notes = after_ica(person, tmp_path)
    assert kept >= 0.85
    assert errors.max() < 0.1
    assert "eye ×" in notes.facts["components_removed"]
    assert "eye" in notes.picture["components"]["kinds"]
    assert judged(tmp_path / f"{person}b_raw.fif")[2].facts.get("components_removed") is None


@pytest.mark.slow
def test_ica_is_seeded_takes_the_rank_of_the_data_and_removes_what_all_sites_share_of_a_blink(tmp_path):
    signals = scalp(NINETEEN, 60)
    directions = np.linalg.svd(signals, full_matrices=False)[0][:, :14]
    signals, added = directions @ directions.T @ signals, blinks(60 * 128, 128)
    path = write_fif(tmp_path / "a_raw.fif", signals + added, NINETEEN)
    (recording, first, notes), (_, second, _) = (cleaned(path, NINETEEN, **WITH_ICA) for _ in range(2))
    assert np.array_equal(first, second)
    assert notes.facts["components_removed"] in ("eye ×1 of 14", "eye ×1 of 15")
    assert recording.good().mean() > 0.95
    assert (
        abs(np.corrcoef(first.mean(axis=0), added[0])[0, 1])
        < 0.1
        < np.corrcoef((signals + added).mean(axis=0), added[0])[0, 1]
    )


def test_too_few_sites_or_a_missing_package_get_a_message(tmp_path, monkeypatch, capsys):
    with pytest.raises(UnusableRecording, match="needs 8 good channels, and it has 5"):
        judged(write_edf(tmp_path / "a.edf", scalp(NINETEEN[:5]), NINETEEN[:5]), **WITH_ICA)
    monkeypatch.setattr(ica, "find_spec", lambda module: module != "picard")
    assert main(["check", str(write_study(tmp_path, [("1", "eyes_closed", "a.edf")], **WITH_ICA))]) == 2
    assert "Run: pip install python-picard\n" in capsys.readouterr().out
