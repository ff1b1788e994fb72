"""XDF: the stream of EEG among others, its markers, and its clock."""

import numpy as np
import pytest

from eegsync.connectivity.metric import measure
from eegsync.errors import UnusableRecording
from eegsync.readers.files import NO_KEYS
from eegsync.readers.reader import RecordingFile
from eegsync.study.schema import study_schema, with_defaults
from support.formats import write_xdf, xdf_stream
from support.making import SHARED, cleaned, frame_of, noise

SITES = ["C3", "C4", "O1", "O2"]
SIGNALS = noise(4)
TIMES_S = 5000 + np.arange(3840) / 128
CASE = SHARED / "inputs/recordings/xdf"


def eeg(name="amp", kept=slice(None), times_s=TIMES_S, labels=SITES, **keys):
    return xdf_stream(name, SIGNALS.T[kept], times_s[kept], 128, labels, **keys)


def markers(rows, times_s, **keys):
    return xdf_stream("cues", rows, times_s, stream_type="Markers", **keys)


def signals_in(file):
    return file.read(file.sites, file.spans()).signals


def gaps_in(file):
    return [mark.start for mark, _ in file.timeline.marks()]


@pytest.mark.parametrize(("unit", "microvolts"), [("microvolts", 1), ("uV", 1), ("mV", 1e3), ("volts", 1e6)])
def test_the_eeg_is_found_among_other_streams_and_read_in_its_unit(tmp_path, unit, microvolts):
    contact = xdf_stream("contact", np.ones((3840, 4)), TIMES_S, 128, SITES, stream_type="EEG-Quality")
    stream = xdf_stream("amp", SIGNALS.T / microvolts, TIMES_S, 128, SITES, unit=unit)
    file = RecordingFile(write_xdf(tmp_path / "a.xdf", contact, stream))
    assert np.allclose(signals_in(file), SIGNALS - SIGNALS[:, :1], atol=1e-3)
    assert (file.sfreq, file.warnings, file.make, file.date) == (128, [], "XDF", "2023-05-04")


def test_markers_from_another_computer_meet_their_samples_on_a_clock_that_drifts_and_wavers(tmp_path):
    true_s = 5000 + np.arange(3840) / 128.1
    jitter_s = np.random.default_rng(0).uniform(-0.004, 0.004, 3840)
    texts = markers(["open", "closed"], true_s[[100, 3700]], clock_offset_s=-777.0)
    codes = markers([[0], [12]], true_s[[1000, 2000]])
    file = RecordingFile(write_xdf(tmp_path / "a.xdf", texts, eeg(times_s=true_s + jitter_s, clock_offset_s=30), codes))
    assert file.timeline.events() == [(100, "open"), (1000, "0"), (2000, "12"), (3700, "closed")]
    assert (file.sfreq, gaps_in(file)) == (128, [])


@pytest.mark.parametrize(("n_lost", "jitter_s"), [(1, 0), (12, 0), (32, 0.01), (640, 0.01)])
def test_lost_samples_are_a_gap_and_later_markers_stay_with_their_samples(tmp_path, n_lost, jitter_s):
    times_s = TIMES_S + np.random.default_rng(0).uniform(-jitter_s / 2, jitter_s / 2, 3840)
    stream = eeg(kept=np.r_[:1280, 1280 + n_lost : 3840], times_s=times_s)
    file = RecordingFile(write_xdf(tmp_path / "a.xdf", stream, markers(["a", "b"], TIMES_S[[1200, 3000]])))
    assert gaps_in(file) == [1280]
    assert [event for event in file.timeline.events() if event.name in "ab"] == [(1200, "a"), (3000 - n_lost, "b")]


def test_a_stream_that_was_started_anew_is_one_recording_with_a_gap(tmp_path):
    file = RecordingFile(write_xdf(tmp_path / "a.xdf", eeg(kept=slice(2000, None)), eeg(kept=slice(1000))))
    assert (file.timeline.n_samples, gaps_in(file)) == (2840, [1000])


def test_a_marker_before_the_eeg_begins_a_block_but_is_no_event(tmp_path):
    file = RecordingFile(write_xdf(tmp_path / "a.xdf", eeg(), markers(["EO", "EC", "late"], [4999, 5010, 6000])))
    assert (file.spans(annotation="EO"), file.timeline.events()) == ([(0, 1280)], [(1280, "EC")])


def test_the_study_chooses_between_two_peoples_streams_and_names_unnamed_channels(tmp_path):
    path = write_xdf(tmp_path / "a.xdf", eeg("anna"), eeg("ben", labels=SITES[::-1]))
    with pytest.raises(UnusableRecording, match=r"several streams of EEG \(anna.*ben\).*exports.variable"):
        RecordingFile(path)
    assert RecordingFile(path, exports=NO_KEYS | {"variable": "ben"}).sites == SITES[::-1]
    path = write_xdf(path, eeg(labels=()))
    with pytest.raises(UnusableRecording, match=r"exports\.channels"):
        RecordingFile(path)
    assert RecordingFile(path, exports=NO_KEYS | {"channels": SITES}).sites == SITES


def test_a_file_without_eeg_a_cut_one_and_a_wrong_rate_are_named(tmp_path):
    with pytest.raises(UnusableRecording, match=r'no stream of EEG.*"cues"'):
        RecordingFile(write_xdf(tmp_path / "a.xdf", markers(["a"], [1.0])))
    path = write_xdf(tmp_path / "a.xdf", eeg())
    path.write_bytes(path.read_bytes()[:50_000])
    assert RecordingFile(path).warnings == ["it is damaged or cut short; what could be read is used"]
    assert "its clock shows 256" in RecordingFile(write_xdf(path, eeg(times_s=TIMES_S / 2))).warnings[0]


@pytest.mark.skipif(not CASE.is_dir(), reason="the cases are not in ../shared")
def test_the_case_xdf_holds_the_signals_of_its_twin():
    xdf, edf = RecordingFile(CASE / "lsl.xdf"), RecordingFile(CASE / "clean.edf")
    assert (xdf.sites, xdf.sfreq, xdf.warnings, gaps_in(xdf)) == (edf.sites, edf.sfreq, [], [])
    assert np.allclose(signals_in(xdf), signals_in(edf), atol=edf.step_uv)


@pytest.mark.skipif(not CASE.is_dir(), reason="the cases are not in ../shared")
def test_the_case_xdf_has_its_alpha_coherence():
    recording, signals, _ = cleaned(CASE / "lsl.xdf", SITES)
    keys = {"conditions": ["c"], "measures": ["coherence"]}
    table = frame_of(measure(recording, signals, with_defaults(keys, study_schema()["properties"]["connectivity"])))
    pairs = table.query("measure == 'coherence' and band == 'alpha'").dropna(subset="site_b")
    assert pairs["value"].mean() == pytest.approx(0.509, abs=0.001)
