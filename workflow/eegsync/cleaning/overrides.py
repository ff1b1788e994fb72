"""What the table of recordings decides by hand: exclusions, bad times, and channels to drop or to keep.

Each is noted as a fact of qc.tsv. One that changes nothing is named, since it is most likely a slip.
"""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from eegsync.declarations.settings import Listed
from eegsync.errors import UnusableRecording, listing
from eegsync.numerics.runs import covered, runs
from eegsync.qc.notes import Notes
from eegsync.qc.wording import counted, median_and_range, numbers, times_text
from eegsync.readers.blocks import Span
from eegsync.readers.channel_names import FILLER_WORDS, NamedChannels
from eegsync.readers.course import Course, end_to_end
from eegsync.readers.said import said_of_sites
from eegsync.readers.timeline import Timeline
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import SHORTEST_PIECE_S, Mark, long_enough

Times = Sequence[tuple[float, float]]


def refuse_if_excluded(source: Listed, notes: Notes) -> None:
    if source["exclude"]:
        notes.facts["exclude"] = source["exclude"]
        raise UnusableRecording(f"excluded by hand ({source['exclude']}).")


def note_no_effect(remarks: Sequence[str], notes: Notes) -> None:
    """Add to the remarks, and to the cell `overrides_without_effect`."""
    if remarks:
        notes.remarks += [remark for remark in remarks if remark not in notes.remarks]
        earlier = notes.facts.get("overrides_without_effect")
        notes.facts["overrides_without_effect"] = "; ".join([earlier, *remarks] if earlier else remarks)


class BadTimes:
    """A row's `bad_times`, laid on the `spans` of the file's samples that the row uses."""

    def __init__(self, times: Times, timeline: Timeline, spans: Sequence[Span]) -> None:
        self._timeline, self._spans = timeline, spans
        self._bad_spans: list[Span] = []
        self.applied: list[tuple[float, float]] = []
        self.remarks: list[str] = []
        end_s = timeline.seconds_at(timeline.n_samples)
        for start_s, stop_s in times:
            start, stop = (timeline.sample_at(min(seconds, end_s)) for seconds in (start_s, stop_s))
            if any(max(start, first) < min(stop, last) for first, last in spans):
                self._bad_spans.append((start, stop))
                self.applied.append((start_s, min(stop_s, end_s)))
                continue
            if start_s >= end_s:
                cause = f"the file ends at {end_s:g} s"
            elif start == stop:
                cause = "the file has no sample there"
            else:
                cause = "it lies outside this row's part of the file (its seconds count from the file's beginning)"
            stop_text = "end" if math.isinf(stop_s) else f"{stop_s:g}"
            self.remarks.append(f"bad_times {start_s:g}-{stop_text} has no effect: {cause}")

    def other_spans(self) -> Sequence[Span]:
        """The row's samples without the bad ones. Channels are judged on these, so bad times can save a channel."""
        if not self._bad_spans:
            return self._spans
        n_samples = self._timeline.n_samples
        is_kept = covered(self._spans, n_samples) & ~covered(self._bad_spans, n_samples)
        return [(start, stop) for start, stop in runs(is_kept).tolist()]

    def marks(self) -> list[Mark]:
        """In the samples of the row's spans, put end to end."""
        if not self._bad_spans:
            return []
        is_bad = covered(self._bad_spans, self._timeline.n_samples)
        marks = []
        for start, stop, shift in end_to_end(self._spans, self._timeline.n_samples):
            spans = (runs(is_bad[start:stop]) + start + shift).tolist()
            marks += [Mark(first, last, "bad_times") for first, last in spans]
        return marks

    @property
    def seconds(self) -> float:
        return sum(mark.stop - mark.start for mark in self.marks()) / self._timeline.sfreq

    def check_rest(self, min_clean_s: float) -> None:
        """Refuse the recording if its bad times leave too little of it."""
        if not self.applied:
            return
        seconds = sum(stop - start for start, stop in self.other_spans()) / self._timeline.sfreq
        long_enough(seconds, max(min_clean_s, SHORTEST_PIECE_S), "without its bad_times it has")

    def marked(self, course: Course, min_clean_s: float, notes: Notes) -> Course:
        """The course of the row's spans with the bad times as marks, which are also noted."""
        note_no_effect(self.remarks, notes)
        if self.applied:
            notes.facts |= {"bad_times": times_text(self.applied), "seconds_marked_by_hand": self.seconds}
        self.check_rest(min_clean_s)
        return course._replace(marks=course.marks + self.marks())


