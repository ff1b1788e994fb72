"""What `clean` keeps of a recording for its card in qc.html."""

from collections.abc import Mapping, Sequence

import numpy as np

from eegsync.cleaning.channels import Channel
from eegsync.cleaning.faulty_channels import FaultyChannels
from eegsync.numerics.runs import covered
from eegsync.qc.notes import Notes
from eegsync.qc.picture import as_read, before_and_after, head_picture
from eegsync.readers.blocks import Span
from eegsync.readers.course import end_to_end
from eegsync.readers.reader import Excerpt, RecordingFile
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import Recording


def _clock(file: RecordingFile, recording: Recording, spans: Sequence[Span]) -> list[list[float]]:
    """Where each unbroken part begins: in the recording's seconds, which skip what is not used, and in the file's."""
    joints = sorted({mark.start for mark in recording.marks if mark.kind == "gap"})
    clock: list[list[float]] = []
    for start, stop, shift in end_to_end(spans, file.timeline.n_samples):
        for sample in [start, *(joint - shift for joint in joints if start < joint - shift < stop)]:
            recording_s, file_s = (sample + shift) / file.sfreq, file.timeline.seconds_at(sample)
            # A joint that skips no time, as between epochs, needs no entry.
            if not clock or abs(file_s - recording_s - (clock[-1][1] - clock[-1][0])) > 0.5 / file.sfreq:
                clock.append([recording_s, file_s])
    return clock


def keep_for_qc(
    file: RecordingFile,
    cleaned: Cleaned,
    sample: Excerpt,
    judged: Mapping[str, Channel],
    spans: Sequence[Span],
    sample_spans: Sequence[Span],
    tolerance: float,
    notes: Notes,
) -> None:
    """Keep the head, a stretch and the spectra of the scalp channels as they were read, and the faulty ones.

    `sample` holds the `sample_spans` of the file, which lie within the recording's `spans`.
    """
    raw = {name: signal for name, signal in zip(sample.names, sample.signals, strict=True) if name in file.sites}
    end = max(stop for _, stop in spans)
    sample_numbers = np.flatnonzero(covered(sample_spans, end)[covered(spans, end)])
    sound = [judged[name].signal for name in cleaned.recording.sites]
    cleaned.as_read = as_read(raw, sound, cleaned.recording.sfreq, sample_numbers)
    head = head_picture(cleaned, list(raw))
    notes.picture |= {"head": head} | before_and_after(cleaned, head, {})
    notes.picture["clock"] = _clock(file, cleaned.recording, spans)
    if head["dropped"] or head["doubted"]:
        faulty = FaultyChannels(file, cleaned, sample, judged, sample_spans, tolerance)
        notes.picture["faulty"] = faulty.pictures(head["dropped"] | head["doubted"])
