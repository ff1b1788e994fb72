"""From a file to the clean signals of one paper's sites. Bad stretches are marked, never cut out."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from eegsync.arrays import FloatArray, covered
from eegsync.errors import UnusableRecording, listing
from eegsync.recordings import dropouts, filters
from eegsync.recordings.artifacts import clipped, find_artifacts, padded_marks
from eegsync.recordings.picture import picture
from eegsync.recordings.reader import RecordingFile
from eegsync.recordings.recording import Event, Mark, Recording, pieces_between
from eegsync.recordings.references import NEIGHBOURS, can_be_given, channels_needed, reference_matrix
from eegsync.recordings.sites import in_order

FEWEST_SITES = 2


@dataclass
class Notes:
    """What QC says about a recording, filled in as far as preprocessing gets."""

    facts: dict[str, Any] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    picture: dict[str, Any] = field(default_factory=dict)


def preprocess(source: Mapping[str, Any], settings: Mapping[str, Any], notes: Notes) -> tuple[Recording, FloatArray]:
    """Read, re-reference, remove mains, mark artifacts, then band-pass and resample if the paper does.

    Returns
    -------
    The recording, and its signals with the shape (sites, samples), float32, in µV.
    """
    file = RecordingFile(Path(source["file"]), settings["channel_names"])
    sfreq, reference, artifacts = file.sfreq, settings["reference"], settings["artifacts"]
    notes.facts |= {"sfreq": sfreq, "recorded_reference": file.reference}
    _enough([site for site in settings["sites"] if site in file.sites], settings["sites"])
    channels = channels_needed(reference, settings["sites"], list(file.channels))
    spans = file.timeline.spans(source["start"], source["stop"], source["annotation"])
    excerpt = file.read(channels, spans, events=settings["events"])
    notes.remarks += file.warnings
    notes.facts["seconds_recorded"] = excerpt.signals.shape[1] / sfreq
    _long_enough(notes.facts["seconds_recorded"], artifacts["min_clean_s"], "it lasts")

    alive = _alive(excerpt.signals, channels, file, settings, notes)
    sites = in_order(site for site in settings["sites"] if can_be_given(reference, site, alive))
    if lost := [site for site in settings["sites"] if site not in sites]:
        notes.facts["sites_missing"] = " ".join(lost)
    if absent := [site for site in settings["sites"] if site not in channels]:
        notes.remarks.append(f"not recorded: {listing(absent)}")
    if reference == NEIGHBOURS and (lonely := [site for site in lost if site in alive]):
        notes.remarks.append(f"without all four neighbours for the Laplacian: {listing(lonely)}")
    _enough(sites, settings["sites"])

    # A dropout in any channel that enters the reference is a dropout in every site.
    marks = excerpt.marks + dropouts.dropouts(list(alive.values()), sfreq)
    if artifacts["detect"]:
        marks += padded_marks(np.any([clipped(alive[site], sfreq) for site in sites], axis=0), sfreq, "clipping")
    if (in_turn := settings["sampled_in_turn"]) is True or source["condition"] in (in_turn or ()):
        _align(alive, file, pieces_between(marks, excerpt.signals.shape[1]), settings["channel_delay_ms"])
    signals = _rereferenced(alive, reference_matrix(reference, sites, list(alive)))
    recording = Recording(
        source["subject"],
        source["condition"],
        source["recording"],
        sites,
        sfreq,
        signals.shape[1],
        marks,
        excerpt.events,
        "laplacian" if reference in ("laplacian", NEIGHBOURS) else "referential",
        file.lowpass_hz,
    )
    del alive, excerpt
    _long_enough(recording.clean_seconds, artifacts["min_clean_s"], "without gaps and flat or bad stretches it has")

    recording = _without_mains(recording, signals, settings["mains"], file.mains_hz)
    if artifacts["detect"]:
        found = find_artifacts(signals, sfreq, recording.pieces, artifacts["tolerance"])
        recording = replace(recording, marks=sorted(marks + found))
    notes.facts |= {"mains_hz": recording.mains_hz, "marked": _marked(recording)}
    notes.picture |= picture(recording, signals)
    _long_enough(recording.clean_seconds, artifacts["min_clean_s"], "without its artifacts it has")
    _bridge_marks(recording, signals)
    return _in_papers_form(recording, signals, settings["band_hz"], settings["sfreq"])


def _enough(sites: list[str], wanted: list[str]) -> None:
    if len(sites) < FEWEST_SITES:
        raise UnusableRecording(f"of the sites {listing(wanted)}, it has {listing(sites) or 'none'} in working order.")


def _long_enough(seconds: float, needed: float, what: str) -> None:
    if seconds < needed:
        raise UnusableRecording(f"{what} {seconds:.1f} s, and artifacts.min_clean_s asks for {needed:g} s.")


def _alive(
    signals: FloatArray, channels: list[str], file: RecordingFile, settings: Mapping[str, Any], notes: Notes
) -> dict[str, FloatArray]:
    """The channels that hold EEG of their own. The others are dropped, never interpolated."""
    dead = [channels[index] for index in dropouts.dead_channels(signals, file.sfreq)]
    bad = [name for name in channels if name in file.marked_bad and name not in dead]
    alive = {name: signal for name, signal in zip(channels, signals, strict=True) if name not in dead + bad}
    notes.remarks += [f"{what}: {listing(names)}" for what, names in (("flat", dead), ("marked bad", bad)) if names]
    scalp = [name for name in alive if name in file.sites]
    detect = settings["artifacts"]["detect"]
    share = dropouts.BRIDGED_SHARE if detect else dropouts.IDENTICAL_SHARE
    pairs = dropouts.twins([alive[name] for name in scalp], file.sfreq, share) if scalp else []
    if pairs:
        names = listing(f"{scalp[a]} and {scalp[b]}" for a, b in pairs)
        notes.remarks.append(f"identical or bridged: {names}" if detect else f"identical: {names}")
    suspect = (
        dropouts.twins([alive[name] for name in scalp], file.sfreq, dropouts.SUSPECT_SHARE) if scalp and detect else []
    )
    if doubts := [f"{scalp[a]} and {scalp[b]}" for a, b in suspect if (a, b) not in pairs]:
        notes.remarks.append(f"possibly bridged, but kept: {listing(doubts)}")
    doubled = {scalp[index] for pair in pairs for index in pair}
    return {name: signal for name, signal in alive.items() if name not in doubled}


def _align(alive: dict[str, FloatArray], file: RecordingFile, pieces: list[slice], delay_ms: float | None) -> None:
    """A channel that is sampled late shows everything early, so each is delayed by as much."""
    step = 1 / file.n_signals if delay_ms is None else delay_ms / 1000 * file.sfreq
    for name, signal in alive.items():
        signal[:] = filters.delayed(signal, step * file.channels[name], pieces)


def _rereferenced(alive: dict[str, FloatArray], matrix: FloatArray) -> FloatArray:
    channels = list(alive.values())
    out = np.empty((len(matrix), len(channels[0])), np.float32)
    for start in range(0, out.shape[1], 2**16):
        chunk = slice(start, start + 2**16)
        out[:, chunk] = matrix @ np.nan_to_num([channel[chunk] for channel in channels], posinf=0, neginf=0)
    return out


def _filter_in_place(recording: Recording, signals: FloatArray, sos: FloatArray) -> None:
    pieces = recording.pieces
    for signal in signals:
        signal[:] = filters.filtered(signal, sos, recording.sfreq, pieces)


def _without_mains(recording: Recording, signals: FloatArray, mains: str | int, declared: float | None) -> Recording:
    if mains == "auto":
        mains_hz = declared or filters.hum_frequency(signals, recording.sfreq)
    else:
        mains_hz = None if mains == "none" else float(mains)
    unchanged = filters.butterworth(None, None, recording.sfreq)
    _filter_in_place(recording, signals, np.vstack([unchanged, filters.mains_notches(mains_hz, recording.sfreq)]))
    return replace(recording, mains_hz=mains_hz)


def _bridge_marks(recording: Recording, signals: FloatArray) -> None:
    """Draw a straight line across each marked stretch. It keeps its place in time, and no measure uses it.

    A narrow filter rings, and one that passes 0 Hz has a Hilbert kernel that fades only as 1/t. Either would
    carry a blink, which all sites share, seconds beyond any affordable margin.
    """
    good = recording.good()
    for piece in recording.pieces:
        kept, marked = np.flatnonzero(good[piece]), np.flatnonzero(~good[piece])
        for signal in signals[:, piece] if len(marked) else []:
            signal[marked] = np.interp(marked, kept, signal[kept]) if len(kept) else 0


def _marked(recording: Recording) -> str:
    """'blink 3.2 s, gap 2 times'"""
    parts = []
    for kind in sorted({mark.kind for mark in recording.marks}):
        spans = [mark[:2] for mark in recording.marks if mark.kind == kind]
        seconds = covered(spans, recording.n_samples).sum() / recording.sfreq
        parts.append(f"gap ×{len(spans)}" if kind == "gap" else f"{kind} {seconds:.1f} s")
    return ", ".join(parts)


def _in_papers_form(
    recording: Recording, signals: FloatArray, band_hz: list[float] | None, sfreq: float | None
) -> tuple[Recording, FloatArray]:
    if band_hz:
        _filter_in_place(recording, signals, filters.butterworth(band_hz[0], band_hz[1], recording.sfreq))
    if not sfreq or sfreq == recording.sfreq:
        return recording, signals

    def moved(sample: int) -> int:
        return filters.moved(sample, recording.sfreq, sfreq)

    signals = filters.resampled(signals, recording.sfreq, sfreq, recording.pieces)
    return replace(
        recording,
        sfreq=float(sfreq),
        n_samples=signals.shape[1],
        marks=[Mark(moved(start), moved(stop), kind) for start, stop, kind in recording.marks],
        events=[Event(moved(sample), name) for sample, name in recording.events],
        lowpass_hz=recording.highest_hz,
    ), signals
