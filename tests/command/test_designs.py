"""Groups, sessions and blocks, from the names and markers that labs use."""

import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.io import savemat

from eegsync.cli import main
from eegsync.command.guessing import guess
from eegsync.command.loading import load
from eegsync.errors import InputError, Problems, UnusableRecording
from eegsync.readers.reader import RecordingFile
from eegsync.study.participants import read_participants
from eegsync.study.traits import numbers_in
from support.formats import (
    write_bdf,
    write_curry,
    write_eeglab,
    write_epochs,
    write_markers,
    write_mff,
    write_neuroscan,
)
from support.making import TEN, noise, read_result, run, scalp, write_brainvision, write_edf, write_study

SIGNALS = scalp(TEN, seconds=60)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "expected",
    [
        {"Subject00_1": "Subject00 rest", "Subject01_1": "Subject01 rest"},
        {"007_EO": "007 eyes_open", "007_EC": "007 eyes_closed", "010_ec": "010 eyes_closed"},
        {"lab2024 P1 Eyes Closed": "P1 eyes_closed", "lab2024 P2 eyes-open run 2": "P2 eyes_open"},
        {"S001/S001R01": "S001 R01", "S001/S001R02": "S001 R02", "S002/S002R01": "S002 R01"},
        {"batch1/P01_EO": "P01 eyes_open", "batch1/P02_EO": "P02 eyes_open", "batch2/P03_EO": "P03 eyes_open"},
        {"P1/take1_EO": "P1 eyes_open", "P1/take2_EO": "P1 eyes_open", "P2/take1_EO": "P2 eyes_open"},
        {"P7_open": "P7 eyes_open", "P7_closed": "P7 eyes_closed"},
        {"P1_rest": "P1 rest", "P1_maths": "P1 maths", "P2_rest": "P2 rest", "P2_maths": "P2 maths"},
        {"rest/P1": "P1 rest", "maths/P1": "P1 maths", "rest/P2": "P2 rest", "maths/P2": "P2 maths"},
        {"T1_EC": "T1 eyes_closed", "T2_EC": "T2 eyes_closed"},
        {"patient_01_EC": "patient_01 eyes_closed", "patient_02_EC": "patient_02 eyes_closed"},
        {"site1/S01": "site1_S01 rest", "site1/S02": "site1_S02 rest", "site2/S01": "site2_S01 rest"},
        {
            "dyad01_p1_EC": "dyad01_p1 eyes_closed",
            "dyad01_p2_EC": "dyad01_p2 eyes_closed",
            "dyad02_p1_EC": "dyad02_p1 eyes_closed",
        },
        {"01_001_EC": "01_001 eyes_closed", "01_002_EC": "01_002 eyes_closed", "02_001_EC": "02_001 eyes_closed"},
        {
            "20230510_ann_EC": "ann eyes_closed",
            "20230510_ben_EC": "ben eyes_closed",
            "2023-05-11_cy_EC": "cy eyes_closed",
        },
        {
            "20230510/101_EC": "101 eyes_closed",
            "20230510/102_EC": "102 eyes_closed",
            "20230511/103_EC": "103 eyes_closed",
        },
        {"P1_EC_1": "P1 eyes_closed", "P1_EC_2": "P1 eyes_closed", "P2_EC_1": "P2 eyes_closed"},
        # Sessions
        {"P1_20230510": "P1 rest 20230510", "P1_20230610": "P1 rest 20230610", "P2_20230511": "P2 rest 20230511"},
        {
            "pre/Zoé": "Zoé rest pre",
            "post/Zoé": "Zoé rest post",
            "Pre/Leo": "Leo rest pre",
            "pre/Alec": "Alec rest pre",
        },
        {
            "subject_01/day1/closed": "subject_01 eyes_closed day1",
            "subject_02/day2/closed": "subject_02 eyes_closed day2",
        },
        {"P1_T1_EC": "P1 eyes_closed T1", "P1_T2_EC": "P1 eyes_closed T2", "P2_T1_EC": "P2 eyes_closed T1"},
        {"sub-1_ses-a_EC": "1 eyes_closed a", "sub-1_ses-b_EC": "1 eyes_closed b", "sub-2_ses-a_EC": "2 eyes_closed a"},
        {"P1_EC_drug": "P1 eyes_closed drug", "P1_EC_sham": "P1 eyes_closed sham", "P2_EC_drug": "P2 eyes_closed drug"},
        # Groups
        {
            "S1_dyslexic_EC": "dyslexic_S1 eyes_closed  dyslexic",
            "S1_control_EC": "control_S1 eyes_closed  control",
            "S2_control_EC": "control_S2 eyes_closed  control",
        },
        {"PTSD/S1": "PTSD_S1 rest  PTSD", "non-PTSD/S1": "non-PTSD_S1 rest  non-PTSD"},
        {"young_controls/S1": "controls_S1 rest  controls", "young_patients/S1": "patients_S1 rest  patients"},
        {
            "H S1 EC": "H_S1 eyes_closed  H",
            "H S1 TASK": "H_S1 TASK  H",
            "6921143_H S2 EO": "H_S2 eyes_open  H",
            "MDD S1  EC": "MDD_S1 eyes_closed  MDD",
            "MDD S2 TASK": "MDD_S2 TASK  MDD",
        },
        {"HC S1 EC": "HC_S1 eyes_closed  HC", "PT S1 EC": "PT_S1 eyes_closed  PT"},
        {"Controls/01": "Controls_01 rest  Controls", "Patients/01": "Patients_01 rest  Patients"},
        {"control_1": "control_1 rest  control", "patient_1": "patient_1 rest  patient"},
        {"ADHD_part1/v1p": "v1 rest  ADHD", "Control_part1/v41p": "v41 rest  Control"},
        {"HC01_EC": "HC01 eyes_closed  HC", "AD01_EC": "AD01 eyes_closed  AD"},
        {"h01": "h01 rest  h", "s01": "s01 rest  s"},
        {
            "migraine/1": "migraine_1 rest  migraine",
            "healthy/1": "healthy_1 rest  healthy",
            "healthy/2": "healthy_2 rest  healthy",
        },
        {
            "pianists/S1_EC": "pianists_S1 eyes_closed  pianists",
            "novices/S1_EC": "novices_S1 eyes_closed  novices",
            "novices/S2_EC": "novices_S2 eyes_closed  novices",
        },
        {"S1_x": "S1 rest  x", "S2_x": "S2 rest  x", "S3_y": "S3 rest  y", "S4_y": "S4 rest  y"},
        {"group1/S1": "group1_S1 rest  group1", "group2/S1": "group2_S1 rest  group2"},
        {
            "MDD/S1/pre_EC": "MDD_S1 eyes_closed pre MDD",
            "MDD/S1/post_EC": "MDD_S1 eyes_closed post MDD",
            "HC/S1/pre_EC": "HC_S1 eyes_closed pre HC",
        },
    ],
    ids=lambda expected: next(iter(expected)),
)
def test_subject_condition_session_and_group_are_guessed_from_the_names(expected):
    assert [" ".join(guessed).strip() for guessed in guess([Path(f"{name}.edf") for name in expected])] == [
        *expected.values()
    ]


