"""`eegsync run`: Snakemake, with its log in a file and its progress on the screen."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

from eegsync.command.caches import cache_folders
from eegsync.command.display import showing
from eegsync.command.failures import Failures
from eegsync.command.following import follow
from eegsync.command.loading import load
from eegsync.command.options import Request, check_targets, named_targets, read_request, snakemake_words
from eegsync.command.progress import Progress
from eegsync.command.summary import summarise
from eegsync.errors import Problems, listing
from eegsync.files.layout import ROOT
from eegsync.jobs.liveness import STATE, only_run, refuse_if_queued
from eegsync.study.sources import exclusions_by_hand
from eegsync.study.study import Study
from eegsync.upkeep import outdated_list
from eegsync.warm.start import KEEPING_MEMORY

MOST_CAUSES = 10


def _announce(study: Study) -> None:
    print(f"Running {study.config['study']}: {listing(study.analyses)}; {len(study.sources)} recordings.", flush=True)
    for line in exclusions_by_hand(study.sources):
        print(line, flush=True)
    warnings = list(study.warnings)
    if any(source.bad_sites or source.good_sites for source in study.sources):
        # Imported here, because MNE takes a second to load.
        from eegsync.command.at_hand import unknown_channels

        warnings += unknown_channels(study)
    for warning in warnings:
        print(f"Warning: {warning}", flush=True)


def _execute(command: list[str], request: Request, study: Study, folder: Path) -> int:
    log = folder / study.results / "logs" / "snakemake.log"
    batches = {name: len({source.subject for source in sources}) for name, sources in study.batches.items()}
    progress, failures = Progress(batches, set(named_targets(study)) - {"robustness"}), Failures(folder)
    # The last --quiet counts, and this one keeps the log whole: it hides a line that the log's heading repeats.
    with showing(progress, quiet=request.quiet) as show:
        code = follow([*command, "--quiet", "host"], request.loggers, log, progress, failures, show)
    for note in failures.notes:
        print(note, flush=True)
    if code:
        users_mistakes = failures.of_input()
        for cause in (users_mistakes or failures.others(code))[:MOST_CAUSES]:
            print(f"Problem: {cause}", file=sys.stderr)
        if outdated := outdated_list.read(folder / study.results):
            print(outdated_list.warning_of(outdated), file=sys.stderr)
        print(f"The run stopped; what is done is kept. The full log is {log}", file=sys.stderr)
        return 2 if users_mistakes else 1
    if not progress.stages:
        print(f"Nothing to be done: the results {'that were asked for ' if request.targets else ''}are up to date.")
    summarise(folder, study, request.targets)
    return 0


def run(arguments: argparse.Namespace, others: list[str]) -> int:
    request = read_request(others, arguments.configfile or "demo")
    problems = Problems()
    study = load(request.study, arguments.config, problems)
    problems.raise_any()
    check_targets(request.targets, study)
    words = snakemake_words(arguments, request)
    for warning in request.warnings:
        print(f"Warning: {warning}", flush=True)
    folder: Path = arguments.directory
    (folder / study.results / "logs").mkdir(parents=True, exist_ok=True)
    with only_run(folder.resolve()):
        # Snakemake gets the study as it was read here, whatever its encoding, with the command line's keys in it.
        checked = folder / STATE / "study.json"
        checked.write_text(json.dumps(study.given), encoding="utf-8")
        is_local = not (request.asks_only or arguments.slurm or request.on_slurm)
        os.environ.update(KEEPING_MEMORY | os.environ)
        os.environ.update(cache_folders(folder, on_a_cluster=arguments.slurm or request.on_slurm))
        program = ["-P", "-m", "eegsync.warm.main"] if is_local else ["-m", "snakemake"]
        command = [sys.executable, *program, *words, "--snakefile", str(ROOT / "Snakefile")]
        command += ["--rerun-incomplete", "--directory", str(folder.resolve()), "--configfile", str(checked.resolve())]
        if request.asks_only:
            return subprocess.call(command)
        if not is_local:
            refuse_if_queued(folder.resolve())
        _announce(study)
        return _execute(command, request, study, folder)
