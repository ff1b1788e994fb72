import json

import edfio
import numpy as np
import pytest

from eegsync.cleaning.references import spline_laplacian
from eegsync.errors import UnusableRecording
from eegsync.readers.companions import files_of
from eegsync.readers.files import open_file
from eegsync.readers.reader import RecordingFile
from eegsync.recordings.recording import answers_to
from eegsync.recordings.sites import in_order
from support.formats import patched, write_bdf, write_eeglab
from support.making import SHARED, TEN, UNTOUCHED, cleaned, noise, write_brainvision, write_edf, write_fif

SIGNALS = noise()
CENTRED = SIGNALS - SIGNALS.mean(axis=1, keepdims=True)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("é 1/A B.EDF", write_edf),
        ("a.bdf", write_bdf),
        ("a.vhdr", write_brainvision),
        ("a.set", write_eeglab),
        ("a_raw.fif", write_fif),
    ],
)
def test_every_format_gives_the_same_microvolts(tmp_path, name, write):
    _, signals, notes = cleaned(write(tmp_path / name, SIGNALS), **UNTOUCHED)
    assert np.allclose(signals, CENTRED, atol=0.01)
    assert not notes.remarks


@pytest.mark.parametrize(
    ("name", "write", "companion"), [("a.vhdr", write_brainvision, "a.eeg"), ("a.set", write_eeglab, "a.fdt")]
)
def test_a_companion_is_among_the_files_that_reruns_depend_on(tmp_path, name, write, companion):
    path = write(tmp_path / name, SIGNALS)
    assert tmp_path / companion in files_of(path)


@pytest.mark.parametrize(
    ("unit", "scale", "warns"),
    [
        (b"uv", 1, False),
        (b"UV", 1, False),
        ("µV".encode(), 1, False),
        (b"\xb5V", 1, False),
        (b"mv", 1e-3, False),
        (b"", 1, True),
        (b"", 1e-3, True),
        (b"V", 1, True),
    ],
)
def test_an_odd_unit_is_read_and_a_blank_one_judged_by_amplitude(tmp_path, unit, scale, warns):
    path = patched(write_edf(tmp_path / "a.edf", SIGNALS * scale), 256 + 96 * 10, unit.ljust(8) * 10)
    _, signals, notes = cleaned(path, **UNTOUCHED)
    assert np.allclose(signals, CENTRED, atol=0.01)
    assert any("amplitude" in remark for remark in notes.remarks) == warns


@pytest.mark.parametrize(("claimed", "cut", "seconds"), [(b"-1", 0, 30), (b"30", 5000, 28), (b"99999999", 0, 30)])
def test_a_wrong_record_count_reads_what_is_there_with_a_warning(tmp_path, claimed, cut, seconds):
    path = patched(write_edf(tmp_path / "a.edf", SIGNALS), 236, claimed.ljust(8))
    content = path.read_bytes()
    path.write_bytes(content[: len(content) - cut])
    recording, _, notes = cleaned(path, **UNTOUCHED)
    assert recording.n_samples == 128 * seconds
    assert f"the {seconds} s in the file were read" in notes.remarks[0]


@pytest.mark.parametrize("name", ["a.edf", "A.EDF"])
def test_the_gaps_of_discontinuous_edf_are_boundaries_and_events_keep_their_places(tmp_path, name):
    stepped = SIGNALS + 500 * (np.arange(3840) >= 1280)
    path = write_edf(tmp_path / name, stepped, annotations=[(25.5, 0, "cue")])
    content = patched(path, 192, b"EDF+D").read_bytes()
    for second in range(29, 9, -1):
        content = content.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 50))
    path.write_bytes(content.replace(b"+25.5", b"+75.5"))
    recording, signals, _ = cleaned(path, band_hz=[1, 30], **UNTOUCHED)
    assert recording.pieces == [slice(0, 1280), slice(1280, 3840)]
    assert recording.events == [(25.5 * 128, "cue")]
    assert np.abs(signals).max() < 100
    assert not recording.clear(np.array([1200]), 128).any()
    assert cleaned(path, row={"start": 65, "stop": 75}, **UNTOUCHED)[0].n_samples == 1280


def test_a_faster_channel_that_is_no_site_does_not_set_the_rate(tmp_path):
    signals = [
        edfio.EdfSignal(x, 128, label=site, physical_dimension="uV") for x, site in zip(SIGNALS, TEN, strict=True)
    ]
    edfio.Edf([edfio.EdfSignal(noise(1, sfreq=512)[0], 512, label="EMG"), *signals]).write(tmp_path / "a.edf")
    assert np.allclose(cleaned(tmp_path / "a.edf", **UNTOUCHED)[1], CENTRED, atol=0.01)