def drafted(capsys, folder="rec"):
    """What init and check say, once check has found no problem."""
    assert (main(["init", folder]), main(["check", "study.yaml"])) == (0, 0), capsys.readouterr()
    return capsys.readouterr().out


def test_groups_that_are_numbered_alike_stay_apart_and_a_table_that_merges_them_is_named(capsys):
    names = [f"{group} S{number} EC.edf" for group in ("H", "MDD") for number in (1, 2)]
    for seed, name in enumerate(names):
        write_edf(Path("rec", name), noise(seed=seed))
    assert "Guessed 4 subjects" in drafted(capsys)
    assert Path("participants.tsv").read_text() == "subject\tgroup\nH_S1\tH\nH_S2\tH\nMDD_S1\tMDD\nMDD_S2\tMDD\n"
    main(["check", str(write_study(Path("rec"), [(name.split()[1], "eyes_closed", name) for name in names]))])
    assert "the files of S1, S2 are named H and MDD" in capsys.readouterr().out


def with_markers(name, *markers):
    """`markers` are (seconds, code or text)."""
    if name.endswith("bdf"):
        status = np.zeros(SIGNALS.shape[1])
        for at, code in markers:
            status[128 * at : 128 * at + 3] = code
        return write_bdf(Path(name), SIGNALS, status=status)
    if name.endswith("vhdr"):
        kinds = [
            (at, f"Stimulus,S{label:3}" if isinstance(label, int) else f"Comment,{label}") for at, label in markers
        ]
        return write_markers(
            write_brainvision(Path(name), SIGNALS), *(f"{label},{128 * at + 1},1,0" for at, label in kinds)
        )
    if name.endswith("set"):
        return write_eeglab(Path(name), SIGNALS, [(float(code), 128.0 * at + 1) for at, code in markers])
    return write_edf(Path(name), SIGNALS, annotations=[(at, 0, str(text)) for at, text in markers])


