"""A run's progress on the screen: live bars in a terminal, and plain lines in a log."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from eegsync.command.progress import Progress, Stage

Show = Callable[[bool], None]
"""Called a few times a second, with whether the run is being stopped."""

REDRAW_S = 0.5
SILENCE_S = 30
"""The shortest time between two lines of a log, unless a stage has ended."""


def clock(seconds: float) -> str:
    """A duration as 4:05 or 1:04:05."""
    minutes, rest_s = divmod(int(seconds), 60)
    if minutes < 60:
        return f"{minutes}:{rest_s:02}"
    return f"{minutes // 60}:{minutes % 60:02}:{rest_s:02}"


def time_left(seconds: float) -> str:
    """The time left in words, no finer than the estimate deserves: to a minute, to five, or to half an hour."""
    if seconds < 45:
        return "under a minute left"
    minutes = round(seconds / 60) if seconds < 1200 else 5 * round(seconds / 300)
    if minutes < 100:
        return f"about {minutes} min left"
    return f"about {round(minutes / 30) / 2:g} h left"


def _done_and_planned(progress: Progress) -> tuple[int, int]:
    stages = progress.stages.values()
    return sum(stage.done for stage in stages), sum(stage.planned for stage in stages)


def _overall(progress: Progress, now: float) -> str:
    done, planned = _done_and_planned(progress)
    seconds = progress.seconds_left(now) if done < planned else None
    if seconds is None:
        return f"{done} of {planned} jobs"
    return f"{done} of {planned} jobs, {time_left(seconds)}"


def _stage_in_words(name: str, stage: Stage) -> str:
    text = f"{name} {stage.done}/{stage.planned}"
    return f"{text} done" if stage.is_finished else text


class Lines:
    """The lines of a log: one when a stage ends, and one after a silence if more is done."""

    def __init__(self, progress: Progress, now: float) -> None:
        self._progress = progress
        self._start_time = now
        self._last_line_time = now
        self._reported_done: dict[str, int] = {}

    def at(self, now: float) -> str | None:
        """The line to print now, if there is one. Silences grow to a tenth of the run so far."""
        elapsed_s = now - self._start_time
        silence_is_over = now - self._last_line_time >= max(SILENCE_S, elapsed_s / 10)
        news = []
        for name, stage in self._progress.stages.items():
            has_advanced = stage.done > self._reported_done.get(name, 0)
            if has_advanced and (silence_is_over or stage.is_finished):
                news.append(_stage_in_words(name, stage))
                self._reported_done[name] = stage.done
        if not news:
            return None
        self._last_line_time = now
        return f"[{clock(elapsed_s)}] {', '.join(news)}; {_overall(self._progress, now)}"


def _row(name: str, stage: Stage) -> tuple[str, ProgressBar, str, str]:
    if stage.is_finished:
        state = "[green]done"
    elif stage.running:
        state = f"{stage.running} running"
    else:
        state = ""
    bar = ProgressBar(stage.planned, stage.done, complete_style="blue", finished_style="green")
    return name, bar, f"{stage.done}/{stage.planned}", state


def _bars(progress: Progress, width: int) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    table.add_column(width=max(min(width - 40, 40), 4))
    table.add_column(justify="right", no_wrap=True)
    table.add_column(no_wrap=True)
    for name, stage in progress.stages.items():
        table.add_row(*_row(name, stage))
    return table


def _status(progress: Progress, now: float, stopping: bool) -> str:
    if stopping:
        return "Stopping the jobs"
    return _overall(progress, now) if progress.stages else "Planning"


@contextlib.contextmanager
def _live_bars(progress: Progress, console: Console) -> Iterator[Show]:
    start_time = time.time()
    last_draw_time = 0.0

    def draw(status: str) -> None:
        frame = Table.grid()
        if progress.stages:
            frame.add_row(_bars(progress, console.width))
        frame.add_row(f"{clock(time.time() - start_time)}  {status}")
        live.update(frame, refresh=True)

    def show(stopping: bool) -> None:
        nonlocal last_draw_time
        now = time.time()
        if now - last_draw_time >= REDRAW_S:
            last_draw_time = now
            draw(_status(progress, now, stopping))

    with Live(console=console, auto_refresh=False, transient=True) as live:
        try:
            yield show
        finally:
            # The last frame stays on the screen, unless there was nothing to do.
            if progress.stages:
                live.transient = False
                done, planned = _done_and_planned(progress)
                draw(f"{done} of {planned} jobs done")


def _plain_lines(progress: Progress) -> Show:
    lines = Lines(progress, time.time())

    def show(stopping: bool) -> None:
        line = None if stopping else lines.at(time.time())
        if line:
            print(line, flush=True)

    return show


@contextlib.contextmanager
def showing(progress: Progress, *, quiet: bool) -> Iterator[Show]:
    """Yield the function that shows the progress: as bars in a terminal, as lines elsewhere, or not at all."""
    if quiet:
        yield lambda stopping: None
        return
    console = Console(highlight=False)
    # rich alone would also draw in a log where FORCE_COLOR is set, as it is on many build servers.
    if sys.stdout.isatty() and console.is_interactive:
        with _live_bars(progress, console) as show:
            yield show
    else:
        yield _plain_lines(progress)
