"""What `init` drafts for tasks, and what it says of the files that it passes over."""

from pathlib import Path

import mne
import numpy as np
import pytest
import yaml

from eegsync.cli import main
from eegsync.command.files import files_in
from eegsync.command.loading import load
from eegsync.errors import Problems
from eegsync.readers.reader import RecordingFile
from support.making import MIRROR, SHARED, TEN, noise, read_result, write_brainvision, write_edf

TRIALS = [(second, 0, ["fix", "left", "fix", "right"][second % 4]) for second in range(48)]
EVENTS = {"fix": "fix", "left": "left", "right": "right"}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def drafted(capsys, folder="rec"):
    """What init says and the study file, which has passed check."""
    assert main(["init", str(folder)]) == 0
    said = capsys.readouterr().out
    assert main(["check", "study.yaml"]) == 0, capsys.readouterr().out
    return said, yaml.safe_load(Path("study.yaml").read_text())


def write(name, annotations=None, people="123"):
    for person in people:
        path = Path("rec", name.format(person))
        write_edf(path, noise(seconds=48, seed=list(str(path).encode())), annotations=annotations)


def test_a_task_is_measured_on_its_events_and_gets_no_resting_paper(capsys):
    write("S{}.edf", TRIALS)
    said, study = drafted(capsys)
    assert study["connectivity"] == {
        "conditions": ["task"],
        "events": EVENTS,
        "window_ms": [0, 1000],
        "windows": "matched",
    }
    assert study["questions"]["events"]["levels"] == ["left", "right"]
    assert not study["papers"]
    assert "faustino is left out: it is about rest" in said
    assert "only about 12 trials of an event" in said
    assert 'guessed the events "fix", "left", "right"' in said


def test_cues_with_few_trials_are_set_together_against_what_lies_between_them(capsys):
    write("S{}.edf", [(2 * second, 0, text) for second, _, text in TRIALS[:24]])
    _, study = drafted(capsys)
    assert study["connectivity"]["events"] == {"fix": "fix", "all_cues": ["left", "right"]}
    assert study["questions"]["events"]["levels"] == ["all_cues", "fix"]


def test_rest_beside_a_task_keeps_its_papers_and_its_whole_recordings(capsys):
    write("S{}_run1.edf")
    write("S{}_run2.edf", [(0.8 * index, 0, "tone" if index % 5 else "odd one") for index in range(58)])
    _, study = drafted(capsys)
    assert study["connectivity"]["conditions"] == study["papers"]["faustino"]["conditions"] == ["rest"]
    assert study["analyses"]["trials"]["events"] == {"odd_one": "odd one", "tone": "tone"}
    assert 700 <= study["analyses"]["trials"]["window_ms"][1] <= 800
    assert study["questions"]["events"]["measures"] == ["trials"]


def test_two_named_tasks_are_compared_on_one_event_and_numbered_runs_are_not(capsys):
    write("S{}_hands.edf", TRIALS)
    write("S{}_feet.edf", TRIALS)
    assert drafted(capsys)[1]["questions"]["tasks"]["levels"] == ["feet_left", "hands_left"]
    for path in list(Path("rec").iterdir()):
        path.rename(str(path).replace("_hands", "R03").replace("_feet", "R04"))
    Path("study.yaml").unlink()
    Path("recordings.tsv").unlink()
    said, study = drafted(capsys)
    assert not study["questions"]
    assert "A run's number (R03, R04) does not say what was done" in said


@pytest.mark.parametrize("name", ["S{}_faces.edf", "sub-{0}/eeg/sub-{0}_task-faces_eeg.edf"])
def test_a_recording_that_lacks_the_events_of_its_task_is_named(capsys, name):
    write(name, TRIALS, "12")
    write(name, None, "3")
    write(name.replace("faces", "EC"), None, "12")
    said, study = drafted(capsys)
    assert f"the trials of faces are missing in {Path(name.format(3)).name}" in said
    assert study["papers"]["faustino"]["conditions"] == ["eyes_closed"]


