"""Vendors' formats and their quirks. Each gives the signals that were written, or a message with the cause."""

import re

import mne
import numpy as np
import pytest
import yaml

from eegsync.acquire.receipts import receipt
from eegsync.errors import UnusableRecording
from eegsync.readers.companions import files_of
from eegsync.readers.reader import RecordingFile
from eegsync.recordings.labels import read_labels
from support.formats import patched, write_curry, write_eeglab, write_epochs, write_markers, write_mff, write_neuroscan
from support.making import (
    SHARED,
    TEN,
    UNTOUCHED,
    cleaned,
    judged,
    noise,
    read_result,
    run,
    write_brainvision,
    write_edf,
    write_study,
)

SIGNALS = noise()
EPOCHED = ["a.set", "a-epo.fif"]


def reads_as(path, signals=SIGNALS, **keys):
    """Whether each piece holds the signals, apart from its mean."""
    recording, read_signals, _ = cleaned(path, **UNTOUCHED | keys)
    assert recording.n_samples == signals.shape[1]
    return all(
        np.allclose(np.diff(read_signals[:, piece]), np.diff(signals[:, piece]), atol=0.11)
        for piece in recording.pieces
    )


@pytest.mark.parametrize("name", EPOCHED)
def test_epochs_are_pieces_with_their_events_and_conditions(tmp_path, name):
    path = write_epochs(tmp_path / name, SIGNALS, 3, ["left", "right"], before_s=1)
    recording, _, notes = cleaned(path, **UNTOUCHED)
    assert reads_as(path)
    assert recording.pieces == [slice(384 * index, 384 * (index + 1)) for index in range(10)]
    assert recording.events[:3] == [(128, "left"), (512, "right"), (896, "left")]
    assert notes.facts["epochs"] == "10 of 3 s"
    assert reads_as(path, np.hstack(np.split(SIGNALS, 10, axis=1)[1::2]), row={"annotation": "right"})


def test_an_epoch_belongs_to_the_event_that_it_was_cut_around(tmp_path):
    events = [("a", 129.0), ("b", 300.0), ("b", 513.0), ("press", 600.0)]
    path = write_eeglab(tmp_path / "a.set", SIGNALS, events, trials=10, pnts=384, xmin=-1.0, xmax=255 / 128)
    assert [RecordingFile(path).spans(annotation=name) for name in ("a", "b", "press")] == [
        [(0, 384)],
        [(384, 768)],
        [(384, 768)],
    ]


@pytest.mark.parametrize("name", EPOCHED)
def test_epochs_too_short_to_filter_are_named_as_the_cause(tmp_path, name):
    with pytest.raises(UnusableRecording, match=r"its epochs last 0\.50 s"):
        judged(write_epochs(tmp_path / name, SIGNALS, 0.5))


@pytest.mark.workflow
def test_short_epochs_serve_what_they_can_and_qc_says_what_they_cannot(tmp_path):
    rows = [
        (seconds, "eyes_closed", write_epochs(tmp_path / f"{seconds}-epo.fif", noise(seed=seconds), seconds))
        for seconds in (1, 2)
    ]
    papers = {
        paper: {"conditions": ["eyes_closed"], "sites": TEN[:8]} for paper in ("kaiser", "thatcher", "fingelkurts")
    }
    run("eegsync", "run", write_study(tmp_path, rows, papers=papers), "results/lab/qc.tsv", folder=tmp_path)
    qc = read_result(tmp_path / "results/lab/qc.tsv").set_index(["subject", "analysis"])
    assert list(qc.index[qc["status"] == "used"]) == [("1", "thatcher"), ("2", "kaiser"), ("2", "thatcher")]
    assert qc.drop(("2", "kaiser"))["reason"].str.contains("its epochs or unbroken pieces last [12] s at most").all()


