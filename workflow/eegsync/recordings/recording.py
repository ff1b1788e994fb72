"""What is known about a clean recording, apart from its samples."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eegsync.errors import UnusableRecording, did_you_mean, listing
from eegsync.numerics.arrays import BoolArray, IntArray
from eegsync.numerics.runs import covered, runs

BREAKS = ("gap", "missing", "flat", "bad_times")
"""The kinds of mark that hold no signal to use. The pieces between them are filtered apart."""
SHORTEST_PIECE_S = 1
"""A shorter piece cannot be filtered, and counts as marked."""


class Mark(NamedTuple):
    """A bad stretch, in samples. A gap in time has no samples, so its start is its stop."""

    start: int
    stop: int
    kind: str

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.stop


class Event(NamedTuple):
    """A named moment, such as a stimulus."""

    sample: int
    name: str


class Note(NamedTuple):
    """An annotation as a file has it, on the recording's clock."""

    onset_s: float
    duration_s: float
    text: str
    channels: tuple[str, ...] = ()
    """The labels of the channels that it concerns. It concerns all if there are none."""


def answers_to(name: str, wanted: str) -> bool:
    """An event answers to its whole name or to a part between slashes, as BrainVision's "Stimulus/S  1" to "S 1"."""
    name, wanted = "".join(name.split()), "".join(wanted.split())
    return bool(wanted) and wanted in (name, *name.split("/"))


def no_such_event(wanted: str, event_names: Iterable[str]) -> str:
    """What to say of a recording that has `event_names`, but not the wanted event."""
    names = sorted(set(event_names))
    return f'it has no event "{wanted}".{did_you_mean(wanted, names)} It has {listing(names, 30) or "none"}'


def long_enough(seconds: float, needed: float, what: str) -> None:
    """Refuse a recording with too few seconds. `what` begins the message, as in "it lasts"."""
    if seconds < needed:
        raise UnusableRecording(f"{what} {seconds:.1f} s, and artifacts.min_clean_s asks for {needed:g} s.")


def epochs_long_enough(seconds: float) -> None:
    """Refuse a recording whose epochs are too short to be filtered."""
    if seconds < SHORTEST_PIECE_S:
        raise UnusableRecording(f"its epochs last {seconds:.2f} s, and the filters need {SHORTEST_PIECE_S} s.")


def spans_by_kind(marks: Iterable[Mark]) -> dict[str, list[tuple[int, int]]]:
    """The start and stop of the marks of each kind, with the kinds in alphabetical order."""
    spans = defaultdict(list)
    for mark in marks:
        spans[mark.kind].append(mark.span)
    return dict(sorted(spans.items()))


def joined(marks: Iterable[Mark], n_samples: int) -> list[Mark]:
    """Several channels' marks, with those of a kind that overlap made one."""
    merged = []
    for kind, spans in spans_by_kind(marks).items():
        merged += [Mark(start, stop, kind) for start, stop in runs(covered(spans, n_samples)).tolist()]
    return merged


def pieces_between(marks: list[Mark], n_samples: int) -> list[slice]:
    """The unbroken pieces of signal."""
    breaks = [mark.span for mark in marks if mark.kind in BREAKS]
    # A gap covers no sample, and so has to cut the run that it lies in.
    cuts = sorted({start for start, _ in breaks})
    pieces = []
    for start, stop in runs(~covered(breaks, n_samples)).tolist():
        inner_cuts = map(int, cuts[bisect_right(cuts, start) : bisect_left(cuts, stop)])
        pieces += [slice(first, last) for first, last in pairwise([start, *inner_cuts, stop])]
    return pieces


def empties(highpass_hz: float, low_hz: float, high_hz: float) -> bool:
    """Whether a high-pass takes more than half of a band."""
    return highpass_hz > (low_hz + high_hz) / 2


@dataclass(frozen=True)
class Recording:
    """One recording's sites, sampling rate, marks and events. Its samples are kept apart from it."""

    shortest_piece_s: ClassVar[float] = SHORTEST_PIECE_S
    """`good` leaves out a shorter piece. A subclass for signals that are never filtered can set this to 0."""

    subject: str
    condition: str
    recording: str
    sites: list[str]
    sfreq: float
    n_samples: int
    marks: list[Mark] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    montage: str = "referential"
    lowpass_hz: float = np.inf
    mains_hz: float | None = None
    session: str | None = None
    positions: dict[str, list[float]] = field(default_factory=dict)
    """Unit vectors of all sites of a net that has numbered ones; else empty."""
    stored_hz: list[float] = field(default_factory=list)
    """The frequencies of stored cross-spectra, which have no samples; else empty."""
    stored_windows: int | None = None
    highpass_hz: float = 0.0
    coarse: dict[str, list[float]] = field(default_factory=dict)
    """For each site whose steps are coarse: the step in µV, and the frequency above which rounding drowns it."""
    digitised: dict[str, list[float]] = field(default_factory=dict)
    """The sites' positions as they came with it, in any unit. Only sources use them."""

    @property
    def identity(self) -> tuple[str, str, str]:
        return self.subject, self.condition, self.recording

    @property
    def pieces(self) -> list[slice]:
        """The unbroken pieces of signal, between gaps and missing or flat stretches."""
        return pieces_between(self.marks, self.n_samples)

    def good(self, margin_s: float = 0.0) -> BoolArray:
        """The samples that lie at least `margin_s` from every mark and from the recording's ends."""
        spans = [(0, 0), (self.n_samples, self.n_samples), *(mark.span for mark in self.marks)]
        shortest = self.shortest_piece_s * self.sfreq
        spans += [(piece.start, piece.stop) for piece in self.pieces if piece.stop - piece.start < shortest]
        return ~covered(spans, self.n_samples, int(np.ceil(margin_s * self.sfreq)))

    def clear(self, starts: IntArray, length: int) -> BoolArray:
        """Which windows of `length` samples lie inside the recording and touch no mark."""
        is_clear = (starts >= 0) & (starts + length <= self.n_samples)
        # Of the marks that begin before a window ends, the one that reaches farthest must end before it begins.
        spans = np.array(sorted(mark.span for mark in self.marks), int).reshape(-1, 2)
        farthest = np.maximum.accumulate(np.append(0, spans[:, 1]))
        return np.asarray(is_clear & (farthest[np.searchsorted(spans[:, 0], starts + length)] <= starts))

    def seconds_in(self, spans: ArrayLike) -> float:
        """The time that lies in any of the (start, stop) spans of samples."""
        return float(covered(spans, self.n_samples).sum() / self.sfreq)

    def pieces_under(self, seconds: float, what: str) -> str:
        """The cause to give where no unbroken piece is as long as `what` needs; else nothing."""
        longest = max((piece.stop - piece.start for piece in self.pieces), default=0) / self.sfreq
        cause = f"its epochs or unbroken pieces last {longest:.3g} s at most, and {what} {seconds:.3g} s"
        return cause if longest < seconds else ""

    @property
    def clean_seconds(self) -> float:
        """The unmarked time. It is NaN for cross-spectra of an unknown number of windows."""
        if self.stored_hz:
            return float((self.stored_windows or np.nan) / np.median(np.diff(self.stored_hz)))
        return float(self.good().sum() / self.sfreq)

    @property
    def highest_hz(self) -> float:
        """The highest frequency that the signals can hold."""
        return min(self.sfreq / 2, self.lowpass_hz)

    def is_emptied_below(self, low_hz: float, high_hz: float) -> bool:
        """Whether its high-pass has emptied a band."""
        return empties(self.highpass_hz, low_hz, high_hz)