def _not_eeg(file: NamedChannels, column: str, cell: str) -> list[str]:
    """Name the entries of a cell that are a channel which is never measured, such as an ECG."""
    entries = [entry.strip() for entry in re.findall(r"[^,;|\[\]()'\"]+", cell)]
    not_eeg = [entry for entry in entries if entry.casefold() not in FILLER_WORDS and not any(file.channels_in(entry))]
    return [f"{column} has no effect on {listing(not_eeg)} (not read as EEG)"] if not_eeg else []


def _why_good_has_no_effect(name: str, cleaned: Cleaned, bad_in_table: Collection[str]) -> str:
    if name in bad_in_table:
        return "also in bad_sites"
    if name in cleaned.dropped:
        return f"{cleaned.dropped[name]}, so there is nothing to keep"
    partners = [other for pair in cleaned.twins if name in pair for other in pair if other != name]
    if partners:
        return f"bridged with {' and '.join(partners)}: name both"
    return "it would be kept anyway"


def note_channels(file: NamedChannels, source: Listed, cleaned: Cleaned, saved: Collection[str], notes: Notes) -> None:
    """Note what `bad_sites` and `good_sites` did. `saved` are the faulty channels that `good_sites` kept."""
    said = said_of_sites(file, source["bad_sites"], source["good_sites"])
    bad = said.bad_in_table
    keeps_all = source["good_sites"].casefold() == "all"
    good = list(file.channels) if keeps_all else list(dict.fromkeys(file.channels_in(source["good_sites"])[0]))
    lost = set(cleaned.dropped).union(*cleaned.twins)
    kept = [name for name in good if name not in lost and (name in saved or name in file.marked_bad)]
    if bad:
        notes.facts["dropped_by_hand"] = ", ".join(name for name in file.channels if name in bad)
    if kept:
        notes.facts["kept_by_hand"] = ", ".join(kept)

    remarks = said.remarks + _not_eeg(file, "bad_sites", source["bad_sites"])
    if keeps_all:
        in_vain = [name for name in good if name in lost and name not in bad]
        if not kept and not in_vain:
            remarks.append("good_sites has no effect: no channel would be dropped")
    else:
        in_vain = [name for name in good if name not in kept]
        remarks += _not_eeg(file, "good_sites", source["good_sites"])
    remarks += [
        f"good_sites has no effect on {name} ({_why_good_has_no_effect(name, cleaned, bad)})" for name in in_vain
    ]
    note_no_effect(remarks, notes)


def stored_remarks(bad_times: Times) -> list[str]:
    return ["bad_times has no effect: stored cross-spectra have no time course"] if bad_times else []


def methods_text(columns: Mapping[str, Iterable[str]]) -> str:
    """Say what was marked, dropped and kept by hand. `columns` are those of qc.tsv, for the recordings in use."""
    sentences = []
    seconds = numbers(columns.get("seconds_marked_by_hand", []))
    if seconds:
        sentences.append(
            f"Bad stretches were marked by hand in {counted(len(seconds), 'recording')} "
            f"({median_and_range(seconds, ' s')}), and left out before any other step."
        )
    for column, verb in (("dropped_by_hand", "dropped by hand"), ("kept_by_hand", "kept by hand despite a fault")):
        counts = [len(cell.split(", ")) for cell in columns.get(column, []) if cell]
        if counts:
            channels = counted(sum(counts), "channel was", "channels were")
            sentences.append(f"In {counted(len(counts), 'recording')}, {channels} {verb}.")
    return " ".join(sentences)
