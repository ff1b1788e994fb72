"""`check` estimates what a run will lose, and how long it will take."""

import re
from dataclasses import replace

import pytest

from eegsync.command import headers, losses
from eegsync.command.check import check
from eegsync.command.durations import analysis_seconds, roughly
from eegsync.command.loading import load
from eegsync.errors import Problems, UnusableRecording
from eegsync.qc.notes import Notes
from support.making import MIRROR, NINETEEN, TEN, UNTOUCHED, cleaned, scalp, write_edf, write_study

GAIN = 40
"""It gives the made-up signals slow waves of about 300 µV, as ten times those of eegmmidb have."""


def study_of(folder, gains, seconds=30, **keys):
    rows = [
        (f"s{number}", "rest", write_edf(folder / f"s{number}.edf", gain * scalp(TEN, seconds, seed=number)))
        for number, gain in enumerate(gains)
    ]
    return str(write_study(folder, rows, papers={}, connectivity={"measures": ["coherence"]}, **keys))


def test_a_wrong_gain_is_a_problem_and_the_remedy_that_is_named_works(tmp_path, capsys):
    study = study_of(tmp_path, [1, GAIN, GAIN, GAIN])
    assert check(study, []) == 2
    printed = capsys.readouterr().out
    assert "Problem: connectivity will lose about 3 of 4 recordings" in printed
    assert "will measure about 1 of the 4 recordings" in printed
    assert "the unit or the gain is wrong" in printed

    tolerance = re.search(r"set artifacts\.tolerance to (\d+)", printed)[1]
    assert check(study, [f"artifacts={{tolerance: {tolerance}}}"]) == 0
    assert "will measure 4 recordings" in capsys.readouterr().out


def test_the_loss_is_scaled_up_from_a_bounded_sample_of_excerpts(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(losses, "MOST_TRIED", 3)
    monkeypatch.setattr(headers, "EXCERPT_VALUES", 1)
    check(study_of(tmp_path, [1, GAIN, 1, 1, GAIN, 1], seconds=80, artifacts={"min_clean_s": 60}), [])
    printed = capsys.readouterr().out
    assert "about 2 of 6 recordings (1 of the 3 that were tried)" in printed
    assert "(its middle 50%)" in printed


def remarks_of_excluded(path, monkeypatch, **changes):
    notes = Notes(facts={"file": path.name})
    monkeypatch.setattr("support.making.Notes", lambda **_: notes)
    with pytest.raises(UnusableRecording, match="without its artifacts"):
        cleaned(path, **changes)
    return notes.remarks


def test_the_reason_of_an_exclusion_blames_the_gain_only_if_the_amplitude_is_large(tmp_path, monkeypatch):
    signals = scalp(TEN, 30)
    large = write_edf(tmp_path / "large.edf", GAIN * signals)
    assert "the unit or the gain is wrong" in remarks_of_excluded(large, monkeypatch)[0]

    signals[:, ::64] += 200
    popping = write_edf(tmp_path / "popping.edf", signals)
    assert 'most of it as "pop"' in remarks_of_excluded(popping, monkeypatch)[0]


@pytest.mark.skipif(not MIRROR.is_dir(), reason="the PhysioNet mirror is absent")
@pytest.mark.parametrize("gain", [1, 10])
def test_a_real_recording_full_of_blinks_is_blamed_on_its_gain_only_if_that_is_wrong(tmp_path, monkeypatch, gain):
    _, signals, _ = cleaned(MIRROR / "eegmmidb/1.0.0/S003/S003R01.edf", NINETEEN, **UNTOUCHED)
    path = write_edf(tmp_path / "a.edf", gain * signals[:, : 60 * 160].astype(float), NINETEEN, 160)
    cause = remarks_of_excluded(path, monkeypatch, sites=NINETEEN, artifacts={"min_clean_s": 55})[0]
    assert "is marked" in cause
    assert ("gain" in cause) == (gain == 10)


def test_twice_the_length_adds_twice_as_much_to_the_time(tmp_path):
    study = load(study_of(tmp_path, [1]), [], Problems())
    header = headers.read_header(study.sources[0], study.cleaning)
    none, hour, two_hours = (
        analysis_seconds(study.analyses["connectivity"], study, [replace(header, seconds=seconds)])
        for seconds in (0, 3600, 7200)
    )
    assert two_hours - none == pytest.approx(2 * (hour - none))
    assert hour > none > 0
    assert analysis_seconds(study.analyses["connectivity"], study, []) is None


def test_a_duration_is_rounded():
    assert [roughly(seconds) for seconds in (2, 34, 58, 1630, 8000)] == ["10 s", "30 s", "1 min", "25 min", "2 h"]
