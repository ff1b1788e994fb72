"""All that we use of Snakemake beyond its manual. A new version may lack any of it, which `require` says plainly."""

import importlib
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple, NoReturn, Protocol

from eegsync.errors import InputError, listing
from eegsync.files.layout import RULES

TESTED_VERSION = "9.27"
IN_MODULES = {
    "snakemake.io": ["is_flagged"],
    "snakemake.iocontainers": ["Wildcards"],
    "snakemake.resources": ["Resource.evaluate"],
    "snakemake.rules": [
        *("Rule.is_producer", "Rule.get_wildcards", "Rule.params", "Rule.output"),
        *("Rule.expand_input", "Rule.expand_output", "Rule.expand_log"),
    ],
    "snakemake.dag": ["DAG.update_needrun", "DAG.finish", "DAG.jobs", "DAG.needrun"],
}
IN_THE_COMMAND = {"snakemake.cli": ["get_argument_parser", "get_profile_dir"]}
OF_THE_WORKFLOW = [
    *("rules", "main_snakefile", "configfiles", "workdir_init", "is_main_process", "local_exec"),
    *("executor_plugin", "dryrun", "touch"),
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


class PlannedJob:
    """The job that would make a file, whether or not the run needs it."""

    def __init__(self, rule: Any, wildcards: dict[str, str], inputs: Sequence[str] | None = None) -> None:
        """`inputs` are given where Snakemake has worked them out already."""
        self._rule, self.wildcards, self._inputs = rule, wildcards, inputs
        self.rule_name: str = rule.name

    @cached_property
    def inputs(self) -> list[str]:
        return list(map(str, self._rule.expand_input(self.wildcards)[0] if self._inputs is None else self._inputs))

    @cached_property
    def outputs(self) -> list[str]:
        return list(map(str, self._rule.expand_output(self.wildcards)[0]))

    @cached_property
    def logs(self) -> list[str]:
        return list(map(str, self._rule.expand_log(self.wildcards)))

    @cached_property
    def params(self) -> list[Any]:
        """All of them, named or not."""
        from snakemake.iocontainers import Wildcards

        wildcards = Wildcards(fromdict=self.wildcards)
        return [param(wildcards) if callable(param) else param for param in self._rule.params]

    @property
    def has_temporary_output(self) -> bool:
        from snakemake.io import is_flagged

        return any(is_flagged(output, "temp") for output in self._rule.output)


def _is_ours(rule: Any) -> bool:
    """As a module, the workflow also has the rules of its user."""
    return Path(str(rule.basedir)).resolve() == RULES


def job_that_makes(workflow: Any, file: str) -> PlannedJob | None:
    """Rules compare by `ruleorder`."""
    rule = max((rule for rule in workflow.rules if rule.is_producer(file) and _is_ours(rule)), default=None)
    return None if rule is None else PlannedJob(rule, rule.get_wildcards(file))


class Watcher(Protocol):
    def plan(self, jobs: Sequence[PlannedJob], *, will_run: bool) -> list[str]:
        """Is told the jobs behind the run's targets, and gives the outputs that must be made again."""

    def will_replace(self, files: Collection[str]) -> None:
        """Is told the outputs of the jobs that will run, but for those that a killed run has left half-written."""

    def finished(self, job: PlannedJob) -> None: ...


def watch(workflow: Any, results: str, watcher: Watcher) -> None:
    """Let the watcher take part in deciding which of our jobs in `results` run, and hear of each that has.

    Snakemake has no hook for either, so two methods of its graph of jobs are wrapped.
    """
    from snakemake.dag import DAG

    decide, finish = DAG.update_needrun, DAG.finish
    planned: dict[Any, PlannedJob] = {}

    def will_run() -> bool:
        return workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)

    async def update_needrun(dag: Any, *arguments: Any, **options: Any) -> None:
        ours = (job for job in dag.jobs if dag.workflow is workflow and job not in planned and _is_ours(job.rule))
        new = [job for job in ours if job.output and job.output[0].startswith(f"{results}/")]
        if not new:
            await decide(dag, *arguments, **options)
            return
        planned.update({job: PlannedJob(job.rule, job.wildcards_dict, job.input) for job in new})
        half_written = dag.forcefiles - dag.targetfiles
        dag.forcefiles.update(watcher.plan([planned[job] for job in new], will_run=will_run()))
        await decide(dag, *arguments, **options)
        if will_run():
            outputs = (file for job in new if dag.needrun(job) for file in planned[job].outputs)
            watcher.will_replace([file for file in outputs if file not in half_written])

    async def finish_and_tell(dag: Any, job: Any, *arguments: Any, **options: Any) -> Any:
        if dag.workflow is workflow and will_run():
            for member in job if job.is_group() else [job]:
                if member in planned:
                    watcher.finished(planned[member])
        return await finish(dag, job, *arguments, **options)

    DAG.update_needrun, DAG.finish = update_needrun, finish_and_tell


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
