"""A small study in a folder of its own, and the edits that a lab makes to one between its runs."""

import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from support.making import run, scalp, snakemake, write_edf

SITES = ["F3", "F4", "C3", "C4", "P3", "P4"]
SUBJECTS = [f"{number:02}" for number in range(7)]
CONDITIONS = ["eyes_closed", "eyes_open"]
ARCHIVE_TIME = (1e9, 1e9)
QUESTIONS = [
    {"compare": "group", "condition": "eyes_closed"},
    {"compare": "condition"},
    {"correlate": "age", "condition": "eyes_open"},
    {"reliability": "halves", "condition": "eyes_open"},
]
NO_RESULTS = {"logs", "work", "outdated", "made.jsonl", ".snakemake_timestamp"}


def results_in(folder):
    """The bytes of each file that a user would read."""
    names = (file.relative_to(folder) for file in folder.rglob("*") if file.is_file())
    return {str(name): (folder / name).read_bytes() for name in names if not NO_RESULTS & set(name.parts)}


class EditedStudy:
    """Its recordings all have one size and time, as from an archive. They lie as in BIDS, and so can have sidecars."""

    def __init__(self, folder, seed=0):
        self.folder, self.rng, self.users_files = folder / "study", np.random.default_rng(seed), {}
        self.keys = {
            "study": "lab",
            "recordings": "recordings.tsv",
            "participants": "people.tsv",
            "artifacts": {"min_clean_s": 5},
            "connectivity": {"measures": ["coherence"], "bands": {"alpha": [8, 13]}, "window_s": 1},
            "questions": {"first": QUESTIONS[0] | {"permutations": 99}},
        }
        self.people = pd.DataFrame({"subject": SUBJECTS, "group": list("abababa"), "age": range(20, 55, 5)})
        self.rows = pd.DataFrame(
            {"subject": name, "condition": condition, "bad_sites": "", "start": "", "exclude": ""}
            | {"path": f"sub-{name}/eeg/sub-{name}_task-{condition.replace('_', '')}_eeg.edf"}
            for name in SUBJECTS
            for condition in CONDITIONS
        )
        for path in self.rows["path"]:
            self.record(self.folder / path)
        self.save()

    @property
    def results(self):
        return self.folder / "results/lab"

    def record(self, file):
        write_edf(file, scalp(SITES, 16, seed=self.rng.integers(10**6)), SITES)
        os.utime(file, ARCHIVE_TIME)

    def save(self):
        """Only what has changed, since a file that is saved again gets a new time."""
        texts = {
            "study.yaml": yaml.safe_dump(self.keys),
            "people.tsv": self.people.to_csv(sep="\t", index=False),
            "recordings.tsv": self.rows.to_csv(sep="\t", index=False),
        }
        for name, text in texts.items():
            if not (self.folder / name).exists() or (self.folder / name).read_text() != text:
                (self.folder / name).write_text(text)

    def run(self, *targets, plain_snakemake=False, ok=True):
        self.save()
        if plain_snakemake:
            return snakemake(*targets, "--configfile", "study.yaml", folder=self.folder, ok=ok)
        return run("eegsync", "run", "study.yaml", *targets, folder=self.folder, ok=ok)

    def differences_from_a_fresh_run(self):
        fresh = self.folder.with_name("fresh")
        shutil.rmtree(fresh, ignore_errors=True)
        run("eegsync", "run", "study.yaml", "-d", fresh, folder=self.folder)
        ours, expected = results_in(self.results), results_in(fresh / "results/lab") | self.users_files
        return sorted(name for name in ours.keys() | expected.keys() if ours.get(name) != expected.get(name))

    def choose(self, options):
        options = list(options)
        return options[self.rng.integers(len(options))]

    def some_recording(self):
        return self.folder / self.choose(self.rows["path"])

    def copy_to(self, name, copy=shutil.copy2):
        """As `cp -a study/* new/` does, without .snakemake/. The old folder goes, so that nothing can be read there."""
        new = self.folder.with_name(name)
        shutil.copytree(self.folder, new, ignore=shutil.ignore_patterns(".snakemake"), copy_function=copy)
        shutil.rmtree(self.folder)
        self.folder = new


def _toggle(section, key, value):
    if section.pop(key, None) is None:
        section[key] = value


def change_a_band(study):
    study.keys["connectivity"]["bands"]["alpha"] = [study.choose([7, 8, 10]), study.choose([12, 13])]


def change_the_measures(study):
    study.keys["connectivity"]["measures"] = study.choose([["coherence"], ["dwpli"], ["coherence", "aec", "power"]])


def change_a_key_of_the_study(study):
    key, value = study.choose(
        [("reference", "average"), ("seed", 1), ("description", "Ours."), ("batch_size", 4), ("mains", 50)]
    )
    _toggle(study.keys, key, value)


