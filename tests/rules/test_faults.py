"""Nothing is lost, and nothing half-written is trusted, when a run dies."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

from support.making import TEN, noise, run, write_edf, write_study

pytestmark = [pytest.mark.workflow, pytest.mark.full]

EEGSYNC = Path(sys.executable).with_name("eegsync")
TARGET = "results/lab/claims.tsv"
PAPERS = {"faustino": {"surrogates": 1, "permutations": 99}, "fingelkurts": {"sites": TEN[:6], "surrogates": 1}}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("data"), []
    for seed in range(6):
        write_edf(folder / f"{seed}.edf", noise(seed=seed) + noise(1, seed=10 + seed))
        rows.append((f"s{seed // 2}", ("eyes_open", "eyes_closed")[seed % 2], f"{seed}.edf"))
    file = write_study(folder, rows, papers=PAPERS)
    run("eegsync", "run", file, TARGET, "--cores", 1, folder=folder)
    return file


def assert_same_numbers(study, folder):
    expected, actual = study.parent / "results/lab", folder / "results/lab"
    for file in expected.glob("*/*.parquet"):
        pd.testing.assert_frame_equal(
            pd.read_parquet(file), pd.read_parquet(actual / file.relative_to(expected)), check_exact=True
        )
    for file in [expected / "claims.tsv", *expected.glob("*/tables/*.tsv")]:
        assert file.read_text() == (actual / file.relative_to(expected)).read_text()


@contextlib.contextmanager
def running_until(pattern, study, folder):
    """Start a run, wait until a file appears, and afterwards kill all of the run at once."""
    process = subprocess.Popen(
        [EEGSYNC, "run", study, TARGET, "--cores", "2"], cwd=folder, start_new_session=True, stdout=subprocess.DEVNULL
    )
    try:
        deadline = time.monotonic() + 300
        while not any(folder.glob(f"results/lab/{pattern}")):
            assert process.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.005)
        yield
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        time.sleep(0.5)


def test_a_killed_run_goes_on_to_the_same_numbers_and_a_live_one_is_not_disturbed(study, tmp_path):
    with running_until("work/acquire/*/*.json", study, tmp_path):
        assert "Another run is at work" in run("eegsync", "run", study, folder=tmp_path, ok=False)
    for being_written in (
        "work/clean/*/*.parquet",
        "work/*/preprocess/*.parquet",
        "work/faustino/metric/*.parquet",
        "*/tables/table1.tsv",
    ):
        with running_until(being_written, study, tmp_path):
            pass
    run("eegsync", "run", study, TARGET, "--cores", 2, folder=tmp_path)
    assert_same_numbers(study, tmp_path)


def test_another_batch_size_and_order_of_rows_give_the_same_numbers(study, tmp_path):
    header, *rows = (study.parent / "recordings.tsv").read_text().splitlines()
    (study.parent / "reversed.tsv").write_text("\n".join([header, *reversed(rows)]))
    keys = ["batch_size=2", f"recordings={study.parent / 'reversed.tsv'}"]
    run("eegsync", "run", study, TARGET, "--config", *keys, folder=tmp_path)
    assert_same_numbers(study, tmp_path)


def in_own_mounts(script, study, folder):
    """Run a script with mounts that nobody else sees. It gets the command as $1."""
    unshare = ["unshare", "--mount", *["--map-root-user"] * (os.geteuid() != 0)]
    if not shutil.which("unshare") or subprocess.run([*unshare, "true"], capture_output=True).returncode:
        pytest.skip("this needs a mount namespace")
    command = [*unshare, "bash", "-c", script, "bash", EEGSYNC, "run", study, TARGET]
    return subprocess.run(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=600
    ).stdout


def test_a_full_disk_is_named_and_a_later_run_trusts_nothing_half_written(study, tmp_path):
    script = """
        mkdir disk && mount -t tmpfs -o size=1500k tmpfs disk
        "$@" -d disk; echo "first: $?"
        head -c 2m /dev/zero >disk/filling; "$@" -d disk; rm disk/filling
        mount -o remount,size=200m disk && "$@" -d disk; echo "second: $?"
        cp -r disk/results .
    """
    printed = in_own_mounts(script, study, tmp_path)
    problems = [line for line in printed.splitlines() if line.startswith("Problem")]
    assert len(problems) >= 2
    for problem in problems:
        assert re.search(r"disk\b.*No space left on device.* Free some space there", problem)
    assert "Traceback" not in printed
    assert "first: 0" not in printed
    assert "second: 0" in printed
    assert_same_numbers(study, tmp_path)


def test_a_read_only_folder_is_named(study, tmp_path):
    printed = in_own_mounts(
        'mkdir disk && mount -t tmpfs -o ro tmpfs disk && cd disk && "$@"; echo "exit $?"', study, tmp_path
    )
    assert printed.startswith("Problem: results")
    assert printed.endswith("Read-only file system.\nexit 2\n")


def test_a_run_needs_no_home_folder_to_write_in(study, tmp_path):
    script = """
        mkdir home && mount -t tmpfs -o ro tmpfs home
        env -u XDG_CACHE_HOME -u XDG_CONFIG_HOME -u MPLCONFIGDIR HOME="$PWD/home" "$@"; echo "exit $?"
    """
    printed = in_own_mounts(script, study, tmp_path)
    assert printed.endswith("exit 0\n"), printed
    assert "Read-only" not in (tmp_path / "results/lab/logs/snakemake.log").read_text()
