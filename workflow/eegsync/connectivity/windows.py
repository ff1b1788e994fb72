"""Which windows of a recording are measured."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from eegsync.connectivity.settings import Settings
from eegsync.declarations.settings import FEWEST_WINDOWS
from eegsync.declarations.times import centres_ms, shifts_ms, span_ms_text
from eegsync.errors import UnusableRecording, listing
from eegsync.numerics.arrays import IntArray
from eegsync.numerics.runs import runs
from eegsync.recordings.bands import span_text
from eegsync.recordings.recording import Recording, answers_to, no_such_event


def methods_text(settings: Settings) -> str:
    if times := settings["times_ms"]:
        first_ms, last_ms = settings["window_ms"]
        text = (
            f"In each trial a window of {last_ms - first_ms:g} ms was moved in steps of {times['step']:g} ms, with its "
            f"centre at {span_ms_text(centres_ms(times, settings['window_ms']))} from the event. Only trials that "
            "were clean at all these times were taken"
        )
    elif settings["events"]:
        text = f"Each trial gave one window, {span_text(settings['window_ms'])} ms from its event"
    else:
        text = f"The clean stretches were cut into consecutive, non-overlapping windows of {settings['window_s']:g} s"
    sentences = [f"{text}."]
    if events := settings["events"]:
        by_condition = events if isinstance(events, dict) else {"": events}
        named = (f"{listing(markers)} ({name})" if name else listing(markers) for name, markers in by_condition.items())
        sentences.append(
            f"The events were {'; '.join(named)}. A trial was dropped if it had an artifact, or if its window "
            "overlapped that of the trial before."
        )
    if settings["pool"]:
        sentences.append(
            "A person's recordings of one condition and session were pooled into one sample of windows, on the "
            "channels that were good in all of them."
        )
    sample = "sample" if settings["pool"] else "recording"
    if settings["windows"] == "matched":
        sentences.append(
            f"The number of windows was matched within each person: across conditions and sessions, each {sample} "
            "contributed as many evenly spaced windows as the one with the fewest."
        )
    elif settings["windows"] != "all":
        sentences.append(f"From each {sample}, {settings['windows']} evenly spaced windows were taken.")
    if settings["evoked"] == "remove":
        sentences.append(
            f"The mean of a {sample}'s N trials of a condition, the evoked response, was subtracted from each, and "
            "power was scaled by N / (N − 1)."
        )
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


class Windows(NamedTuple):
    starts: IntArray
    """The first sample of each; of a window that moves, at the first time."""
    length: int
    moves: tuple[int, ...] = (0,)
    lost: Mapping[str, int] = {}
    """How many trials were lost, by the cause."""


def trials(recording: Recording, events: Sequence[str], settings: Settings) -> Windows:
    """A window for each event, unless it touches a mark at any of the times, or the window before it."""
    onsets = {sample for sample, name in recording.events if any(answers_to(name, wanted) for wanted in events)}
    if not onsets:
        raise UnusableRecording(no_such_event(events[0], (name for _, name in recording.events)))

    def samples(ms: float) -> int:
        return round(ms / 1000 * recording.sfreq)

    first_ms, last_ms = settings["window_ms"]
    length = samples(last_ms) - samples(first_ms)
    offsets = [
        samples(first_ms + shift) for shift in (shifts_ms(settings["times_ms"]) if settings["times_ms"] else [0])
    ]
    span = offsets[-1] - offsets[0] + length
    what = "window_ms and times_ms ask for" if settings["times_ms"] else "window_ms asks for"
    if cause := recording.pieces_under(span / recording.sfreq, what):
        raise UnusableRecording(cause)

    starts = np.array(sorted(onsets)) + offsets[0]
    n_inside = np.sum((starts >= 0) & (starts + span <= recording.n_samples))
    clear = starts[recording.clear(starts, span)].tolist()
    kept: list[int] = []
    for start in clear:
        if not kept or start >= kept[-1] + length:
            kept.append(start)
    lost = {
        "past an end of the recording": len(starts) - n_inside,
        "with an artifact or a break": n_inside - len(clear),
        "overlapping the trial before": len(clear) - len(kept),
    }
    moves = tuple(offset - offsets[0] for offset in offsets)
    return Windows(np.array(kept, int), length, moves, {cause: int(count) for cause, count in lost.items() if count})


def _too_few(n_windows: int, count: int) -> UnusableRecording:
    needs = f"the key windows asks for {count}" if count > n_windows else f"{FEWEST_WINDOWS} are needed"
    return UnusableRecording(f"it has {n_windows} clean windows, and {needs}")


def clean_windows(recording: Recording, events: Sequence[str], settings: Settings) -> Windows:
    """There may be none."""
    if events:
        return trials(recording, events, settings)
    length = round(settings["window_s"] * recording.sfreq)
    return Windows(end_to_end(recording, length), length)


def need_some(windows: Windows, settings: Settings) -> None:
    if not len(windows.starts):
        if settings["pool"]:
            raise UnusableRecording("it has no clean window")
        raise _too_few(0, 0 if isinstance(settings["windows"], str) else settings["windows"])


def evenly(starts: IntArray, wanted: int | str) -> IntArray:
    """`wanted` of the windows, or all of them if that is no number."""
    count = len(starts) if isinstance(wanted, str) else wanted
    if len(starts) < max(count, FEWEST_WINDOWS):
        raise _too_few(len(starts), count)
    return np.asarray(starts[np.linspace(0, len(starts) - 1, count).round().astype(int)])
