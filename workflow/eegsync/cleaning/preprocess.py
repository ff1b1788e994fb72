"""From a clean recording to the signals of one analysis's sites. Bad stretches are marked, never cut out."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from eegsync.cleaning import filters
from eegsync.cleaning.artifacts import LAPLACIAN_GAIN, find_artifacts, likely_cause
from eegsync.cleaning.references import NEIGHBOURS, of_a_laplacian, reference_matrix, still_to_do
from eegsync.cleaning.selection import select_channels
from eegsync.declarations.settings import FEWEST_FOR_SOURCES, Artifacts, Preparation, Reference
from eegsync.errors import UnusableRecording
from eegsync.files import limits
from eegsync.numerics.arrays import FloatArray, side_by_side
from eegsync.numerics.runs import covered
from eegsync.qc.notes import Notes
from eegsync.qc.picture import picture, stored_picture
from eegsync.qc.wording import median_and_range, numbers
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recorded_reference import BIOSEMI, meaning
from eegsync.recordings.recording import Event, Mark, Recording, joined, long_enough, spans_by_kind
from eegsync.recordings.sites import EARS, in_order

VALUES_AT_ONCE = 2**16

log = logging.getLogger(__name__)


def preprocess(
    cleaned: Cleaned, channel: Callable[[str], FloatArray], settings: Preparation, notes: Notes
) -> tuple[Recording, FloatArray]:
    """Re-reference, mark artifacts, then band-pass and resample if the analysis does.

    Returns
    -------
    The recording, and its signals with the shape (sites, samples), float32, in µV. Stored cross-spectra give
    their factor instead, complex, with the shape (sites, terms, bins).
    """
    if cleaned.recording.stored_hz and (settings["half"] or not settings["cross_spectra"]):
        raise UnusableRecording("it holds only cross-spectra, and this analysis needs a time series.")
    if cleaned.recording.montage == "laplacian":
        if settings["for_sources"]:
            raise UnusableRecording("its channels are a Laplacian already, and sources need the potentials.")
        settings = settings | {"reference": of_a_laplacian(settings["reference"])}
        notes.remarks.append("its channels are a Laplacian already, in µV/cm², and were taken as they are")
    reference, online = still_to_do(settings["reference"], cleaned.online)
    restored = [name for name in online if name not in cleaned.dropped]
    wanted = settings["sites"] or scalp_sites([*cleaned.recording.sites, *cleaned.dropped, *restored], reference)
    settings = settings | {"reference": reference, "sites": wanted}
    entering, sites = select_channels(cleaned, settings, restored, notes)
    if settings["for_sources"] and len(sites) < FEWEST_FOR_SOURCES:
        raise UnusableRecording(f"sources need {FEWEST_FOR_SOURCES} good channels, and it has {len(sites)}.")

    # A restored online reference is all zeros, so it has no samples to read and needs no column.
    names = [name for name in entering if name not in restored]
    limits.check(cleaned.recording.n_samples * len(names), limits.SAMPLES, "samples", UnusableRecording)
    recording = _recording_of(cleaned, settings, names, sites)
    columns = [entering.index(name) for name in names]
    matrix = reference_matrix(reference, sites, entering, recording.positions)[:, columns]

    if recording.stored_hz:
        real_and_imaginary = (matrix @ [channel(name) for name in names]).astype(np.float32)
        factor = real_and_imaginary.view(np.complex64).reshape(len(sites), -1, len(recording.stored_hz))
        notes.picture |= stored_picture(recording, factor)
        return recording, factor
    min_clean_s = settings["artifacts"]["min_clean_s"]
    long_enough(recording.clean_seconds, min_clean_s, "without gaps and flat or bad stretches it has")
    signals = _rereferenced(map(channel, names), matrix, recording)
    unit = unit_of(reference, cleaned.recording.montage)
    marked = _with_artifacts(recording, signals, settings["artifacts"], unit)
    lacks_reference = reference == "as_recorded" and meaning(notes.facts.get("recorded_reference", "")) == BIOSEMI
    notes.remarks[:0] = likely_cause(recording, marked, signals, settings["artifacts"], lacks_reference=lacks_reference)
    notes.facts["marked"] = _marks_text(marked)
    notes.picture |= picture(cleaned, notes.picture["head"], marked, signals, unit)
    long_enough(marked.clean_seconds, min_clean_s, "without its artifacts it has")
    if settings["half"]:
        marked, signals = _half(marked, signals, settings["half"])
    _bridge_marks(marked, signals)
    if settings["band_hz"]:
        _band_pass(marked, signals, settings["band_hz"])
    prepared, prepared_signals = filters.at_rate(marked, signals, settings["sfreq"])
    notes.facts["seconds_used"] = prepared.clean_seconds
    log.info("%s: %.1f s clean", notes.facts["file"], prepared.clean_seconds)
    return prepared, prepared_signals


def unit_of(reference: Reference, recorded_montage: str = "referential") -> str:
    """The unit that signals have under a reference."""
    return "µV/cm²" if "laplacian" in (reference, recorded_montage) else "µV"


def scalp_sites(channels: list[str], reference: Reference) -> list[str]:
    """The channels in their fixed order, without the ears and without a site that is itself the reference."""
    return in_order({name for name in channels if name not in EARS and [name] != reference})


def _recording_of(cleaned: Cleaned, settings: Preparation, channels: list[str], sites: list[str]) -> Recording:
    """The recording as one analysis sees it, with the marks of the `channels` that its `sites` are made from."""
    recording = cleaned.recording
    # A dropout in any channel that enters the reference is a dropout in every site. Clipping counts only at a site.
    channel_marks = []
    for name in channels:
        channel_marks += [mark for mark in cleaned.marks_of.get(name, []) if name in sites or mark.kind != "clipping"]
    return replace(
        recording,
        sites=sites,
        marks=recording.marks + joined(channel_marks, recording.n_samples),
        events=recording.events if settings["events"] else [],
        montage="laplacian" if settings["reference"] in ("laplacian", NEIGHBOURS) else recording.montage,
        positions=recording.positions if settings["numbered"] else {},
        digitised=recording.digitised if settings["for_sources"] else {},
    )


def _rereferenced(channels: Iterable[FloatArray], matrix: FloatArray, recording: Recording) -> FloatArray:
    """The product of the matrix and the channels, with a mean of zero in each piece, and zero between the pieces."""
    n_sites, n_channels = matrix.shape
    # The sites take the place of the channels, so that a long recording is held once.
    rows = np.zeros((max(n_sites, n_channels), recording.n_samples), np.float32)
    pieces = recording.pieces
    for row, channel in enumerate(channels):
        for piece in pieces:
            rows[row, piece] = channel[piece]
    step = VALUES_AT_ONCE // n_channels
    for piece in pieces:
        for start in range(piece.start, piece.stop, step):
            chunk = slice(start, min(start + step, piece.stop))
            rows[:n_sites, chunk] = matrix @ rows[:n_channels, chunk].astype(float)
        rows[:n_sites, piece] -= rows[:n_sites, piece].mean(axis=1, keepdims=True)
    return rows if n_sites == len(rows) else rows[:n_sites].copy()


def _with_artifacts(recording: Recording, signals: FloatArray, settings: Artifacts, unit: str) -> Recording:
    if not settings["detect"]:
        return recording
    gain = 1.0 if unit == "µV" else LAPLACIAN_GAIN
    artifacts = find_artifacts(signals, recording.sfreq, recording.pieces, settings["tolerance"], gain)
    return replace(recording, marks=sorted(recording.marks + artifacts))


def _half(recording: Recording, signals: FloatArray, half: int) -> tuple[Recording, FloatArray]:
    """The first or the second half of the clean signal. It is cut before any filter could carry one into the other."""
    clean = np.flatnonzero(recording.good())
    middle = int(clean[len(clean) // 2])
    first, last = (0, middle) if half == 1 else (middle, recording.n_samples)
    marks = [
        Mark(max(start, first) - first, min(stop, last) - first, kind)
        for start, stop, kind in recording.marks
        if start < last and stop > first
    ]
    events = [Event(sample - first, name) for sample, name in recording.events if first <= sample < last]
    return replace(recording, n_samples=last - first, marks=marks, events=events), signals[:, first:last].copy()


def _bridge_marks(recording: Recording, signals: FloatArray) -> None:
    """Draw a straight line across each marked stretch. It keeps its place in time, and no measure uses it.

    A narrow filter rings, and one that passes 0 Hz has a Hilbert kernel that fades only as 1/t. Either would
    carry a blink, which all sites share, seconds beyond any affordable margin.
    """
    good = recording.good()
    for piece in recording.pieces:
        kept, marked = np.flatnonzero(good[piece]), np.flatnonzero(~good[piece])
        if not len(marked):
            continue
        # Only the samples beside a mark matter.
        anchors = kept[(np.diff(kept, prepend=-1) > 1) | (np.diff(kept, append=piece.stop - piece.start) > 1)]
        for signal in signals[:, piece]:
            signal[marked] = np.interp(marked, anchors, signal[anchors]) if len(anchors) else 0


def _marks_text(recording: Recording) -> str:
    """The cell `marked` of qc.tsv, as in 'blink 3.2 s, gap ×2'."""
    parts = []
    for kind, spans in spans_by_kind(recording.marks).items():
        seconds = covered(spans, recording.n_samples).sum() / recording.sfreq
        parts.append(f"gap ×{len(spans)}" if kind == "gap" else f"{kind} {seconds:.1f} s")
    return ", ".join(parts)


def _band_pass(recording: Recording, signals: FloatArray, band_hz: list[float]) -> None:
    """Filter the signals in place, a few at a time."""
    sos, pieces = filters.butterworth(band_hz[0], band_hz[1], recording.sfreq), recording.pieces
    for rows in side_by_side(*signals.shape):
        signals[rows] = filters.filtered(signals[rows], sos, recording.sfreq, pieces)


def methods_text(settings: Artifacts, seconds_used: Iterable[str], seconds_recorded: Iterable[str]) -> str:
    """Say what became of the marked stretches, and how much signal was left. The seconds are columns of qc.tsv."""
    bridged = "Artifacts and stretches" if settings["detect"] else "Stretches"
    text = (
        "Recordings were split at discontinuities, at flat or missing stretches and at times excluded by hand, and "
        f"each segment was filtered separately. {bridged} that the file marks as bad were linearly interpolated before "
        "any band-pass filter. None of these stretches entered a measure."
    )
    seconds = numbers(seconds_used)
    if seconds:
        share_used = sum(seconds) / sum(numbers(seconds_recorded))
        text += (
            f" A recording needed at least {settings['min_clean_s']:g} s of clean signal to be included. Those "
            f"included had {median_and_range(seconds, ' s')}, in all {share_used:.0%} of their total duration."
        )
    return text