def seconds_of(path, annotation, until=""):
    file = RecordingFile(path)
    return (np.array(file.spans(annotation=annotation, until=until)) / 128).tolist(), file.warnings


@pytest.mark.parametrize(
    ("name", "wanted"),
    [("a.bdf", "2"), ("a.edf", "2"), ("a.set", "2"), *(("a.vhdr", marker) for marker in ("2", "S 2", "Stimulus/S  2"))],
)
def test_a_code_selects_its_blocks_also_where_it_is_repeated(name, wanted):
    path = with_markers(name, (0, 2), (10, 1), (20, 2), (22, 2), (24, 2), (50, 9))
    assert seconds_of(path, wanted) == ([[0, 10], [20, 50]], [])
    with pytest.raises(UnusableRecording, match='no annotation or trigger "7"'):
        seconds_of(path, "7")


@pytest.mark.parametrize("name", ["a.edf", "a.vhdr"])
def test_a_comment_does_not_end_a_block_in_silence(name):
    markers = [
        (5, "Eyes Closed"),
        (10, "swallow"),
        (12, "pt. moves"),
        (15, "boundary"),
        (30, "nurse"),
        (40, "Eyes Open"),
    ]
    path = with_markers(name, *markers)
    spans, (remark,) = seconds_of(path, "eyes closed")
    assert (spans, 'nurse" at 30.0 s' in remark) == ([[5, 30]], True)
    assert seconds_of(path, "Eyes Closed", until="Eyes Open") == ([[5, 40]], [])
    spans, (remark,) = seconds_of(with_markers(name, (5, 1), (30, "nurse"), (40, 2)), "1")
    assert (spans, "goes on past" in remark) == ([[5, 40]], True)
    for text in ("Movie", "Movement task", "White noise", "door open"):
        spans, (remark,) = seconds_of(with_markers(name, (0, "EC"), (20, text)), "EC")
        assert (spans, text in remark) == ([[0, 20]], True)


def test_a_token_duration_is_none_and_a_second_name_of_the_end_raises_no_doubt():
    path = write_edf(Path("a.edf"), SIGNALS, annotations=[(0, 1, "EO"), (30, 0.01, "1"), (30, 0.01, "EC")])
    assert seconds_of(path, "EO") == ([[0, 30]], [])


