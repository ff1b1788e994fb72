"""What MNE's readers get wrong or leave out: other sensors, events, pauses, axes and references."""

import json
import shutil

import mne
import numpy as np
import pytest

from eegsync.errors import UnusableRecording
from eegsync.readers.opened import quietly
from eegsync.readers.reader import RecordingFile
from eegsync.recordings.from_mne import signals_of
from eegsync.recordings.positions import on_sphere
from support.formats import write_curry, write_mff, write_neuroscan, write_nihon
from support.making import SHARED, TEN, judged, noise, write_brainvision, write_edf

FORMATS = SHARED / "data/formats"
needs_vendor_files = pytest.mark.skipif(not FORMATS.is_dir(), reason="the vendor files are not in ../shared")
NUMBERS = [str(number) for number in range(1, 11)]
SPREAD = ["Fp1", "Fp2", "F7", "F8", "Cz", "C3", "P7", "P8", "O1", "O2"]


def gaps_of(path):
    return [mark.start for mark, _ in RecordingFile(path).timeline.marks() if mark.kind == "gap"]


def lie_at(file, sites):
    return np.allclose(list(file.positions.values()), on_sphere(sites), atol=1e-3)


def write_with_sensors(path, eeg_labels, sensor_type, sensor_label="S{}"):
    """Ten channels of EEG after 30 other sensors, all with a position."""
    labels = [sensor_label.format(number) for number in range(1, 31)] + eeg_labels
    info = mne.create_info(labels, 128, [sensor_type] * 30 + ["eeg"] * len(eeg_labels))
    points = np.vstack([np.random.default_rng(0).normal(0, 0.1, (30, 3)), 0.09 * on_sphere(SPREAD)])
    for channel, point in zip(info["chs"], points, strict=False):
        channel["loc"][:3] = point
    signals = np.vstack([1e-13 * noise(30, 10), 1e-6 * noise(10, 10)])[: len(labels)]
    mne.io.RawArray(signals, info, verbose="error").save(path, verbose="error")
    return path


@pytest.mark.parametrize("sensor_type", ["mag", "grad", "ref_meg", "seeg", "ecog", "hbo", "misc", "bio"])
def test_other_sensors_with_a_position_are_no_sites(tmp_path, sensor_type):
    file = RecordingFile(write_with_sensors(tmp_path / "a_raw.fif", SPREAD, sensor_type))
    assert (file.sites, file.positions, len(file.channels_in_file)) == (SPREAD, {}, 40)
    assert np.allclose(np.diff(file.read(SPREAD, file.spans()).signals), np.diff(noise(10, 10)), atol=1e-3)


def test_numbered_eeg_beside_meg_is_placed_by_itself_and_is_no_biosemi_cap(tmp_path):
    labels = [f"EEG {number:03}" for number in range(1, 11)]
    file = RecordingFile(write_with_sensors(tmp_path / "a_raw.fif", labels, "mag", "A{}"))
    assert (file.sites, file.makers_reference) == (labels, "")
    assert lie_at(file, SPREAD)


def test_a_raw_in_a_notebook_gives_only_its_eeg():
    info = mne.create_info(["A3", "A4", "C3", "Fz"], 128, ["mag", "mag", "seeg", "eeg"])
    signals, sites = signals_of(mne.io.RawArray(1e-6 * noise(4, 1), info))
    assert sites == ["Fz"]
    assert np.allclose(signals, noise(4, 1)[3:])


def test_a_file_of_meg_alone_is_refused(tmp_path):
    with pytest.raises(UnusableRecording, match="it has no EEG: its channels are of type mag"):
        RecordingFile(write_with_sensors(tmp_path / "a_raw.fif", [], "mag"))


def test_a_channel_in_siemens_is_no_site_whatever_its_label(tmp_path):
    path = write_brainvision(tmp_path / "a.vhdr", noise())
    path.write_text(path.read_text("utf-8").replace("1,µV", "1,µS", 1), "utf-8")
    assert RecordingFile(path).sites == TEN[1:]


@pytest.mark.parametrize(("first", "second"), [("2", "1"), ("2   ", "1   "), ("DIN2", "DIN1")])
def test_egis_codes_are_their_own_and_not_their_ranks(tmp_path, first, second):
    events = [(onset_s, 0.001, code) for onset_s, code in zip((2, 8, 14, 20), [first, second] * 2, strict=True)]
    file = RecordingFile(write_mff(tmp_path / "a.mff", noise(33, sfreq=125), events=events))
    assert file.spans(annotation="1") == [(1000, 1750), (2500, 3750)]
    assert file.timeline.events() == [(125 * onset_s, code.strip()) for onset_s, _, code in events]


