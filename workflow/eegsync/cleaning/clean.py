"""What is true of a recording, found once for all analyses: its reference, its sound channels and the mains.

A long recording is judged on a sample, and then passed on a few channels at a time.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from eegsync.cleaning import delays, dropouts, filters, overrides
from eegsync.cleaning.artifacts import clipped, padded_marks
from eegsync.cleaning.channels import Channel, bad_sites_cell, judge
from eegsync.cleaning.cross_spectra import clean_stored
from eegsync.cleaning.for_qc import keep_for_qc
from eegsync.cleaning.history import with_history
from eegsync.cleaning.ica import remove_components
from eegsync.cleaning.mains import mains_of, notches
from eegsync.declarations.settings import Cleaning, Located
from eegsync.errors import UnusableRecording
from eegsync.numerics.arrays import FloatArray
from eegsync.qc.notes import Notes
from eegsync.readers.course import Course
from eegsync.readers.cross_spectra import CrossSpectra, NoTimeSeries
from eegsync.readers.online import online_reference
from eegsync.readers.reader import Excerpt, RecordingFile
from eegsync.readers.said import said_of_sites
from eegsync.readers.truncation import blaming
from eegsync.readers.unit_guesses import Guess, settle_unit
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import BREAKS, Mark, Recording, epochs_long_enough, long_enough, pieces_between

VALUES_AT_ONCE = 2**23
SAMPLE_PART_S, SHORTEST_SAMPLE_S = 10, 60

Spans = Sequence[tuple[int, int]]


def sample_of(spans: Spans, sfreq: float, n_channels: int) -> Spans:
    """All of `spans`, or evenly spread parts of it if all would be too much to hold."""
    n_samples = sum(stop - start for start, stop in spans)
    most_samples = max(VALUES_AT_ONCE // n_channels, SHORTEST_SAMPLE_S * sfreq)
    if n_samples <= most_samples:
        return spans
    length = round(SAMPLE_PART_S * sfreq)
    parts = [(first, min(first + length, stop)) for start, stop in spans for first in range(start, stop, length)]
    n_chosen = max(int(len(parts) * most_samples / n_samples), 1)
    chosen = np.linspace(0, len(parts) - 1, n_chosen).round().astype(int)
    return [parts[index] for index in np.unique(chosen)]


@dataclass(frozen=True)
class ChannelCleaner:
    """What is done to each channel by itself: its dropouts and clipping are marked, and its delay and hum removed."""

    file: RecordingFile
    mains_hz: list[float]
    undone: delays.Undone
    detect_clipping: bool

    def of_excerpt(self, excerpt: Excerpt, course: Course) -> Iterator[tuple[str, Channel]]:
        """Clean the channels that have been read, and yield each with its name."""
        sfreq, names = self.file.sfreq, excerpt.names
        sos = notches(self.mains_hz, sfreq)
        marks = [course.marks_of[name] + self._marks(row) for name, row in zip(names, excerpt.signals, strict=True)]

        def breaks_of(row: int) -> list[Mark]:
            return [mark for mark in marks[row] if mark.kind in BREAKS]

        # Most channels break at the same samples, and are filtered together.
        for breaks, group in groupby(range(len(names)), breaks_of):
            rows = list(group)
            pieces = pieces_between(course.marks + breaks, course.n_samples)
            signals = excerpt.signals[rows[0] : rows[-1] + 1]
            if self.undone.in_turn_ms or self.undone.table_ms:
                signals = np.array([self._in_time(names[row], excerpt.signals[row], pieces) for row in rows])
            for row, signal in zip(rows, filters.filtered(signals, sos, sfreq, pieces), strict=True):
                yield names[row], Channel(signal, marks[row])

    def in_blocks(self, names: list[str], spans: Spans, course: Course) -> Iterator[tuple[str, Channel]]:
        """Read and clean as many channels at a time as can be held."""
        step = max(VALUES_AT_ONCE // course.n_samples, 1)
        for first in range(0, len(names), step):
            yield from self.of_excerpt(self.file.read(names[first : first + step], spans), course)

    def _marks(self, signal: FloatArray) -> list[Mark]:
        marks = dropouts.dropouts(signal, self.file.sfreq)
        if self.detect_clipping:
            marks += padded_marks(clipped(signal, self.file.sfreq), self.file.sfreq, "clipping")
        return marks

    def _in_time(self, name: str, signal: FloatArray, pieces: Sequence[slice]) -> FloatArray:
        late_ms = self.undone.of_channel(name, self.file.channels[name])
        return delays.delayed(signal, -late_ms / 1000 * self.file.sfreq, pieces) if late_ms else signal


def _working_sites(file: RecordingFile, dropped: Collection[str]) -> list[str]:
    """The scalp sites that are not dropped. A recording without any is unusable."""
    sites = [name for name in file.sites if name not in dropped]
    if not sites:
        raise UnusableRecording("none of its channels is in working order.")
    return sites


def _check_length(file: RecordingFile, course: Course, min_clean_s: float, notes: Notes) -> None:
    """Note how long the recording and its epochs are, and refuse it if either is too short."""
    seconds, epoch_s = course.n_samples / file.sfreq, file.timeline.epoch_s
    notes.facts["seconds_recorded"] = seconds
    long_enough(seconds, min_clean_s, "it lasts")
    if epoch_s:
        notes.facts["epochs"] = f"{seconds / epoch_s:.0f} of {epoch_s:.3g} s"
        epochs_long_enough(epoch_s)


def _recording_of(source: Located, file: RecordingFile, course: Course, mains_hz: float | None) -> Recording:
    """The recording as yet without sites, since its channels have still to be judged."""
    return Recording(
        source["subject"],
        source["condition"],
        source["recording"],
        sites=[],
        sfreq=file.sfreq,
        n_samples=course.n_samples,
        marks=course.marks,
        events=course.events,
        montage="laplacian" if file.is_laplacian else "referential",
        mains_hz=mains_hz,
        session=source["session"] or None,
        positions=file.positions,
        digitised=file.digitised,
    )


def clean(
    source: Located,
    settings: Cleaning,
    notes: Notes,
    keep: Callable[[str, FloatArray], None],
    unit_guesses: Sequence[Guess] | None = None,
) -> Cleaned:
    """Judge a recording, and give each sound channel to `keep`.

    The channels are float32, in µV, in the recorded reference, and without mains hum. `unit_guesses` are the
    study's; without them, a file that gives no unit is judged by itself.
    """
    overrides.refuse_if_excluded(source, notes)
    try:
        file = RecordingFile(Path(source["file"]), settings["channel_names"], settings["exports"])
    except NoTimeSeries as error:
        stored = CrossSpectra(error.stored, settings["channel_names"], settings["exports"])
        return clean_stored(stored, source, settings, notes, keep)
    if unit_guesses is not None:
        settle_unit(file, Path(source["file"]), settings, unit_guesses, is_url=source["is_url"])

    # Read the part that the study asks for, or a sample of it.
    sfreq, artifacts = file.sfreq, settings["artifacts"]
    notes.facts |= {"sfreq": sfreq, "sites_recorded": len(file.sites)}
    with blaming(file.cut_short):
        spans = file.spans(source["start"], source["stop"], source["annotation"], source["until"])
        course = file.course(spans)
        _check_length(file, course, artifacts["min_clean_s"], notes)
    bad_times = overrides.BadTimes(source["bad_times"], file.timeline, spans)
    course = bad_times.marked(course, artifacts["min_clean_s"], notes)
    sample_spans = sample_of(bad_times.other_spans(), sfreq, len(file.channels))
    sample, sample_course = file.read(list(file.channels), sample_spans), file.course(sample_spans)
    notes.facts |= file.facts()

    # Find the dead channels, the reference and the mains.
    dead_rows = dropouts.dead_channels(sample.signals, sfreq, is_laplacian=file.is_laplacian)
    flat = [sample.names[row] for row in dead_rows]
    said = said_of_sites(file, source["bad_sites"], source["good_sites"])
    online = online_reference(file, spans[0], flat, settings["recorded_reference"])
    dropped = dict.fromkeys(said.bad, "marked bad") | dict.fromkeys(flat, "flat")
    mains = mains_of(sample.of(_working_sites(file, dropped)).signals, sfreq, settings["mains"], file.mains_hz)
    recording = _recording_of(source, file, course, mains.removed_hz[0] if mains.removed_hz else None)
    notes.facts["unit_guessed"] = file.scales.guessed
    notes.remarks += file.warnings + said.remarks + online.remarks + mains.remarks
    notes.facts |= {"recorded_reference": online.name, "mains_hz": recording.mains_hz}
    notes.facts["hum_hz"] = " and ".join(f"{hz:g}" for hz in sorted(mains.hum_hz))

    # Judge the other channels.
    cleaned = Cleaned(recording, dropped=dropped, online=online.electrodes)
    table_ms, delay_remarks = delays.of_table(file, source["delays_ms"])
    undone = delays.Undone(delays.in_turn_ms(settings, recording.condition, file.n_signals, sfreq), table_ms)
    cleaner = ChannelCleaner(file, mains.removed_hz, undone, detect_clipping=artifacts["detect"])
    alive = sample.of([name for name in sample.names if name not in dropped])
    judged = dict(cleaner.of_excerpt(alive, sample_course))
    sample_recording = replace(recording, n_samples=sample_course.n_samples, marks=sample_course.marks)
    saved = judge(cleaned, sample_recording, judged, said.good, artifacts)
    _working_sites(file, cleaned.dropped)
    recording.sites.extend(name for name in judged if name not in cleaned.dropped)
    if len(online.electrodes) == 1 and online.electrodes[0] not in said.bad_in_table:
        # The online reference is flat against itself, which is no fault.
        cleaned.dropped.pop(online.electrodes[0], None)
    notes.facts["bad_sites"] = bad_sites_cell(file.channels, cleaned.dropped)
    overrides.note_channels(file, source, cleaned, saved, notes)
    overrides.note_no_effect(delay_remarks, notes)
    delays.note_undone(table_ms, recording.sites, notes)
    raw = dict(zip(alive.names, alive.signals, strict=True))
    cleaned.recording = with_history(cleaned, file, sample_recording, raw, judged, undone, notes)
    keep_for_qc(file, cleaned, sample, judged, spans, sample_spans, artifacts["tolerance"], notes)

    # Pass on the sound channels at their full length.
    if sample_course.n_samples < course.n_samples:
        channels = cleaner.in_blocks(recording.sites, spans, course)
    else:
        channels = ((name, judged[name]) for name in recording.sites)
    if artifacts["ica"]:
        channels = remove_components(cleaned, dict(channels), settings["seed"], artifacts["min_clean_s"], notes)
    for name, channel in channels:
        cleaned.marks_of[name] = channel.marks
        keep(name, channel.signal)
    return cleaned
