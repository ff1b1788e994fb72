"""A job that is forked from the server behaves as one that starts its own Python."""

import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from support.making import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its jobs")

HOLDER = "from eegsync.warm.start import start; print(start(), flush=True); input()"


@pytest.fixture
def server():
    """The words before a command, and the process that stands in for Snakemake."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    environment = os.environ | {"PYTHONPATH": str(ROOT / "workflow")}
    with subprocess.Popen([sys.executable, "-c", HOLDER], env=environment, **pipes) as holder:
        yield shlex.split(holder.stdout.readline()), holder


def job(server, folder, code, threads="1"):
    (folder / "job.py").write_text(code)
    return subprocess.Popen(
        [*server[0], sys.executable, "job.py"],
        cwd=folder,
        env=os.environ | {"OMP_NUM_THREADS": threads, "WORD": folder.name},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def outcome(process):
    return process.communicate(timeout=60)[0].strip(), process.returncode


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_job_has_its_own_folder_environment_and_output_and_leaves_no_trace(server, tmp_path):
    code = (
        "import os, sys, json\n"
        "print(os.getcwd(), os.environ['WORD'], __name__, hasattr(json, 'trace'), 'wave' in sys.modules)\n"
        "json.trace = __import__('wave')"
    )
    for name, is_preloaded in (("a", False), ("b", True)):
        (folder := tmp_path / name).mkdir()
        assert outcome(job(server, folder, code)) == (f"{folder} {name} __main__ False {is_preloaded}", 0)


def test_a_failure_keeps_its_words_and_its_code(server, tmp_path):
    assert outcome(job(server, tmp_path, "raise SystemExit('no file')")) == ("no file", 1)
    assert outcome(job(server, tmp_path, "raise SystemExit(3)")) == ("", 3)
    printed, code = outcome(job(server, tmp_path, "import nowhere"))
    assert (printed.splitlines()[-1], code) == ("ModuleNotFoundError: No module named 'nowhere'", 1)
    printed, code = outcome(job(server, tmp_path, "import os; os.kill(os.getpid(), 9)"))
    assert ("was killed" in printed, code) == (True, 137)


def test_a_job_ends_when_its_command_is_killed(server, tmp_path):
    process = job(server, tmp_path, "import time; print('on', flush=True); time.sleep(100); print('still on')")
    assert process.stdout.readline() == "on\n"
    process.kill()
    assert outcome(process) == ("", -signal.SIGKILL)


def test_more_threads_or_a_lost_server_give_a_python_of_its_own(server, tmp_path):
    code = "import sys; print('snakemake' in sys.modules)"
    assert [outcome(job(server, tmp_path, code, threads))[0] for threads in "12"] == ["True", "False"]
    server[1].kill()
    until(lambda: not Path(server[0][-1]).parent.exists())
    assert outcome(job(server, tmp_path, code)) == ("False", 0)


def test_a_scripts_next_job_finds_the_kernels_of_its_last_one_loaded(server, tmp_path):
    code = (
        "import numpy\nfrom eegsync.numerics.compiled import loaded\nfrom eegsync.phase.angles import phase_of\n"
        "print('_angles' in str(loaded()), phase_of(numpy.ones(1, complex))[0])"
    )
    assert [outcome(job(server, tmp_path, code)) for _ in range(2)] == [("False 0.0", 0), ("True 0.0", 0)]


def test_the_job_that_answers_a_question_does_without_scipys_slowest_imports():
    code = "import sys, eegsync.questions.answer; print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"scipy.signal", "scipy.stats"} & set(imported)
