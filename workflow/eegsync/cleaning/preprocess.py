"""From a clean recording to the signals of one analysis's sites. Bad stretches are marked, never cut out."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from eegsync.cleaning import filters
from eegsync.cleaning.artifacts import find_artifacts
from eegsync.cleaning.references import NEIGHBOURS, can_be_given, channels_needed, reference_matrix, still_to_do
from eegsync.declarations.settings import Artifacts, Preparation, Reference
from eegsync.errors import UnusableRecording, listing
from eegsync.files import limits
from eegsync.numerics.arrays import FloatArray, side_by_side
from eegsync.numerics.runs import covered
from eegsync.qc.notes import Notes
from eegsync.qc.picture import picture, stored_picture
from eegsync.qc.wording import median_and_range, numbers
from eegsync.readers.online import perhaps_online
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import Event, Mark, Recording, joined, long_enough
from eegsync.recordings.sites import EARS, electrode_named, in_order

FEWEST_SITES, VALUES_AT_ONCE = 2, 2**16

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
    recording, artifacts = cleaned.recording, settings["artifacts"]
    if recording.stored_hz and (settings["half"] or not settings["cross_spectra"]):
        raise UnusableRecording("it holds only cross-spectra, and this analysis needs a time series.")
    reference, zeros = still_to_do(settings["reference"], cleaned.online)
    zeros = [name for name in zeros if name not in cleaned.dropped]
    wanted = settings["sites"] or scalp_sites([*recording.sites, *cleaned.dropped, *zeros], reference)
    entering, sites = _chosen(cleaned, settings | {"reference": reference, "sites": wanted}, zeros, notes)
    channels = [name for name in entering if name not in zeros]
    limits.check(recording.n_samples * len(channels), limits.SAMPLES, "samples", UnusableRecording)
    # A dropout in any channel that enters the reference is a dropout in every site.
    own = (
        mark for name in channels for mark in cleaned.marks_of.get(name, []) if name in sites or mark.kind != "clipping"
    )
    recording = replace(
        recording,
        sites=sites,
        marks=recording.marks + joined(own, recording.n_samples),
        events=recording.events if settings["events"] else [],
        montage="laplacian" if reference in ("laplacian", NEIGHBOURS) else "referential",
        positions=recording.positions if settings["numbered"] else {},
    )
    matrix = reference_matrix(reference, sites, entering, recording.positions)[:, list(map(entering.index, channels))]
    if recording.stored_hz:
        factor = (matrix @ list(map(channel, channels))).astype(np.float32).view(np.complex64)
        factor = factor.reshape(len(sites), -1, len(recording.stored_hz))
        notes.picture |= stored_picture(recording, factor)
        return recording, factor
    long_enough(recording.clean_seconds, artifacts["min_clean_s"], "without gaps and flat or bad stretches it has")
    signals = _rereferenced(list(map(channel, channels)), matrix, recording)

    if artifacts["detect"]:
        found = find_artifacts(signals, recording.sfreq, recording.pieces, artifacts["tolerance"])
        recording = replace(recording, marks=sorted(recording.marks + found))
    notes.facts["marked"] = _marked(recording)
    notes.picture |= picture(cleaned, notes.picture["head"], recording, signals, unit_of(reference))
    long_enough(recording.clean_seconds, artifacts["min_clean_s"], "without its artifacts it has")
    if settings["half"]:
        recording, signals = _half(recording, signals, settings["half"])
    _bridge_marks(recording, signals)
    recording, signals = _in_its_form(recording, signals, settings["band_hz"], settings["sfreq"])
    notes.facts["seconds_used"] = recording.clean_seconds
    log.info("%s: %.1f s clean", notes.facts["file"], recording.clean_seconds)
    return recording, signals


def unit_of(reference: Reference) -> str:
    return "µV/cm²" if reference == "laplacian" else "µV"


def scalp_sites(channels: list[str], reference: Reference) -> list[str]:
    return in_order({name for name in channels if name not in EARS and [name] != reference})


def _chosen(cleaned: Cleaned, settings: Preparation, zeros: list[str], notes: Notes) -> tuple[list[str], list[str]]:
    """The channels that enter, with the online reference as `zeros`, and the sites that they give."""
    reference, wanted = settings["reference"], settings["sites"]
    known = dict.fromkeys([*cleaned.recording.sites, *cleaned.dropped, *zeros])
    recorded = channels_needed(
        reference, wanted, [name for name in known if settings["numbered"] or electrode_named(name)]
    )
    reasons = {name: why for name, why in cleaned.dropped.items() if name in recorded}
    faults = reasons | {name: f"{why}, but kept" for name, why in cleaned.doubted.items() if name in recorded}
    for fault in sorted(set(faults.values())):
        notes.remarks.append(f"{fault}: {listing((name for name in faults if faults[name] == fault), 30)}")
    flat = [name for name, why in cleaned.dropped.items() if why == "flat"]
    if len(flat) == 1 and flat[0] in recorded and isinstance(reference, str) and not cleaned.online:
        notes.remarks += [perhaps_online(flat[0])] * (reference != "as_recorded")
    notes.remarks += [f"{name}, the online reference, was restored" for name in zeros if name in recorded]
    twins, suspect = (
        [pair for pair in own if {*pair} <= {*recorded}] for own in (cleaned.twins, cleaned.suspect_twins)
    )
    if twins:
        what = "identical or bridged" if settings["artifacts"]["detect"] else "identical"
        notes.remarks.append(f"{what}: {listing(map(' and '.join, twins))}")
    if doubts := [" and ".join(pair) for pair in suspect if pair not in twins]:
        notes.remarks.append(f"possibly bridged, but kept: {listing(doubts)}")
    channels = [name for name in recorded if name not in reasons and not any(name in pair for pair in twins)]

    sites = in_order(site for site in wanted if can_be_given(reference, site, channels))
    if lost := [site for site in wanted if site not in sites]:
        notes.facts["sites_missing"] = " ".join(lost)
    if silent := [site for site in wanted if site not in recorded and [site] == cleaned.online]:
        notes.remarks.append(f"{silent[0]} is the online reference, and has a signal only under another one")
    if absent := [site for site in wanted if site not in recorded + silent]:
        notes.remarks.append(f"not recorded: {listing(absent)}")
    if reference == NEIGHBOURS and (lonely := [site for site in lost if site in channels]):
        notes.remarks.append(f"without all four neighbours for the Laplacian: {listing(lonely)}")
    if len(sites) < FEWEST_SITES:
        hint = ' Name its numbered channels with the key "channel_names".' * bool(cleaned.recording.positions)
        raise UnusableRecording(
            f"of the channels {listing(wanted)}, it has {listing(sites) or 'none'} in working order.{hint}"
        )
    return channels, sites


def _rereferenced(channels: list[FloatArray], matrix: FloatArray, recording: Recording) -> FloatArray:
    """With a mean of zero in each piece, and zero between the pieces."""
    out = np.zeros((len(matrix), recording.n_samples), np.float32)
    step = VALUES_AT_ONCE // len(channels)
    for piece in recording.pieces:
        for start in range(piece.start, piece.stop, step):
            chunk = slice(start, min(start + step, piece.stop))
            out[:, chunk] = matrix @ np.array([channel[chunk] for channel in channels], float)
        out[:, piece] -= out[:, piece].mean(axis=1, keepdims=True)
    return out


def _half(recording: Recording, signals: FloatArray, half: int) -> tuple[Recording, FloatArray]:
    """The first or the second half of the clean signal. It is cut before any filter could carry one into the other."""
    clean = np.flatnonzero(recording.good())
    first, last = [0, int(clean[len(clean) // 2]), recording.n_samples][half - 1 : half + 1]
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
        # Only the samples beside a mark matter.
        kept = kept[(np.diff(kept, prepend=-1) > 1) | (np.diff(kept, append=piece.stop - piece.start) > 1)]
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


def _in_its_form(
    recording: Recording, signals: FloatArray, band_hz: list[float] | None, sfreq: float | None
) -> tuple[Recording, FloatArray]:
    if band_hz:
        sos, pieces = filters.butterworth(band_hz[0], band_hz[1], recording.sfreq), recording.pieces
        for some in side_by_side(*signals.shape):
            signals[some] = filters.filtered(signals[some], sos, recording.sfreq, pieces)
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


def methods_text(settings: Artifacts, seconds_used: Iterable[str], seconds_recorded: Iterable[str]) -> str:
    """Say what became of the marked stretches, and how much signal was left. The seconds are columns of qc.tsv."""
    # "These" are the artifacts, whose sentence comes before this one.
    opening = "These, discontinuities" if settings["detect"] else "Discontinuities"
    text = (
        f"{opening}, flat stretches and stretches annotated as bad were left out without splicing; "
        "a straight line stood in for them during filtering."
    )
    seconds = numbers(seconds_used)
    if seconds:
        share_used = sum(seconds) / sum(numbers(seconds_recorded))
        text += (
            f" A recording needed {settings['min_clean_s']:g} s of clean signal, and gave "
            f"{median_and_range(seconds, ' s')}; {share_used:.0%} of the recorded time was used."
        )
    return text
