"""A recording's sites in microvolts, with the marks and events that lie among them."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eegsync.declarations.settings import Exports
from eegsync.errors import UnusableRecording
from eegsync.files import limits
from eegsync.numerics.arrays import FloatArray, finite
from eegsync.numerics.runs import covered, runs
from eegsync.readers import references
from eegsync.readers.blocks import blocks
from eegsync.readers.channel_names import NamedChannels
from eegsync.readers.edf import read_header
from eegsync.readers.files import EDF_SUFFIXES, NO_KEYS, open_file
from eegsync.readers.nets import net_positions
from eegsync.readers.opened import samples_of
from eegsync.readers.sidecars import read_sidecars
from eegsync.readers.timeline import Timeline
from eegsync.readers.units import to_microvolts
from eegsync.recordings.labels import electrodes, read_labels
from eegsync.recordings.recording import Event, Mark
from eegsync.recordings.sites import electrode_named

SAMPLES_AT_ONCE, SLOWEST_HZ = 2**23, 20
OTHER_SIGNALS = {"eog", "ecg", "emg", "stim", "resp"}
"""MNE's kinds of channel. Its "misc" is not among them: it also stands for EEG whose unit MNE does not know."""


@dataclass(frozen=True)
class Excerpt:
    """Signals of shape (channels, samples), float32, in µV."""

    names: list[str]
    signals: FloatArray

    def of(self, names: list[str]) -> "Excerpt":
        return self if names == self.names else Excerpt(names, self.signals[list(map(self.names.index, names))])


class Course(NamedTuple):
    n_samples: int
    marks: list[Mark]
    events: list[Event]
    marks_of: dict[str, list[Mark]]
    """The marks that concern one channel."""