@pytest.mark.parametrize(
    ("name", "markers"),
    [
        ("S1.edf", [(second, 0, "sync") for second in range(48)]),
        ("S1.edf", [(index**1.1, 0, ["spike", "eye blink"][index % 2]) for index in range(30)]),
        ("S1_rest.edf", TRIALS),
    ],
    ids=["a clock", "a clinician's notes", "named rest"],
)
def test_markers_at_rest_are_no_trials(capsys, name, markers):
    write(name, markers, "1")
    _, study = drafted(capsys)
    assert (study["connectivity"], study["papers"]["faustino"]["conditions"]) == ({}, ["rest"])


def test_a_pause_does_not_make_blocks_of_trials(capsys):
    seconds = [*range(0, 15), *range(24, 39)]
    write("S1.edf", [(second, 0, str(1 + index % 2)) for index, second in enumerate(seconds)], "1")
    assert drafted(capsys)[1]["connectivity"]["events"] == {"code_1": "1", "code_2": "2"}


@pytest.mark.skipif(not MIRROR.is_dir(), reason="needs the copy of PhysioNet")
def test_the_fist_runs_of_eegmmidb_are_tasks_and_its_baselines_are_not(capsys):
    Path("rec").mkdir()
    for file in MIRROR.glob("eegmmidb/1.0.0/S001/*R0[1-4].edf"):
        Path("rec", file.name).symlink_to(file)
    _, study = drafted(capsys)
    assert study["analyses"]["trials"]["conditions"] == ["R03", "R04"]
    assert list(study["analyses"]["trials"]["events"]) == ["T0", "all_cues"]
    assert study["papers"]["kaiser"]["conditions"] == ["R01", "R02"]


@pytest.mark.parametrize(
    ("names", "keys"),
    [
        (["S{}_EO.edf", "S{}_EC.edf"], {"windows": "matched"}),
        (["S{}_pre.edf", "S{}_post.edf"], {"windows": "matched"}),
        (["S{}_EC_run1.edf", "S{}_EC_run2.edf"], {}),
    ],
)
def test_windows_are_matched_where_a_person_has_several_conditions_or_sessions(capsys, names, keys):
    for name in names:
        write(name)
    main(["init", "rec"])
    assert yaml.safe_load(Path("study.yaml").read_text())["connectivity"] == keys


def test_the_runs_of_a_task_are_pooled_and_then_have_enough_trials_of_each_cue(capsys):
    for run in "123":
        write(f"S{{}}_hands_run{run}.edf", [(2 * second, 0, text) for second, _, text in TRIALS[:24]], "12")
    main(["init", "rec"])
    keys = yaml.safe_load(Path("study.yaml").read_text())["connectivity"]
    assert (keys["pool"], keys["windows"], keys["events"]) == (True, "matched", EVENTS)
    assert "only about" not in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.skipif(not MIRROR.is_dir(), reason="needs the copy of PhysioNet")
def test_the_repeated_runs_of_eegmmidb_are_named_after_their_tasks(capsys):
    Path("rec").mkdir()
    for file in MIRROR.glob("eegmmidb/1.0.0/S00[12]/*R0[3478].edf"):
        Path("rec", file.name).symlink_to(file)
    main(["init", "rec"])
    keys = yaml.safe_load(Path("study.yaml").read_text())["connectivity"]
    assert (keys["conditions"], keys["pool"]) == (["imagined_one_fist", "real_one_fist"], True)
    assert "S002\treal_one_fist\trec/S002R07.edf" in Path("recordings.tsv").read_text()


def write_split(name, naming="neuromag"):
    """Two minutes, which MNE splits: it keeps a megabyte of each file free."""
    Path("rec").mkdir(exist_ok=True)
    raw = mne.io.RawArray(noise(seconds=120) * 1e-6, mne.create_info(TEN, 128, "eeg"), verbose="error")
    return raw.save(Path("rec", name), split_size=2**20 + 250_000, split_naming=naming, verbose="error")


