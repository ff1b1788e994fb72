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
    sentences = [f"{text}."]
    if settings["pool"]:
        sentences.append(
            "A person's recordings of one condition and session were pooled into one sample of windows, on the "
            "channels that were good in all of them."
        )
    sample = "sample" if settings["pool"] else "recording"
    if settings["windows"] == "matched":
        sentences.append(
            "The number of windows was matched within each person: every condition and session gave, from each "
            f"{sample}, as many evenly spaced windows as the one with the fewest."
        )
    elif settings["windows"] != "all":
        sentences.append(f"From each {sample}, {settings['windows']} evenly spaced windows were taken.")
    return " ".join(sentences)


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


def _too_few(n_windows: int, count: int) -> UnusableRecording:
    needs = f"the key windows asks for {count}" if count > n_windows else f"{FEWEST_WINDOWS} are needed"
    return UnusableRecording(f"it has {n_windows} clean windows, and {needs}")


def clean_windows(recording: Recording, events: Sequence[str], settings: Settings) -> tuple[IntArray, int]:
    """The first sample of each window, of which there is at least one, and their length."""
    if events:
        first, last = (round(ms / 1000 * recording.sfreq) for ms in settings["window_ms"])
        length = last - first
        starts = trials(recording, events, first, length)
    else:
        length = round(settings["window_s"] * recording.sfreq)
        starts = end_to_end(recording, length)
    if not len(starts):
        if settings["pool"]:
            raise UnusableRecording("it has no clean window")
        raise _too_few(0, 0 if isinstance(settings["windows"], str) else settings["windows"])
    return starts, length


def evenly(starts: IntArray, wanted: int | str) -> IntArray:
    """`wanted` of the windows, or all of them if that is no number."""
    count = len(starts) if isinstance(wanted, str) else wanted
    if len(starts) < max(count, FEWEST_WINDOWS):
        raise _too_few(len(starts), count)
    return np.asarray(starts[np.linspace(0, len(starts) - 1, count).round().astype(int)])