@pytest.mark.parametrize(("start", "stop"), [(0, 30), (3.5, 20), (3, 20.25)])
def test_a_slower_site_keeps_its_phase_wherever_the_excerpt_begins_and_ends(tmp_path, start, stop):
    signals = [
        edfio.EdfSignal(20 * np.sin(20 * np.pi * np.arange(30 * hz) / hz), hz, label=site, physical_dimension="uV")
        for site, hz in (("Fz", 200), ("Cz", 100))
    ]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    file = RecordingFile(tmp_path / "a.edf")
    fast, slow = file.read(["Fz", "Cz"], file.spans(start, stop)).signals
    assert (len(fast), file.passband_hz(file.channels)[1]) == (200 * (stop - start), 50)
    assert np.corrcoef(fast, slow)[0, 1] > 0.999


@pytest.mark.parametrize(
    ("prefiltering", "hz"), [("HP:0.1Hz LP:40Hz N:50Hz", 40), ("LP: 0,05 kHz", 50), ("HP:70Hz LP:0.5Hz", 64), ("", 64)]
)
def test_the_low_pass_is_that_of_the_sites_and_not_of_another_signal(tmp_path, prefiltering, hz):
    filters = {"Resp": "LP:5Hz", "Fz": prefiltering, "Cz": prefiltering}
    signals = [edfio.EdfSignal(SIGNALS[0], 128, label=label, prefiltering=text) for label, text in filters.items()]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    file = RecordingFile(tmp_path / "a.edf")
    assert file.passband_hz(file.channels)[1] == hz


def test_biosemis_pauses_are_gaps_and_its_open_trigger_lines_hide_no_code(tmp_path):
    status = np.full(3840, 0x10FF00)
    status[[0, 1, 2000, 2001]] += 0x10000
    status[500:505] += 3
    recording = cleaned(write_bdf(tmp_path / "a.bdf", SIGNALS, status=status), **UNTOUCHED)[0]
    assert recording.pieces == [slice(0, 2000), slice(2000, 3840)]
    for code in ("3", "65283"):
        assert [sample for sample, name in recording.events if answers_to(name, code)] == [500]


def test_eeglabs_numbers_are_codes_and_minus_99_is_a_boundary(tmp_path):
    recording = cleaned(write_eeglab(tmp_path / "a.set", SIGNALS, [(1.0, 101.0), (-99.0, 2001.0)]), **UNTOUCHED)[0]
    assert (recording.events[0], recording.pieces[0]) == ((100, "1"), slice(0, 2000))


def test_a_renamed_brainvision_marker_file_in_the_windows_code_page_is_read(tmp_path):
    path = write_brainvision(tmp_path / "a.vhdr", SIGNALS)
    path.write_bytes(path.read_bytes().replace(b"a.vmrk", b"old.vmrk"))
    lines = ["Brain Vision Data Exchange Marker File, Version 1.0", "[Common Infos]", "Codepage=ANSI", "[Marker Infos]"]
    lines += ["Mk1=Comment,öffnen,101,1,0", "Mk2=Bad Interval,Userdefined,601,64,0", "Mk3=DC Correction,,2001,1,0", ""]
    (tmp_path / "a.vmrk").write_text("\n".join(lines), encoding="cp1252")
    recording = cleaned(path, **UNTOUCHED)[0]
    assert recording.events[0] == (100, "Comment/öffnen")
    assert sorted(recording.marks) == [(600, 664, "annotation"), (2000, 2000, "gap")]
    assert "a.vmrk" in [file.name for file in files_of(path)]


def test_what_mne_takes_for_a_bad_annotation_is_marked(tmp_path):
    path = write_edf(
        tmp_path / "a.edf", SIGNALS, annotations=[(2, 1, "BAD_blink/left"), (5, 1, "bad"), (8, 1, "not bad")]
    )
    nan_where_bad = open_file(path).raw.get_data([0], reject_by_annotation="nan")[0]
    assert np.array_equal(cleaned(path, **UNTOUCHED)[0].good(), np.isfinite(nan_where_bad))


