"""A recording's sites in microvolts, with the marks and events that lie among them."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from eegsync.declarations.settings import Exports
from eegsync.errors import UnusableRecording
from eegsync.files import limits
from eegsync.numerics.arrays import FloatArray, finite
from eegsync.readers import references
from eegsync.readers.blocks import Span, blocks
from eegsync.readers.channel_names import NamedChannels, copied_channels, labels_in_file
from eegsync.readers.course import Course, course_of, end_to_end
from eegsync.readers.edf import EdfHeader, read_header
from eegsync.readers.eeg_channels import are_eeg, eeg_channels
from eegsync.readers.files import EDF_SUFFIXES, NO_KEYS, open_file
from eegsync.readers.filters import Filters, all_in_words, from_info
from eegsync.readers.opened import Opened, samples_of
from eegsync.readers.origin import date_of, make_of
from eegsync.readers.sidecars import Channel, read_sidecars
from eegsync.readers.timeline import Timeline
from eegsync.readers.truncation import cut_short
from eegsync.readers.units import Scales, Unit

SAMPLES_AT_ONCE = 2**23
SLOWEST_HZ = 20
LAPLACIAN_SCALE = 100.0
"""From MNE's V/m² to µV/cm²."""
LAPLACIAN_UNIT = "V/m²"


@dataclass(frozen=True)
class Excerpt:
    """Signals of shape (channels, samples), float32, in µV; or in µV/cm², if the file holds a Laplacian."""

    names: list[str]
    signals: FloatArray

    def of(self, names: list[str]) -> "Excerpt":
        if names == self.names:
            return self
        return Excerpt(names, self.signals[[self.names.index(name) for name in names]])


