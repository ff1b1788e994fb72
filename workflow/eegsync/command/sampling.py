"""What `init` learns from inside the files: some headers, the kind of cap, and blocks."""

import contextlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import median

from eegsync.command.headers import Header, read_header
from eegsync.declarations.settings import Cleaning
from eegsync.errors import InputError, UnusableRecording, listing
from eegsync.files.layout import RESOURCES, own_yaml
from eegsync.readers.blocks import CODE, blocks, condition_of
from eegsync.readers.cross_spectra import NoTimeSeries
from eegsync.readers.exports import MissingKeys
from eegsync.readers.files import open_file
from eegsync.readers.reader import RecordingFile
from eegsync.readers.timeline import Timeline
from eegsync.recordings.conditions import CONDITIONS
from eegsync.recordings.labels import standard_map_for
from eegsync.study.schema import default_cleaning
from eegsync.study.sources import Source

HEADERS_READ = 60
"""How many recordings of each condition are opened."""
SHORTEST_BLOCK_S = 8
SHORTEST_CONDITION_S = 20
MOST_SHORT_BLOCKS = 9
SHORT_BLOCK_S = 15
"""More blocks than MOST_SHORT_BLOCKS, mostly shorter than this, are trials."""
MOST_CODES = 8
"""A file with more different codes than this is taken to have trials, and no blocks."""


@dataclass
class Sampled:
    """What some of the recordings show."""

    headers: list[Header] = field(default_factory=list)
    net: str | None = None
    """The standard map that numbered channels suggest."""
    lacks_keys: bool = False
    """Whether some files are exports that cannot be read yet."""

    @property
    def settings(self) -> Cleaning:
        return {**default_cleaning(), "channel_names": own_yaml(RESOURCES / "nets.yaml").get(self.net, {})}


def sample(sources: Sequence[Source], remarks: list[str]) -> Sampled:
    """Read the headers of some recordings of each condition. Raises if none can be used."""
    sampled = Sampled()
    opened_by_condition: Counter[str] = Counter()
    faults: dict[str, str] = {}
    for source in sources:
        if opened_by_condition[source.condition] >= HEADERS_READ:
            continue
        try:
            if not sampled.net:
                with contextlib.suppress(NoTimeSeries):
                    sampled.net = standard_map_for(open_file(Path(source.path)).raw.ch_names)
            sampled.headers.append(read_header(source, sampled.settings))
        except MissingKeys:
            sampled.lacks_keys = True
        except UnusableRecording as error:
            faults[source.path] = f"{Path(source.path).name}: {error}"
            continue
        opened_by_condition[source.condition] += 1
    if not sampled.headers and not sampled.lacks_keys:
        first_fault = next(iter(faults.values()))
        raise InputError(f"None of the {len(sources)} recordings can be used. The first is {first_fault}")
    if faults:
        names = listing((Path(path).name for path in faults), 4)
        remarks.append(f"Warning: {names} cannot be used; `eegsync check` says why.")
    return sampled


def _lasts_as_a_condition(timeline: Timeline, marker_text: str) -> bool:
    """Whether a marker's blocks are long enough together and, unless they are epochs, are no trials."""
    spans, _ = blocks(timeline, marker_text)
    seconds = [(stop - start) / timeline.sfreq for start, stop in spans]
    if sum(seconds) < SHORTEST_CONDITION_S:
        return False
    if timeline.epoching:
        return True
    # A pause makes one trial long, but not most of the time.
    are_long = 2 * sum(length for length in seconds if length >= SHORTEST_BLOCK_S) > sum(seconds)
    return are_long and (len(seconds) <= MOST_SHORT_BLOCKS or median(seconds) >= SHORT_BLOCK_S)


def marker_name(text: str) -> str:
    """A name for the condition that a marker stands for."""
    code = CODE.fullmatch(text)
    if code:
        # Of 65283/3, the second number is the one that was sent.
        return f"code_{(code[3] or code[2]).strip('/')}"
    return re.sub(r"\W+", "_", text)


def timeline_of(source: Source, settings: Cleaning) -> Timeline | None:
    """A recording's markers, unless it cannot be read."""
    try:
        return RecordingFile(Path(source.path), settings["channel_names"]).timeline
    except UnusableRecording:
        return None


def _named_blocks(marker_texts: Sequence[str]) -> dict[str, str]:
    """Marker → condition, for the markers that name one of the papers' conditions."""
    conditions = {text: condition_of(text) for text in marker_texts}
    return {text: condition for text, condition in conditions.items() if condition}


def _unnamed_blocks(timeline: Timeline, marker_texts: Sequence[str]) -> dict[str, str]:
    """Marker → a name for its condition, for the trigger codes or else the epochs' events that last long enough."""
    conditions = {text: marker_name(text) for text in marker_texts if CODE.fullmatch(text)}
    if not conditions and timeline.epoching:
        conditions = {text: marker_name(text) for text in marker_texts}
    if len(conditions) > MOST_CODES:
        return {}
    return {text: condition for text, condition in conditions.items() if _lasts_as_a_condition(timeline, text)}


def _blocks_in(source: Source, settings: Cleaning) -> dict[str, str]:
    """Marker → condition, for the markers that stand for long stretches of a file."""
    timeline = timeline_of(source, settings)
    if timeline is None:
        return {}
    marker_texts = list(dict.fromkeys(marker.text for marker in timeline.markers))
    named = _named_blocks(marker_texts)
    if source.condition in CONDITIONS:
        # A file's name that gives a condition is doubted only if its markers name two.
        return named if len(set(named.values())) > 1 else {}
    if named:
        return named
    unnamed = _unnamed_blocks(timeline, marker_texts)
    return unnamed if len(unnamed) > 1 else {}


def in_blocks(sources: Sequence[Source], sampled: Sampled) -> list[Source]:
    """A source for each block, and each file without blocks as it is. All are opened only if the sample has blocks."""
    with_markers = [header.source for header in sampled.headers if header.annotations or header.has_triggers]
    if not any(_blocks_in(source, sampled.settings) for source in with_markers):
        return list(sources)
    divided = []
    for source in sources:
        conditions = _blocks_in(source, sampled.settings)
        if conditions:
            divided += [replace(source, condition=condition, annotation=text) for text, condition in conditions.items()]
        else:
            divided.append(source)
    return divided
