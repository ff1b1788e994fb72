"""What `eegsync run` shows while it runs, and when it stops."""

import contextlib
import os
import pty
import re
import select
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from eegsync.command import summary
from eegsync.command.display import Lines, time_left
from eegsync.command.failures import Failures
from eegsync.command.following import follow
from eegsync.command.progress import Progress
from eegsync.command.stages import stage_of, usual_seconds
from eegsync.declarations.analysis import paper_names
from eegsync.study.instances import RULE_ENDINGS
from support.making import ROOT, noise, run, write_edf, write_study

EEGSYNC = Path(sys.executable).with_name("eegsync")
TARGET = "results/lab/work/faustino/preprocess/batch001.parquet"
OTHER_LOGGER = """
from pathlib import Path
from snakemake_interface_logger_plugins.base import LogHandlerBase

class LogHandler(LogHandlerBase):
    writes_to_stream = writes_to_file = needs_rulegraph = False
    has_filter = has_formatter = True

    def emit(self, record):
        Path("heard").touch()
"""


def planned(batches, **counts):
    progress = Progress(batches, ["all"])
    progress.take({"event": "run_info", "stats": counts | {"all": 1, "total": sum(counts.values()) + 1}})
    return progress


def job(progress, rule, start, stop=None, batch="a"):
    number = hash((rule, start, batch))
    progress.take(
        {"event": "job_info", "time": start, "jobid": number, "rule_name": rule, "wildcards": {"batch": batch}}
    )
    if stop is not None:
        progress.take({"event": "job_finished", "time": stop, "job_id": number})


def test_every_rule_that_computes_has_a_stage_before_the_report():
    files = (ROOT / f"workflow/rules/{name}.smk" for name in ("acquire", "connectivity", "questions", *paper_names()))
    rules = re.findall(r"rule (\w+):\n(?:(?!rule ).*\n)*? +output:", "".join(file.read_text() for file in files))
    rules += [f"connectivity{ending}" for ending in RULE_ENDINGS if ending]
    assert len(rules) > 30
    assert [rule for rule in rules if stage_of(rule) == "Report"] == []


@pytest.mark.parametrize("cores", [1, 2])
def test_the_time_left_follows_the_pace_and_the_cores(cores):
    progress = planned({"a": 8, "b": 8}, clean=8)
    for start in (0, 100):
        for batch in "ab"[:cores]:
            job(progress, "clean", start, start + 100, batch)
    assert progress.seconds_left(200) == pytest.approx((8 - 2 * cores) * 100 / cores, rel=0.15)


def test_the_time_left_knows_that_small_batches_and_cheap_rules_are_quicker():
    """Half of the jobs are done in both runs, and counting jobs would give each its elapsed time again."""
    large_first = planned({"a": 256, "b": 8}, faustino_surrogate=2)
    job(large_first, "faustino_surrogate", 0, now := usual_seconds("faustino_surrogate", 256))
    assert large_first.seconds_left(now) < now / 10
    cheap_first = planned({"a": 8}, clean=1, bezerianos_surrogate=1)
    job(cheap_first, "clean", 0, now := usual_seconds("clean", 8))
    assert cheap_first.seconds_left(now) > 5 * now


def test_a_slow_download_says_nothing_of_the_other_jobs():
    progress = planned({"a": 8}, acquire=1, clean=2)
    job(progress, "acquire", 0, 1000)
    assert progress.seconds_left(1000) is None
    job(progress, "clean", 1000, 1003)
    assert progress.seconds_left(1003) < 4


def test_an_overdue_job_is_not_taken_to_be_nearly_done():
    progress = planned({"a": 8}, clean=2)
    job(progress, "clean", 0, 3)
    job(progress, "clean", 3)
    assert 60 < progress.seconds_left(600) < progress.seconds_left(1200)


