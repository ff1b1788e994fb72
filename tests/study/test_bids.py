import json
import tarfile
from pathlib import Path

import numpy as np
import pytest

from eegsync.cli import main
from eegsync.command.loading import load
from eegsync.errors import InputError, Problems
from eegsync.readers.companions import files_of
from eegsync.readers.reader import RecordingFile
from eegsync.study.resolve import resolve_study
from eegsync.tables.table import read_table
from support.making import SHARED, TEN, cleaned, noise, read_result, run, write_brainvision, write_edf

ARCHIVES = SHARED / "data" / "bids"
needs_metadata = pytest.mark.skipif(not ARCHIVES.is_dir(), reason="the BIDS metadata is not in ../shared")


@pytest.fixture
def root(tmp_path):
    for subject, session, task, number in [
        ("01", 1, "closed", 1),
        ("01", 1, "closed", 2),
        ("01", 2, "closed", 1),
        ("02", 1, "closed", 1),
        ("02", 1, "open", 1),
    ]:
        write_edf(
            tmp_path / f"sub-{subject}/ses-{session}/eeg/sub-{subject}_ses-{session}_task-{task}_run-0{number}_eeg.edf",
            noise(),
        )
    (tmp_path / "participants.tsv").write_text(
        "participant_id\tage\tgroup\nsub-01\t30\tcontrol\nsub-02\tn/a\tpatient\n"
    )
    (tmp_path / "phenotype").mkdir()
    (tmp_path / "phenotype/wasi.tsv").write_text("participant_id\tIQ\nsub-02\t99\nsub-01\t111\n")
    return tmp_path


def study_of(root, **bids):
    section = {"root": str(root), "conditions": {"eyes_closed": {"task": "closed", "session": 1}}} | bids
    return resolve_study({"study": "b", "bids": section, "papers": {"thatcher": {"age": "age", "score": "iq"}}})


def test_entities_choose_recordings_and_tables_give_traits_and_a_filter(root):
    assert [source.subject for source in study_of(root).sources] == ["01", "01", "02"]
    assert study_of(root).traits_for("thatcher") == {"age": {"01": 30}, "score": {"01": 111, "02": 99}}
    (source,) = study_of(root, conditions={"eyes_closed": {"run": 2}}, filter={"group": "Control"}).sources
    assert source.recording == "sub-01_ses-1_task-closed_run-02"
    with pytest.raises(InputError, match=r"selects no recording\. The data set has task: closed, open"):
        study_of(root, conditions={"eyes_closed": {"task": "shut"}})
    with pytest.raises(InputError, match='Did you mean "control"'):
        study_of(root, filter={"group": "controls"})


def test_sidecars_give_bad_channels_mains_and_events_as_mne_bids_reads_them(root):
    import mne_bids

    path = next(root.glob("sub-02/*/eeg/*task-open*.edf"))
    before, stem = files_of(path), str(path).removesuffix("eeg.edf")
    (root / "task-open_eeg.json").write_text(json.dumps({"PowerLineFrequency": 60, "EEGReference": "Cz"}))
    rows = "".join(f"{site}\tEEG\tuV\t{'bad' if site == 'C3' else 'good'}\n" for site in TEN)
    Path(f"{stem}channels.tsv").write_text(f"name\ttype\tunits\tstatus\n{rows}")
    Path(f"{stem}events.tsv").write_text("onset\tduration\ttrial_type\n2.5\t0\tcue\n9\t1\tBAD_move\n")
    recording, _, notes = cleaned(path, artifacts={"detect": False})
    theirs = mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(path), verbose="error")
    assert sorted(set(TEN) - set(recording.sites)) == theirs.info["bads"] == ["C3"]
    # MNE-BIDS 0.16 does not find a sidecar at the root.
    assert recording.mains_hz == (theirs.info["line_freq"] or 60) == 60
    assert [sample / 128 for sample, _ in recording.events] == theirs.annotations.onset.tolist()
    assert (recording.marks, notes.facts["recorded_reference"]) == ([(1152, 1280, "annotation")], "Cz")
    assert len(files_of(path)) == len(before) + 3


