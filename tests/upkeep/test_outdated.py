"""What a run says and sets aside when its results no longer fit the study."""

import copy
import os
import shutil

import pytest

from support import edited_study
from support.edited_study import EditedStudy, results_in
from support.making import planned, read_result

pytestmark = [pytest.mark.workflow, pytest.mark.full]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    study = EditedStudy(tmp_path_factory.mktemp("finished"))
    study.keys["connectivity"]["measures"] = ["coherence", "plv"]
    study.keys["robustness"] = {"seed": [1]}
    study.run()
    return study


@pytest.fixture
def study(finished, tmp_path):
    """As `cp -a study/* new/` leaves it."""
    study = copy.deepcopy(finished)
    study.folder = shutil.copytree(finished.folder, tmp_path / "study", ignore=shutil.ignore_patterns(".snakemake"))
    return study


def plan(study):
    study.save()
    return planned("--configfile", "study.yaml", folder=study.folder)


def test_a_copy_is_up_to_date_but_for_its_paths_and_a_change_in_it_is_seen(study):
    before = results_in(study.results)
    assert plan(study) == {"provenance": 1, "report": 1}
    study.keys["connectivity"]["bands"]["alpha"] = [10, 12]
    assert plan(study).keys() & {"clean", "connectivity_metric", "question"} == {"connectivity_metric", "question"}
    assert results_in(study.results) == before


def test_two_recordings_of_one_size_and_time_that_change_places_are_read_again(study):
    assert "clean" not in plan(study)
    edited_study.touch_a_recording(study)
    assert "clean" not in plan(study)
    edited_study.swap_two_recordings(study)
    assert "clean" in plan(study)


def test_what_is_no_longer_made_is_moved_and_a_users_files_stay(study):
    before = results_in(study.results)
    (study.results / "questions/first/notes.txt").write_text("mine")
    (study.results / "questions/first/figures/pairs.svg").write_text("retouched")
    study.keys["connectivity"]["measures"], study.keys["questions"] = ["coherence"], {}
    del study.keys["robustness"]
    printed = study.run("results/lab/qc.tsv")

    (shelf,) = (study.results / "outdated").iterdir()
    assert "no longer makes robustness.tsv, connectivity/, questions/first/, robustness/seed-1/. " in printed
    assert f"results/lab/outdated/{shelf.name}/" in printed
    moved = {name: (shelf / name).read_bytes() for name in before if not (study.results / name).exists()}
    assert moved.items() <= before.items()
    assert {"connectivity/figures/plv.png", "questions/first/tests.tsv", "robustness.tsv"} <= moved.keys()
    assert results_in(study.results / "questions") == {
        "first/notes.txt": b"mine",
        "first/figures/pairs.svg": b"retouched",
    }
    assert not (study.results / "robustness").exists()


def test_a_run_of_the_questions_says_that_the_report_is_outdated_and_gives_the_warnings(study):
    study.people.loc[0, "group"] = "b"
    shutil.copy(*(study.folder / path for path in study.rows["path"][:2]))
    (study.folder / study.rows["path"][5]).write_bytes(b"")
    printed = study.run("results/lab/answers.tsv")
    assert "these results are outdated: report.html, " in printed
    assert "hold the same samples" in printed
    assert "Excluded from connectivity: 02, eyes_open" in printed
    listed = (study.results / "OUTDATED.txt").read_text().splitlines()
    assert ("report.html" in listed, "answers.tsv" in listed) == (True, False)


def test_a_releases_results_are_made_again_and_stay_if_that_fails(study):
    (study.results / "made.jsonl").unlink()
    shutil.copytree(study.results / "questions/first", study.results / "questions/my_copy")
    before = results_in(study.results)
    study.keys["questions"] = {"second": study.keys["questions"]["first"]}
    # A folder in the place of its log makes the last job fail, once Snakemake has removed its output.
    (study.results / "logs/connectivity/gather_metrics.log").unlink()
    (study.results / "logs/connectivity/gather_metrics.log/in the way").mkdir(parents=True)
    printed = study.run("results/lab/connectivity/metrics.parquet", ok=False)

    assert "have no record of what made them" in printed
    after = results_in(study.results)
    assert "report.html" in after.pop("OUTDATED.txt").decode()
    assert after == {name: contents for name, contents in before.items() if "questions/first/" not in name}
    (shelf,) = (study.results / "outdated").iterdir()
    assert {"connectivity/metrics.parquet", "questions/first/tests.tsv"} <= results_in(shelf).keys()


def test_a_result_that_was_changed_is_made_again_and_the_change_is_kept(study):
    table = study.results / "qc.tsv"
    table.write_text(table.read_text().replace("used", "USED"))
    assert "Not as eegsync made them: qc.tsv." in study.run("results/lab/qc.tsv")
    assert set(read_result(table)["status"]) == {"used"}
    assert set(read_result(next(study.results.glob("outdated/*/qc.tsv")))["status"]) == {"USED"}


def test_a_copy_that_has_lost_its_times_is_not_measured_again(study):
    for age, file in enumerate(sorted(study.folder.rglob("*"), key=lambda file: "work" not in file.parts)):
        os.utime(file, (2e9 - age, 2e9 - age) if "results" not in file.parts else (1.7e9 - age, 1.7e9 - age))
    assert "Nothing to be done" in study.run("results/lab/answers.tsv")


def test_a_run_that_is_cut_short_on_purpose_shows_no_old_answer(study):
    study.keys["mains"] = 50
    printed = study.run("--until", "clean")
    assert "these results are outdated: report.html, " in printed
    assert "Question first" not in printed


def test_results_keep_a_copy_when_their_recordings_can_no_longer_be_opened(study):
    before = (study.results / "qc.tsv").read_bytes()
    link = study.folder / study.rows["path"][0]
    link.unlink()
    link.symlink_to("on/a/disk/that/is/gone.edf")
    assert "cannot be opened any more" in study.run("results/lab/qc.tsv")
    assert next(study.results.glob("outdated/*/qc.tsv")).read_bytes() == before
