"""What is true of a recording, found once for all analyses: its sound channels, their dropouts, and the mains.

A long recording is judged on a sample, and then passed on a few channels at a time.
"""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from eegsync.arrays import FloatArray
from eegsync.cleaning import dropouts, filters, mains
from eegsync.cleaning.artifacts import clipped, padded_marks
from eegsync.errors import UnusableRecording
from eegsync.qc.notes import Notes
from eegsync.readers.reader import Excerpt, RecordingFile
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import Recording, long_enough, pieces_between
from eegsync.settings import Cleaning, Located

VALUES_AT_ONCE = 2**23
SAMPLE_PART_S, SHORTEST_SAMPLE_S = 10, 60

Spans = Sequence[tuple[int, int]]


def sample_of(spans: Spans, sfreq: float, n_channels: int) -> Spans:
    """All of `spans`, or if that is too much to hold, evenly spread parts."""
    part = round(SAMPLE_PART_S * sfreq)
    room = max(VALUES_AT_ONCE // n_channels, SHORTEST_SAMPLE_S * sfreq)
    if (length := sum(stop - start for start, stop in spans)) <= room:
        return spans
    parts = [(first, min(first + part, stop)) for start, stop in spans for first in range(start, stop, part)]
    chosen = np.linspace(0, len(parts) - 1, max(int(len(parts) * room / length), 1))
    return [parts[index] for index in np.unique(chosen.round().astype(int))]


def _blocks(file: RecordingFile, names: list[str], spans: Spans, n_samples: int) -> Iterator[Excerpt]:
    step = max(VALUES_AT_ONCE // n_samples, 1)
    return (file.read(names[first : first + step], spans) for first in range(0, len(names), step))


def _delay(file: RecordingFile, condition: str, settings: Cleaning) -> float:
    """From one channel to the next, in samples. One that is sampled late shows everything early."""
    if not ((in_turn := settings["sampled_in_turn"]) is True or condition in (in_turn or ())):
        return 0.0
    delay_ms = settings["channel_delay_ms"]
    return 1 / file.n_signals if delay_ms is None else delay_ms / 1000 * file.sfreq


def clean(source: Located, settings: Cleaning, notes: Notes, keep: Callable[[str, FloatArray], None]) -> Cleaned:
    """Each sound channel goes to `keep`: float32, in µV, in the recorded reference, without mains hum."""
    file = RecordingFile(Path(source["file"]), settings["channel_names"])
    sfreq, artifacts = file.sfreq, settings["artifacts"]
    notes.facts |= {"sfreq": sfreq, "recorded_reference": file.reference}
    spans = file.timeline.spans(source["start"], source["stop"], source["annotation"])
    n_samples, marks, events = file.course(spans)
    notes.facts["seconds_recorded"] = n_samples / sfreq
    long_enough(n_samples / sfreq, artifacts["min_clean_s"], "it lasts")
    sample = file.read(list(file.channels), sample_of(spans, sfreq, len(file.channels)))
    notes.remarks += file.warnings

    dropped = dict.fromkeys(file.marked_bad, "marked bad")
    dropped |= {sample.names[index]: "flat" for index in dropouts.dead_channels(sample.signals, sfreq)}
    sound = {name: signal for name, signal in zip(sample.names, sample.signals, strict=True) if name not in dropped}
    if not (scalp := [name for name in sound if name in file.sites]):
        raise UnusableRecording("none of its sites is in working order.")
    on_scalp = np.nan_to_num([sound[name] for name in scalp], posinf=0, neginf=0)
    if settings["mains"] == "auto":
        mains_hz = file.mains_hz or mains.hum_frequency(on_scalp, sfreq)
    else:
        mains_hz = None if settings["mains"] == "none" else float(settings["mains"])
    notes.facts["mains_hz"] = mains_hz
    identity = source["subject"], source["condition"], source["recording"]
    recording = Recording(
        *identity, list(sound), sfreq, n_samples, marks, events, "referential", file.lowpass_hz, mains_hz
    )
    cleaned = Cleaned(recording, dropped=dropped)
    shares = (dropouts.BRIDGED_SHARE, dropouts.SUSPECT_SHARE) if artifacts["detect"] else (dropouts.IDENTICAL_SHARE, 0)
    cleaned.twins, cleaned.suspect_twins = (
        [(scalp[a], scalp[b]) for a, b in dropouts.twins(list(on_scalp), sfreq, share)] for share in shares
    )

    sos = np.vstack([filters.butterworth(None, None, sfreq), mains.notches(mains_hz, sfreq)])
    delay = _delay(file, recording.condition, settings)
    for block in [sample] if sample.signals.shape[1] == n_samples else _blocks(file, list(sound), spans, n_samples):
        for name, signal in zip(block.names, block.signals, strict=True):
            if name in sound:
                own = cleaned.marks_of[name] = dropouts.dropouts([signal], sfreq)
                own += padded_marks(clipped(signal, sfreq), sfreq, "clipping") if artifacts["detect"] else []
                pieces = pieces_between(marks + own, n_samples)
                signal = filters.delayed(signal, delay * file.channels[name], pieces) if delay else signal
                keep(name, filters.filtered(signal, sos, sfreq, pieces))
    return cleaned