class RecordingFile(NamedChannels):
    """One file, opened for the sites and ears that it has. Samples are read only by `read`.

    Parameters
    ----------
    names : label → site, for labels that are no site names
    exports : what a text, MAT or XDF file does not say of itself
    """

    sites: list[str]
    labels: dict[str, str]
    """MNE's name for the channel of each site and ear."""
    positions: dict[str, list[float]]
    """Unit vectors of the sites, if some of them have only a number; else empty."""
    digitised: dict[str, list[float]]
    """The sites' positions as they came with it, with x to the right and y to the nose."""
    named_references: list[list[str]]
    """The references that the labels, the header and the sidecars name; several in one list if the sites differ."""
    channels_in_file: list[str]
    """Every label, EEG or not."""
    channel_filters: dict[str, Filters]
    """The filters that the header and the sidecar declare for each site and ear."""
    is_laplacian: bool
    """Whether the channels are of MNE's type csd. `read` then gives µV/cm²."""
    unit: str
    """The sites' unit as it is declared, or empty."""

    def __init__(self, path: Path, names: Mapping[str, str] | None = None, exports: Exports = NO_KEYS) -> None:
        names = names or {}
        opened = open_file(path, exports)
        self.raw = opened.raw
        # `raw` may be narrowed to the sites and ears below. This one keeps every channel.
        self._full_raw = opened.raw
        self._unit_known = opened.unit_known
        self.scales = Scales(self._unit_of)
        self.edf = read_header(path) if path.suffix.lower() in EDF_SUFFIXES else None
        sidecars = read_sidecars(path)
        self.mains_hz = sidecars.mains_hz or opened.raw.info["line_freq"]

        file_labels = labels_in_file(opened.raw, self.edf)
        copies = copied_channels(opened.raw, file_labels)
        described = sidecars.describe(file_labels, are_eeg(opened, file_labels, names))
        described_labels = [channel.label for channel in described]
        eeg = {index: channel for index, channel in enumerate(described) if channel.is_eeg and index not in copies}
        reading, self.positions, self.named_references, self.digitised = eeg_channels(opened, eeg, sidecars, names)
        self.channels = reading.channels
        self.sites = reading.sites
        self.n_signals = len(file_labels)
        self.labels = {name: opened.raw.ch_names[index] for name, index in self.channels.items()}
        self._index_by_label = {}
        for labels in (file_labels, opened.raw.ch_names, described_labels):
            self._index_by_label |= {label.strip().casefold(): index for index, label in enumerate(labels)}
        self.marked_bad = self._marked_bad(described)
        # The labels of other sensors can look like a cap's numbers, as those of 4D's MEG do.
        eeg_labels = {index: file_labels[index] for index in eeg}
        self._good_cap = self._good_cap_channels(eeg_labels)
        has_status = bool(self.edf and self.edf.is_bdf and "Status" in file_labels)
        self.makers_reference = references.by_make(list(eeg_labels.values()), names, has_status)

        self.warnings = opened.warnings + reading.warnings + sidecars.warnings
        self.warnings += references.unapplied_average(opened.raw)
        self.warnings += [f"{label} stands twice with the same samples; one is used" for label in set(copies.values())]
        if self.edf:
            self._mend_edf(self.edf)
        self._check_length_and_rate()
        self.cut_short = cut_short(path, self.edf, self.sfreq, self.seconds)
        if self.cut_short:
            self.warnings.append(self.cut_short)
        self.timeline = Timeline(opened, self.edf, sidecars, self.sfreq, int(self.raw.n_times))
        self.warnings += self.timeline.remarks()

        self.channels_in_file = [label.strip() for label in file_labels]
        self.make = make_of(path, opened, sidecars.device)
        self.date = date_of(opened)
        of_whole_file = from_info(opened.raw.info)
        self.channel_filters = {
            name: opened.filters.get(index, of_whole_file).then(described[index].filters)
            for name, index in self.channels.items()
        }
        self.filters = all_in_words(self.channel_filters[site] for site in self.sites)
        self._steps = opened.steps
        self.is_laplacian = "csd" in opened.raw.get_channel_types([self.channels[site] for site in self.sites])
        self.unit = LAPLACIAN_UNIT if self.is_laplacian else self._declared_unit(opened)
        if self.is_laplacian:
            # The amplitude of a potential says nothing of a Laplacian's unit.
            self.scales = Scales(lambda _: Unit(LAPLACIAN_SCALE, is_known=True))
            self.scales.settle(1.0)

    def _declared_unit(self, opened: Opened) -> str:
        units = {re.sub("^[uμ][vV]$", "µV", opened.units.get(self.channels[site], "")) for site in self.sites}
        return ", ".join(sorted(units - {""}))

    @property
    def steps_uv(self) -> dict[str, float]:
        """The step of each site and ear that is stored in integers. A guessed unit counts once the channel is read."""
        return {
            name: self._steps[index] * self.scales.factor_of(name)
            for name, index in self.channels.items()
            if self._steps.get(index)
        }

    @property
    def step_uv(self) -> float | None:
        """The sites' median step, to three digits."""
        steps_uv = [step for name, step in self.steps_uv.items() if name in self.sites]
        return float(f"{np.median(steps_uv):.3g}") if steps_uv else None

    def facts(self) -> dict[str, Any]:
        """What the file says of itself, as columns of qc.tsv."""
        return {
            "channels_in_file": "; ".join(self.channels_in_file),
            "filters": self.filters,
            "step_uv": self.step_uv,
            "unit": self.unit,
            "make": self.make,
            "date": self.date,
        }

    def _marked_bad(self, described: Sequence[Channel]) -> list[str]:
        """The sites and ears that the sidecar or the file calls bad."""
        bad_labels = self._full_raw.info["bads"]
        return [
            name for name, index in self.channels.items() if described[index].is_bad or self.labels[name] in bad_labels
        ]

    def _good_cap_channels(self, eeg_labels: Mapping[int, str]) -> list[int]:
        site_indices = [self.channels[site] for site in self.sites]
        bad_indices = {self.channels[name] for name in self.marked_bad}
        return [index for index in references.cap_channels(eeg_labels, site_indices) if index not in bad_indices]

    def _mend_edf(self, edf: EdfHeader) -> None:
        """Keep another signal from setting the sampling rate, and warn of a wrong length in the header."""
        if len({edf.samples_per_record[signal] for signal in edf.signals}) > 1:
            # MNE gives every signal that it opens the rate of the fastest.
            self.raw = open_file(edf.path, include=list(self.labels.values()), exclude_after_unique=True).raw
        if edf.claimed_records < edf.records:
            fault = "does not give its length" if edf.claimed_records < 0 else "gives another length"
            self.warnings.append(f"the header {fault}; the {self.seconds:g} s in the file were read")

    def _check_length_and_rate(self) -> None:
        limits.check(self.seconds / 3600, limits.HOURS, "hours", UnusableRecording)
        if self.sfreq < SLOWEST_HZ:
            raise UnusableRecording(f"it has {self.sfreq:g} samples a second, which is too few for EEG.")

    def passband_hz(self, sound: Collection[str]) -> tuple[float, float]:
        """What the declared filters of all `sound` sites pass, below the Nyquist frequency of these sites and ears."""
        filters = [self.channel_filters[site] for site in self.sites if site in sound]
        highpass_hz = max((of_site.highpass_hz for of_site in filters), default=0.0)
        cutoffs_hz = [of_site.lowpass_hz for of_site in filters]
        return highpass_hz, float(min([self.sfreq / 2, *cutoffs_hz, *self._rates(sound) / 2]))

    def _rates(self, names: Iterable[str]) -> FloatArray:
        """The sampling rates of some sites and ears, which can differ in EDF."""
        if self.edf is None or not self.edf.record_s:
            return np.array([self.sfreq])
        signals = [self.edf.signals[self.channels[name]] for name in names]
        return np.array([self.edf.samples_per_record[signal] / self.edf.record_s for signal in signals])

    @property
    def sfreq(self) -> float:
        return float(self.raw.info["sfreq"])

    @property
    def seconds(self) -> float:
        return float(self.raw.n_times / self.sfreq)

    def spans(
        self, start: float | None = None, stop: float | None = None, annotation: str = "", until: str = ""
    ) -> list[Span]:
        """The samples that a row of the table of recordings asks for. `start` and `stop` are in seconds."""
        first = self.timeline.sample_at(start or 0)
        last = self.timeline.n_samples if stop is None else self.timeline.sample_at(stop)
        if first >= last:
            raise UnusableRecording(f"the table starts it at {start or 0:g} s, but it lasts only {self.seconds:g} s.")
        if not annotation:
            return [(first, last)]
        block_spans, remarks = blocks(self.timeline, annotation, until)
        self.warnings += remarks
        clipped = [(max(block_start, first), min(block_stop, last)) for block_start, block_stop in block_spans]
        spans = [(span_start, span_stop) for span_start, span_stop in clipped if span_start < span_stop]
        if not spans:
            raise UnusableRecording(f'nothing of "{annotation}" lies between its start and stop.')
        return spans

    def is_average(self, first: int, last: int) -> bool:
        """Whether the whole cap sums to zero between these samples."""
        if not self._good_cap:
            return False
        full_sfreq = self._full_raw.info["sfreq"]
        start = round(first * full_sfreq / self.sfreq)
        stop = round(last * full_sfreq / self.sfreq)
        return references.sum_to_zero(samples_of(self._full_raw, self._good_cap, start, stop))

    def course(self, spans: Sequence[Span]) -> Course:
        """The marks and events of the spans, in the samples that `read` gives for them."""
        return course_of(spans, self.timeline, self)

    def read(self, names: Sequence[str], spans: Sequence[Span]) -> Excerpt:
        """The named channels over the spans, put end to end. A channel's unit is judged when it is first read."""
        shifted_spans = end_to_end(spans, self.timeline.n_samples)
        n_samples = sum(span.stop - span.start for span in shifted_spans)
        limits.check(n_samples * len(names), limits.SAMPLES, "samples", UnusableRecording)
        signals = np.empty((len(names), n_samples), np.float32)
        for start, stop, shift in shifted_spans:
            self._read_into(signals[:, start + shift : stop + shift], names, start)
        self.warnings = self.warnings + self.scales.apply(signals, names, self.sfreq)
        return Excerpt(list(names), signals)

    def _unit_of(self, name: str) -> Unit:
        if self.edf:
            return self.edf.unit_of(self.edf.signals[self.channels[name]])
        return Unit(1e6, self._unit_known)  # MNE gives volts

    def _read_into(self, out: FloatArray, names: Sequence[str], first: int) -> None:
        """Fill `out` with the samples from `first` on, each channel less its first value."""
        picks = [self.raw.ch_names.index(self.labels[name]) for name in names]
        n_samples = out.shape[1]
        if self.edf and np.ptp(self._rates(self.channels)) > 0:
            # MNE resamples a slower channel read by read, and rightly only over whole records.
            chunk_length = n_samples
            record_length = round(self.sfreq * self.edf.record_s)
        else:
            chunk_length = max(SAMPLES_AT_ONCE // len(picks), 1)
            record_length = 1
        try:
            for filled in range(0, n_samples, chunk_length):
                length = min(chunk_length, n_samples - filled)
                start = first + filled
                stop = start + length
                extra_before = start % record_length
                extra_after = -stop % record_length
                records = samples_of(self.raw, picks, start - extra_before, stop + extra_after)
                values = records[:, extra_before : extra_before + length]
                # float32 would lose microvolts beside the offset of a DC amplifier.
                if filled == 0:
                    dc_offset = finite(values[:, :1]).copy()
                out[:, filled : filled + length] = values - dc_offset
        except Exception as error:
            raise UnusableRecording(f"its samples cannot be read; is it cut short? ({error})") from None
