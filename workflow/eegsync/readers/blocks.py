"""The stretches of a file that an annotation, a marker or a trigger code stands for."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from eegsync.errors import UnusableRecording, did_you_mean, listing
from eegsync.numerics.runs import covered, runs
from eegsync.readers.opened import Epoching
from eegsync.readers.timeline import Annotation, Timeline
from eegsync.recordings.conditions import named_condition
from eegsync.recordings.recording import answers_to

Span = tuple[int, int]

CODE = re.compile(r"(Stimulus/)?(?:S|DIN|DI(?=\d\d$)|D(?=\d{3}$))? *0*(\d+)(/\d+)?")
"""A trigger code, as a trigger channel, BrainVision or EGI (DIN1, DI10, D100) has it. Group 2 is its number."""
END_WORD = re.compile(r"end\w*|stop\w*|finish\w*|off(set)?")
FILLER_WORD = re.compile(r"comment|stimulus|start\w*|begin\w*|on(set)?|rest(ing)?|state|block|condition|of|eyes?|\d+")
"""Words that may stand beside a condition's name."""
INCIDENT_WORD = re.compile(
    r"(swallow|blink|cough|sneez|yawn|chew|talk|speak|sigh|drows)\w*|mov(e|es|ed|ing|ements?)|muscle|emg|art[ie]facts?"
    r"|nois[ey]"
)
"""Words for what happens within a block, and does not end it."""
INCIDENT_FILLER_WORD = re.compile(r"comment|pt|patient|subject|participant|eyes?|head|body|jaw|is|slight\w*|some")
"""Words that may stand beside an incident, as in "patient is talking"."""
RESPONSE = re.compile(r"Response/.*|SyncStatus/.*|Key\w+ Response.*")
LONGEST_INSTANT_S = 1
"""A marker that lasts no longer than this marks a moment, and its duration is not that of a block."""


class _Doubt(NamedTuple):
    """A marker that may or may not end a block, and how it was taken."""

    marker: Annotation
    ended_block: bool


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def condition_of(text: str) -> str | None:
    """The papers' condition that a marker begins. Neither "EO end" nor "door open" begins one."""
    condition, other_text = named_condition(text)
    if all(FILLER_WORD.fullmatch(word) for word in _words(other_text)):
        return condition
    return None


def _is_incident(text: str) -> bool:
    """Whether a marker notes something within a block, such as a key press or a cough."""
    if RESPONSE.fullmatch(text):
        return True
    words = [word for word in _words(text) if not INCIDENT_FILLER_WORD.fullmatch(word)]
    return bool(words) and all(INCIDENT_WORD.fullmatch(word) for word in words)


def _code_number(text: str) -> str | None:
    code = CODE.fullmatch(text)
    return code[2] if code else None


def _markers_named(wanted: str, markers: Sequence[Annotation]) -> list[Annotation]:
    """The markers of this name. Raises if there are none.

    The whole text is tried first, then a part between slashes, then any letter case, and last the number of a code,
    such as 2 for BrainVision's "Stimulus/S  2".
    """
    matches = (
        [marker for marker in markers if marker.text == wanted]
        or [marker for marker in markers if answers_to(marker.text, wanted)]
        or [marker for marker in markers if answers_to(marker.text.casefold(), wanted.casefold())]
        or [marker for marker in markers if _code_number(marker.text) == wanted]
    )
    if not matches:
        texts = sorted({marker.text for marker in markers})
        raise UnusableRecording(
            f'it has no annotation or trigger "{wanted}".{did_you_mean(wanted, texts)} '
            f"It has {listing(texts, 30) or 'none'}."
        )
    return matches


def _surely_ends(opening: Annotation, later: Annotation) -> bool:
    """Whether the later marker repeats the opening one, is the next code, begins a condition, or says "end"."""
    both_are_codes = CODE.fullmatch(opening.text) and CODE.fullmatch(later.text)
    if later.text == opening.text or both_are_codes or condition_of(later.text):
        return True
    return any(END_WORD.fullmatch(word) for word in _words(later.text))


def _end_of_block(opening: Annotation, later_markers: Iterable[Annotation], doubts: list[_Doubt]) -> int | None:
    """The sample at which a later marker ends the block, if any does. Unclear markers are added to `doubts`.

    A text that may be a mere comment ends a block that a text began, but not one that a code began.
    """
    begun_by_text = not CODE.fullmatch(opening.text)
    for _, group in groupby(later_markers, key=lambda marker: marker.start):
        simultaneous = list(group)
        sample = simultaneous[0].start
        if any(_surely_ends(opening, marker) for marker in simultaneous):
            return sample
        unclear = [marker for marker in simultaneous if not _is_incident(marker.text)]
        if unclear:
            doubts.append(_Doubt(unclear[0], ended_block=begun_by_text))
            if begun_by_text:
                return sample
    return None


def _remarks_on(doubts: Sequence[_Doubt], wanted: str, sfreq: float) -> list[str]:
    if not doubts:
        return []
    outcome = "was ended by" if doubts[0].ended_block else "goes on past"
    markers = listing((f'"{marker.text}" at {marker.start / sfreq:.1f} s' for marker, _ in doubts), 4)
    return [f'"{wanted}" {outcome} {markers}; if that is wrong, name its end in the column until']


def _epochs_with(markers: Sequence[Annotation], epoching: Epoching) -> list[Span]:
    """The epochs that were cut around these markers or, if none was, the epochs that hold them."""
    length = epoching.length
    # An epoch can also hold its neighbours' events.
    time_locked = [marker for marker in markers if abs(marker.start % length - epoching.event_sample) <= 1]
    starts = sorted({marker.start - marker.start % length for marker in time_locked or markers})
    return [(start, start + length) for start in starts]


def _merged(spans: Sequence[Span], n_samples: int) -> list[Span]:
    return [(start, stop) for start, stop in runs(covered(spans, n_samples)).tolist()]


def blocks(timeline: Timeline, wanted: str, until: str = "") -> tuple[list[Span], list[str]]:
    """The spans that the markers named `wanted` begin, and a remark where it is unclear what ends one.

    A block ends at the next marker named `until`, if that is given. Otherwise it is the marker's epoch, or lasts as
    long as its marker, or goes on to the next marker that ends it.
    """
    epoching = timeline.epoching
    n_samples = timeline.n_samples
    openings = _markers_named(wanted, timeline.markers)
    if epoching and not until and all(marker.stop - marker.start <= epoching.length for marker in openings):
        return _merged(_epochs_with(openings, epoching), n_samples), []

    closings = _markers_named(until, timeline.markers) if until else timeline.markers
    closing_starts = [marker.start for marker in closings]
    spans = []
    doubts: list[_Doubt] = []
    for opening in openings:
        first_later = bisect_right(closing_starts, opening.start)
        # A slice would copy thousands of markers for each opening, and mostly the first one is enough.
        later_markers = (closings[index] for index in range(first_later, len(closings)))
        if until:
            stop = next((marker.start for marker in later_markers), n_samples)
        elif opening.stop - opening.start > LONGEST_INSTANT_S * timeline.sfreq:
            stop = opening.stop
        else:
            stop = _end_of_block(opening, later_markers, doubts) or n_samples
        spans.append((opening.start, stop))
    return _merged(spans, n_samples), _remarks_on(doubts, wanted, timeline.sfreq)
