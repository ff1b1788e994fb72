"""Snakemake's jobs are forked from the server. A job in a new Python gives the same results, so only its log tells."""

import sys

import pytest

from support.making import ROOT, noise, run, write_edf, write_study

pytestmark = [pytest.mark.workflow, pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its jobs")]

TARGET = "results/lab/work/clean/rest/batch001.parquet"
EEGSYNC = ("eegsync", "run", "study.yaml", TARGET)
SNAKEMAKE = ("snakemake", TARGET, "--configfile", "study.yaml", "--snakefile", ROOT / "Snakefile")


def forked_by_rule(command, folder, env=None):
    """Take one recording through the first two rules, and read from each job's log whether it was forked."""
    recording = write_edf(folder / "s1.edf", noise())
    write_study(folder, [("s1", "rest", recording)], papers={"faustino": {"conditions": ["rest"]}})
    run(*command, "--cores", 1, folder=folder, env=env)
    forked = {}
    for rule in ("acquire", "clean"):
        last_line = (folder / f"results/lab/logs/{rule}/rest/batch001.log").read_text().splitlines()[-1]
        assert last_line.startswith("done:")
        forked[rule] = last_line.endswith(", forked")
    return forked


@pytest.mark.parametrize("command", [EEGSYNC, SNAKEMAKE], ids=["eegsync", "snakemake"])
def test_real_jobs_are_forked(command, tmp_path):
    assert forked_by_rule(command, tmp_path) == {"acquire": True, "clean": True}


def test_jobs_without_a_server_still_run_and_do_not_pass_for_forked(tmp_path):
    too_long_for_a_socket = tmp_path / ("t" * 108)
    too_long_for_a_socket.mkdir()
    forked = forked_by_rule(EEGSYNC, tmp_path, env={"TMPDIR": str(too_long_for_a_socket)})
    assert forked == {"acquire": False, "clean": False}