def change_the_cleaning(study):
    _toggle(study.keys["artifacts"], *study.choose([("tolerance", 0.6), ("detect", False)]))


def add_or_remove_an_instance(study):
    _toggle(study.keys, "analyses", {"long": {"measures": ["plv"], "bands": {"beta": [13, 30]}, "window_s": 1.5}})


def add_or_remove_a_paper(study):
    _toggle(study.keys, "papers", {"faustino": {"sites": SITES, "surrogates": 1, "permutations": 99}})


def add_or_remove_a_rerun(study):
    _toggle(study.keys, "robustness", study.choose([{"connectivity.window_s": [0.5]}, {"seed": [7]}]))


def change_a_question(study):
    study.keys["questions"][study.choose(["first", "second"])] = study.choose(QUESTIONS) | {"permutations": 99}


def rename_or_remove_a_question(study):
    if questions := study.keys["questions"]:
        keys = questions.pop(study.choose(questions))
        if study.rng.random() < 0.7:
            questions[study.choose(["first", "second", "third"])] = keys


def relabel_a_person(study):
    study.people.loc[study.choose([0, 6]), "group"] = study.choose("ab")
    study.people.loc[study.choose(study.people.index), "age"] = study.rng.integers(20, 60)


def change_a_cell_of_the_recordings(study):
    column, text = study.choose([("bad_sites", "C3"), ("start", "2"), ("exclude", "asleep")])
    study.rows[column] = ""
    study.rows.loc[study.choose(study.rows.index), column] = text


def shuffle_the_rows(study):
    study.rows = study.rows.sample(frac=1, random_state=study.rng)


def swap_two_recordings(study):
    first, second = (study.folder / path for path in study.rng.choice(study.rows["path"], 2, replace=False))
    between = first.rename(first.with_suffix(".swap"))
    second.rename(first)
    between.rename(second)


def overwrite_a_recording_and_keep_its_time(study):
    study.record(study.some_recording())


def touch_a_recording(study):
    study.some_recording().touch()


def change_a_sidecar(study):
    recording = study.some_recording()
    if study.rng.random() < 0.5:
        bad = study.choose(SITES)
        lines = [f"{site}\tEEG\tuV\t{'bad' if site == bad else 'good'}" for site in SITES]
        ending, lines = "channels.tsv", ["name\ttype\tunits\tstatus", *lines]
    else:
        ending, lines = "events.tsv", ["onset\tduration\ttrial_type", f"{study.rng.integers(9)}\t2\tBAD_moved"]
    sidecar = Path(str(recording).replace("eeg.edf", ending))
    sidecar.write_text("\n".join(lines) + "\n")
    os.utime(sidecar, ARCHIVE_TIME)


def remove_the_sidecars(study):
    for sidecar in study.folder.glob("sub-*/eeg/*.tsv"):
        sidecar.unlink()


def copy_the_folder(study):
    study.copy_to(f"{study.folder.name}_", study.choose([shutil.copy2, shutil.copy]))


def lose_snakemakes_folder(study):
    shutil.rmtree(study.folder / ".snakemake", ignore_errors=True)


def delete_the_work_files(study):
    folders = [study.results / "work", *study.results.glob("work/*")]
    shutil.rmtree(study.choose(folders), ignore_errors=True)


def delete_or_spoil_a_result(study):
    """Of those that every version of the study has: a changed file that it no longer makes would be the user's."""
    file = study.results / study.choose(["connectivity/metrics.parquet", "qc.tsv", "answers.tsv", "report.html"])
    if file.exists():
        status = file.stat()
        file.unlink()
        if study.rng.random() < 0.5:
            file.write_bytes(b"x" * status.st_size)


def add_a_file_of_the_users(study):
    folder = study.choose(sorted({Path(name).parent for name in results_in(study.results)}))
    study.users_files[str(folder / "notes.txt")] = b"mine"
    (study.results / folder / "notes.txt").write_bytes(b"mine")


def run_a_part(study):
    study.run(study.choose(["questions", "results/lab/connectivity/metrics.parquet", "results/lab/qc.tsv"]))


EDITS = [
    *(change_a_band, change_the_measures, change_a_key_of_the_study, change_the_cleaning),
    *(add_or_remove_an_instance, add_or_remove_a_paper, add_or_remove_a_rerun),
    *(change_a_question, rename_or_remove_a_question),
    *(relabel_a_person, change_a_cell_of_the_recordings, shuffle_the_rows),
    *(swap_two_recordings, overwrite_a_recording_and_keep_its_time, touch_a_recording),
    *(change_a_sidecar, remove_the_sidecars),
    *(copy_the_folder, lose_snakemakes_folder, delete_the_work_files, delete_or_spoil_a_result),
    *(add_a_file_of_the_users, run_a_part),
]
