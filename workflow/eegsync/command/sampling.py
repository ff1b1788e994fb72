"""What `init` learns from inside the files: some headers, the kind of cap, and blocks."""

import contextlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from eegsync.command.headers import Header, read_header
from eegsync.declarations.settings import Cleaning
from eegsync.errors import InputError, UnusableRecording
from eegsync.files.layout import RESOURCES, own_yaml
from eegsync.readers.blocks import CODE, blocks, condition_of
from eegsync.readers.cross_spectra import NoTimeSeries
from eegsync.readers.exports import MissingKeys
from eegsync.readers.files import open_file
from eegsync.readers.reader import RecordingFile
from eegsync.recordings.conditions import CONDITIONS
from eegsync.recordings.labels import standard_map_for
from eegsync.study.schema import default_cleaning
from eegsync.study.sources import Source

HEADERS_READ = 60
SHORTEST_BLOCK_S, SHORTEST_CONDITION_S, MOST_CODES = 8, 20, 8


@dataclass
class Sampled:
    headers: list[Header] = field(default_factory=list)
    net: str | None = None
    """The standard map that numbered channels suggest."""
    lacks_keys: bool = False
    """Some files are exports that cannot be read yet."""

    @property
    def settings(self) -> Cleaning:
        return {**default_cleaning(), "channel_names": own_yaml(RESOURCES / "nets.yaml").get(self.net, {})}


def sample(sources: Sequence[Source], said: list[str]) -> Sampled:
    """From some recordings of each condition."""
    seen: Counter[str] = Counter()
    found, causes = Sampled(), []
    for source in sources:
        if seen[source.condition] < HEADERS_READ:
            try:
                with contextlib.suppress(NoTimeSeries):
                    found.net = found.net or standard_map_for(open_file(Path(source.path)).raw.ch_names)
                found.headers.append(read_header(source, found.settings))
            except MissingKeys:
                found.lacks_keys = True
            except UnusableRecording as error:
                causes.append(f"{Path(source.path).name}: {error}")
                continue
            seen[source.condition] += 1
    if not found.headers and not found.lacks_keys:
        raise InputError(f"None of the {len(sources)} recordings can be used. The first is {causes[0]}")
    said += [f"{len(causes)} recordings cannot be used; `eegsync check` says why."] * bool(causes)
    return found


def _blocks_in(source: Source, settings: Cleaning) -> dict[str, str]:
    """Marker → condition, for the markers that stand for long stretches of a file."""
    try:
        timeline = RecordingFile(Path(source.path), settings["channel_names"]).timeline
    except UnusableRecording:
        return {}
    texts = list(dict.fromkeys(marker.text for marker in timeline.markers))
    named = {text: condition for text in texts if (condition := condition_of(text))}
    codes = {text: f"code_{(code[3] or code[2]).strip('/')}" for text in texts if (code := CODE.fullmatch(text))}
    kinds = {text: re.sub(r"\W+", "_", text) for text in texts if timeline.epoching}
    lasting = {}
    for text, condition in (named or (others if len(others := codes or kinds) <= MOST_CODES else {})).items():
        seconds = [(stop - start) / timeline.sfreq for start, stop in blocks(timeline, text)[0]]
        if named or (sum(seconds) >= SHORTEST_CONDITION_S and (timeline.epoching or max(seconds) >= SHORTEST_BLOCK_S)):
            lasting[text] = condition
    # A file's name that gives a condition is doubted only if the file names two.
    if source.condition in CONDITIONS:
        return lasting if len(set(named.values())) > 1 else {}
    return lasting if named or len(lasting) > 1 else {}


def in_blocks(sources: Sequence[Source], sampled: Sampled) -> list[Source]:
    """A source for each block. All files are opened only if the sample has blocks."""
    marked = [header.source for header in sampled.headers if header.annotations or header.has_triggers]
    if not any(_blocks_in(source, sampled.settings) for source in marked):
        return list(sources)
    found = []
    for source in sources:
        own = _blocks_in(source, sampled.settings)
        found += [replace(source, condition=condition, annotation=text) for text, condition in own.items()] or [source]
    return found