def test_overlapping_epochs_get_a_remark_and_a_bad_electrode_is_found_in_short_ones(tmp_path):
    signals = SIGNALS + np.outer(np.array(TEN) == "C3", np.random.default_rng(0).normal(0, 200, 3840))
    raw = mne.io.RawArray(1e-6 * signals, mne.create_info(TEN, 128, "eeg"))
    mne.make_fixed_length_epochs(raw, 1, overlap=0.5).save(tmp_path / "a-epo.fif")
    judgement, _, notes, _ = judged(tmp_path / "a-epo.fif")
    assert judgement.dropped == {"C3": "noisy"}
    assert "overlap" in notes.remarks[0]


@pytest.mark.parametrize("width", [2, 4])
@pytest.mark.parametrize("count", [None, 0, -7, 1920, 7680, 12345678])
@pytest.mark.parametrize("n_channels", [9, 10])
def test_neuroscans_sample_width_is_worked_out_whatever_the_header_counts(tmp_path, width, count, n_channels):
    path = write_neuroscan(tmp_path / "a.CNT", SIGNALS[:n_channels], TEN[:n_channels], width, count)
    assert reads_as(path, SIGNALS[:n_channels])


def test_neuroscans_pause_is_a_joint_a_long_label_no_bad_channel_and_a_cut_file_named(tmp_path):
    path = write_neuroscan(tmp_path / "a.cnt", SIGNALS, [f"EEG {site}" for site in TEN], events=[(900, 0, 0xE0)])
    recording = cleaned(path, **UNTOUCHED)[0]
    assert (recording.sites, recording.pieces) == (TEN, [slice(0, 900), slice(900, 3840)])
    path.write_bytes(path.read_bytes()[:50_000])
    with pytest.raises(UnusableRecording, match="cut short"):
        RecordingFile(path)


@pytest.mark.parametrize("pause_s", [0, 2])
def test_an_egi_net_is_read_with_its_segments_and_its_cz(tmp_path, pause_s, capsys):
    signals = noise(33, sfreq=125) * (np.arange(33) < 32)[:, None]
    path = write_mff(tmp_path / "a.mff", signals[:, :1250], signals[:, 1250:], pause_s=pause_s)
    (path / "._info.xml").write_bytes(b"\0\5\x16\7")
    capsys.readouterr()
    recording, read_signals, notes = cleaned(path, ["Fp1", "Fp2"], channel_names="egi32", **UNTOUCHED)
    assert (recording.pieces[0], len(recording.pieces), notes.facts["recorded_reference"]) == (slice(0, 1250), 2, "Cz")
    assert np.allclose(np.diff(read_signals[:, recording.pieces[1]]), np.diff(signals[:2, 1250:]), atol=0.01)
    assert not capsys.readouterr().out


def test_the_vertex_of_a_net_without_a_map_is_its_reference_and_no_bad_site(tmp_path):
    path = write_mff(tmp_path / "a.mff", noise(33, sfreq=125) * (np.arange(33) < 32)[:, None])
    recording, _, notes = cleaned(path, [], reference="average", **UNTOUCHED)
    assert (notes.facts["recorded_reference"], notes.facts["bad_sites"]) == ("Cz", "")
    assert recording.sites == ["Cz", *(f"E{number}" for number in range(1, 33))]


@pytest.mark.parametrize(("size", "last"), [(128, "Cz"), (100, "E101")])
def test_the_sensor_after_the_last_is_cz_only_on_a_whole_egi_net(size, last):
    labels = [f"E{number}" for number in range(1, size + 2)]
    assert read_labels(labels, placed=range(len(labels))).sites == [*labels[:-1], last]


def test_curry_is_read_and_its_header_watched(tmp_path):
    path = write_curry(tmp_path / "a b.cdt", SIGNALS)
    assert reads_as(path)
    assert [file.name for file in files_of(path)] == ["a b.cdt", "a b.cdt.dpa"]


@pytest.mark.skipif(not (SHARED / "inputs").is_dir(), reason="the vendor files are not in ../shared")
def test_ant_is_told_from_neuroscan_and_gives_its_references():
    path = SHARED / "inputs/recordings/vendor-readers/test-ref.cnt"
    file = RecordingFile(path)
    mne_volts = mne.io.read_raw_ant(path, verbose="error").get_data("Oz")[0]
    assert np.allclose(file.read(["Oz"], file.spans()).signals[0], 1e6 * (mne_volts - mne_volts[0]), atol=0.01)
    assert "CPz" in file.named_references[0]


