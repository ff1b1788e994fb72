"""All that we use of Snakemake beyond its manual. A new version may lack any of it, which `require` says plainly."""

import importlib
from collections.abc import Callable, Sequence
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from eegsync.errors import InputError, listing

TESTED_VERSION = "9.27"
IN_MODULES = {
    "snakemake.io": ["is_flagged"],
    "snakemake.iocontainers": ["Wildcards"],
    "snakemake.resources": ["Resource.evaluate"],
    "snakemake.rules": ["Rule.is_producer", "Rule.get_wildcards", "Rule.expand_input", "Rule.params", "Rule.output"],
}
IN_THE_COMMAND = {"snakemake.cli": ["get_argument_parser", "get_profile_dir"]}
OF_THE_WORKFLOW = [
    *("rules", "main_snakefile", "configfiles", "workdir_init", "is_main_process", "local_exec"),
    *("deployment_settings.deployment_method", "resource_settings.default_resources"),
]
SCRIPT_PREAMBLE = ("snakemake.iocontainers", "snakemake.logging")
"""What the lines that Snakemake puts before a script import. Loading them early only saves time."""


def _lacking(owner: object, name: str, attributes: Sequence[str]) -> list[str]:
    lacking = []
    for attribute in attributes:
        try:
            attrgetter(attribute)(owner)
        except AttributeError:
            lacking.append(f"{name}.{attribute}")
    return lacking


def _lacking_in(modules: dict[str, list[str]]) -> list[str]:
    lacking = []
    for name, attributes in modules.items():
        try:
            lacking += _lacking(importlib.import_module(name), name, attributes)
        except ImportError:
            lacking.append(name)
    return lacking


def _refuse_without(lacking: Sequence[str]) -> None:
    if lacking:
        raise InputError(
            f"This version of Snakemake lacks {listing(lacking)}, which eegsync needs. "
            f'Install one that has been tested: pip install "snakemake=={TESTED_VERSION}.*"'
        )


def require(workflow: Any) -> None:
    """The Snakefile calls this before any function below."""
    _refuse_without(_lacking_in(IN_MODULES) + _lacking(workflow, "workflow", OF_THE_WORKFLOW))


class Start(NamedTuple):
    """How Snakemake was started."""

    snakefile: Path
    config_files: list[Path]
    typed_in: Path
    """The folder of the shell, before --directory."""
    is_main_process: bool
    """False inside a cluster's job."""


def start_of(workflow: Any) -> Start:
    files = [Path(file) for file in workflow.configfiles]
    return Start(Path(workflow.main_snakefile).resolve(), files, Path(workflow.workdir_init), workflow.is_main_process)


def runs_jobs_in_its_own_environment(workflow: Any) -> bool:
    """On this machine, and without conda or a container."""
    return bool(workflow.local_exec and not workflow.deployment_settings.deployment_method)


def stop_idle_rate_limiter(workflow: Any) -> None:
    """Each finished job starts one more endless timer that wakes the scheduler, and no option turns that off.

    A limit under the default of 100 is the user's, and stays. This only saves time, so a version may lack it.
    """
    limiter = getattr(getattr(workflow, "scheduler", None), "job_rate_limiter", None)
    if getattr(limiter, "max_jobs", 0) >= 100:
        workflow.scheduler.job_rate_limiter = None


def at_least_the_users_default(workflow: Any, resource: str, ours: Callable[[Any, int], int]) -> Callable[..., int]:
    """A rule's resource, from its input and attempt. A plain figure would hide the user's --default-resources."""
    default: Any = (workflow.resource_settings.default_resources or {}).get(resource)
    # Snakemake's built-in default has no `raw` text.
    is_the_users = getattr(default, "raw", None) is not None

    def amount(wildcards: Any, input: Any, attempt: int, threads: int, rulename: str, async_run: Any) -> int:
        if not is_the_users:
            return ours(input, attempt)
        job = {"input": input, "attempt": attempt, "threads": threads, "rulename": rulename, "async_run": async_run}
        theirs = default.evaluate(wildcards, **job).value
        return max(ours(input, attempt), theirs) if isinstance(theirs, int) else ours(input, attempt)

    return amount


class PlannedJob(NamedTuple):
    """The job that would make a file, whether or not the run needs it."""

    rule: Any
    wildcards: dict[str, str]

    @property
    def inputs(self) -> list[str]:
        return [str(file) for file in self.rule.expand_input(self.wildcards)[0]]

    @property
    def params(self) -> list[Any]:
        """All of them, named or not."""
        from snakemake.iocontainers import Wildcards

        wildcards = Wildcards(fromdict=self.wildcards)
        return [param(wildcards) if callable(param) else param for param in self.rule.params]

    @property
    def has_temporary_output(self) -> bool:
        from snakemake.io import is_flagged

        return any(is_flagged(output, "temp") for output in self.rule.output)


def job_that_makes(workflow: Any, file: str) -> PlannedJob | None:
    rule = next((rule for rule in workflow.rules if rule.is_producer(file)), None)
    return None if rule is None else PlannedJob(rule, rule.get_wildcards(file))


class Options(NamedTuple):
    typed: Any
    in_force: Any
    """With those of the profiles that the command line names."""


def read_options(words: Sequence[str], refuse: Callable[[str], NoReturn]) -> Options:
    """As Snakemake's own parser reads them. `refuse` gets its message about a word that it does not know."""
    _refuse_without(_lacking_in(IN_THE_COMMAND))
    from snakemake.cli import get_argument_parser, get_profile_dir

    parser = get_argument_parser()
    parser.error = refuse
    typed = parser.parse_args(words)
    profiles = [name for name in typed.profile or () if get_profile_dir(name)]
    return Options(typed, get_argument_parser(profiles=profiles).parse_known_args(words)[0] if profiles else typed)
