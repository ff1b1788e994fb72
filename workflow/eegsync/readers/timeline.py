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
"""As MNE has it."""
BAD_IN_BIDS = re.compile(r"(.*/)?(BAD([ _/].*)?|Bad Interval.*)")
"""BIDS gives no trial type a meaning, so `bad_outcome` is an event. These are what MNE and BrainVision write."""
BIOSEMI_CODE, BIOSEMI_NEW_EPOCH = 0xFFFF, 0x10000
HELD_S = 2
"""A code that stays on a trigger channel for this long has a duration."""


class Annotation(NamedTuple):
    start: int
    stop: int
    text: str
    channels: tuple[str, ...] = ()
    kind: str = "event"
    """Or that of its mark."""


def kind_of(text: str, in_bids: bool = False) -> str:
    """The kind of mark that an annotation makes, or "event"."""
    if JOINT.fullmatch(text) and not (in_bids and text.rpartition("/")[2].casefold() == "edge"):
        return "gap"
    if (BAD_IN_BIDS if in_bids else BAD).fullmatch(text):
        return "missing" if "ACQ_SKIP" in text else "annotation"
    return "event"


def _declared_epochs(sidecars: Sidecars, sfreq: float, n_samples: int) -> Epoching | None:
    if not sidecars.epoch_s or (length := round(sidecars.epoch_s * sfreq)) < 1:
        return None
    # MNE's epochs hold both their first and their last moment.
    return Epoching(length + bool(n_samples % length and not n_samples % (length + 1)))


