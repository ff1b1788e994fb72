"""A small study of all five papers on a real slurmctld and slurmd."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from making import run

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
robustness: {papers.faustino.surrogates: [2]}
"""
RERUN = "results/small/robustness/papers.faustino.surrogates-2/faustino/surrogates.parquet"
# Starts beside a job that a killed run could have left; then cancels the first job that runs, and lists every job.
SCRIPT = """\
left=$(sbatch --parsable --hold --comment rule_left --wrap true)
"$0" run study.yaml --slurm 2> refused.txt
scancel "$left"
(for _ in $(seq 600); do
   job=$(squeue --noheader --states=RUNNING --format=%i | head -n 1)
   [ -n "$job" ] && scancel "$job" && break
   sleep 0.2
 done) &
"$0" run study.yaml results/small/claims.tsv "$1" --slurm --partition short --slurm-no-account \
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
        [*command, Path(sys.executable).with_name("eegsync"), RERUN],
        cwd=tmp_path / "cluster",
        capture_output=True,
        text=True,
        timeout=1200,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    run("eegsync", "run", "study.yaml", "results/small/claims.tsv", RERUN, folder=tmp_path / "local")

    assert "scancel 1\n" in (tmp_path / "cluster/refused.txt").read_text()
    jobs = [line.split() for line in (tmp_path / "cluster/jobs.txt").read_text().splitlines()]
    (cancelled,) = (job for job in jobs if job[0] == "CANCELLED")
    (retried,) = (job for job in jobs if job[0] == "COMPLETED" and job[3] == cancelled[3])
    assert (cancelled[1], retried[1]) == ("2000M", "4000M")
    assert {job[-1] for job in jobs} == {"short"}
    assert not any("acquire" in job[3] or "claims" in job[3] for job in jobs)
    local, cluster = tmp_path / "local/results/small", tmp_path / "cluster/results/small"
    tables = list(local.glob("*/metrics.parquet"))
    assert len(tables) == 5
    for file in [*tables, *local.glob("*/surrogates.parquet"), tmp_path / "local" / RERUN]:
        pd.testing.assert_frame_equal(
            pd.read_parquet(file), pd.read_parquet(cluster / file.relative_to(local)), check_exact=True
        )
    for file in [local / "claims.tsv", *local.glob("*/tables/*.tsv")]:
        assert file.read_text() == (cluster / file.relative_to(local)).read_text()