def test_egis_events_keep_their_durations_also_after_a_pause(tmp_path):
    signals = noise(33, 40, 125)
    events = [(2, 4, "rest"), (16, 20, "bad_")]
    file = RecordingFile(write_mff(tmp_path / "a.mff", signals[:, :1250], signals[:, 1250:], pause_s=2, events=events))
    assert (2000, 4500, "annotation") in [mark for mark, _ in file.timeline.marks()]
    assert file.spans(annotation="rest") == [(250, 750)]


@needs_vendor_files
@pytest.mark.parametrize("suffixes", [(".cnt", ".evt", ".seg"), (".cnt", ".seg")])
def test_ants_pauses_are_where_the_signals_leap(tmp_path, suffixes):
    for suffix in suffixes:
        shutil.copy(FORMATS / f"ant/test_CA_208_start_stop{suffix}", tmp_path / f"a{suffix}")
    signals = mne.io.read_raw_ant(tmp_path / "a.cnt", verbose="error").get_data("eeg")
    largest_leaps = np.argsort(np.median(np.abs(np.diff(signals)), axis=0))[-2:] + 1
    assert gaps_of(tmp_path / "a.cnt") == sorted(largest_leaps) == [3828, 7656]


@needs_vendor_files
def test_a_paused_ant_file_without_its_seg_gets_a_remark(tmp_path):
    for suffix in (".cnt", ".evt"):
        shutil.copy(FORMATS / f"ant/test_CA_208_start_stop{suffix}", tmp_path / f"a{suffix}")
    assert '"a.seg" is missing' in RecordingFile(tmp_path / "a.cnt").warnings[0]
    assert not RecordingFile(SHARED / "inputs/recordings/vendor-readers/test-ref.cnt").warnings


@pytest.mark.parametrize("width", [2, 4])
@pytest.mark.parametrize("table_type", [2, 3])
def test_neuroscans_events_of_either_type_are_where_mne_has_those_of_type_2(tmp_path, width, table_type):
    events = [(20, 7, 0), (500, 0, 0x02), (1000, 0, 0xC0), (1500, 0, 0xD0), (3000, 8, 0)]
    of_type_2 = write_neuroscan(tmp_path / "b.cnt", noise(), width=width, events=events)
    with quietly():
        theirs = mne.io.read_raw_cnt(of_type_2, data_format=f"int{8 * width}").annotations
    path = write_neuroscan(tmp_path / "a.cnt", noise(), width=width, events=events, table_type=table_type)
    assert [annotation[:3] for annotation in RecordingFile(path).timeline.annotations] == [
        (round(128 * note["onset"]), round(128 * (note["onset"] + note["duration"])), note["description"])
        for note in theirs
    ]


def test_a_numbered_cap_of_curry_faces_forward(tmp_path):
    file = RecordingFile(write_curry(tmp_path / "a.cdt", noise(), NUMBERS, SPREAD))
    assert (lie_at(file, SPREAD), file.unit) == (True, "µV")


@needs_vendor_files
def test_currys_own_file_has_its_sites_on_their_sides_once_they_are_numbered(tmp_path):
    sites = RecordingFile(FORMATS / "curry/ASCII.cdt").sites
    header = (FORMATS / "curry/ASCII.cdt.dpa").read_text("utf-8")
    for number, label in enumerate(RecordingFile(FORMATS / "curry/ASCII.cdt").labels.values(), 1):
        header = header.replace(f"\n{label}\n", f"\n{number}\n")
    (tmp_path / "a.cdt.dpa").write_text(header, "utf-8")
    positions = RecordingFile(shutil.copy(FORMATS / "curry/ASCII.cdt", tmp_path / "a.cdt")).positions
    # A real head is no sphere, so only the side is compared: left or right, and front or back.
    expected_xy, read_xy = on_sphere(sites)[:, :2], np.array(list(positions.values()))[:, :2]
    is_off_the_middle = np.abs(expected_xy) > 0.25
    assert np.array_equal(np.sign(read_xy[is_off_the_middle]), np.sign(expected_xy[is_off_the_middle]))


def write_bids_cap(folder, labels, coordsystem, space=""):
    """A cap whose x points to the nose and whose y points left."""
    path = write_edf(folder / "sub-1/eeg/sub-1_task-a_eeg.edf", noise(seconds=2), labels)
    rows = [f"{label}\t{y}\t{-x}\t{z}" for label, (x, y, z) in zip(labels, 90 * on_sphere(SPREAD), strict=True)]
    path.with_name(f"sub-1{space}_electrodes.tsv").write_text("\n".join(["name\tx\ty\tz", *rows]))
    if coordsystem:
        path.with_name(f"sub-1{space}_coordsystem.json").write_text(json.dumps(coordsystem))
    return path


