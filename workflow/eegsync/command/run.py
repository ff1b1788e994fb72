"""`eegsync run`: Snakemake, with its log in a file and a few lines on the screen."""

import argparse
import csv
import json
import re
import signal
import subprocess
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from eegsync.command.loading import load
from eegsync.command.options import check_targets, executor, read_request
from eegsync.errors import Problems, listing
from eegsync.layout import ROOT
from eegsync.liveness import STATE, only_run, refuse_if_queued
from eegsync.report.references import about_references
from eegsync.store.records import read_json
from eegsync.study.study import Study

PROGRESS = re.compile(r"(\d+) of (\d+) steps")
CAUSE = re.compile(
    r"eegsync: |\w*(Error|Exception)\b.*: .|snakemake: error|Error in rule|No rule to produce| +message: (?!None)"
)
NAME_ALONE = re.compile(r"\w*(Error|Exception)\b.*:$")
MOST_EXCLUSIONS = 20


def causes_in(lines: Sequence[str]) -> list[str]:
    """What Snakemake's log says went wrong. The message of an error can stand on the line below its name."""
    found = (line.strip() for before, line in pairwise(["", *lines]) if CAUSE.match(line) or NAME_ALONE.match(before))
    return list(dict.fromkeys(filter(None, found)))


def _follow(command: list[str], log: Path) -> int:
    """Run Snakemake, show its progress, and return its exit code."""
    shown = -1
    with log.open("w", encoding="utf-8", buffering=1) as file:
        process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", errors="replace"
        )
        try:
            for line in process.stdout or ():
                file.write(line)
                if steps := PROGRESS.match(line):
                    done, total = map(int, steps.groups())
                    if sys.stdout.isatty():
                        print(f"\r{done} of {total} jobs done", end="\n" * (done == total), flush=True)
                    elif 5 * done // total > shown:
                        shown = 5 * done // total
                        print(f"{done} of {total} jobs done", flush=True)
        except BaseException:
            # Snakemake cancels its jobs and removes their files; it must not block on a full pipe meanwhile.
            process.send_signal(signal.SIGINT)
            process.communicate()
            raise
    return process.wait()


def _answers(results: Path) -> None:
    with (results / "answers.tsv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            print(f"Question {row['question']}: {row['summary']}")
            if row["cautions"]:
                print(f"  Caution: {row['cautions']}")


def _flips(results: Path) -> None:
    flips: dict[str, list[str]] = {}
    with (results / "robustness.tsv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            flips.setdefault(f"{row['key']}: {row['value']}", []).append(
                row["name"] if row["same"] == "no" else row["same"]
            )
    for choice, results_of in flips.items():
        compared = list(filter(None, results_of))
        changed = [name for name in compared if name != "yes"]
        said = f"{len(changed)} of {len(compared)} results change{': ' * bool(changed)}{listing(changed, 6)}"
        print(f"With {choice}, {said if compared else 'nothing can be compared; robustness.tsv says why'}.")


def _summary(results: Path, study: Study) -> None:
    with (qc := results / "qc.tsv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    for warning in read_json(results / "provenance.json")["warnings"] + about_references(study.config, rows):
        if warning not in study.warnings:
            print(f"Warning: {warning}")
    excluded: dict[str, dict[str, None]] = {}
    for row in rows:
        if row["status"] == "excluded":
            excluded.setdefault(f"{row['subject']}, {row['condition']}: {row['reason']}", {})[row["analysis"]] = None
    for cause, analyses in list(excluded.items())[:MOST_EXCLUSIONS]:
        print(f"Excluded from {', '.join(analyses)}: {cause}")
    if len(excluded) > MOST_EXCLUSIONS:
        print(f"{len(excluded) - MOST_EXCLUSIONS} more exclusions are in {qc}")
    if bad := {f"{row['subject']}, {row['condition']}: {row['bad_sites']}": None for row in rows if row["bad_sites"]}:
        more = [f"and in {len(bad) - MOST_EXCLUSIONS} more recordings"] * (len(bad) > MOST_EXCLUSIONS)
        print("Dropped sites:", *list(bad)[:MOST_EXCLUSIONS], *more, sep="\n  ")
    if remarked := {
        (row["subject"], row["condition"], row["recording"]) for row in rows if row["reason"] or row["bad_sites"]
    }:
        print(f"Recordings with remarks: {len(remarked)}; see {qc}")
    _answers(results)
    if study.choices:
        _flips(results)
    print(f"Report: {results / 'report.html'}")


def run(arguments: argparse.Namespace, others: list[str]) -> int:
    request = read_request(others, arguments.configfile or "demo")
    study = load(request.study, arguments.config, problems := Problems())
    problems.raise_any()
    check_targets(request.targets, study)
    where = executor(arguments, request)
    folder: Path = arguments.directory
    (logs := folder / study.results / "logs").mkdir(parents=True, exist_ok=True)
    with only_run(folder.resolve()):
        # Snakemake gets the study as it was read here, whatever its encoding, with the command line's keys in it.
        (checked := folder / STATE / "study.json").write_text(json.dumps(study.given), encoding="utf-8")
        command = [sys.executable, "-m", "snakemake", *request.words, "--snakefile", str(ROOT / "Snakefile"), *where]
        command += ["--rerun-incomplete", "--directory", str(folder.resolve()), "--configfile", str(checked.resolve())]
        if request.asks_only:
            return subprocess.call(command)
        if arguments.slurm:
            refuse_if_queued(folder.resolve())
        print(f"Running {study.config['study']}: {listing(study.analyses)}; {len(study.sources)} recordings.")
        for warning in study.warnings:
            print(f"Warning: {warning}")
        code = _follow(command, log := logs / "snakemake.log")
    if code:
        causes = causes_in(log.read_text(encoding="utf-8").splitlines())
        own = [cause.removeprefix("eegsync: ") for cause in causes if cause.startswith("eegsync: ")]
        print(*(f"Problem: {cause}" for cause in (own or causes)[:10]), sep="\n", file=sys.stderr)
        print(f"The run stopped; what is done is kept. The full log is {log}", file=sys.stderr)
        return 2 if own else 1
    if (request.targets and "all" not in request.targets) or not (folder / study.results / "report.html").is_file():
        if "questions" in request.targets and (folder / study.results / "answers.tsv").is_file():
            _answers(folder / study.results)
        if "robustness" in request.targets and (folder / study.results / "robustness.tsv").is_file():
            _flips(folder / study.results)
        print(f"Results: {folder / study.results}")
    else:
        _summary(folder / study.results, study)
    return 0
