"""The stretches of a file that an annotation, a marker or a trigger code stands for."""

import re
from collections.abc import Sequence

from eegsync.arrays import covered, runs
from eegsync.errors import UnusableRecording, did_you_mean, listing
from eegsync.readers.timeline import Annotation, Timeline
from eegsync.recordings.conditions import named_condition
from eegsync.recordings.recording import answers_to

Span = tuple[int, int]

CODE = re.compile(r"(Stimulus/)?S? *0*(\d+)(/\d+)?")
"""A trigger, as a channel or BrainVision has it."""
END = re.compile(r"(.*\W)?(end\w*|stop\w*|finish\w*)(\W.*)?", re.IGNORECASE)
PASSING = re.compile(
    r"Response/.*|SyncStatus/.*|Key\w+ Response.*|(.*[\W_])?(swallow|blink|cough|sneez|yawn|chew|talk|speak|mov|"
    r"muscle|emg|art[ie]fact|eye mov|sigh|nois|drows).*",
    re.IGNORECASE,
)
"""What happens within a block."""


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
    return alike or bool(named_condition(later.text)[0] or END.fullmatch(later.text))


def _passes(opening: Annotation, later: Annotation) -> bool:
    """A block that a trigger began is not ended by a typed comment."""
    return not _surely_ends(opening, later) and bool(CODE.fullmatch(opening.text) or PASSING.fullmatch(later.text))


def _merged(spans: Sequence[Span], n_samples: int) -> list[Span]:
    return [(start, stop) for start, stop in runs(covered(spans, n_samples)).tolist()]


def blocks(timeline: Timeline, wanted: str, until: str = "") -> tuple[list[Span], list[str]]:
    """With a remark if a marker that may be a mere comment has ended one."""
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
    spans, doubtful, at = [], [], 0
    for opening in found:
        while at < len(enders) and enders[at].start <= opening.start:
            at += 1
        later = (enders[index] for index in range(at, len(enders)))
        if not until and opening.stop > opening.start + 1:
            spans.append((opening.start, opening.stop))
        elif ender := next((each for each in later if until or not _passes(opening, each)), None):
            spans.append((opening.start, ender.start))
            if not until and not _surely_ends(opening, ender):
                doubtful.append(f'"{ender.text}" at {ender.start / timeline.sfreq:.1f} s')
        else:
            spans.append((opening.start, end))
    remark = (
        f'"{wanted}" was ended by {listing(doubtful, 4)}; if that is a comment, name the true end in the column until'
    )
    return _merged(spans, end), [remark] * bool(doubtful)
