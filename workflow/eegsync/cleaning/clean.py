"""What is true of a recording, found once for all analyses: its reference, its sound channels and the mains.

A long recording is judged on a sample, and then passed on a few channels at a time.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from eegsync.cleaning import dropouts, filters
from eegsync.cleaning.artifacts import clipped, padded_marks
from eegsync.cleaning.channels import Channel, bad_sites_cell, judge, said_of_sites
from eegsync.cleaning.cross_spectra import clean_stored
from eegsync.cleaning.delays import channel_delay, delayed
from eegsync.cleaning.ica import remove_components
from eegsync.cleaning.mains import mains_of, notches
from eegsync.declarations.settings import Cleaning, Located
from eegsync.errors import UnusableRecording
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.runs import covered
from eegsync.qc.notes import Notes
from eegsync.qc.picture import as_read, before_and_after, head_picture
from eegsync.readers.cross_spectra import CrossSpectra, NoTimeSeries
from eegsync.readers.online import online_reference
from eegsync.readers.reader import Course, Excerpt, RecordingFile
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import BREAKS, Recording, epochs_long_enough, long_enough, pieces_between

VALUES_AT_ONCE = 2**23
SAMPLE_PART_S, SHORTEST_SAMPLE_S = 10, 60

Spans = Sequence[tuple[int, int]]


def sample_of(spans: Spans, sfreq: float, n_channels: int) -> Spans:
    """All of `spans`, or if that is too much to hold, evenly spread parts."""
    part = round(SAMPLE_PART_S * sfreq)
    room = max(VALUES_AT_ONCE // n_channels, SHORTEST_SAMPLE_S * sfreq)
    if (length := sum(stop - start for start, stop in spans)) <= room:
        return spans
    parts = [(first, min(first + part, stop)) for start, stop in spans for first in range(start, stop, part)]
    chosen = np.linspace(0, len(parts) - 1, max(int(len(parts) * room / length), 1))
    return [parts[index] for index in np.unique(chosen.round().astype(int))]


def _blocks(file: RecordingFile, names: list[str], spans: Spans, n_samples: int) -> Iterator[Excerpt]:
    step = max(VALUES_AT_ONCE // n_samples, 1)
    return (file.read(names[first : first + step], spans) for first in range(0, len(names), step))


def _without_hum(
    file: RecordingFile, excerpt: Excerpt, course: Course, mains_hz: list[float], delay: float, *, detect: bool
) -> Iterator[tuple[str, Channel]]:
    sfreq = file.sfreq
    sos = notches(mains_hz, sfreq)
    marks = []
    for name, signal in zip(excerpt.names, excerpt.signals, strict=True):
        marks.append(course.marks_of[name] + dropouts.dropouts(signal, sfreq))
        marks[-1] += padded_marks(clipped(signal, sfreq), sfreq, "clipping") if detect else []
    # Most channels break at the same places, and are filtered together.
    for breaks, alike in groupby(range(len(marks)), lambda row: [mark for mark in marks[row] if mark.kind in BREAKS]):
        pieces, rows = pieces_between(course.marks + breaks, course.n_samples), list(alike)
        signals = excerpt.signals[rows[0] : rows[-1] + 1]
        if delay:
            shifts = (delay * file.channels[excerpt.names[row]] for row in rows)
            signals = np.array([delayed(*own, pieces) for own in zip(signals, shifts, strict=True)])
        for row, signal in zip(rows, filters.filtered(signals, sos, sfreq, pieces), strict=True):
            yield excerpt.names[row], Channel(signal, marks[row])


def _on_scalp(file: RecordingFile, dropped: Collection[str]) -> list[str]:
    if not (sites := [name for name in file.sites if name not in dropped]):
        raise UnusableRecording("none of its channels is in working order.")
    return sites


def clean(source: Located, settings: Cleaning, notes: Notes, keep: Callable[[str, FloatArray], None]) -> Cleaned:
    """Each sound channel goes to `keep`: float32, in µV, in the recorded reference, without mains hum."""
    try:
        file = RecordingFile(Path(source["file"]), settings["channel_names"], settings["exports"])
    except NoTimeSeries as found:
        stored = CrossSpectra(found.stored, settings["channel_names"], settings["exports"])
        return clean_stored(stored, source, settings, notes, keep)
    sfreq, artifacts = file.sfreq, settings["artifacts"]
    notes.facts |= {"sfreq": sfreq, "sites_recorded": len(file.sites)}
    spans = file.spans(source["start"], source["stop"], source["annotation"], source["until"])
    course = file.course(spans)
    notes.facts["seconds_recorded"] = course.n_samples / sfreq
    long_enough(course.n_samples / sfreq, artifacts["min_clean_s"], "it lasts")
    if epoch_s := file.timeline.epoch_s:
        notes.facts["epochs"] = f"{course.n_samples / sfreq / epoch_s:.0f} of {epoch_s:.3g} s"
        epochs_long_enough(epoch_s)
    sampled = sample_of(spans, sfreq, len(file.channels))
    sample, part = file.read(list(file.channels), sampled), file.course(sampled)

    flat = [sample.names[index] for index in dropouts.dead_channels(sample.signals, sfreq)]
    said = said_of_sites(file, source["bad_sites"], source["good_sites"])
    online = online_reference(file, spans[0], flat, settings["recorded_reference"])
    dropped = dict.fromkeys(said.bad, "marked bad") | dict.fromkeys(flat, "flat")
    on_scalp = sample.of(_on_scalp(file, dropped)).signals
    mains_hz, about_mains = mains_of(on_scalp, sfreq, settings["mains"], file.mains_hz)
    notes.remarks += file.warnings + said.remarks + online.remarks + about_mains
    notes.facts |= {"recorded_reference": online.name, "mains_hz": (hum := next(iter(mains_hz), None))}

    identity = source["subject"], source["condition"], source["recording"]
    recording = Recording(
        *identity,
        sites=[],
        sfreq=sfreq,
        n_samples=course.n_samples,
        marks=course.marks,
        events=course.events,
        lowpass_hz=file.lowpass_hz,
        mains_hz=hum,
        session=source["session"] or None,
        positions=file.positions,
    )
    cleaned = Cleaned(recording, dropped=dropped, online=online.electrodes)
    delay, detect = channel_delay(settings, recording.condition, file.n_signals, sfreq), artifacts["detect"]
    alive = sample.of([name for name in sample.names if name not in dropped])
    judged = dict(_without_hum(file, alive, part, mains_hz, delay, detect=detect))
    judge(cleaned, replace(recording, n_samples=part.n_samples, marks=part.marks), judged, said.good, artifacts)
    _on_scalp(file, dropped)
    recording.sites.extend(name for name in judged if name not in dropped)
    if len(online.electrodes) == 1 and online.electrodes[0] not in said.bad_in_table:
        dropped.pop(online.electrodes[0], None)
    notes.facts["bad_sites"] = bad_sites_cell(file.channels, dropped)
    end = max(stop for _, stop in spans)
    places = np.flatnonzero(covered(sampled, end)[covered(spans, end)])
    raw = {name: signal for name, signal in zip(sample.names, sample.signals, strict=True) if name in file.sites}
    cleaned.as_read = as_read(raw, [judged[name].signal for name in recording.sites], sfreq, places)
    head = head_picture(cleaned, list(raw))
    notes.picture |= {"head": head} | before_and_after(cleaned, head, {})

    channels: Iterator[tuple[str, Channel]] = ((name, judged[name]) for name in recording.sites)
    if part.n_samples < course.n_samples:
        blocks = _blocks(file, recording.sites, spans, course.n_samples)
        channels = (
            own for block in blocks for own in _without_hum(file, block, course, mains_hz, delay, detect=detect)
        )
    if artifacts["ica"]:
        channels = remove_components(cleaned, dict(channels), settings["seed"], artifacts["min_clean_s"], notes)
    for name, channel in channels:
        cleaned.marks_of[name] = channel.marks
        keep(name, channel.signal)
    return cleaned