@pytest.mark.parametrize(("name", "naming"), [("S1_raw.fif", "neuromag"), ("sub-1_task-rest_eeg.fif", "bids")])
def test_a_split_file_is_one_recording(name, naming):
    first, *later = write_split(name, naming)
    remarks = []
    assert (len(later) > 1, [file.name for file in files_in(Path("rec"), remarks)], remarks) == (True, [first.name], [])


def test_a_second_visit_is_no_later_part_and_a_part_without_its_first_is_named():
    first, second, *_ = write_split("sub-1_eeg.fif", "bids")
    first.unlink()
    raw = mne.io.RawArray(np.zeros((10, 128)), mne.create_info(TEN, 128, "eeg"), verbose="error")
    for name in ("P2.fif", "P2-1.fif"):
        raw.save(Path("rec", name), verbose="error")
    remarks = []
    assert [file.name for file in files_in(Path("rec"), remarks)] == ["P2-1.fif", "P2.fif"]
    assert second.name in remarks[0]


@pytest.mark.skipif(not (SHARED / "inputs/recordings/split-fif-init").is_dir(), reason="needs the shared cases")
def test_the_split_case_is_one_recording_of_32_seconds(capsys):
    drafted(capsys, SHARED / "inputs/recordings/split-fif-init/rec")
    (source,) = load("study.yaml", [], Problems()).sources
    file = RecordingFile(Path(source.path))
    assert (source.condition, file.timeline.n_samples / file.sfreq) == ("rest", 32)


@pytest.mark.parametrize(
    "name", ["S2.nwb", "S2.TRC", "S2.edf.gz", "S2.eeg", "S2-ica.fif", "all.zip", "S2.csv", "S1.edf"]
)
def test_a_file_that_looks_like_a_recording_and_is_not_taken_is_named(name):
    Path("rec").mkdir()
    header = write_brainvision(Path("rec/S1.vhdr"), noise())
    header.with_suffix(".log").write_text("From the stimulus computer")
    for other in (name, "protocol.pdf"):
        Path("rec", other).write_bytes(bytes(range(256)) * 500)
    remarks = []
    (taken,) = files_in(Path("rec"), remarks)
    (remark,) = remarks
    assert {taken.name, remark.split()[2].rstrip(":")} == {name, "S1.vhdr"}


def test_a_file_that_bids_does_not_reach_is_named(capsys):
    write("sub-1/eeg/sub-1_task-rest_eeg.edf", people="1")
    Path("rec/sub-1/eeg/sub-1_task-walk_eeg.xdf").write_bytes(b"XDF:")
    assert "Passed over sub-1_task-walk_eeg.xdf: " in drafted(capsys)[0]


def test_a_folder_with_nothing_readable_names_what_it_has(capsys):
    Path("S1.nwb").write_bytes(b"\x89HDF")
    assert main(["init", "."]) == 2
    assert "Passed over S1.nwb" in capsys.readouterr().err


def test_glued_groups_reach_the_table_of_participants_and_the_question(capsys):
    write("HS{}EC.edf")
    write("MDDS{}EC.edf")
    said, study = drafted(capsys)
    assert "Guessed the groups H (3), MDD (3)" in said
    assert read_result("participants.tsv")["group"].tolist() == ["H"] * 3 + ["MDD"] * 3
    assert study["questions"]["groups"]["compare"] == "group"


@pytest.mark.skipif(not (SHARED / "inputs/recordings/xdf").is_dir(), reason="needs the shared cases")
def test_an_xdf_file_is_taken_beside_other_recordings():
    assert [file.name for file in files_in(SHARED / "inputs/recordings/xdf", [])] == ["clean.edf", "lsl.xdf"]
