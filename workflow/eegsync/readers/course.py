"""Some spans of a file put end to end, and where the file's marks and events then lie."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from eegsync.numerics.runs import covered, runs
from eegsync.readers.blocks import Span
from eegsync.readers.channel_names import NamedChannels
from eegsync.readers.timeline import Timeline
from eegsync.recordings.recording import Event, Mark


class Course(NamedTuple):
    """The length, marks and events of spans that were put end to end."""

    n_samples: int
    marks: list[Mark]
    events: list[Event]
    marks_of: dict[str, list[Mark]]
    """The marks that concern one channel."""


class ShiftedSpan(NamedTuple):
    """A span in the file's samples, and how far it moves when the spans are put end to end."""

    start: int
    stop: int
    shift: int


def end_to_end(spans: Sequence[Span], n_samples: int) -> list[ShiftedSpan]:
    """The spans in order, with those that touch or overlap made one. `n_samples` is the file's length."""
    shifted_spans = []
    filled = 0
    for start, stop in runs(covered(spans, n_samples)).tolist():
        shifted_spans.append(ShiftedSpan(start, stop, shift=filled - start))
        filled += stop - start
    return shifted_spans


def course_of(spans: Sequence[Span], timeline: Timeline, file: NamedChannels) -> Course:
    """The marks and events within the spans. A gap stands where two spans meet, and at every joint of the file."""
    file_marks = timeline.marks()
    file_events = timeline.events()
    marks_by_labels: defaultdict[tuple[str, ...], list[Mark]] = defaultdict(list)
    events = []
    filled = 0
    for start, stop, shift in end_to_end(spans, timeline.n_samples):
        if filled > 0:
            marks_by_labels[()].append(Mark(filled, filled, "gap"))
        for mark, labels in file_marks:
            if mark.start < stop and mark.stop > start:
                shifted = Mark(max(mark.start, start) + shift, min(mark.stop, stop) + shift, mark.kind)
                marks_by_labels[labels].append(shifted)
        events += [Event(sample + shift, name) for sample, name in file_events if start <= sample < stop]
        filled = stop + shift

    common_marks = marks_by_labels.pop((), [])
    channel_marks: dict[str, list[Mark]] = {name: [] for name in file.channels}
    for labels, marks in marks_by_labels.items():
        names, unknown_words = file.channels_in(",".join(labels))
        if unknown_words:
            # A mark on a channel that cannot be found may be on any.
            common_marks += marks
        else:
            for name in names:
                channel_marks[name] += marks
    return Course(filled, common_marks, events, channel_marks)