def described(folder, labels, *rows):
    path = write_edf(folder / "sub-01/eeg/sub-01_task-rest_eeg.edf", noise(len(labels)), labels)
    table = ["name type status high_cutoff", *rows]
    path.with_name("sub-01_task-rest_channels.tsv").write_text("\n".join(table).replace(" ", "\t"))
    return path


def test_a_table_of_channels_counts_by_position_only_where_its_names_do_not_fit(tmp_path):
    rows = ["Cz EEG bad 30", "Fz EEG good 30", "Pz EEG good n/a", "EKG ECG good 5"]
    for labels, order in (
        (["Fz", "Cz", "Pz", "ECG"], ["Fz", "Cz", "Pz"]),
        (["EEG Fz-Ref", "EEG Cz-Ref", "EEG Pz-Ref"], ["Fz", "Cz", "Pz"]),
        (["Ch1", "Ch2", "Ch3", "EKG"], ["Cz", "Fz", "Pz"]),
    ):
        file = RecordingFile(described(tmp_path, labels, *rows))
        assert (file.sites, file.marked_bad, file.passband_hz(file.channels)[1]) == (order, ["Cz"], 30)


def test_a_channel_of_another_type_is_no_site_but_an_ear_stays(tmp_path):
    path = described(tmp_path, ["Fz", "Cz", "Pz", "M1"], "Fz MISC", "Cz EEG", "Pz TRIG", "M1 MISC")
    assert list(RecordingFile(path).channels) == ["Cz", "M1"]


def test_an_event_before_the_recording_is_none_and_an_unfetched_sidecar_is_named(tmp_path):
    path = described(tmp_path, ["Fz", "Cz"])
    path.with_name("sub-01_task-rest_events.tsv").write_text("onset\tvalue\n-2\t1.0\n3\t1.0\n")
    path.with_name("sub-01_task-rest_eeg.json").symlink_to("nowhere")
    file = RecordingFile(path)
    assert file.timeline.events() == [(3 * 128, "1")]
    assert "sub-01_task-rest_eeg.json is a link to nothing" in file.warnings[0]


def test_ages_in_months_become_years_and_a_hidden_age_is_missing(root):
    (root / "participants.tsv").write_text("participant_id\tAge\nsub-01\t30\nsub-02\t89+\n")
    (root / "participants.json").write_text(json.dumps({"Age": {"Units": "months"}}))
    study = study_of(root)
    assert study.traits_for("thatcher") == {"age": {"01": 2.5}, "score": {"01": 111, "02": 99}}
    assert any('"89+" counts as missing' in warning for warning in study.warnings)


@pytest.mark.parametrize(
    ("unit", "years"),
    [
        ("year", 730.5),
        ("months", 60.875),
        ("week", 14),
        ("Days", 2),
        ("hour", 1 / 12),
        ("minute", 1 / 720),
        ("s", 1 / 43200),
    ],
)
def test_every_unit_of_age_is_read(root, unit, years):
    scale = 100 if unit == "year" else 1
    (root / "participants.tsv").write_text(f"participant_id\tage\nsub-01\t{730.5 / scale}\n")
    (root / "participants.json").write_text(json.dumps({"age": {"Units": unit}}))
    assert study_of(root).traits_for("thatcher")["age"] == {"01": pytest.approx(years / scale)}


def test_a_visit_has_its_session_and_its_own_age(root):
    (root / "sub-01/sub-01_sessions.tsv").write_text("session_id\tage\tarm\nses-1\tn/a\ta\nses-2\t420\tb\n")
    (root / "sessions.json").write_text(json.dumps({"age": {"Units": "month"}}))
    (root / "phenotype/._wasi.tsv").write_bytes(b"\0\5\x16\7")
    for sessions, age in (([1], 30), ([2], 35), ([1, 2], 32.5)):
        study = study_of(root, conditions={"eyes_closed": {"session": sessions}})
        assert study.traits_for("thatcher")["age"] == {"01": age}
        assert {source.session for source in study.sources} == set(map(str, sessions))
    (source,) = study_of(root, conditions={"eyes_closed": {}}, filter={"arm": "b"}).sources
    assert source.visit == ("01", "2")