@pytest.mark.parametrize(
    ("name", "markers", "conditions"),
    [
        ("s1_rest.edf", [(0, "Eyes Open"), (9, "swallow"), (30, "Eyes Closed")], ["eyes_open", "eyes_closed"]),
        ("s1.edf", [(0, "EO start"), (21, "EO end"), (30, "EC_start"), (55, "EC end")], ["eyes_open", "eyes_closed"]),
        ("s1.vhdr", [(0, 1), (30, 2), (59, 9)], ["code_1", "code_2"]),
        ("s1.bdf", [(at, 1 + at // 30) for at in range(0, 60, 2)], ["code_1", "code_2"]),
        ("s1.bdf", [(at, 1 + at % 8 // 4) for at in range(0, 60, 4)], ["task"]),
        ("s1_EC.edf", [(0, 1), (30, 2)], ["eyes_closed"]),
    ],
)
def test_init_drafts_a_row_for_each_block_but_not_for_trials(capsys, name, markers, conditions):
    Path("rec").mkdir()
    with_markers(f"rec/{name}", *markers)
    drafted(capsys)
    assert read_result("recordings.tsv")["condition"].tolist() == conditions


@pytest.mark.parametrize(
    ("typed", "problems"), [("eyes closed", 1), ("EC", 1), ("eyes_closd", 1), ("maths", 0), ("eyes_open", 0)]
)
def test_check_names_a_row_whose_condition_no_analysis_uses(capsys, typed, problems):
    rows = [
        (seed, condition, write_edf(Path(f"{seed}.edf"), noise(seed=seed)))
        for seed, condition in enumerate(["eyes_closed", typed])
    ]
    study = write_study(Path(), rows, papers={"faustino": {"conditions": ["eyes_closed"]}}, description=None)
    assert main(["check", str(study)]) == 2 * problems
    said = capsys.readouterr().out
    assert f'recordings.tsv, row 3: no analysis uses the condition "{typed}".' in said
    assert said.count('Did you mean "eyes_closed"') == problems


def people(*rows, visits=("1", "2", "3")):
    Path("people.tsv").write_text("\n".join(rows).replace(" ", "\t"))
    table = ["subject\tsession\tcondition\tpath"]
    for index, (subject, _, session) in enumerate(visit.partition("/") for visit in visits):
        Path(f"{index}.edf").touch()
        table.append(f"{subject}\t{session}\teyes_closed\t{index}.edf")
    file = write_study(Path(), [], participants="people.tsv", papers={"thatcher": {"age": "age", "score": "iq"}})
    Path("recordings.tsv").write_text("\n".join(table))
    study = load(str(file), [], problems := Problems())
    problems.raise_any()
    return study.traits_for("thatcher"), " ".join(study.warnings)


def test_a_code_for_a_missing_value_is_named_and_left_out_but_an_iq_of_99_is_none():
    traits, said = people("subject age iq", "1 999 99", "2 30 -99", "3 -1 120")
    assert traits == {"age": {"2": 30}, "score": {"1": 99, "3": 120}}
    assert all(text in said for text in ('"age" of 1 (999), 3 (-1) is taken', '"iq" of 2 (-99) is taken'))
    traits, said = people("subject age iq", "1 88 -1", "2 20 5", "3 25 9999")
    assert (traits["age"]["1"], traits["score"]) == (88, {"1": -1, "2": 5})
    assert '"iq" of 1 (-1) counts as a value' in said


def test_one_code_does_not_hide_another():
    assert people("subject age iq", "1 9 28", "2 9 99", "3 9 88")[0]["score"] == {"1": 28}


@pytest.mark.parametrize(
    ("column", "years"), [("AgeMonths", 8), ("age (mo)", 8), ("age_in_months_t1", 8), ("age_month3", 96)]
)
def test_a_unit_in_the_name_of_a_column_of_ages_counts(column, years):
    Path("people.tsv").write_text(f"subject\t{column}\n1\t96\n")
    assert numbers_in([read_participants(Path("people.tsv"))], column, [("1", "")], [], is_age=True) == {
        ("1", ""): years
    }


def test_two_id_columns_that_disagree_are_named():
    assert not people("subject participant_id age iq", "1 sub-01 9 90", "2 sub-02 9 90", "3 sub-03 9 90")[1]
    assert "2 has 3, 3 has 2" in people("subject ID age iq", "1 1 9 90", "2 3 9 90", "3 2 9 90")[1]


def test_a_subject_has_the_mean_of_the_visits_that_are_measured():
    rows = ["subject session age iq", "1 pre 10 90", "1 post 12 100", "1 late 20 120", "2 pre 30 80"]
    assert people(*rows, visits=["1/pre", "1/Post", "2/pre"])[0] == {
        "age": {"1": 11, "2": 30},
        "score": {"1": 95, "2": 80},
    }
    with pytest.raises(InputError, match="1 stands in rows 2 and 3"):
        people(*rows, visits=["1", "2"])


def test_accents_from_a_mac_linked_folders_and_dotfiles(capsys):
    write_brainvision(write_edf(Path("elsewhere/Léo_EC.edf"), noise(seed=1)).with_name("Noël_EC.vhdr"), noise(seed=2))
    for file in Path("elsewhere").iterdir():
        file.rename(unicodedata.normalize("NFD", str(file)))
    write_edf(Path(unicodedata.normalize("NFD", "rec/Zoé_EC.edf")), noise())
    Path("rec/more").symlink_to("../elsewhere")
    Path("rec/loop").symlink_to(".")
    for name in ("._Zoé_EC.edf", "._people.tsv", "~$people.xlsx"):
        Path("rec", name).write_bytes(b"\0\5\x16\7")
    assert "Read the headers of 3 of 3" in drafted(capsys)
    assert sorted(read_result("recordings.tsv")["subject"]) == ["Léo", "Noël", "Zoé"]


def test_bare_exports_get_a_draft_that_asks_for_what_they_lack(capsys):
    Path("rec").mkdir()
    savemat("rec/s1_EC.mat", {"s1": SIGNALS})
    np.savetxt("rec/s2_EC.eea", SIGNALS[::-1].T)
    Path("rec/notes.txt").write_text("Nothing to remark. " * 2000)
    assert (main(["init", "rec"]), main(["check", "study.yaml"])) == (0, 2)
    assert "Set exports.sfreq, exports.channels" in capsys.readouterr().out
    text = Path("study.yaml").read_text().replace("sfreq: ", "sfreq: 128").replace("channels: ", f"channels: {TEN}")
    Path("study.yaml").write_text(text)
    assert main(["check", "study.yaml"]) == 0
    assert "Read the headers of 2 of 2" in capsys.readouterr().out


@pytest.mark.workflow
def test_a_folder_of_every_kind_goes_from_init_to_equal_measures(capsys):
    (folder := Path("rec")).mkdir()
    write_edf(folder / "s1_pre_EC.edf", SIGNALS)
    write_neuroscan(folder / "s1_post_EC.cnt", SIGNALS, width=4, count=0)
    write_curry(folder / "s2_pre_EC.cdt", SIGNALS)
    pd.DataFrame(SIGNALS.T, np.arange(7680) / 128, TEN).to_csv(folder / "s3_pre_EC.csv", sep=";", decimal=",")
    savemat(folder / "s4_pre_EC.mat", {"data": SIGNALS, "fs": 128, "labels": np.array(TEN, object)})
    write_epochs(folder / "s5_pre_EC.set", SIGNALS, 4)
    write_epochs(folder / "s6_pre_EC-epo.fif", SIGNALS, 4)
    write_mff(folder / "s7_pre_EC.mff", noise(33, sfreq=125) * (np.arange(33) < 32)[:, None])
    drafted(capsys)
    run("eegsync", "run", "study.yaml", "results/rec/faustino/metrics.parquet", folder=Path.cwd())
    assert yaml.safe_load(Path("study.yaml").read_text())["channel_names"] == "egi32"
    rows = pd.read_parquet("results/rec/faustino/metrics.parquet").query("measure == 'rho' and band == 'alpha'")
    rho = rows[rows["site_a"].isna()].set_index(["subject", "session"])["value"]
    assert (len(rho), rho["s1", "post"]) == (8, pytest.approx(rho["s1", "pre"], abs=1e-4))
    assert np.allclose(rho[["s2", "s3", "s4"]], rho["s1", "pre"], atol=1e-4)
    assert rho["s5", "pre"] == pytest.approx(rho["s6", "pre"], abs=1e-4) == pytest.approx(rho["s1", "pre"], abs=0.02)
