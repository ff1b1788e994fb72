"""`eegsync run`: Snakemake, with its log in a file and a few lines on the screen."""

import argparse
import csv
import json
import re
import signal
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from eegsync.command.loading import load, presets
from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.layout import ROOT, own_yaml
from eegsync.liveness import STATE, only_run
from eegsync.study.study import Study

ASKS_ONLY = {
    *("-n", "--dry-run", "--dryrun", "--dag", "--rulegraph", "--filegraph", "--lint", "--summary", "-S"),
    *("-l", "--list", "--list-rules", "--list-target-rules", "--report", "--unlock"),
}
PROGRESS = re.compile(r"(\d+) of (\d+) steps")
CAUSE = re.compile(r"eegsync: |\w*(Error|Exception)\b.*: .|snakemake: error|Error in rule|No rule to produce")
MOST_EXCLUSIONS = 20
SLURM_PROFILE = ROOT / "workflow" / "profiles" / "slurm"


def _split(arguments: argparse.Namespace, others: list[str]) -> tuple[str, list[str]]:
    """The study is the first word that is a YAML file or a preset, and no option's value."""
    for index, word in enumerate(others):
        is_value = index > 0 and others[index - 1].startswith("-") and others[index - 1] not in ASKS_ONLY
        if not is_value and (
            (word.lower().endswith((".yaml", ".yml", ".json")) and "results/" not in word) or word in presets()
        ):
            return word, others[:index] + others[index + 1 :]
    return arguments.configfile or "demo", others


def _check_targets(others: Iterable[str], study: Study) -> None:
    for word in others:
        if word.startswith("-"):
            return
        if word not in ("all", *study.papers) and not word.startswith(f"{study.results}/") and "_" not in word:
            hint = did_you_mean(word, [*study.papers, *presets()])
            raise InputError(
                f'"{word}" is no study file, preset or target.{hint} The study "{study.config["study"]}" has the '
                f"targets all, {listing(study.papers)}, and the files under {study.results}/."
            )


def _executor(arguments: argparse.Namespace) -> list[str]:
    """Snakemake's options that say where the jobs run."""
    chosen = {f"slurm_{key}": repr(name) for key in ("account", "partition") if (name := getattr(arguments, key))}
    if not arguments.slurm:
        if chosen:
            raise InputError("--account and --partition need --slurm.")
        return ["--cores", arguments.cores]
    # --default-resources replaces the profile's, so those are passed along.
    resources = own_yaml(SLURM_PROFILE / "config.yaml")["default-resources"] | chosen
    return [
        *("--profile", str(SLURM_PROFILE), "--local-cores", "2" if arguments.cores == "all" else arguments.cores),
        *(["--default-resources", *(f"{key}={value}" for key, value in resources.items())] if chosen else []),
    ]


def _follow(command: list[str], log: Path) -> tuple[int, list[str]]:
    """Run Snakemake; return its exit code and the lines that say what went wrong."""
    causes, shown = [], -1
    with log.open("w", encoding="utf-8", buffering=1) as file:
        process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", errors="replace"
        )
        try:
            for line in process.stdout or ():
                file.write(line)
                if CAUSE.match(line):
                    causes.append(line.strip())
                elif steps := PROGRESS.match(line):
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
    return process.wait(), list(dict.fromkeys(causes))


def _summary(results: Path) -> None:
    if (qc := results / "qc.tsv").is_file():
        with qc.open(encoding="utf-8", newline="") as file:
            excluded = [row for row in csv.DictReader(file, delimiter="\t") if row["status"] == "excluded"]
        for row in excluded[:MOST_EXCLUSIONS]:
            print(f"Excluded from {row['paper']}: {row['subject']}, {row['condition']}: {row['reason']}")
        if len(excluded) > MOST_EXCLUSIONS:
            print(f"{len(excluded) - MOST_EXCLUSIONS} more exclusions are in {qc}")
    print(f"Report: {results / 'report.html'}")


def run(arguments: argparse.Namespace, others: list[str]) -> int:
    name, others = _split(arguments, others)
    study = load(name, arguments.config, problems := Problems())
    problems.raise_any()
    _check_targets(others, study)
    where = _executor(arguments)
    folder: Path = arguments.directory
    (logs := folder / study.results / "logs").mkdir(parents=True, exist_ok=True)
    with only_run(folder.resolve()):
        # Snakemake gets the study as it was read here, whatever its encoding, with the command line's keys in it.
        (checked := folder / STATE / "study.json").write_text(json.dumps(study.given), encoding="utf-8")
        command = [sys.executable, "-m", "snakemake", *others, "--snakefile", str(ROOT / "Snakefile"), *where]
        command += ["--rerun-incomplete", "--directory", str(folder.resolve()), "--configfile", str(checked.resolve())]
        if ASKS_ONLY & set(others):
            return subprocess.call(command)
        print(f"Running {study.config['study']}: {listing(study.papers)}; {len(study.sources)} recordings.")
        for warning in study.warnings:
            print(f"Warning: {warning}")
        code, causes = _follow(command, log := logs / "snakemake.log")
    if code:
        own = [cause.removeprefix("eegsync: ") for cause in causes if cause.startswith("eegsync: ")]
        print(*(f"Problem: {cause}" for cause in (own or causes)[:10]), sep="\n", file=sys.stderr)
        print(f"The run stopped; what is done is kept. The full log is {log}", file=sys.stderr)
        return 2 if own else 1
    if others and not others[0].startswith("-") and "all" not in others:
        print(f"Results: {folder / study.results}")
    else:
        _summary(folder / study.results)
    return 0