def test_variants_of_a_recording_are_not_pooled(root, monkeypatch):
    write_edf(root / "sub-02/ses-1/eeg/sub-02_ses-1_task-closed_run-01_desc-ica_eeg.edf", noise())
    with pytest.raises(InputError, match="selects variants of the same recording"):
        study_of(root)
    for description, count in (("ica", 1), ("", 5)):
        assert len(study_of(root, conditions={"eyes_closed": {"description": description}}).sources) == count
    monkeypatch.chdir(root / "phenotype")
    assert (main(["init", ".."]), main(["check", "study.yaml"])) == (0, 0)


def with_sidecars(folder, events=None, annotations=None, **keys):
    path = write_edf(folder / "sub-01/eeg/sub-01_task-rest_eeg.edf", noise(seconds=60), annotations=annotations)
    path.with_suffix(".json").write_text(json.dumps(keys))
    if events:
        path.with_name("sub-01_task-rest_events.tsv").write_text("\n".join(events).replace("|", "\t"))
    return path


def test_declared_epochs_are_pieces_and_undeclared_joints_are_named(tmp_path):
    assert len(cleaned(with_sidecars(tmp_path, RecordingType="epoched", EpochLength=2))[0].pieces) == 30
    assert len(cleaned(with_sidecars(tmp_path, RecordingType="continuous", EpochLength=2))[0].pieces) == 1
    assert "measured as unbroken" in cleaned(with_sidecars(tmp_path, RecordingType="discontinuous"))[2].remarks[0]
    with pytest.raises(InputError, match="Add EpochLength"):
        cleaned(with_sidecars(tmp_path, RecordingType="epoched"))


def test_trial_types_mean_nothing_but_themselves(tmp_path):
    names = ["bad_outcome", "badge", "edge", "none", "NA", '"5 inch', "a,b;c,d;e,f", 'end"']
    rows = [f"{index}.125|0.5|{name}" for index, name in enumerate(names, 1)]
    path = with_sidecars(tmp_path, ["onset|duration|trial_type", *rows, "20|n/a|n/a"], [(1.125, 0.5, names[0])])
    recording, _, notes = cleaned(path, artifacts={"detect": False})
    assert (recording.marks, recording.events) == ([], [(128 * n + 16, name) for n, name in enumerate(names, 1)])
    assert notes.remarks == ["bad_outcome in its events.tsv is no artifact; for one, write BAD"]


def test_joints_count_in_a_column_type_and_in_the_unit_that_is_declared(tmp_path):
    path = with_sidecars(tmp_path, ["onset|duration|type", "1|n/a|boundary", "25000|n/a|boundary"])
    assert "1 of the 2 events in its events.tsv lie after its end" in cleaned(path)[2].remarks[0]
    (tmp_path / "task-rest_events.json").write_text(json.dumps({"onset": {"Units": "ms"}}))
    assert cleaned(path)[0].pieces == [slice(0, 3200), slice(3200, 7680)]


def test_init_drafts_a_condition_for_each_block_of_the_events(tmp_path, monkeypatch):
    with_sidecars(tmp_path / "set", ["onset|duration|trial_type", "0|25|eyes open", "30|30|eyes closed"])
    monkeypatch.chdir(tmp_path)
    assert (main(["init", "set"]), main(["check", "study.yaml"])) == (0, 0)
    sources = load("study.yaml", [], Problems()).sources
    assert [(source.condition, source.annotation) for source in sources] == [
        ("eyes_closed", "eyes closed"),
        ("eyes_open", "eyes open"),
    ]


