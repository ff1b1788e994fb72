"""A file's course in time, in samples: its gaps, its annotations and its events."""

import re
from functools import cached_property
from typing import NamedTuple

import mne
import numpy as np

from eegsync.errors import UnusableRecording, listing
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.readers.edf import EdfHeader
from eegsync.readers.opened import Epoching, Opened, samples_of
from eegsync.readers.sidecars import Sidecars
from eegsync.recordings.recording import Event, Mark, Note

JOINT = re.compile(r"(.*/)?((bad|edge)?[ _]?boundary|edge)|new segment.*|dc correction.*|-99", re.IGNORECASE)
"""What the formats call a break in the signal; -99 is ERPLAB's. BrainVision puts a marker's type before its text."""
BAD = re.compile(r"(.*/)?bad.*", re.IGNORECASE | re.DOTALL)
"""What MNE takes for the annotation of a bad stretch."""
BAD_IN_BIDS = re.compile(r"(.*/)?(BAD([ _/].*)?|Bad Interval.*)")
"""BIDS gives no trial type a meaning, so `bad_outcome` is an event. These are what MNE and BrainVision write."""
BIOSEMI_CODE = 0xFFFF
"""The bits of a trigger channel that hold the code. BioSemi uses the higher ones for the amplifier's state."""
BIOSEMI_NEW_EPOCH = 0x10000
"""The bit that rises where BioSemi resumes a recording."""
HELD_S = 2
"""A code that stays on a trigger channel for this long has a duration."""


class Annotation(NamedTuple):
    start: int
    stop: int
    text: str
    channels: tuple[str, ...] = ()
    kind: str = "event"
    """It is "event", or the kind of mark that the annotation makes."""


def kind_of(text: str, in_bids: bool = False) -> str:
    """The kind of mark that an annotation makes, or "event"."""
    is_trial_type_edge = in_bids and text.rpartition("/")[2].casefold() == "edge"
    if JOINT.fullmatch(text) and not is_trial_type_edge:
        return "gap"
    bad = BAD_IN_BIDS if in_bids else BAD
    if bad.fullmatch(text):
        return "missing" if "ACQ_SKIP" in text else "annotation"
    return "event"


def _declared_epochs(sidecars: Sidecars, sfreq: float, n_samples: int) -> Epoching | None:
    """The epochs that a sidecar's EpochLength declares."""
    length = round(sidecars.epoch_s * sfreq) if sidecars.epoch_s else 0
    if length < 1:
        return None
    # MNE's epochs hold both their first and their last moment, and so are one sample longer.
    if n_samples % length != 0 and n_samples % (length + 1) == 0:
        return Epoching(length + 1)
    return Epoching(length)


def _tidied(note: Note) -> Note:
    """The note without blanks around its text, and with the code 1 where EEGLAB and pandas write 1.0."""
    text = re.sub(r"^(-?\d+)\.0$", r"\1", str(note.text).strip())
    return Note(note.onset_s, note.duration_s, text, note.channels)