class Timeline:
    """`sfreq` and `n_samples` are those of the sites. In EDF, another signal can give the whole file a higher rate."""

    def __init__(self, file: Opened, edf: EdfHeader | None, sidecars: Sidecars, sfreq: float, n_samples: int) -> None:
        self._file, self._whole, self._edf, self._sidecars = file, file.raw, edf, sidecars
        self.sfreq, self.n_samples = sfreq, n_samples
        self.epoching = file.epoching or _declared_epochs(sidecars, sfreq, n_samples)

    @property
    def epoch_s(self) -> float | None:
        return self.epoching.length / self.sfreq if self.epoching else None

    @cached_property
    def _resumptions(self) -> tuple[FloatArray, IntArray]:
        """The time and the sample at which each continuous stretch of the file begins."""
        if self._edf is None or not self._edf.discontinuous:
            return np.zeros(1), np.zeros(1, int)
        onsets = self._edf.timekeeping[0]
        first = np.flatnonzero(np.abs(np.diff(onsets, prepend=-np.inf) - self._edf.record_s) > 0.5 / self.sfreq)
        return onsets[first], np.round(first * self._edf.record_s * self.sfreq).astype(int)

    def sample_at(self, seconds: float) -> int:
        """The sample at a time of the recording's clock; for a time in a gap, the first one after it."""
        times, samples = self._resumptions
        stretch = max(int(np.searchsorted(times, seconds, "right")) - 1, 0)
        end = samples[stretch + 1] if stretch + 1 < len(samples) else self.n_samples
        return int(np.clip(samples[stretch] + round((seconds - times[stretch]) * self.sfreq), 0, end))

    @cached_property
    def _notes(self) -> list[tuple[Note, str]]:
        """Each with its kind. A table of events replaces the file's own, but not its joints and bad stretches."""
        if self._edf and self._edf.discontinuous:
            # The Raw has lost the annotations that lie beyond its length without the gaps.
            notes = self._edf.timekeeping[1]
        else:
            found = self._whole.annotations
            onsets = found.onset - self._whole.first_time
            notes = list(map(Note, onsets, np.nan_to_num(found.duration), found.description, found.ch_names))
        # EEGLAB and pandas write the code 1 as 1.0.
        own, listed = (
            [note._replace(text=re.sub(r"^(-?\d+)\.0$", r"\1", str(note.text).strip())) for note in part]
            for part in (notes + self._file.notes, self._sidecars.events)
        )
        texts = {note.text for note in listed}
        kinds = [(note, kind_of(note.text, bool(texts & {note.text, note.text.partition("/")[2]}))) for note in own]
        kept = [(note, kind) for note, kind in kinds if not listed or kind != "event"]
        return kept + [(note, kind_of(note.text, True)) for note in listed]

    @cached_property
    def annotations(self) -> list[Annotation]:
        return [
            Annotation(self.sample_at(onset), self.sample_at(onset + duration), text, channels, kind)
            for (onset, duration, text, channels), kind in self._notes
        ]

    @property
    def has_triggers(self) -> bool:
        return "stim" in self._whole.get_channel_types()

    @cached_property
    def _trigger_changes(self) -> list[tuple[IntArray, IntArray]]:
        """For each trigger channel, the samples at which it takes a value, from sample 0 on, and those values."""
        changes = []
        for channel in mne.pick_types(self._whole.info, stim=True, exclude=()):
            values = np.nan_to_num(samples_of(self._whole, [channel])[0]).astype(np.int64)
            at = np.flatnonzero(np.diff(values, prepend=values[0] - 1))
            changes.append((np.rint(at * self.sfreq / self._whole.info["sfreq"]).astype(int), values[at]))
        return changes

    @cached_property
    def _triggers(self) -> list[Annotation]:
        found = []
        for samples, values in [] if self._sidecars.events else self._trigger_changes:
            codes = values & BIOSEMI_CODE
            # Lines that an 8-bit cable leaves open are high, so 3 arrives as 65283. The event answers to both.
            always_high = int(np.bitwise_and.reduce(codes)) & 0xFF00
            changed = np.flatnonzero(np.diff(codes, prepend=-1))
            starts = samples[changed].tolist()
            for code, start, stop in zip(codes[changed].tolist(), starts, [*starts[1:], self.n_samples], strict=True):
                if code != always_high:
                    text = "/".join(map(str, dict.fromkeys([code, code - always_high])))
                    found.append(Annotation(start, stop if stop - start >= HELD_S * self.sfreq else start, text))
        return found

    @cached_property
    def markers(self) -> list[Annotation]:
        """What can begin or end a block, in order."""
        return sorted([each for each in self.annotations if each.kind == "event"] + self._triggers)

    def events(self) -> list[Event]:
        """Every annotation's onset, and every code that comes onto a trigger channel."""
        events = [Event(self.sample_at(note.onset_s), note.text) for note, _ in self._notes if note.onset_s >= 0]
        return sorted({*events, *(Event(each.start, each.text) for each in self._triggers if each.start)})

    @cached_property
    def _gaps(self) -> list[int]:
        gaps = self._resumptions[1].tolist() + [each.start for each in self.annotations if each.kind == "gap"]
        for samples, values in self._trigger_changes if self._edf and self._edf.is_bdf else []:
            gaps += samples[1:][np.diff(values & BIOSEMI_NEW_EPOCH) > 0].tolist()
        gaps += range(0, self.n_samples, self.epoching.length) if self.epoching else []
        # EEGLAB counts from 1, and what it exports often starts with a boundary there.
        return sorted({sample for sample in gaps if 1 < sample < self.n_samples})

    def marks(self) -> list[tuple[Mark, tuple[str, ...]]]:
        """The file's own joints and bad stretches, each with the channels that it names."""
        return [(Mark(sample, sample, "gap"), ()) for sample in self._gaps] + [
            (Mark(start, max(stop, start + 1), kind), channels)
            for start, stop, _, channels, kind in self.annotations
            if kind not in ("event", "gap")
        ]

    def remarks(self) -> list[str]:
        """Raises if the file is said to be in epochs and nothing tells where they meet."""
        said, listed = [], self._sidecars.events
        if (kind := self._sidecars.recording_type) in ("epoched", "discontinuous") and not (
            self._gaps or self.epoching
        ):
            text = f"its RecordingType is {kind}, but nothing says where the discontinuities are"
            if kind == "epoched":
                raise UnusableRecording(f"{text}. Add EpochLength to its eeg.json.")
            said.append(f"{text}, so it is measured as unbroken")
        if late := sum(self.sample_at(note.onset_s - 1) >= self.n_samples for note in listed):
            said.append(
                f"{late} of the {len(listed)} events in its events.tsv lie after its end; onsets are in seconds"
            )
        if like_bad := {
            note.text for note in listed if note.duration_s and re.fullmatch(r"(?i)bad([ _].*)?", note.text)
        }:
            events = sorted(text for text in like_bad if kind_of(text, True) == "event")
            said += [f"{listing(events)} in its events.tsv is no artifact; for one, write BAD"] * bool(events)
        return said