@pytest.mark.parametrize("name", ["sub-1/eeg/sub-1_task-rest_acq-{0}", "sub-1/ses-{0}/eeg/sub-1_ses-{0}_task-rest"])
def test_init_finds_a_condition_in_another_entity_than_the_task(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    for seed, label in enumerate(("EC", "eyesopen")):
        write_edf(Path("set", f"{name.format(label)}_eeg.edf"), noise(seed=seed))
    assert main(["init", "set"]) == 0
    assert [source.condition for source in load("study.yaml", [], Problems()).sources] == ["eyes_closed", "eyes_open"]


def unpacked(name, folder):
    with tarfile.open(ARCHIVES / f"{name}.tar.gz") as archive:
        archive.extractall(folder, filter="tar")
    return folder / name


def fill(source, seed):
    """A simulated recording in a dangling link's place, with the data set's own channels."""
    path = Path(source.path)
    names = [row.cells["name"] for row in read_table(path.with_name(f"{source.recording}_channels.tsv"), ["name"]).rows]
    for link in path.parent.glob(f"{path.stem}.*"):
        if link.is_symlink():
            link.unlink()
    signals = noise(len(names), seed=seed) + noise(1, seed=99 + seed)
    if path.suffix == ".vhdr":
        return write_brainvision(path, signals, [f"EEG{number:03}" for number in range(len(names))])
    return write_edf(path, signals, names)


@needs_metadata
@pytest.mark.parametrize(
    ("name", "subjects", "recordings", "mains"),
    [("ds003775", 111, 111, 50), ("ds005385", 517, 1034, 50), ("ds003944", 32, 32, 60)],
)
@pytest.mark.slow
def test_a_preset_finds_its_people_and_every_site_in_the_real_metadata(
    tmp_path, monkeypatch, name, subjects, recordings, mains
):
    monkeypatch.chdir(tmp_path)
    assert main(["init", str(unpacked(name, tmp_path))]) == 0
    study = load("study.yaml", [], problems := Problems())
    assert (problems, len({source.subject for source in study.sources}), len(study.sources)) == (
        [],
        subjects,
        recordings,
    )
    path = fill(study.sources[0], 0)
    for paper in study.papers:
        assert all(len(values) > 0.9 * subjects for values in study.traits_for(paper).values())
        preparation = study.preparation(paper)
        recording = cleaned(path, preparation["sites"], reference=preparation["reference"])[0]
        assert (recording.sites, recording.mains_hz) == (preparation["sites"], mains)


@needs_metadata
@pytest.mark.slow
def test_the_real_joints_of_ds005385_are_found(tmp_path):
    path = unpacked("ds005385", tmp_path) / "sub-206/ses-1/eeg/sub-206_ses-1_task-EyesClosed_acq-pre_eeg.edf"
    onsets_ms = read_result(str(path).replace("eeg.edf", "events.tsv")).query("type == 'boundary'")["onset"]
    path.unlink()
    gaps = [mark.start for mark, _ in RecordingFile(write_edf(path, noise(seconds=240))).timeline.marks()]
    assert gaps == [round(0.128 * ms) for ms in onsets_ms[1:]] != []


@needs_metadata
@pytest.mark.workflow
def test_a_partly_fetched_data_set_runs_and_names_the_rest(tmp_path):
    overrides = [f"bids={{root: {unpacked('ds003944', tmp_path)}}}", "batch_size=32"]
    for seed, source in enumerate(load("ds003944", overrides, Problems()).sources[:2]):
        fill(source, seed)
    run("eegsync", "run", "ds003944", "results/ds003944/qc.tsv", "--config", *overrides, folder=tmp_path)
    qc = read_result(tmp_path / "results/ds003944/qc.tsv")
    counts = [statuses.value_counts().to_dict() for _, statuses in qc.groupby("analysis")["status"]]
    assert counts == 2 * [{"excluded": 30, "used": 2}]
    assert np.all(qc.query("status == 'excluded'")["reason"].str.contains("datalad get"))


def test_the_eegmmidb_preset_lists_eight_runs_of_109_people():
    study = load("eegmmidb", [], Problems())
    assert (len({source.subject for source in study.sources}), len({source.sha256 for source in study.sources})) == (
        109,
        872,
    )