def test_start_and_stop_or_an_annotation_take_one_condition_out_of_a_file(tmp_path):
    path = write_edf(tmp_path / "a.edf", SIGNALS, annotations=[(2, 6, "closed"), (10, 0, "open"), (18, 0, "closed")])
    signals = cleaned(path, row={"start": 5, "stop": 15}, **UNTOUCHED)[1]
    assert np.allclose(np.diff(signals), np.diff(SIGNALS[:, 640:1920]), atol=0.01)
    assert cleaned(path, row={"annotation": "closed"}, **UNTOUCHED)[0].pieces == [
        slice(0, 6 * 128),
        slice(6 * 128, 18 * 128),
    ]
    assert cleaned(path, row={"annotation": "open"}, **UNTOUCHED)[0].n_samples == 8 * 128
    with pytest.raises(UnusableRecording, match='Did you mean "closed"'):
        cleaned(path, row={"annotation": "close"})


def test_each_reference_is_subtracted_and_the_laplacian_needs_none(tmp_path):
    labels = [*TEN, "Fp1", "Fp2", "T7", "T8", "A1", "A2"]
    signals = noise(16) - noise(16).mean(axis=1, keepdims=True)
    path = write_edf(tmp_path / "a.edf", signals, labels)
    for reference, common in (("average", signals[:14].mean(axis=0)), (["A1", "A2"], signals[14:].mean(axis=0))):
        assert np.allclose(cleaned(path, reference=reference, **UNTOUCHED)[1], signals[:10] - common, atol=0.01)
    assert "Cz" not in cleaned(path, reference=["Cz"], **UNTOUCHED)[0].sites
    other = write_edf(tmp_path / "b.edf", signals + noise(1, seed=5), labels)
    first, second = (cleaned(file, reference="laplacian", **UNTOUCHED) for file in (path, other))
    assert first[0].montage == "laplacian"
    assert np.allclose(first[1], second[1], atol=0.01 * first[1].std())
    assert (spline_laplacian(tuple(labels[:14])).diagonal() > 0).all()  # a peak is a source


def test_a_broken_file_gets_a_message_that_names_the_cause(tmp_path):
    write_brainvision(tmp_path / "old.vhdr", SIGNALS)
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_stem("new"))
    (tmp_path / "link.edf").symlink_to("nowhere")
    (tmp_path / "lfs.edf").write_text("version https://git-lfs.github.com/spec/v1\noid sha256:0\n")
    (tmp_path / "empty.bdf").touch()
    (tmp_path / "text.edf").write_text("not a recording" * 50)
    (tmp_path / "text_raw.fif").write_text("not a recording" * 50)
    patched(write_edf(tmp_path / "wide.edf", SIGNALS), 252, b"9999")
    patched(write_edf(tmp_path / "long.edf", SIGNALS), 244, b"99999   ")
    write_bdf(tmp_path / "deep.edf", SIGNALS)
    causes = {
        "deep.edf": "Rename it to deep.bdf",
        "new.vhdr": "were renamed",
        "link.edf": "link to a file that is not there",
        "lfs.edf": "Git LFS pointer",
        "empty.bdf": "is empty",
        "text.edf": "no EDF",
        "text_raw.fif": "cannot be read",
        "wide.edf": "channels: 9,999",
        "long.edf": "hours: 833",
    }
    for name, cause in causes.items():
        with pytest.raises(UnusableRecording, match=cause):
            RecordingFile(tmp_path / name)


def test_nothing_personal_leaves_the_header(tmp_path):
    patient = edfio.Patient(name="Testperson", code="MRN-4711", birthdate=np.datetime64("1961-02-03").item())
    recording, _, notes = cleaned(write_edf(tmp_path / "a.edf", SIGNALS, patient=patient))
    assert not any(text in repr(recording) + json.dumps(vars(notes)) for text in ("Testperson", "4711", "1961"))


@pytest.mark.skipif(not (SHARED / "data/formats").is_dir(), reason="the vendor files are not in ../shared")
def test_vendor_files_open_and_are_read_or_refused_with_a_message():
    outcomes = {}
    for path in sorted((SHARED / "data/formats").glob("*.[ebv][dh]*")):
        assert open_file(path).raw.n_times
        try:
            file = RecordingFile(path)
        except UnusableRecording as error:
            outcomes[path.name] = str(error)
        else:
            signals = file.read(in_order(file.sites), file.spans()).signals
            outcomes[path.name] = len(signals)
    assert outcomes["test.vhdr"] >= 19
    assert outcomes["test.bdf"] == 64
    assert outcomes["test_old_layout_latin1_software_filter.vhdr"] >= 19
    assert "channel_names" in outcomes["test_uneven_samp.edf"]
