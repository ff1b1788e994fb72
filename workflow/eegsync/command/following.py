"""Snakemake as a child process: its text goes to a log, and its events to those who follow the run."""

import contextlib
import json
import os
import selectors
import signal
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from eegsync.command.display import Show
from eegsync.command.failures import Failures
from eegsync.command.progress import Progress

TICK_S = 0.25


def _lines(*pipes: int) -> Iterator[dict[int, list[bytes]]]:
    """The whole lines that have come on each pipe, at least once a tick, until all are closed."""
    unfinished_line = dict.fromkeys(pipes, b"")
    with selectors.DefaultSelector() as selector:
        for pipe in pipes:
            selector.register(pipe, selectors.EVENT_READ)
        while selector.get_map():
            lines: dict[int, list[bytes]] = {pipe: [] for pipe in pipes}
            for key, _ in selector.select(TICK_S):
                pipe = key.fd
                chunk = os.read(pipe, 2**16)
                if chunk:
                    *lines[pipe], unfinished_line[pipe] = (unfinished_line[pipe] + chunk).split(b"\n")
                else:
                    selector.unregister(pipe)
                    if unfinished_line[pipe]:
                        lines[pipe] = [unfinished_line[pipe]]
            yield lines


def _in_foreground() -> bool:
    """Whether this process is in the foreground of a terminal, whose Ctrl-C then reaches its children too."""
    try:
        with Path("/dev/tty").open("rb", buffering=0) as terminal:
            return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    except OSError:
        return False


@contextlib.contextmanager
def _passing_on_signals(process: subprocess.Popen[bytes]) -> Iterator[list[int]]:
    """Pass SIGINT and SIGTERM on to the process, and yield the list of the signals that have come."""
    caught: list[int] = []

    def pass_on(number: int, _: object) -> None:
        caught.append(number)
        # Ctrl-C has reached Snakemake too, and a second SIGINT would cut short its cancelling of a cluster's jobs.
        # SIGTERM only tells it to start no more.
        process.send_signal(signal.SIGTERM if _in_foreground() else number)

    heeded = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) != signal.SIG_IGN]
    previous_handlers = {number: signal.signal(number, pass_on) for number in heeded}
    try:
        yield caught
    finally:
        for number, handler in previous_handlers.items():
            signal.signal(number, handler)


def _start(command: Sequence[str], loggers: Sequence[str], events_pipe: int) -> subprocess.Popen[bytes]:
    """Start Snakemake with our logger, which writes to `events_pipe`. Only Snakemake keeps that end open."""
    options = ["--logger", *dict.fromkeys([*loggers, "eegsync"]), "--logger-eegsync-pipe", str(events_pipe)]
    try:
        return subprocess.Popen(
            [*command, *options], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, pass_fds=[events_pipe]
        )
    finally:
        os.close(events_pipe)


def _pass_on_event(line: bytes, progress: Progress, failures: Failures) -> None:
    try:
        event = json.loads(line)
    except json.JSONDecodeError:
        return  # a Snakemake that is killed can leave half a line
    progress.take(event)
    failures.take(event)


def follow(
    command: Sequence[str], loggers: Sequence[str], log: Path, progress: Progress, failures: Failures, show: Show
) -> int:
    """Run Snakemake to its end, and return its exit code. `loggers` are the user's own.

    Raises KeyboardInterrupt once a stopped run has ended.
    """
    with contextlib.ExitStack() as stack:
        log_file = stack.enter_context(log.open("wb"))
        events_pipe, writing_end = os.pipe()
        stack.callback(os.close, events_pipe)
        process = stack.enter_context(_start(command, loggers, writing_end))
        assert process.stdout
        text_pipe = process.stdout.fileno()
        caught_signals = stack.enter_context(_passing_on_signals(process))
        try:
            for lines in _lines(text_pipe, events_pipe):
                for line in lines[text_pipe]:
                    log_file.write(line + b"\n")
                    failures.hear(line.decode(errors="replace"))
                log_file.flush()
                for line in lines[events_pipe]:
                    _pass_on_event(line, progress, failures)
                show(bool(caught_signals))
        except BaseException:
            # Snakemake cancels its jobs and removes their files; it must not block on a full pipe meanwhile.
            process.send_signal(signal.SIGINT)
            for _ in _lines(text_pipe, events_pipe):
                pass
            raise
    if caught_signals and process.returncode:
        raise KeyboardInterrupt
    return process.returncode
