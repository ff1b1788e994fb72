"""The stretches of a file that an annotation, a marker or a trigger code stands for."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import groupby

from eegsync.errors import UnusableRecording, did_you_mean, listing
from eegsync.numerics.runs import covered, runs
from eegsync.readers.timeline import Annotation, Timeline
from eegsync.recordings.conditions import named_condition
from eegsync.recordings.recording import answers_to

Span = tuple[int, int]

CODE = re.compile(r"(Stimulus/)?S? *0*(\d+)(/\d+)?")
"""A trigger, as a channel or BrainVision has it."""
END = re.compile(r"end\w*|stop\w*|finish\w*|off(set)?")
AROUND = re.compile(r"comment|stimulus|start\w*|begin\w*|on(set)?|rest(ing)?|state|block|condition|of|eyes?|\d+")
"""Words that may stand beside a condition's name."""
ASIDE = re.compile(
    r"(swallow|blink|cough|sneez|yawn|chew|talk|speak|sigh|drows)\w*|mov(e|es|ed|ing|ements?)|muscle|emg|art[ie]facts?"
    r"|nois[ey]"
)
"""What happens within a block."""
WHO = re.compile(r"comment|pt|patient|subject|participant|eyes?|head|body|jaw|is|slight\w*|some")
RESPONSE = re.compile(r"Response/.*|SyncStatus/.*|Key\w+ Response.*")
TOKEN_S = 1
"""A marker that lasts no longer has no duration of its own."""


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def condition_of(text: str) -> str | None:
    """The papers' condition that a marker begins. Neither "EO end" nor "door open" begins one."""
    condition, others = named_condition(text)
    return condition if all(map(AROUND.fullmatch, _words(others))) else None


def _is_aside(text: str) -> bool:
    words = [word for word in _words(text) if not WHO.fullmatch(word)]
    return bool(RESPONSE.fullmatch(text) or (words and all(map(ASIDE.fullmatch, words))))


def _called(wanted: str, markers: Sequence[Annotation]) -> list[Annotation]:
    """By the whole text; failing that by a part, in any letter case, and 2 for BrainVision's "Stimulus/S  2"."""
    ways = (
        [each for each in markers if each.text == wanted],
        [each for each in markers if answers_to(each.text, wanted)],
        [each for each in markers if answers_to(each.text.casefold(), wanted.casefold())],
        [each for each in markers if (code := CODE.fullmatch(each.text)) and code[2] == wanted],
    )
    return next(filter(None, ways), [])


def _found(wanted: str, markers: Sequence[Annotation]) -> list[Annotation]:
    if not (found := _called(wanted, markers)):
        texts = sorted({each.text for each in markers})
        raise UnusableRecording(
            f'it has no annotation or trigger "{wanted}".{did_you_mean(wanted, texts)} '
            f"It has {listing(texts, 30) or 'none'}."
        )
    return found


def _surely_ends(opening: Annotation, later: Annotation) -> bool:
    alike = later.text == opening.text or bool(CODE.fullmatch(opening.text) and CODE.fullmatch(later.text))
    return alike or bool(condition_of(later.text)) or any(map(END.fullmatch, _words(later.text)))


def _end_of(opening: Annotation, later: Iterable[Annotation], doubts: list[tuple[str, Annotation]]) -> int | None:
    """A text that may be a mere comment ends a block that a text began, but not one that a code began."""
    for _, own in groupby(later, key=lambda each: each.start):
        start = (markers := list(own))[0].start
        if any(_surely_ends(opening, each) for each in markers):
            return start
        if unknown := [each for each in markers if not _is_aside(each.text)]:
            doubts.append(("goes on past" if (by_code := CODE.fullmatch(opening.text)) else "was ended by", unknown[0]))
            if not by_code:
                return start
    return None


def _merged(spans: Sequence[Span], n_samples: int) -> list[Span]:
    return [(start, stop) for start, stop in runs(covered(spans, n_samples)).tolist()]


def blocks(timeline: Timeline, wanted: str, until: str = "") -> tuple[list[Span], list[str]]:
    """With a remark where a marker may or may not end one."""
    markers, end = timeline.markers, timeline.n_samples
    found = _found(wanted, markers)
    if (
        (epoching := timeline.epoching)
        and not until
        and all(each.stop - each.start <= epoching.length for each in found)
    ):
        # An epoch can also hold its neighbours' events, so those that it was cut around go first.
        found = [each for each in found if abs(each.start % epoching.length - epoching.zero) <= 1] or found
        firsts = sorted({each.start - each.start % epoching.length for each in found})
        return _merged([(first, first + epoching.length) for first in firsts], end), []
    enders = _found(until, markers) if until else markers
    starts, spans, doubts = [each.start for each in enders], [], list[tuple[str, Annotation]]()
    for opening in found:
        later = map(enders.__getitem__, range(bisect_right(starts, opening.start), len(enders)))
        if until:
            spans.append((opening.start, next((each.start for each in later), end)))
        elif opening.stop - opening.start > TOKEN_S * timeline.sfreq:
            spans.append((opening.start, opening.stop))
        else:
            spans.append((opening.start, _end_of(opening, later, doubts) or end))
    places = listing((f'"{each.text}" at {each.start / timeline.sfreq:.1f} s' for _, each in doubts), 4)
    remarks = [
        f'"{wanted}" {how} {places}; if that is wrong, name its end in the column until' for how, _ in doubts[:1]
    ]
    return _merged(spans, end), remarks