def test_a_missing_reader_is_named_with_its_command(tmp_path):
    (tmp_path / "a.mefd").mkdir()
    with pytest.raises(UnusableRecording, match=r"Run: pip install pymef$"):
        RecordingFile(tmp_path / "a.mefd")


@pytest.mark.parametrize("field", [b"01.01.2024.00.00", b"01.01.2023.59.60", b"31.02.2099.99.99", b"00.00.0000:00:00"])
def test_an_edfs_date_and_time_do_not_matter(tmp_path, field):
    path = patched(write_edf(tmp_path / "a.edf", SIGNALS, annotations=[(3, 0, "cue")]), 168, field)
    assert reads_as(path)
    assert RecordingFile(path).timeline.events() == [(384, "cue")]


@pytest.mark.parametrize(("name", "write"), [("a.edf", write_edf), ("a.cnt", write_neuroscan)])
def test_of_a_label_that_stands_twice_a_copy_is_passed_over_and_another_signal_can_be(tmp_path, name, write):
    assert reads_as(write(tmp_path / name, SIGNALS[[*range(10), 3]], [*TEN, "C3"]))
    path = write(tmp_path / name, np.vstack([SIGNALS, noise(1, seed=1)]), [*TEN, "C3"])
    with pytest.raises(UnusableRecording, match="the same electrode") as refusal:
        cleaned(path)
    assert reads_as(path, **yaml.safe_load(re.search("channel_names: .*", str(refusal.value))[0]))


def test_an_fdt_under_another_name_is_read_checksummed_and_watched(tmp_path):
    path = write_eeglab(tmp_path / "old.set", SIGNALS).rename(tmp_path / "new.set")
    assert reads_as(path)
    assert [file.name for file in files_of(path)] == ["new.set", "old.fdt"]
    assert (
        str(tmp_path / "old.fdt")
        in receipt({"is_url": False, "path": path, "sha256": "", "exclude": ""}, None)["checksums"]
    )
    (tmp_path / "new.fdt").write_bytes((tmp_path / "old.fdt").read_bytes()[::-1])
    with pytest.raises(UnusableRecording, match=r'names "old.fdt", but "new.fdt" lies beside it'):
        RecordingFile(path)


@pytest.mark.parametrize(
    ("amplifier", "software", "hz"), [(30, "Off", 30), (30, 50, 30), (1000, 40, 40), ("Off", "Off", 64)]
)
@pytest.mark.parametrize("resolution", [("Resolution [µV]", "0.1"), ("Resolution / Unit", "0.1 µV")])
def test_brainvisions_low_pass_is_the_lower_of_the_amplifiers_and_the_softwares(
    tmp_path, amplifier, software, hz, resolution
):
    path = write_brainvision(tmp_path / "a.vhdr", SIGNALS)
    cutoffs = "Low Cutoff [s]   High Cutoff [Hz]   Notch [Hz]"
    lines = ["[Comment]", "", "Channels", "--------", f"#     Name      Phys. Chn.    {resolution[0]}   {cutoffs}"]
    lines += [f"{n}     {site}   {n}    {resolution[1]}     DC     {amplifier}    Off" for n, site in enumerate(TEN, 1)]
    lines += ["", "S o f t w a r e  F i l t e r s", "=====", f"#     {cutoffs}"]
    lines += [f"{n}      0.9     {software}     50" for n in range(1, 11)]
    path.write_bytes(path.read_bytes() + "\r\n".join([*lines, ""]).encode())
    file = RecordingFile(path)
    assert file.passband_hz(file.channels)[1] == hz


@pytest.mark.parametrize("text", ["boundary", "BAD boundary", "EDGE boundary"])
def test_a_joint_that_mne_exported_as_a_comment_is_a_joint(tmp_path, text):
    path = write_markers(write_brainvision(tmp_path / "a.vhdr", SIGNALS), f"Comment,{text},1001,1,0")
    assert cleaned(path, **UNTOUCHED)[0].marks == [(1000, 1000, "gap")]
