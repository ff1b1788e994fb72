"""A recording's sites in microvolts, with the marks and events that lie among them."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegsync import limits
from eegsync.arrays import FloatArray, covered, runs
from eegsync.errors import UnusableRecording
from eegsync.readers import brainvision, references
from eegsync.readers.edf import read_header
from eegsync.readers.files import EDF_SUFFIXES, open_raw
from eegsync.readers.sidecars import read_sidecars
from eegsync.readers.timeline import Timeline
from eegsync.readers.units import to_microvolts
from eegsync.recordings.labels import electrodes, read_labels
from eegsync.recordings.recording import Event, Mark
from eegsync.tables.table import MISSING

SAMPLES_AT_ONCE = 2**23
OTHER_SIGNALS = {"eog", "ecg", "emg", "stim", "resp"}
"""MNE's kinds of channel. Its "misc" is not among them: it also stands for EEG whose unit MNE does not know."""


@dataclass(frozen=True)
class Excerpt:
    """Signals of shape (channels, samples), float32, in µV."""

    names: list[str]
    signals: FloatArray

    def of(self, names: list[str]) -> "Excerpt":
        return Excerpt(names, self.signals[list(map(self.names.index, names))])


class Course(NamedTuple):
    n_samples: int
    marks: list[Mark]
    events: list[Event]
    marks_of: dict[str, list[Mark]]
    """The marks that concern one channel."""


