"""A small study of all five papers, connectivity and a question on a real slurmctld and slurmd."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from support.making import run

pytestmark = pytest.mark.slurm

STUDY = """\
study: small
simulate: {subjects: 3, movers: 1, seconds: 30, sfreq: 128}
papers:
  faustino: {surrogates: 1, permutations: 99}
  bezerianos: {surrogates: 1, permutations: 99}
  kaiser: {surrogates: 1}
  thatcher: {}
  fingelkurts: {surrogates: 1}
connectivity: {measures: [coherence], bands: {alpha: [8, 13]}}
questions:
  eyes: {compare: condition, levels: [eyes_closed, eyes_open], measures: [connectivity.coherence]}
robustness: {papers.faustino.surrogates: [2]}
"""
RERUN = "results/small/robustness/papers.faustino.surrogates-2/faustino/surrogates.parquet"
TARGETS = [
    RERUN,
    *(f"results/small/{file}" for file in ("claims.tsv", "answers.tsv", "qc.html", "work/explorer.json")),
    "results/small/questions/eyes/figures/effects.png",
    "results/small/connectivity/figures/coherence.png",
]
# Starts beside a job that a killed run could have left; then cancels the first job that runs, and lists every job.
SCRIPT = """\
left=$(sbatch --parsable --hold --comment rule_left --wrap true)
"$0" run study.yaml --slurm 2> refused.txt
"$0" run study.yaml --executor slurm --jobs 1 2>> refused.txt
scancel "$left"
(for _ in $(seq 600); do
   job=$(squeue --noheader --states=RUNNING --format=%i | head -n 1)
   [ -n "$job" ] && scancel "$job" && break
   sleep 0.2
 done) &
"$0" run study.yaml "$@" --slurm --partition short --set-resources thatcher_stats:mem_mb=1234 \
  --seconds-between-status-checks 1
status=$?
squeue --noheader --states=all --sort=i --format='%T %m %l %k %P' | grep -v rule_left > jobs.txt
exit $status
"""


def test_slurm_gives_the_numbers_of_a_local_run_and_retries_a_cancelled_job(tmp_path):
    if missing := [
        name for name in ("slurmctld", "slurmd", "sbatch", "munged", "unshare", "ip") if not shutil.which(name)
    ]:
        pytest.skip(f"not installed: {', '.join(missing)}")
    if os.geteuid() != 0:
        pytest.skip("slurmd and its namespaces need root")
    for name in ("local", "cluster"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "study.yaml").write_text(STUDY)
    command = ["bash", Path(__file__).with_name("one_node.sh"), tmp_path / "daemons", "bash", "-c", SCRIPT]
    done = subprocess.run(
        [*command, Path(sys.executable).with_name("eegsync"), *TARGETS],
        cwd=tmp_path / "cluster",
        capture_output=True,
        text=True,
        timeout=1800,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    run("eegsync", "run", "study.yaml", *TARGETS, folder=tmp_path / "local")

    assert (tmp_path / "cluster/refused.txt").read_text().count("scancel 1\n") == 2
    jobs = [line.split() for line in (tmp_path / "cluster/jobs.txt").read_text().splitlines()]
    (cancelled,) = (job for job in jobs if job[0] == "CANCELLED")
    (retried,) = (job for job in jobs if job[0] == "COMPLETED" and job[3] == cancelled[3])
    # The first job simulates: 2000 MB, and 15 for 512 series of 30 s at 128 Hz in double precision.
    assert (cancelled[1], retried[1]) == ("2015M", "4030M")
    assert {job[-1] for job in jobs} == {"short"}
    assert not any("acquire" in job[3] or "claims" in job[3] for job in jobs)
    asked = {job[3].removeprefix("rule_").partition("_wildcards_")[0]: job[1:3] for job in jobs}
    assert asked["thatcher_stats"] == ["1234M", "15:00"]
    memory, minutes = asked["connectivity_metric"]
    assert (4000 < int(memory.removesuffix("M")) < 4100, minutes) == (True, "10:00")
    assert {"connectivity_stats", "connectivity_figures", "question", "question_figures"} <= asked.keys()
    assert {"explorer", "qc_page", "rerun_faustino_surrogate"} <= asked.keys()
    local, cluster = tmp_path / "local/results/small", tmp_path / "cluster/results/small"
    tables = list(local.glob("*/metrics.parquet"))
    assert len(tables) == 6
    for file in [*tables, *local.glob("*/surrogates.parquet"), tmp_path / "local" / RERUN]:
        pd.testing.assert_frame_equal(
            pd.read_parquet(file), pd.read_parquet(cluster / file.relative_to(local)), check_exact=True
        )
    for file in [local / "claims.tsv", local / "questions/eyes/tests.tsv", *local.glob("*/tables/*.tsv")]:
        assert file.read_text() == (cluster / file.relative_to(local)).read_text()