def test_dropped_channels_name_the_file_where_a_condition_has_several():
    rows = [("rest", "eeg/a.edf", "C4"), ("rest", "eeg/a.edf", "C4"), ("task", "eeg/b.edf", "T7"), ("task", "c", "")]
    rows = [dict(zip(("condition", "recording", "bad_sites"), row, strict=True), subject="s1") for row in rows]
    assert summary._dropped(rows) == ["s1, rest: C4", "s1, task, b.edf: T7"]


def test_the_time_left_is_rounded():
    said = [time_left(seconds).removesuffix(" left") for seconds in (20, 170, 2000, 9100)]
    assert said == ["under a minute", "about 3 min", "about 35 min", "about 2.5 h"]


def test_a_log_gets_a_line_when_a_stage_ends_or_after_a_silence_and_none_twice():
    lines = Lines(progress := planned({"a": 8}, clean=1, kaiser_metric=3), 0)
    job(progress, "clean", 0, 3)
    assert lines.at(3) == "[0:03] Cleaning 1/1 done; 1 of 4 jobs, under a minute left"
    job(progress, "kaiser_metric", 3, 6)
    assert lines.at(6) is None
    assert lines.at(40).startswith("[0:40] Measuring 1/3; 2 of 4 jobs")
    assert lines.at(4000) is None


def failed(folder, body, *options):
    (folder / "Snakefile").write_text(f'rule clean:\n    output: "out"\n    log: "job.log"\n    {body}\n')
    command = [sys.executable, "-m", "snakemake", "-s", folder / "Snakefile", "-d", folder, "-c1", *options]
    failures = Failures(folder)
    assert follow(command, [], folder / "log", Progress({"a": 1}, []), failures, lambda _: None)
    return failures


@pytest.mark.workflow
@pytest.mark.parametrize(
    ("body", "options", "cause"),
    [
        (
            f"shell: '{sys.executable} -c 1/0 2> {{log}}'",
            [],
            r"the step clean failed \(see .*job.log\): ZeroDivision.*",
        ),
        ("shell: 'kill -9 $$'", ["--quiet", "all"], "the step clean failed: it ended without a message.*"),
        ("shell: 'true'", ["--latency-wait", "0"], ".*completed successfully, but some output files are missing.*"),
        ("shell: 'true'\nraise WorkflowError('No such partition.')", [], r"No such partition\."),
        ("shell: 'true'", ["--executor", "none"], ".*error: argument --executor.*invalid choice: 'none'.*"),
    ],
)
def test_a_failure_has_one_cause(tmp_path, body, options, cause):
    (failure,) = failed(tmp_path, body, *options).others()
    assert re.fullmatch(cause, failure)


@pytest.mark.workflow
def test_a_jobs_own_message_is_found_and_no_job_has_the_pipe(tmp_path):
    program = "import os, sys; sys.exit('eegsync: open: ' + ' '.join(sorted(os.listdir('/dev/fd'))))"
    assert failed(tmp_path, f'shell: """{sys.executable} -c "{program}" """').of_input() == ["open: 0 1 2 3"]


def test_on_a_cluster_the_cause_is_in_the_jobs_logs_and_a_retry_that_succeeds_leaves_none(tmp_path):
    (tmp_path / "slurm.log").write_text("host: node1\neegsync: s1.edf has changed.\n")
    failures, error = Failures(tmp_path), {"event": "job_error", "rule_name": "clean"}
    failures.take(error | {"jobid": 1, "rule_msg": "SLURM status is: 'FAILED'.", "log": ["slurm.log"]})
    failures.take(error | {"jobid": 2, "rule_msg": "SLURM status is: 'TIMEOUT'.", "log": ["absent.log"]})
    assert failures.of_input() == ["s1.edf has changed."]
    failures.take({"event": "job_finished", "job_id": 1})
    assert (failures.of_input(), failures.others()) == ([], ["the step clean failed: SLURM status is: 'TIMEOUT'."])