def _copies(raw: Any, labels: Sequence[str]) -> dict[int, str]:
    """The positions of channels that repeat an earlier one's label and samples, each with that label."""
    firsts: dict[str, int] = {}
    copies: dict[int, str] = {}
    for index, label in enumerate(labels):
        name = re.sub(r"-\d+$", "", label)
        if name != label and electrodes(name)[0] and (first := firsts.setdefault(name, index)) != index:
            pair = samples_of(raw, [first, index], 0, SAMPLES_AT_ONCE // 2)
            copies |= {index: name} if np.array_equal(pair[0], pair[1], equal_nan=True) else {}
    return copies


class RecordingFile(NamedChannels):
    """One file, opened for the sites and ears that it has. Samples are read only by `read`."""

    def __init__(self, path: Path, names: Mapping[str, str] | None = None, exports: Exports = NO_KEYS) -> None:
        opened, names = open_file(path, exports), names or {}
        self.raw = self._whole = whole = opened.raw
        self.edf = read_header(path) if path.suffix.lower() in EDF_SUFFIXES else None
        sidecars = read_sidecars(path)
        labels = self._labels()
        copies = _copies(whole, labels)
        is_eeg = [kind not in OTHER_SIGNALS for kind in whole.get_channel_types()]
        channels = sidecars.describe(labels, is_eeg)
        shown = [
            own.label if own.is_eeg and at not in copies else f"MISC {own.label}" for at, own in enumerate(channels)
        ]
        placed = net_positions(whole, [own.label for own in channels], sidecars.positions, names)
        reading = read_labels(shown, names, placed)
        self.positions = {site: placed[index] for site, index in reading.channels.items() if index in placed}
        """Empty unless some sites have only a number."""
        if all(map(electrode_named, self.positions)):
            self.positions = {}
        self.channels, self.sites, self.n_signals = reading.channels, reading.sites, len(labels)
        self.warnings = opened.warnings + reading.warnings + sidecars.warnings + references.unapplied_average(whole)
        self.warnings += [f"{name} stands twice with the same samples; one is used" for name in set(copies.values())]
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
        in_header = sorted({opened.references.get(index, "") for index in on_scalp} - {""})
        named = [reading.references, in_header, [sidecars.reference]]
        self.named_references = [[names.get(text, text) for text in own] for own in named if any(own)]
        """What the labels, the header and the sidecar say; several in one if the sites differ."""
        self.makers_reference = references.by_make(labels, names, self.edf)
        self._scales: dict[str, float] = {}
        self._unit_known = opened.unit_known
        self.mains_hz = sidecars.mains_hz or whole.info["line_freq"]
        if self.edf:
            if len({self.edf.samples_per_record[index] for index in self.edf.signals}) > 1:
                # Without the other signals, a faster one cannot set the sampling rate.
                self.raw = open_file(path, include=list(self.labels.values()), exclude_after_unique=True).raw
            if self.edf.claimed_records != self.edf.records:
                claimed = "does not give its length" if self.edf.claimed_records < 0 else "gives another length"
                self.warnings.append(f"the header {claimed}; the {self.seconds:g} s in the file were read")
        limits.check(self.seconds / 3600, limits.HOURS, "hours", UnusableRecording)
        if self.sfreq < SLOWEST_HZ:
            raise UnusableRecording(f"it has {self.sfreq:g} samples a second, which is too few for EEG.")
        self.timeline = Timeline(opened, self.edf, sidecars, self.sfreq, int(self.raw.n_times))
        self.warnings += self.timeline.remarks()
        declared = [
            self.edf.lowpass_hz(self._signal(site)) if self.edf else whole.info["lowpass"] or np.inf
            for site in self.sites
        ]
        declared += [min(channels[index].lowpass_hz, opened.lowpass_hz.get(index, np.inf)) for index in on_scalp]
        self.lowpass_hz = float(min(*declared, *self._rates() / 2))

    def _labels(self) -> list[str]:
        """As the file has them, but numbered as MNE does where one stands twice: C3-0, C3-1."""
        if not self.edf:
            return list(self._whole.ch_names)
        own = [self.edf.labels[index] for index in self.edf.signals]
        return [
            theirs if own.count(label) > 1 else label for label, theirs in zip(own, self._whole.ch_names, strict=True)
        ]

    def spans(
        self, start: float | None = None, stop: float | None = None, annotation: str = "", until: str = ""
    ) -> list[tuple[int, int]]:
        """The samples that a row of the table of recordings asks for."""
        first = self.timeline.sample_at(start or 0)
        last = self.timeline.n_samples if stop is None else self.timeline.sample_at(stop)
        if first >= last:
            raise UnusableRecording(f"the table starts it at {start or 0:g} s, but it lasts only {self.seconds:g} s.")
        found, remarks = blocks(self.timeline, annotation, until) if annotation else ([(first, last)], [])
        self.warnings += remarks
        if not (spans := [(max(a, first), min(b, last)) for a, b in found if max(a, first) < min(b, last)]):
            raise UnusableRecording(f'nothing of "{annotation}" lies between its start and stop.')
        return spans

    @property
    def sfreq(self) -> float:
        return float(self.raw.info["sfreq"])

    @property
    def seconds(self) -> float:
        return float(self.raw.n_times / self.sfreq)

    def is_average(self, first: int, last: int) -> bool:
        """Whether the whole cap sums to zero between these samples."""
        start, stop = (round(sample * self._whole.info["sfreq"] / self.sfreq) for sample in (first, last))
        return bool(self._cap) and references.sum_to_zero(samples_of(self._whole, self._cap, start, stop))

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
            units = [
                self.edf.to_microvolts(self._signal(name)) if self.edf else (1e6, self._unit_known) for name in names
            ]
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
                values = samples_of(self.raw, picks, begin - begin % grain, end + -end % grain)
                values = values[:, begin % grain :][:, : end - begin]
                # float32 would lose microvolts beside the offset of a DC amplifier.
                if start == 0:
                    offset = finite(values[:, :1]).copy()
                chunk[:] = values - offset
        except Exception as error:
            raise UnusableRecording(f"its samples cannot be read; is it cut short? ({error})") from None
