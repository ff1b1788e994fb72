"""What jobs ask of a cluster, and how a user changes that. No SLURM is needed."""

import os
import re

import pytest
from snakemake.cli import parse_args

from eegsync.cli import main
from eegsync.command.cli import _parser
from eegsync.command.options import read_request, snakemake_words
from support.making import run

STUDY = """\
study: small
simulate: {subjects: 3, movers: 1}
connectivity: {}
papers: {faustino: {}, bezerianos: {}, kaiser: {}, thatcher: {}, fingelkurts: {}}
questions: {eyes: {compare: condition, levels: [eyes_closed, eyes_open]}}
robustness: {papers.faustino.surrogates: [7]}
"""
ON_THE_SUBMITTING_HOST = {
    *("all", "acquire", "answers", "arithmetic", "claims", "provenance", "qc", "report", "robustness", "same_tests")
}
PROFILE_OF_VERSION_1 = """\
executor: slurm
jobs: 7
default-resources:
  mem_mb: attempt * 3000
  qos: long
set-resources:
  simulate:
    runtime: attempt * 45
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.yaml").write_text(STUDY)
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/config.yaml").write_text(PROFILE_OF_VERSION_1)
    return tmp_path


def asked(words, folder):
    """Rule → resource → amount, in a dry run."""
    printed = run("eegsync", "run", "study.yaml", *words.split(), "--dry-run", folder=folder)
    jobs = re.findall(r"^rule (\w+):\n(?:    .*\n)*?    resources: (.*)", printed, re.MULTILINE)
    return {rule: dict(re.findall(r"(\w+)=([^,]+)", resources)) for rule, resources in jobs}


@pytest.mark.workflow
def test_a_users_resources_change_only_what_they_name(folder):
    (metrics := folder / "results/small/thatcher/metrics.parquet").parent.mkdir(parents=True)
    metrics.touch()
    os.truncate(metrics, 100 * 2**20)
    words = "--slurm --account lab --set-resources thatcher_stats:mem_mb=64000 --default-resources qos=long"
    jobs = asked(words, folder)
    assert (jobs["thatcher_stats"]["mem_mb"], jobs["thatcher_stats"]["runtime"]) == ("64000", str(15 + 100 // 10))
    assert (jobs["simulate"]["runtime"], jobs["gather"]["mem_mb"]) == ("30", "1000")
    assert {"explorer", "qc_page", "question", "connectivity_metric", "rerun_faustino_surrogate"} <= jobs.keys()
    for rule, resources in jobs.items():
        assert (resources["slurm_account"], resources["qos"]) == ("lab", "long")
        assert ("runtime" in resources) != (rule.removeprefix("rerun_") in ON_THE_SUBMITTING_HOST), rule


@pytest.mark.workflow
def test_a_profiles_default_is_the_least_that_a_job_gets(folder):
    (metrics := folder / "results/small/connectivity/metrics.parquet").parent.mkdir(parents=True)
    metrics.touch()
    os.truncate(metrics, 100 * 2**20)
    jobs = asked("connectivity --profile mine", folder)
    assert (jobs["simulate"]["mem_mb"], jobs["connectivity_stats"]["mem_mb"]) == ("3000", "6100")
    assert jobs["simulate"]["runtime"] == "45"


def test_a_users_profile_goes_over_ours():
    arguments, others = _parser().parse_known_args(["run", "--slurm", "--profile", "mine", "--partition", "short"])
    _, options = parse_args(snakemake_words(arguments, read_request(others, "demo")))
    assert (options.jobs, options.retries) == (7, 2)
    assert {"mem_mb=attempt * 3000", "qos=long", "slurm_partition='short'"} <= set(options.default_resources.args)


@pytest.fixture
def leftover_job(folder, monkeypatch):
    (squeue := folder / "squeue").write_text(f"#!/bin/sh\necho '41|/elsewhere|rule_a'; echo '42|{folder}|rule_a'\n")
    squeue.chmod(0o755)
    monkeypatch.setenv("PATH", str(folder))


@pytest.mark.usefixtures("leftover_job")
@pytest.mark.parametrize("words", ["--slurm", "--profile mine", "--executor slurm", ""])
def test_leftover_jobs_stop_a_run_however_slurm_was_chosen(words, monkeypatch, capsys):
    if not words:
        monkeypatch.setenv("SNAKEMAKE_PROFILE", "mine")
    assert main(["run", "study.yaml", *words.split()]) == 2
    printed = capsys.readouterr()
    assert printed.err.endswith("scancel 42\n")
    assert "Warning" not in printed.out


@pytest.mark.usefixtures("leftover_job")
def test_the_flag_that_the_plugin_never_reads_is_accepted_with_a_warning(capsys):
    main(["run", "study.yaml", "--slurm", "--slurm-no-account"])
    assert "Warning: --slurm-no-account has no effect" in capsys.readouterr().out
