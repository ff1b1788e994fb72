"""Which windows of a recording are measured."""

from collections.abc import Sequence

import numpy as np

from eegsync.connectivity.settings import Settings
from eegsync.declarations.settings import FEWEST_WINDOWS
from eegsync.errors import UnusableRecording
from eegsync.numerics.arrays import IntArray
from eegsync.numerics.runs import runs
from eegsync.recordings.bands import span_text
from eegsync.recordings.recording import Recording, answers_to, no_such_event


def methods_text(settings: Settings) -> str:
    if settings["events"]:
        text = f"Each trial gave one window, {span_text(settings['window_ms'])} ms from its event"
    else:
        text = f"Windows of {settings['window_s']:g} s were laid end to end in the clean stretches"
    if settings["windows"] != "all":
        text += f", and {settings['windows']} evenly spaced ones were taken from each recording"
    return f"{text}."


def end_to_end(recording: Recording, length: int) -> IntArray:
    """The first sample of each window. They do not overlap, because the debiased measures allow no overlap."""
    if cause := recording.pieces_under(length / recording.sfreq, "window_s asks for"):
        raise UnusableRecording(cause)
    good = recording.good()
    starts = [np.empty(0, int)]
    for piece in recording.pieces:
        for start, stop in piece.start + runs(good[piece]):
            starts.append(np.arange(start, stop - length + 1, length))
    return np.concatenate(starts)


def trials(recording: Recording, events: Sequence[str], offset: int, length: int) -> IntArray:
    """A window for each event, unless it touches a mark or the window before it."""
    onsets = {sample for sample, name in recording.events if any(answers_to(name, wanted) for wanted in events)}
    if not onsets:
        raise UnusableRecording(no_such_event(events[0], (name for _, name in recording.events)))
    if cause := recording.pieces_under(length / recording.sfreq, "window_ms asks for"):
        raise UnusableRecording(cause)
    starts = np.array(sorted(onsets)) + offset
    kept: list[int] = []
    for start in starts[recording.clear(starts, length)].tolist():
        if not kept or start >= kept[-1] + length:
            kept.append(start)
    return np.array(kept, int)


def evenly(starts: IntArray, wanted: int | str) -> IntArray:
    """`wanted` of the windows, or "all"."""
    count = len(starts) if isinstance(wanted, str) else wanted
    if len(starts) < max(count, FEWEST_WINDOWS):
        needs = f"the key windows asks for {count}" if count > len(starts) else f"{FEWEST_WINDOWS} are needed"
        raise UnusableRecording(f"it has {len(starts)} clean windows, and {needs}")
    return np.asarray(starts[np.linspace(0, len(starts) - 1, count).round().astype(int)])