@pytest.mark.parametrize(
    "clue",
    [
        {"EEGCoordinateSystemDescription": "ALS orientation, with the origin between LPA and RPA"},
        {"AnatomicalLandmarkCoordinates": {"NAS": [90, 0, 0], "LPA": [0, 90, 0], "RPA": [0, -90, 0]}},
    ],
)
def test_the_axes_of_the_system_other_come_from_its_description_or_its_landmarks(tmp_path, clue):
    file = RecordingFile(write_bids_cap(tmp_path, NUMBERS, {"EEGCoordinateSystem": "Other"} | clue))
    assert lie_at(file, SPREAD)
    assert 'is "Other"; its axes were taken as ALS' in file.warnings[0]


def test_the_axes_come_from_the_sites_that_the_study_names_or_from_the_files_name(tmp_path):
    names = {"1": "Fp1", "4": "F8", "9": "O1"}
    assert lie_at(RecordingFile(write_bids_cap(tmp_path / "a", NUMBERS, None), names), SPREAD)
    file = RecordingFile(write_bids_cap(tmp_path / "b", NUMBERS, None, "_space-CTF"))
    assert (lie_at(file, SPREAD), file.warnings) == (True, [])


@pytest.mark.parametrize("coordsystem", [None, {"EEGCoordinateSystem": "Other"}])
def test_axes_that_nothing_tells_get_a_remark_if_the_positions_are_used(tmp_path, coordsystem):
    assert "taken as RAS" in RecordingFile(write_bids_cap(tmp_path / "a", NUMBERS, coordsystem)).warnings[0]
    assert not RecordingFile(write_bids_cap(tmp_path / "b", SPREAD, coordsystem)).warnings


def write_references(folder, references):
    path = write_edf(folder / "sub-1/eeg/sub-1_task-a_eeg.edf", noise(), SPREAD)
    rows = [f"{site}\tEEG\t{reference}" for site, reference in zip(SPREAD, references, strict=True)]
    path.with_name("sub-1_task-a_channels.tsv").write_text("\n".join(["name\ttype\treference", *rows]))
    path.with_name("sub-1_task-a_eeg.json").write_text(json.dumps({"EEGReference": "see channels.tsv"}))
    return path


def test_the_reference_column_names_the_reference_and_two_get_a_remark(tmp_path):
    assert judged(write_references(tmp_path, ["FCz"] * 9 + ["n/a"]))[2].facts["recorded_reference"] == "FCz"
    remarks = judged(write_references(tmp_path, ["M1", "M2"] * 5))[2].remarks
    assert any("two references (M1 and M2)" in remark for remark in remarks)


def test_the_reference_column_shows_a_bipolar_montage_and_a_stray_bipolar_channel(tmp_path):
    with pytest.raises(UnusableRecording, match="bipolar montage"):
        RecordingFile(write_references(tmp_path, [*SPREAD[1:], "Oz"]))
    file = RecordingFile(write_references(tmp_path, ["F7"] + ["FCz"] * 9))
    assert (file.sites, file.named_references[0]) == (SPREAD[1:], ["FCz"])
    assert file.warnings == ["bipolar channels were left out: Fp1-F7"]


@pytest.mark.parametrize("span", [(0, 6000), (500, 2500), (1999, 4301), (2000, 2100), (2500, 6000)])
def test_any_part_of_a_nihon_kohden_file_is_read_across_its_pauses(tmp_path, span):
    signals = noise(4, sfreq=200)
    file = RecordingFile(write_nihon(tmp_path / "a.EEG", np.split(signals, [2000, 4300], axis=1), [0, 1, 16, 17]))
    part = signals[:, slice(*span)]
    assert np.allclose(file.read(["Fp1", "Fp2", "Fz", "Cz"], [span]).signals, part - part[:, :1], atol=0.11)
    assert gaps_of(tmp_path / "a.EEG") == [2000, 4300]
    assert "no .21E file" in file.warnings[0]


@pytest.mark.parametrize(("samples", "labels"), [("a.EEG", "a.21E"), ("a.eeg", "a.21e"), ("a.EEG", "a.21e")])
def test_nihon_kohdens_labels_are_found_in_either_case(tmp_path, samples, labels):
    (tmp_path / labels).write_text("[ELECTRODE]\n0000=O1\n0001=O2\n")
    file = RecordingFile(write_nihon(tmp_path / samples, [noise(2, sfreq=200)], [0, 1]))
    assert (file.sites, file.warnings, file.make) == (["O1", "O2"], [], "Nihon Kohden")
    assert file.read(file.sites, file.spans()).signals.shape == (2, 6000)