class RecordingFile:
    """One file, opened for the sites and ears that it has. Samples are read only by `read`."""

    def __init__(self, path: Path, names: Mapping[str, str] | None = None) -> None:
        self.raw = self._whole = whole = open_raw(path)
        self.edf = read_header(path) if path.suffix.lower() in EDF_SUFFIXES else None
        sidecars = read_sidecars(path)
        labels = [self.edf.labels[index] for index in self.edf.signals] if self.edf else whole.ch_names
        kinds = whole.get_channel_types()
        channels = sidecars.describe(labels, [kind not in OTHER_SIGNALS for kind in kinds])
        reading = read_labels([each.label if each.is_eeg else f"MISC {each.label}" for each in channels], names)
        self.channels, self.sites, self.n_signals = reading.channels, reading.sites, len(labels)
        self.warnings = reading.warnings + sidecars.warnings + references.unapplied_average(whole)
        self._positions = {
            label.strip().casefold(): index
            for own in (labels, whole.ch_names, [each.label for each in channels])
            for index, label in enumerate(own)
        }
        self.labels = {name: whole.ch_names[index] for name, index in self.channels.items()}
        self.marked_bad = [
            name
            for name, index in self.channels.items()
            if channels[index].is_bad or self.labels[name] in whole.info["bads"]
        ]
        on_scalp = [self.channels[site] for site in self.sites]
        bad = {self.channels[name] for name in self.marked_bad}
        self._cap = [index for index in references.of_the_cap(labels, on_scalp) if index not in bad]
        named = [reading.references, references.in_header(path, on_scalp), [sidecars.reference]]
        self.named_references = [[(names or {}).get(text, text) for text in own] for own in named if any(own)]
        """What the labels, the header and the sidecar say; several in one if the sites differ."""
        self.makers_reference = references.by_make(labels, names or {}, self.edf)
        self._scales: dict[str, float] = {}
        self.mains_hz = sidecars.mains_hz or whole.info["line_freq"]
        if self.edf:
            # Without the other signals, a faster one cannot set the sampling rate.
            self.raw = open_raw(path, include=list(self.labels.values()), exclude_after_unique=True)
            if self.edf.claimed_records != self.edf.records:
                claimed = "does not give its length" if self.edf.claimed_records < 0 else "gives another length"
                self.warnings.append(f"the header {claimed}; the {self.seconds:g} s in the file were read")
        limits.check(self.seconds / 3600, limits.HOURS, "hours", UnusableRecording)
        markers = brainvision.markers(path, whole.ch_names, self.sfreq) if path.suffix.lower() == ".vhdr" else []
        self.timeline = Timeline(whole, self.raw, self.edf, markers, sidecars.events)
        declared = [
            self.edf.lowpass_hz(self._signal(site)) if self.edf else whole.info["lowpass"] or np.inf
            for site in self.sites
        ]
        declared += [channels[self.channels[site]].lowpass_hz for site in self.sites]
        self.lowpass_hz = float(min(*declared, *self._rates() / 2))

    @property
    def sfreq(self) -> float:
        return float(self.raw.info["sfreq"])

    @property
    def seconds(self) -> float:
        return float(self.raw.n_times / self.sfreq)

    def channels_in(self, text: str) -> tuple[list[str], list[str]]:
        """The sites and ears in a list of labels or sites, as people type it; and the words that are no channel."""
        found, unknown = [], []
        for part in [text] if text.casefold() in self._positions else re.findall(r"[^,;|\[\]()'\"]+", text):
            is_label = part.strip().casefold() in self._positions
            for word in [part.strip()] if is_label else part.split():
                if (index := self._positions.get(word.casefold())) is not None:
                    found += [name for name, own in self.channels.items() if own == index]
                elif (name := electrodes(word)[0]) in self.channels:
                    found.append(name)
                elif word.casefold() not in (*MISSING, "and", "eeg"):
                    unknown.append(word)
        return found, unknown

    def is_average(self, first: int, last: int) -> bool:
        """Whether the whole cap sums to zero between these samples."""
        start, stop = (round(sample * self._whole.info["sfreq"] / self.sfreq) for sample in (first, last))
        return bool(self._cap) and references.sum_to_zero(self._whole.get_data(self._cap, start, stop, verbose="error"))

    def _signal(self, name: str) -> int:
        """A site's or ear's position in the header of an EDF file, where annotation signals count too."""
        return self.edf.signals[self.channels[name]] if self.edf else self.channels[name]

    def _rates(self) -> FloatArray:
        if self.edf is None or not self.edf.record_s:
            return np.array([self.sfreq])
        return np.array([self.edf.samples_per_record[self._signal(name)] / self.edf.record_s for name in self.channels])

    def _placed(self, spans: Sequence[tuple[int, int]]) -> list[tuple[int, int, int]]:
        """Each span's first and last sample in the file, and how far it moves when the spans are put in a row."""
        own = runs(covered(spans, self.raw.n_times))
        shifts = np.cumsum(np.diff(own)[:, 0]) - own[:, 1]
        return [(first, last, shift) for (first, last), shift in zip(own.tolist(), shifts.tolist(), strict=True)]

    def course(self, spans: Sequence[tuple[int, int]]) -> Course:
        """Where two spans meet, and at every joint of the file, is a gap."""
        all_marks, all_events = self.timeline.marks(), self.timeline.events()
        events, filled = [], 0
        marks: defaultdict[tuple[str, ...], list[Mark]] = defaultdict(list)
        for first, last, shift in self._placed(spans):
            marks[()] += [Mark(filled, filled, "gap")] * (filled > 0)
            for (start, stop, kind), labels in all_marks:
                if start < last and stop > first:
                    marks[labels].append(Mark(max(start, first) + shift, min(stop, last) + shift, kind))
            events += [Event(sample + shift, name) for sample, name in all_events if first <= sample < last]
            filled = last + shift
        course = Course(filled, marks.pop((), []), events, {name: [] for name in self.channels})
        for labels, own in marks.items():
            names, unknown = self.channels_in(",".join(labels))
            # A mark on a channel that cannot be found may be on any.
            for concerned in [course.marks] if unknown else [course.marks_of[name] for name in names]:
                concerned += own
        return course

    def read(self, names: Sequence[str], spans: Sequence[tuple[int, int]]) -> Excerpt:
        """The named channels over the spans. A channel's unit is judged when it is first read."""
        placed = self._placed(spans)
        length = sum(last - first for first, last, _ in placed)
        limits.check(length * len(names), limits.SAMPLES, "samples", UnusableRecording)
        signals = np.empty((len(names), length), np.float32)
        for first, last, shift in placed:
            self._fill(signals[:, first + shift : last + shift], names, first)
        if not self._scales.keys() >= set(names):
            units = [self.edf.to_microvolts(self._signal(name)) if self.edf else (1e6, True) for name in names]
            scales, warnings = to_microvolts(signals, self.sfreq, units)
            self._scales, self.warnings = dict(zip(names, scales, strict=True)) | self._scales, self.warnings + warnings
        signals *= np.array([[self._scales[name]] for name in names], np.float32)
        return Excerpt(list(names), signals)

    def _fill(self, out: FloatArray, names: Sequence[str], first: int) -> None:
        picks = [self.raw.ch_names.index(self.labels[name]) for name in names]
        step, grain = max(SAMPLES_AT_ONCE // len(picks), 1), 1
        if self.edf and np.ptp(self._rates()):
            # MNE resamples a slower channel read by read, and rightly only over whole records.
            step, grain = out.shape[1], round(self.sfreq * self.edf.record_s)
        try:
            for start in range(0, out.shape[1], step):
                chunk = out[:, start : start + step]
                begin, end = first + start, first + start + chunk.shape[1]
                values = self.raw.get_data(picks, begin - begin % grain, end + -end % grain, verbose="error")
                values = values[:, begin % grain :][:, : end - begin]
                # float32 would lose microvolts beside the offset of a DC amplifier.
                if start == 0:
                    offset = np.nan_to_num(values[:, :1], posinf=0, neginf=0)
                chunk[:] = values - offset
        except Exception as error:
            raise UnusableRecording(f"its samples cannot be read; is it cut short? ({error})") from None
