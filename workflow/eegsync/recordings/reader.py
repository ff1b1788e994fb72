"""A recording's sites in microvolts, with its gaps, its annotations and its events."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import mne
import numpy as np

from eegsync import limits
from eegsync.arrays import FloatArray, covered, runs
from eegsync.errors import UnusableRecording, did_you_mean, listing
from eegsync.recordings.edf import read_header
from eegsync.recordings.files import EDF_SUFFIXES, open_raw
from eegsync.recordings.labels import read_labels
from eegsync.recordings.recording import Event, Mark
from eegsync.recordings.sidecars import read_sidecars

SAMPLES_AT_ONCE = 2**23
TYPICAL_MICROVOLTS = 15.0
JOINT = re.compile(r"(bad|edge)?[ _]?boundary|new segment.*|edge", re.IGNORECASE)
OTHER_SIGNALS = {"eog", "ecg", "emg", "stim", "resp"}


class Annotation(NamedTuple):
    start: int
    stop: int
    text: str


@dataclass(frozen=True)
class Excerpt:
    """Signals of shape (channels, samples), float32, in µV."""

    signals: FloatArray
    marks: list[Mark]
    events: list[Event]


class RecordingFile:
    """One file, opened for the sites and ears that it has. Samples are read only by `read`."""

    def __init__(self, path: Path, names: Mapping[str, str] | None = None) -> None:
        self.path = path
        self.whole = open_raw(path)
        self.edf = read_header(path) if path.suffix.lower() in EDF_SUFFIXES else None
        labels = [self.edf.labels[index] for index in self.edf.signals] if self.edf else self.whole.ch_names
        self.sidecars = read_sidecars(path)
        labels, kinds, bad = self.sidecars.applied(labels, self.whole.get_channel_types())
        reading = read_labels(
            [f"{kind} {label}" if kind in OTHER_SIGNALS else label for label, kind in zip(labels, kinds, strict=True)],
            names,
        )
        self.channels, self.sites, self.reference = (
            reading.channels,
            reading.sites,
            reading.reference or self.sidecars.reference,
        )
        self.warnings = reading.warnings
        self.labels = {name: self.whole.ch_names[index] for name, index in self.channels.items()}
        self.marked_bad = [
            name for name, index in self.channels.items() if bad[index] or self.labels[name] in self.whole.info["bads"]
        ]
        self.mains_hz = self.sidecars.mains_hz or self.whole.info["line_freq"]
        self.raw = self.whole
        if self.edf:
            # Without the other signals, a faster one cannot set the sampling rate nor a slower one the low-pass.
            self.raw = open_raw(path, include=list(self.labels.values()), exclude_after_unique=True)
            if self.edf.claimed_records != self.edf.records:
                claimed = "does not give its length" if self.edf.claimed_records < 0 else "gives another length"
                self.warnings.append(f"the header {claimed}; the {self.seconds:g} s in the file were read")
        limits.check(self.seconds / 3600, limits.HOURS, "hours", UnusableRecording)

    @property
    def sfreq(self) -> float:
        return float(self.raw.info["sfreq"])

    @property
    def seconds(self) -> float:
        return float(self.raw.n_times / self.sfreq)

    @property
    def lowpass_hz(self) -> float:
        return min(float(self.raw.info["lowpass"] or np.inf), *self._rates(list(self.labels)) / 2)

    def _rates(self, names: Sequence[str]) -> FloatArray:
        if self.edf is None or not self.edf.record_s:
            return np.full(len(names), self.sfreq)
        signals = [self.edf.signals[self.channels[name]] for name in names]
        return np.array([self.edf.samples_per_record[signal] / self.edf.record_s for signal in signals])

    @cached_property
    def _resumptions(self) -> tuple[FloatArray, FloatArray]:
        """The time and the sample at which each continuous stretch of the file begins."""
        if self.edf is None or not self.edf.discontinuous:
            return np.zeros(1), np.zeros(1, int)
        onsets = self.edf.record_onsets_s()
        first = np.flatnonzero(np.abs(np.diff(onsets, prepend=-np.inf) - self.edf.record_s) > 0.5 / self.sfreq)
        return onsets[first], np.round(first * self.edf.record_s * self.sfreq).astype(int)

    def _sample_at(self, seconds: float) -> int:
        """The sample at a time of the recording's clock; for a time in a gap, the first one after it."""
        times, samples = self._resumptions
        stretch = max(int(np.searchsorted(times, seconds, "right")) - 1, 0)
        end = samples[stretch + 1] if stretch + 1 < len(samples) else self.raw.n_times
        return int(np.clip(samples[stretch] + round((seconds - times[stretch]) * self.sfreq), 0, end))

    @cached_property
    def annotations(self) -> list[Annotation]:
        found, zero = self.whole.annotations, self.whole.first_time
        if self.edf and self.edf.discontinuous:
            # The Raw has lost the annotations that lie beyond its length without the gaps.
            try:
                found = mne.read_annotations(self.path)
            except Exception:
                found = mne.read_annotations(self.path, encoding="latin-1")
        own = [
            (onset - zero, duration, str(text).strip())
            for onset, duration, text in zip(found.onset, found.duration, found.description, strict=True)
        ]
        if self.sidecars.events:
            own = [entry for entry in own if _is_bad(entry[2]) or JOINT.fullmatch(entry[2])] + self.sidecars.events
        return [
            Annotation(self._sample_at(onset), self._sample_at(onset + duration), text) for onset, duration, text in own
        ]

    def events(self) -> list[Event]:
        """Every annotation's onset, and every code on a trigger channel."""
        events = [Event(start, text) for start, _, text in self.annotations]
        for channel in () if self.sidecars.events else mne.pick_types(self.whole.info, stim=True, exclude=()):
            # BioSemi keeps the amplifier's state in the bits above the sixteenth.
            codes = np.nan_to_num(self.whole.get_data([channel], verbose="error")[0]).astype(np.int64) & 0xFFFF
            onsets = np.flatnonzero((np.diff(codes, prepend=codes[0]) != 0) & (codes != 0))
            scale = self.sfreq / self.whole.info["sfreq"]
            events += [Event(round(onset * scale), str(codes[onset])) for onset in onsets]
        return sorted(set(events))

    def spans(self, start: float | None, stop: float | None, annotation: str) -> list[tuple[int, int]]:
        """The samples that a row of the recordings table asks for."""
        first = self._sample_at(start or 0)
        last = self.raw.n_times if stop is None else self._sample_at(stop)
        if first >= last:
            raise UnusableRecording(f"the table starts it at {start:g} s, but it lasts only {self.seconds:g} s.")
        if not annotation:
            return [(first, last)]
        onsets = sorted({entry.start for entry in self.annotations if not _is_bad(entry.text)} | {last})
        spans = [
            # An annotation without a duration lasts until the next one.
            (
                max(begin, first),
                min(end if end > begin + 1 else next((t for t in onsets if t > begin), last), last),
            )
            for begin, end, text in self.annotations
            if text == annotation
        ]
        if not (spans := [(begin, end) for begin, end in spans if begin < end]):
            texts = sorted({entry.text for entry in self.annotations})
            raise UnusableRecording(
                f'it has no annotation "{annotation}".{did_you_mean(annotation, texts)} '
                f"It has {listing(texts) or 'none'}."
            )
        return spans

    def read(self, names: Sequence[str], spans: Sequence[tuple[int, int]], *, events: bool = False) -> Excerpt:
        """The named channels over the spans. Where two spans meet, and at every joint of the file, is a gap."""
        joined = runs(covered(spans, self.raw.n_times))
        length = int(np.diff(joined).sum())
        limits.check(length * len(names), limits.SAMPLES, "samples", UnusableRecording)
        signals = np.empty((len(names), length), np.float32)
        all_marks, all_events = self._marks(), self.events() if events else []
        marks, kept, filled = [], [], 0
        for first, last in joined.tolist():
            shift = filled - first
            self._fill(signals[:, filled : last + shift], names, first)
            marks += [Mark(filled, filled, "gap")] * (filled > 0)
            marks += [
                Mark(max(start, first) + shift, min(stop, last) + shift, kind)
                for start, stop, kind in all_marks
                if start < last and stop > first
            ]
            kept += [Event(sample + shift, name) for sample, name in all_events if first <= sample < last]
            filled = last + shift
        self._to_microvolts(signals, names)
        return Excerpt(signals, marks, kept)

    def _fill(self, out: FloatArray, names: Sequence[str], first: int) -> None:
        picks = [self.raw.ch_names.index(self.labels[name]) for name in names]
        # MNE resamples a slower channel chunk by chunk, so mixed rates are read in one go.
        step = out.shape[1] if np.ptp(self._rates(list(self.labels))) else max(SAMPLES_AT_ONCE // len(picks), 1)
        try:
            for start in range(0, out.shape[1], step):
                chunk = out[:, start : start + step]
                values = self.raw.get_data(picks, first + start, first + start + chunk.shape[1], verbose="error")
                # float32 would lose microvolts beside the offset of a DC amplifier.
                if start == 0:
                    offset = np.nan_to_num(values[:, :1], posinf=0, neginf=0)
                chunk[:] = values - offset
        except Exception as error:
            raise UnusableRecording(f"its samples cannot be read; is it cut short? ({error})") from None

    def _marks(self) -> list[Mark]:
        marks = [Mark(int(sample), int(sample), "gap") for sample in self._resumptions[1][1:]]
        for start, stop, text in self.annotations:
            if JOINT.fullmatch(text):
                marks.append(Mark(start, start, "gap"))
            elif _is_bad(text):
                marks.append(Mark(start, max(stop, start + 1), "missing" if "ACQ_SKIP" in text else "annotation"))
        return marks

    def _to_microvolts(self, signals: FloatArray, names: Sequence[str]) -> None:
        scales: list[tuple[float, bool]] = [(1e6, True)] * len(names)
        if self.edf:
            scales = [self.edf.to_microvolts(self.edf.signals[self.channels[name]]) for name in names]
        for signal, (factor, _) in zip(signals, scales, strict=True):
            signal *= factor
        size = _typical_size(signals, self.sfreq)
        unknown = [index for index, (_, known) in enumerate(scales) if not known]
        if unknown or 0 < size < 1e-2 or size > 2e4:
            doubtful = unknown or list(range(len(names)))
            size = _typical_size(signals[doubtful], self.sfreq) if unknown else size
            factor = 1e3 ** round(np.log10(TYPICAL_MICROVOLTS / size) / 3) if size else 1.0
            for index in doubtful:
                signals[index] *= factor
            taken = {1.0: "as µV", 1e3: "as mV", 1e6: "as V"}.get(factor) if unknown else None
            self.warnings.append(
                f"the file's unit is {'blank or unknown' if unknown else 'implausible'}; by their amplitude, "
                f"the values were taken {taken or f'times {factor:g}'}"
            )


def _is_bad(text: str) -> bool:
    return text.rpartition("/")[2].upper().startswith("BAD") or text.startswith("Bad Interval")


def _typical_size(signals: FloatArray, sfreq: float) -> Any:
    """The median change within 50 ms, which neither drift nor offset affects."""
    coarse = signals[:, :: max(round(0.05 * sfreq), 1)]
    steps = np.abs(np.diff(coarse))
    steps = steps[steps > 0]
    return np.median(steps) if steps.size else 0.0
