"""The words of `eegsync run` that are the study's name or Snakemake's."""

import argparse
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from eegsync.command.loading import presets
from eegsync.errors import InputError, did_you_mean, listing
from eegsync.files.layout import ROOT
from eegsync.jobs.snakemake_internals import read_options
from eegsync.study.study import Study

SLURM_PROFILE = ROOT / "workflow" / "profiles" / "slurm"
TAKE_A_YAML_FILE = ("--profile", "--workflow-profile", "--report-metadata")
RUN_NO_JOB = (
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "lint", "summary", "detailed_summary", "report", "unlock"),
    *("list_rules", "list_target_rules", "list_changes", "list_input_changes", "list_params_changes", "list_untracked"),
    *("list_conda_envs", "cleanup_metadata", "delete_all_output", "delete_temp_output", "archive"),
)
NO_ACCOUNT = (
    "--slurm-no-account has no effect: Snakemake's SLURM plugin does not read it. If the plugin guesses a wrong "
    "account, name yours with --account."
)


@dataclass(frozen=True)
class Request:
    """`words` go to Snakemake as they are; the other fields say what they mean."""

    study: str
    words: list[str]
    targets: list[str]
    asks_only: bool = False
    limits_jobs: bool = False
    quiet: bool = False
    loggers: Sequence[str] = ()
    on_slurm: bool = False
    default_resources: Sequence[str] = ()
    warnings: Sequence[str] = ()


def _names_a_study(word: str, before: str) -> bool:
    """The workflow writes JSON files in results/<study>/, which are targets, and no YAML."""
    is_result = word.endswith(".json") and Path(word).parts[0] == "results" and len(Path(word).parts) > 2
    is_option = "=" in word and not Path(word).is_file()
    is_file = word.lower().endswith((".yaml", ".yml", ".json")) and not is_result and not is_option
    return (is_file or word in presets()) and before not in TAKE_A_YAML_FILE


def _refuse(message: str) -> NoReturn:
    raise InputError(f"{message}. `snakemake --help` lists the options.")


def read_request(words: Sequence[str], default_study: str) -> Request:
    """The study is the first word that is a YAML file or a preset."""
    rest, study = list(words), default_study
    for position, word in enumerate(words):
        if _names_a_study(word, words[position - 1] if position else ""):
            study = rest.pop(position)
            break
    if "--" in rest:
        # Our own options follow the user's, so the targets go in front.
        rest = rest[rest.index("--") + 1 :] + rest[: rest.index("--")]
    if not any(word.startswith("-") for word in rest) and "SNAKEMAKE_PROFILE" not in os.environ:
        return Request(study, rest, rest)
    # The command's own --logger and --default-resources would hide a profile's, so those come from `in_force`.
    typed, in_force = read_options(rest, _refuse)
    hidden = {"all"} if typed.quiet is not None and not typed.quiet else set(map(str, typed.quiet or []))
    return Request(
        study,
        rest,
        targets=typed.targets or [],
        asks_only=any(getattr(typed, name) for name in RUN_NO_JOB),
        limits_jobs=typed.jobs is not None,
        quiet=bool({"all", "progress"} & hidden),
        loggers=in_force.logger,
        on_slurm=in_force.executor == "slurm",
        default_resources=in_force.default_resources.args if in_force.default_resources else (),
        warnings=[NO_ACCOUNT] if in_force.slurm_no_account is True else [],
    )


def named_targets(study: Study) -> list[str]:
    return ["all", "questions", "robustness", *study.analyses]


def check_targets(targets: Sequence[str], study: Study) -> None:
    for word in targets:
        if word in named_targets(study) or word.startswith(f"{study.results}/"):
            continue
        if Path(word).is_dir():
            raise InputError(f'"{word}" is a folder. For a folder of recordings, start with `eegsync init`.')
        if "_" not in word:
            hint = did_you_mean(word, ["questions", "robustness", *study.analyses, *presets()])
            raise InputError(
                f'"{word}" is no study file, preset or target.{hint} The study "{study.config["study"]}" has the '
                f"targets all, questions, robustness, {listing(study.analyses)}, and the files under {study.results}/."
            )


def snakemake_words(arguments: argparse.Namespace, request: Request) -> list[str]:
    """The user's words, among the options that say where the jobs run."""
    chosen = [f"slurm_{key}={name!r}" for key in ("account", "partition") if (name := getattr(arguments, key))]
    if not arguments.slurm:
        if chosen:
            raise InputError("--account and --partition need --slurm.")
        # On one machine, Snakemake takes --jobs for the number of cores only if --cores is absent.
        cores = [] if request.limits_jobs and not arguments.cores else ["--cores", arguments.cores or "all"]
        return [*request.words, *cores]
    local_cores = "2" if arguments.cores in (None, "all") else arguments.cores
    # Of two profiles the later counts, key by key. Of two --default-resources only the later counts at all.
    defaults = ["--default-resources", *request.default_resources, *chosen] if chosen else []
    return ["--profile", str(SLURM_PROFILE), "--local-cores", local_cores, *request.words, *defaults]
