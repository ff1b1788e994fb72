"""Each way in which the system stops a run gets its cause and a remedy."""

import sys
from types import SimpleNamespace

import pyarrow as pa
import pytest

from eegsync.command.failures import Failures
from eegsync.command.options import read_request
from eegsync.jobs.job import running
from eegsync.qc.notes import Notes
from eegsync.readers import files
from support.making import noise, write_edf


def test_a_killed_snakemake_is_named_and_not_the_last_line_that_it_printed(tmp_path):
    failures = Failures(tmp_path)
    failures.hear("    resources: tmpdir=/tmp")
    (cause,) = failures.others(-9)
    assert cause.startswith("Snakemake was stopped from outside (SIGKILL)")
    assert "--cores 1" in cause


@pytest.mark.parametrize(
    "exception", ["pyarrow.lib.ArrowMemoryError: malloc of size 8 failed", "ImportError: x.so: failed to map segment"]
)
def test_memory_that_runs_out_before_a_job_has_started_gets_its_remedy(tmp_path, exception):
    failures = Failures(tmp_path)
    for line in ("Traceback (most recent call last):", '  File "script.py"', exception):
        failures.hear(line)
    failures.take({"event": "job_error", "jobid": 1, "rule_name": "gather", "rule_msg": "", "log": []})
    (cause,) = failures.others()
    assert cause.startswith("the step gather failed: there was not enough memory. Run fewer jobs at once")


def test_a_job_that_runs_out_of_memory_says_so(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("logging.basicConfig", lambda **_: None)
    monkeypatch.setattr("logging.captureWarnings", lambda _: None)
    job = SimpleNamespace(rule="gather", threads=1, log=["job.log"], input=[], output=[], wildcards={}, params={})
    monkeypatch.setattr(sys.modules["__main__"], "snakemake", job, raising=False)
    with pytest.raises(SystemExit, match=r"the step gather ran out of memory .*--cores 1"), running(object):
        pa.allocate_buffer(2**60)


def test_lack_of_memory_never_passes_for_a_damaged_recording(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_open_by_suffix", lambda *_: bytearray(2**60))
    notes = Notes(facts={"file": "a.edf"})
    with pytest.raises(MemoryError, match=r"while reading a\.edf"), notes.excluding():
        files.open_file(write_edf(tmp_path / "a.edf", noise()))
    assert not notes.excluded


def test_a_full_disk_that_snakemake_meets_is_that_of_the_runs_folder(tmp_path):
    failures = Failures(tmp_path)
    failures.take({"event": "error", "exception": "OSError", "msg": "OSError: [Errno 28] No space left on device"})
    assert failures.others()[0].startswith(f"{tmp_path}: No space left on device. Free some space there")


def test_targets_can_follow_two_dashes():
    request = read_request(["study.yaml", "--forcerun", "clean", "--", "questions"], "demo")
    assert (request.targets, request.words) == (["questions"], ["questions", "--forcerun", "clean"])