class Timeline:
    """A file's gaps, annotations and events, in samples.

    `sfreq` and `n_samples` are those of the sites. In EDF, another signal can give the whole file a higher rate.
    """

    def __init__(self, file: Opened, edf: EdfHeader | None, sidecars: Sidecars, sfreq: float, n_samples: int) -> None:
        self._file = file
        self._edf = edf
        self._sidecars = sidecars
        self.sfreq = sfreq
        self.n_samples = n_samples
        self.epoching = file.epoching or _declared_epochs(sidecars, sfreq, n_samples)

    @property
    def epoch_s(self) -> float | None:
        return self.epoching.length / self.sfreq if self.epoching else None

    @cached_property
    def _stretch_starts(self) -> tuple[FloatArray, IntArray]:
        """The time and the sample at which each continuous stretch of the file begins."""
        if self._edf is None or not self._edf.discontinuous:
            return np.zeros(1), np.zeros(1, int)
        onsets_s = self._edf.timekeeping.record_onsets_s
        pauses_s = np.diff(onsets_s, prepend=-np.inf) - self._edf.record_s
        first_records = np.flatnonzero(np.abs(pauses_s) > 0.5 / self.sfreq)
        return onsets_s[first_records], np.round(first_records * self._edf.record_s * self.sfreq).astype(int)

    def sample_at(self, seconds: float) -> int:
        """The sample at a time of the recording's clock; for a time in a gap, the first one after it."""
        starts_s, starts = self._stretch_starts
        stretch = max(int(np.searchsorted(starts_s, seconds, "right")) - 1, 0)
        stretch_stop = starts[stretch + 1] if stretch + 1 < len(starts) else self.n_samples
        sample = starts[stretch] + round((seconds - starts_s[stretch]) * self.sfreq)
        return int(np.clip(sample, 0, stretch_stop))

    def seconds_at(self, sample: int) -> float:
        """The time of a sample on the recording's clock: the inverse of `sample_at`."""
        starts_s, starts = self._stretch_starts
        stretch = int(np.searchsorted(starts, sample, "right")) - 1
        return float(starts_s[stretch] + (sample - starts[stretch]) / self.sfreq)

    def _notes_in_file(self) -> list[Note]:
        if self._edf and self._edf.discontinuous:
            # The Raw has lost the annotations that lie beyond its length without the gaps.
            notes = self._edf.timekeeping.notes
        else:
            annotations = self._file.raw.annotations
            onsets_s = annotations.onset - self._file.raw.first_time
            durations_s = np.nan_to_num(annotations.duration)
            notes = list(map(Note, onsets_s, durations_s, annotations.description, annotations.ch_names))
        return notes + self._file.notes

    @cached_property
    def _notes(self) -> list[tuple[Note, str]]:
        """Each note with its kind. An events.tsv replaces the file's events, but not its joints and bad stretches."""
        bids_notes = [_tidied(note) for note in self._sidecars.events]
        bids_texts = {note.text for note in bids_notes}
        notes = []
        for note in map(_tidied, self._notes_in_file()):
            in_bids = note.text in bids_texts or note.text.partition("/")[2] in bids_texts
            kind = kind_of(note.text, in_bids)
            if not bids_notes or kind != "event":
                notes.append((note, kind))
        return notes + [(note, kind_of(note.text, in_bids=True)) for note in bids_notes]

    @cached_property
    def annotations(self) -> list[Annotation]:
        return [
            Annotation(self.sample_at(onset_s), self.sample_at(onset_s + duration_s), text, channels, kind)
            for (onset_s, duration_s, text, channels), kind in self._notes
        ]

    @property
    def has_triggers(self) -> bool:
        return "stim" in self._file.raw.get_channel_types()

    @cached_property
    def _trigger_changes(self) -> list[tuple[IntArray, IntArray]]:
        """For each trigger channel, the samples at which it takes a value, from sample 0 on, and those values."""
        raw = self._file.raw
        changes = []
        for channel in mne.pick_types(raw.info, stim=True, exclude=()):
            values = np.nan_to_num(samples_of(raw, [channel])[0]).astype(np.int64)
            changed = np.flatnonzero(np.diff(values, prepend=values[0] - 1))
            samples = np.rint(changed * self.sfreq / raw.info["sfreq"]).astype(int)
            changes.append((samples, values[changed]))
        return changes

    def _codes_on_channel(self, samples: IntArray, values: IntArray) -> list[Annotation]:
        """An annotation for each code, from the changes of one trigger channel."""
        codes = values & BIOSEMI_CODE
        # Lines that an 8-bit cable leaves open are high, so 3 arrives as 65283. The event answers to both.
        idle_code = int(np.bitwise_and.reduce(codes)) & 0xFF00
        changed = np.flatnonzero(np.diff(codes, prepend=-1))
        starts = samples[changed].tolist()
        stops = [*starts[1:], self.n_samples]
        annotations = []
        for code, start, stop in zip(codes[changed].tolist(), starts, stops, strict=True):
            if code != idle_code:
                text = f"{code}/{code - idle_code}" if idle_code else str(code)
                is_held = stop - start >= HELD_S * self.sfreq
                annotations.append(Annotation(start, stop if is_held else start, text))
        return annotations

    @cached_property
    def _triggers(self) -> list[Annotation]:
        """The codes on all trigger channels, unless an events.tsv replaces them."""
        triggers = []
        if not self._sidecars.events:
            for samples, values in self._trigger_changes:
                triggers += self._codes_on_channel(samples, values)
        return triggers

    @cached_property
    def markers(self) -> list[Annotation]:
        """What can begin or end a block, in order."""
        return sorted([annotation for annotation in self.annotations if annotation.kind == "event"] + self._triggers)

    def events(self) -> list[Event]:
        """Every annotation's onset, and every code that comes onto a trigger channel."""
        annotated = [Event(self.sample_at(note.onset_s), note.text) for note, _ in self._notes if note.onset_s >= 0]
        triggered = [Event(trigger.start, trigger.text) for trigger in self._triggers if trigger.start > 0]
        return sorted({*annotated, *triggered})

    @cached_property
    def _gaps(self) -> list[int]:
        """The samples that do not follow the one before them in time."""
        _, stretch_starts = self._stretch_starts
        gaps = stretch_starts.tolist()
        gaps += [annotation.start for annotation in self.annotations if annotation.kind == "gap"]
        if self._edf and self._edf.is_bdf:
            for samples, values in self._trigger_changes:
                resumes = np.diff(values & BIOSEMI_NEW_EPOCH) > 0
                gaps += samples[1:][resumes].tolist()
        if self.epoching:
            gaps += range(0, self.n_samples, self.epoching.length)
        # EEGLAB counts from 1, and what it exports often starts with a boundary there.
        return sorted({sample for sample in gaps if 1 < sample < self.n_samples})

    def marks(self) -> list[tuple[Mark, tuple[str, ...]]]:
        """The file's own joints and bad stretches, each with the channels that it names."""
        marks: list[tuple[Mark, tuple[str, ...]]] = [(Mark(sample, sample, "gap"), ()) for sample in self._gaps]
        for start, stop, _, channels, kind in self.annotations:
            if kind not in ("event", "gap"):
                marks.append((Mark(start, max(stop, start + 1), kind), channels))
        return marks

    def remarks(self) -> list[str]:
        """What is doubtful in the sidecars. Raises if they declare epochs and nothing tells where those meet."""
        remarks = []
        recording_type = self._sidecars.recording_type
        if recording_type in ("epoched", "discontinuous") and not self._gaps and not self.epoching:
            fault = f"its RecordingType is {recording_type}, but nothing says where the discontinuities are"
            if recording_type == "epoched":
                raise UnusableRecording(f"{fault}. Add EpochLength to its eeg.json.")
            remarks.append(f"{fault}, so it is measured as unbroken")

        events = self._sidecars.events
        n_late = sum(self.sample_at(note.onset_s - 1) >= self.n_samples for note in events)
        if n_late:
            remarks.append(
                f"{n_late} of the {len(events)} events in its events.tsv lie after its end; onsets are in seconds"
            )

        like_bad = {note.text for note in events if note.duration_s and re.fullmatch(r"(?i)bad([ _].*)?", note.text)}
        not_marked = sorted(text for text in like_bad if kind_of(text, in_bids=True) == "event")
        if not_marked:
            remarks.append(f"{listing(not_marked)} in its events.tsv is no artifact; for one, write BAD")
        return remarks