def in_terminal(command, folder, until):
    """What a terminal is sent, and the exit code, if Ctrl-C is typed when `until` has appeared."""
    ours, theirs = pty.openpty()
    login = "import os, sys; os.login_tty(0); os.execv(sys.argv[1], sys.argv[1:])"
    restore = "import signal; signal.signal(signal.SIGINT, signal.SIG_DFL); "
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80", "NO_COLOR": "1"}
    process = subprocess.Popen(
        [sys.executable, "-c", restore + login, *command], stdin=theirs, cwd=folder, env=environment
    )
    os.close(theirs)
    sent, typed, deadline = b"", False, time.monotonic() + 120
    # Linux ends a closed terminal with an error, and macOS with no bytes.
    with contextlib.suppress(OSError):
        while select.select([ours], [], [], max(deadline - time.monotonic(), 0))[0] and (chunk := os.read(ours, 4096)):
            sent += chunk
            if not typed and re.search(until, sent):
                typed = os.write(ours, b"\x03")
    os.close(ours)
    return sent.decode(), process.wait(10)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """One study: interrupted in a terminal, finished in a log, asked for again, and forced with another logger."""
    folder = tmp_path_factory.mktemp("progress")
    write_edf(folder / "s1.edf", noise())
    write_study(folder, [], papers={"faustino": {"conditions": ["rest"]}})
    (folder / "recordings.tsv").write_text("subject\tcondition\tpath\tbad_sites\ns1\trest\ts1.edf\tCzz\n")
    (plugin := folder / "plugins/snakemake_logger_plugin_other").mkdir(parents=True)
    (plugin / "__init__.py").write_text(OTHER_LOGGER)
    path = {"PYTHONPATH": os.pathsep.join(map(str, [plugin.parent, ROOT / "workflow"]))}
    words = ["run", "study.yaml", TARGET, "--cores", "1"]
    screen, code = in_terminal([EEGSYNC, *words], folder, rb"Cleaning[^\n]*1 running")
    return SimpleNamespace(
        folder=folder,
        screen=screen,
        code=code,
        resumed=run("eegsync", *words, folder=folder, env={"FORCE_COLOR": "1"}).splitlines(),
        again=run("eegsync", *words, folder=folder).splitlines(),
        quiet=run("eegsync", *words, "--force", "--quiet", "all", "--logger", "other", folder=folder, env=path),
    )


@pytest.mark.workflow
def test_a_terminal_has_a_bar_for_each_stage_and_ctrl_c_ends_in_one_line(runs):
    assert re.search(r"Fetching +━+ +1/1 +done", runs.screen)
    assert re.search(r"Preprocessing +0/1", runs.screen)
    assert runs.screen.rindex("\x1b[?25h") > runs.screen.rindex("\x1b[?25l"), "the cursor stays hidden"
    assert runs.screen.endswith("Interrupted. What is done is kept, and the same command goes on from there.\r\n")
    assert ("Traceback" in runs.screen, "Problem" in runs.screen, runs.code) == (False, False, 130)


@pytest.mark.workflow
def test_a_log_has_plain_lines_of_what_was_left_to_do(runs):
    progress = [line for line in runs.resumed if line.startswith("[")]
    assert re.fullmatch(r"\[\d:\d\d\] Preprocessing 1/1 done; (\d) of \1 jobs", progress[-1])
    assert not any("Fetching" in line or "\x1b" in line for line in runs.resumed)
    assert [line for line in runs.again if not line.startswith("Warning")][-2:] == [
        "Nothing to be done: the results that were asked for are up to date.",
        "Results: results/lab",
    ]


@pytest.mark.workflow
def test_a_run_warns_of_a_mistyped_bad_channel_before_it_starts(runs):
    assert "Warning: recordings.tsv, row 2 (s1.edf): bad_sites names Czz, but it has no such channel." in runs.again


@pytest.mark.workflow
def test_quiet_hides_the_progress_but_the_log_and_another_logger_get_everything(runs):
    assert "jobs" not in runs.quiet
    assert "Nothing" not in runs.quiet
    assert "rule preprocess:" in (runs.folder / "results/lab/logs/snakemake.log").read_text()
    assert (runs.folder / "heard").exists()
