"""A file's course in time, in samples: its gaps, its annotations and its events."""

import re
from functools import cached_property
from typing import Any, NamedTuple

import mne
import numpy as np

from eegsync.arrays import FloatArray, IntArray
from eegsync.errors import UnusableRecording, did_you_mean, listing
from eegsync.readers.edf import EdfHeader
from eegsync.recordings.recording import Event, Mark, Note

JOINT = re.compile(r"(bad|edge)?[ _]?boundary|new segment.*|dc correction.*|edge|-99", re.IGNORECASE)
"""What the formats call a break in the signal; -99 is ERPLAB's."""
BIOSEMI_CODE, BIOSEMI_NEW_EPOCH = 0xFFFF, 0x10000


class Annotation(NamedTuple):
    start: int
    stop: int
    text: str
    channels: tuple[str, ...]


def _is_bad(text: str) -> bool:
    """MNE looks at the start of the text, and BrainVision puts the marker's type before it."""
    return any(part.upper().startswith("BAD") for part in text.split("/"))


class Timeline:
    """`whole` is the MNE Raw with all channels, and `raw` the one whose samples are counted.

    `markers` are BrainVision's, which know their channels.
    """

    def __init__(
        self, whole: Any, raw: Any, edf: EdfHeader | None, markers: list[Note], sidecar_events: list[Note]
    ) -> None:
        self._markers = markers
        self._whole, self._edf, self._sidecar_events = whole, edf, sidecar_events
        self._sfreq, self._n_samples = float(raw.info["sfreq"]), int(raw.n_times)

    @cached_property
    def _resumptions(self) -> tuple[FloatArray, IntArray]:
        """The time and the sample at which each continuous stretch of the file begins."""
        if self._edf is None or not self._edf.discontinuous:
            return np.zeros(1), np.zeros(1, int)
        onsets = self._edf.timekeeping[0]
        first = np.flatnonzero(np.abs(np.diff(onsets, prepend=-np.inf) - self._edf.record_s) > 0.5 / self._sfreq)
        return onsets[first], np.round(first * self._edf.record_s * self._sfreq).astype(int)

    def _sample_at(self, seconds: float) -> int:
        """The sample at a time of the recording's clock; for a time in a gap, the first one after it."""
        times, samples = self._resumptions
        stretch = max(int(np.searchsorted(times, seconds, "right")) - 1, 0)
        end = samples[stretch + 1] if stretch + 1 < len(samples) else self._n_samples
        return int(np.clip(samples[stretch] + round((seconds - times[stretch]) * self._sfreq), 0, end))

    @cached_property
    def _notes(self) -> list[Note]:
        if self._edf and self._edf.discontinuous:
            # The Raw has lost the annotations that lie beyond its length without the gaps.
            notes = self._edf.timekeeping[1]
        else:
            found = self._whole.annotations
            onsets = found.onset - self._whole.first_time
            notes = list(map(Note, onsets, found.duration, found.description, found.ch_names))
        if bad_markers := [note for note in self._markers if _is_bad(note.text)]:
            notes = [note for note in notes if not _is_bad(note.text)] + bad_markers
        # EEGLAB and pandas write the code 1 as 1.0.
        own, listed = (
            [note._replace(text=re.sub(r"^(-?\d+)\.0$", r"\1", str(note.text).strip())) for note in part]
            for part in (notes, self._sidecar_events)
        )
        return [note for note in own if not listed or _is_bad(note.text) or JOINT.fullmatch(note.text)] + listed

    @cached_property
    def annotations(self) -> list[Annotation]:
        return [
            Annotation(self._sample_at(onset), self._sample_at(onset + duration), text, channels)
            for onset, duration, text, channels in self._notes
        ]

    @property
    def has_triggers(self) -> bool:
        return "stim" in self._whole.get_channel_types()

    @cached_property
    def _trigger_changes(self) -> list[tuple[IntArray, IntArray]]:
        """For each trigger channel, the samples at which it takes a value, from sample 0 on, and those values."""
        changes = []
        for channel in mne.pick_types(self._whole.info, stim=True, exclude=()):
            values = np.nan_to_num(self._whole.get_data([channel], verbose="error")[0]).astype(np.int64)
            at = np.flatnonzero(np.diff(values, prepend=values[0] - 1))
            changes.append((np.rint(at * self._sfreq / self._whole.info["sfreq"]).astype(int), values[at]))
        return changes

    def events(self) -> list[Event]:
        """Every annotation's onset, and every code on a trigger channel."""
        events = [Event(self._sample_at(onset), text) for onset, _, text, _ in self._notes if onset >= 0]
        for samples, values in [] if self._sidecar_events else self._trigger_changes:
            codes = values & BIOSEMI_CODE
            # Lines that an 8-bit cable leaves open are high, so 3 arrives as 65283. The event answers to both.
            always_high = int(np.bitwise_and.reduce(codes)) & 0xFF00
            for index in np.flatnonzero((np.diff(codes, prepend=codes[0]) != 0) & (codes != 0)):
                names = dict.fromkeys([codes[index], codes[index] - always_high])
                events.append(Event(int(samples[index]), "/".join(map(str, names))))
        return sorted(set(events))

    def marks(self) -> list[tuple[Mark, tuple[str, ...]]]:
        """The file's own joints and bad stretches, each with the channels that it names."""
        gaps = self._resumptions[1][1:].tolist()
        for samples, values in self._trigger_changes if self._edf and self._edf.is_bdf else []:
            gaps += samples[1:][np.diff(values & BIOSEMI_NEW_EPOCH) > 0].tolist()
        gaps += [start for start, _, text, _ in self.annotations if JOINT.fullmatch(text)]
        return [(Mark(sample, sample, "gap"), ()) for sample in gaps] + [
            (Mark(start, max(stop, start + 1), "missing" if "ACQ_SKIP" in text else "annotation"), channels)
            for start, stop, text, channels in self.annotations
            if _is_bad(text) and not JOINT.fullmatch(text)
        ]

    def spans(self, start: float | None, stop: float | None, annotation: str) -> list[tuple[int, int]]:
        """The samples that a row of the recordings table asks for."""
        first = self._sample_at(start or 0)
        last = self._n_samples if stop is None else self._sample_at(stop)
        if first >= last:
            seconds = self._n_samples / self._sfreq
            raise UnusableRecording(f"the table starts it at {start or 0:g} s, but it lasts only {seconds:g} s.")
        if not annotation:
            return [(first, last)]
        onsets = sorted({entry.start for entry in self.annotations if not _is_bad(entry.text)} | {last})
        spans = []
        for begin, end, *_ in (entry for entry in self.annotations if entry.text == annotation):
            # An annotation without a duration lasts until the next one.
            end = end if end > begin + 1 else next((onset for onset in onsets if onset > begin), last)
            spans.append((max(begin, first), min(end, last)))
        if not (spans := [(begin, end) for begin, end in spans if begin < end]):
            texts = sorted({entry.text for entry in self.annotations})
            raise UnusableRecording(
                f'it has no annotation "{annotation}".{did_you_mean(annotation, texts)} '
                f"It has {listing(texts) or 'none'}."
            )
        return spans
