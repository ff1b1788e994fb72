"""What a recording's header and a few of its seconds say."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegsync.cleaning import delays
from eegsync.cleaning.bandwidth import differing_filters
from eegsync.cleaning.cross_spectra import online_of, whole_file
from eegsync.cleaning.dropouts import dead_channels
from eegsync.cleaning.ica import FEWEST_SITES as FEWEST_FOR_ICA
from eegsync.cleaning.mains import mains_of
from eegsync.cleaning.overrides import BadTimes, stored_remarks
from eegsync.cleaning.references import FEWEST_FOR_LAPLACIAN, can_be_given, still_to_do
from eegsync.command.at_hand import file_of, opened
from eegsync.declarations.settings import Cleaning, Reference, StudyKeys
from eegsync.errors import InputError
from eegsync.readers.blocks import Span
from eegsync.readers.cross_spectra import CrossSpectra
from eegsync.readers.online import Online, online_reference, perhaps_online
from eegsync.readers.reader import RecordingFile
from eegsync.readers.said import said_of_sites
from eegsync.readers.truncation import blaming
from eegsync.readers.unit_guesses import Guess, guess_units, settle_unit
from eegsync.readers.units import typical_change
from eegsync.recordings.recording import SHORTEST_PIECE_S, long_enough
from eegsync.recordings.sites import EARS
from eegsync.study.sources import Source
from eegsync.study.study import Study
from eegsync.study.units import sampled_for_unit

GLIMPSE_S = 20
EXCERPT_VALUES, SHORTEST_EXCERPT_S = 2**21, 40
Identity = tuple[str, ...]


class Part(NamedTuple):
    """A start and a stop as the table of recordings gives them, and the share of the recording between them."""

    start: float | None
    stop: float | None
    share: float


WHOLE = Part(None, None, 1.0)


@dataclass(frozen=True)
class Header:
    source: Source
    channels: list[str]
    seconds: float
    highest_hz: float
    online: Online
    annotations: list[str]
    has_triggers: bool
    epoch_s: float | None
    warnings: list[str]
    is_cross_spectra: bool = False
    sfreq: float = 0.0
    highpass_hz: float = 0.0
    change_uv: float = 0.0
    """The typical change within 50 ms, as a measure of the amplitude."""
    excerpt: Part = WHOLE
    """What `check` cleans, if it tries this recording."""
    unbroken_s: float = inf
    """The time in pieces that are long enough to be filtered."""

    def gives(self, site: str, reference: Reference) -> bool:
        reference, zeros = still_to_do(reference, self.online.electrodes)
        return can_be_given(reference, site, self.channels + zeros)

    def can_take(self, config: StudyKeys) -> bool:
        """Its reference and ICA."""
        sites = sum(name not in EARS for name in self.channels)
        no_ica = config["artifacts"]["ica"] and (self.is_cross_spectra or sites < FEWEST_FOR_ICA)
        no_laplacian = config["reference"] == "laplacian" and sites < FEWEST_FOR_LAPLACIAN
        return not (no_ica or no_laplacian or self.lacks_of(config["reference"]))

    def lacks_of(self, reference: Reference) -> list[str]:
        reference, zeros = still_to_do(reference, self.online.electrodes)
        return [name for name in reference if name not in self.channels + zeros] if isinstance(reference, list) else []


def _of_cross_spectra(source: Source, file: CrossSpectra, settings: Cleaning) -> Header:
    whole_file(source.start, source.stop, source.annotation)
    said, online = said_of_sites(file, source.bad_sites, source.good_sites), online_of(file, settings)
    channels = [name for name in file.channels if name not in said.bad + file.flat]
    file.factor(channels)
    warnings = file.warnings + said.remarks + stored_remarks(source.bad_times)
    return Header(source, channels, inf, file.hz[-1], online, [], False, None, warnings, True)


def _excerpt(source: Source, file: RecordingFile, spans: Sequence[Span]) -> Part:
    """All of a recording, or as much of its middle as is quickly cleaned."""
    lengths = [stop - start for start, stop in spans]
    share = max(EXCERPT_VALUES / len(file.channels), SHORTEST_EXCERPT_S * file.sfreq) / sum(lengths)
    if share >= 1:
        return Part(source.start, source.stop, 1.0)
    # Samples that are counted through the spans become the file's.
    edges = np.repeat(np.cumsum([0, *lengths]), 2)[1:-1]
    start, stop = np.interp(sum(lengths) * np.array([1 - share, 1 + share]) / 2, edges, np.ravel(spans))
    return Part(file.timeline.seconds_at(round(start)), file.timeline.seconds_at(round(stop)), share)


def _unbroken_s(file: RecordingFile, spans: Sequence[Span]) -> float:
    course = file.course(spans)
    gaps = sorted(mark.start for mark in course.marks if mark.kind == "gap")
    pieces_s = np.diff([0, *gaps, course.n_samples]) / file.sfreq
    return float(pieces_s[pieces_s >= SHORTEST_PIECE_S].sum())


def read_header(
    source: Source, settings: Cleaning, path: Path | None = None, unit_guesses: Sequence[Guess] | None = None
) -> Header:
    path = path or Path(source.path)
    file = opened(path, settings)
    if isinstance(file, CrossSpectra):
        return _of_cross_spectra(source, file, settings)
    if unit_guesses is not None:
        settle_unit(file, path, settings, unit_guesses, is_url=source.is_url)
    min_clean_s = settings["artifacts"]["min_clean_s"]
    with blaming(file.cut_short):
        spans = file.spans(source.start, source.stop, source.annotation, source.until)
        if file.cut_short:
            long_enough(sum(stop - start for start, stop in spans) / file.sfreq, min_clean_s, "it lasts")
    bad_times = BadTimes(source.bad_times, file.timeline, spans)
    bad_times.check_rest(min_clean_s)
    spans = list(bad_times.other_spans())
    (first, last), half = spans[0], round(GLIMPSE_S * file.sfreq / 2)
    middle = (first + last) // 2
    glimpse = file.read(list(file.channels), [(max(middle - half, first), min(middle + half, last))])
    dead_rows = dead_channels(glimpse.signals, file.sfreq, is_laplacian=file.is_laplacian)
    flat = [glimpse.names[index] for index in dead_rows]
    said = said_of_sites(file, source.bad_sites, source.good_sites)
    online = online_reference(file, spans[0], flat, settings["recorded_reference"])
    warnings = file.warnings + said.remarks + bad_times.remarks + online.remarks
    warnings += mains_of(glimpse.signals, file.sfreq, settings["mains"], file.mains_hz).remarks
    sound = [name for name in file.channels if name not in said.bad + flat]
    highpass_hz, lowpass_hz = file.passband_hz(sound)
    filters_of = {site: file.channel_filters[site] for site in file.sites if site in sound}
    warnings += differing_filters(filters_of)[1] + delays.of_table(file, source.delays_ms)[1]
    if len(flat) == 1 and not online.electrodes:
        warnings.append(f"{flat[0]} is flat; {perhaps_online(flat[0])}")
    return Header(
        source,
        [name for name in file.channels if name not in said.bad and [name] != online.electrodes],
        sum(stop - start for start, stop in spans) / file.sfreq,
        lowpass_hz,
        online,
        [annotation.text for annotation in file.timeline.annotations],
        file.timeline.has_triggers,
        file.timeline.epoch_s,
        warnings,
        sfreq=file.sfreq,
        highpass_hz=highpass_hz,
        change_uv=typical_change(glimpse.signals, file.sfreq),
        unbroken_s=_unbroken_s(file, spans),
        excerpt=_excerpt(source, file, spans),
    )


def guessed_units(study: Study) -> list[Guess]:
    """The run's guesses, from the same files as far as they are at hand."""
    paths = []
    for source in sampled_for_unit(study):
        with contextlib.suppress(InputError):
            paths.append(file_of(source, study))
    return guess_units(paths, study.cleaning)
