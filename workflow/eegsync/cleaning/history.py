"""What a recording has been through before it came here. It is named, and nothing is undone or dropped for it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from eegsync.cleaning import bandwidth, delays, interpolated
from eegsync.cleaning.channels import Channel
from eegsync.cleaning.timing import timing_of
from eegsync.cleaning.windows import Spectra, clear_windows, spectra_of
from eegsync.numerics.arrays import FloatArray
from eegsync.qc.notes import Notes
from eegsync.readers.reader import RecordingFile
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import Recording

WINDOW_S, FEWEST_WINDOWS, MOST_WINDOWS = 1, 10, 120
REMARKED_UNDER_HZ = 45
"""Most recordings have been through some low-pass, and one above the usual bands is not worth a remark."""


def _with_declared_filters(recording: Recording, file: RecordingFile, sites: list[str], notes: Notes) -> Recording:
    filters_of = {site: file.channel_filters[site] for site in sites}
    differing, remarks = bandwidth.differing_filters(filters_of)
    notes.facts["filters_differ"] = " ".join(differing)
    notes.remarks += remarks
    highpass_hz, lowpass_hz = file.passband_hz(recording.sites)
    return replace(recording, highpass_hz=highpass_hz, lowpass_hz=lowpass_hz)


def _with_seen_band(recording: Recording, spectra: Spectra, raw: Mapping[str, FloatArray], notes: Notes) -> Recording:
    """The recording with the low-pass that its spectra show, and with the channels whose steps are coarse."""
    hz, power = spectra.hz, bandwidth.power_density(spectra)
    lowpass_hz = bandwidth.lowpass_in(hz, power, recording.sfreq)
    if lowpass_hz < min(recording.lowpass_hz, REMARKED_UNDER_HZ):
        notes.remarks.append(f"it is empty above {lowpass_hz:g} Hz, as after a low-pass that the file does not declare")
    recording = replace(recording, lowpass_hz=min(recording.lowpass_hz, lowpass_hz))

    steps_uv = np.array([bandwidth.step_in(raw[site]) for site in spectra.names])
    drowned_hz = bandwidth.drowned_above_hz(hz, power, steps_uv, recording.sfreq)
    coarse = {
        site: [float(step_uv), float(above_hz)]
        for site, step_uv, above_hz in zip(spectra.names, steps_uv, drowned_hz, strict=True)
        if above_hz < recording.highest_hz
    }
    return replace(recording, coarse=coarse)


def _note_timing(
    recording: Recording, file: RecordingFile, spectra: Spectra, undone: delays.Undone, notes: Notes
) -> None:
    places = np.array([file.channels[site] for site in spectra.names])
    undone_ms = np.array([undone.of_channel(site, file.channels[site]) for site in spectra.names])
    timing = timing_of(spectra.between(recording.highpass_hz, recording.highest_hz), places, undone_ms, file.positions)
    notes.facts["delays_ms"] = delays.cell(timing.delays_ms)
    notes.facts["in_turn_ms"] = float(f"{timing.in_turn_ms:.2g}") or None
    notes.remarks += delays.timing_remarks(timing, undone)


def _note_rank(cleaned: Cleaned, spectra: Spectra, notes: Notes) -> None:
    # Twins have a remark of their own, and a dropped channel may have gone into an interpolation.
    copies = {second for _, second in cleaned.twins}
    channels = zip(spectra.names, spectra.coefficients, strict=True)
    sites = [site for site, coefficients in channels if np.isfinite(coefficients).all() and site not in copies]
    rank = interpolated.rank_of(
        spectra.of(sites), cleaned.recording.positions, may_be_bridged=bool(cleaned.suspect_twins)
    )
    notes.facts["interpolated"] = " ".join(rank.interpolated)
    notes.remarks += interpolated.rank_remarks(rank, len(sites))


def with_history(
    cleaned: Cleaned,
    file: RecordingFile,
    sample: Recording,
    raw: Mapping[str, FloatArray],
    judged: Mapping[str, Channel],
    undone: delays.Undone,
    notes: Notes,
) -> Recording:
    """Note the filters, steps, delays and interpolations, and return the recording with the band that it holds.

    `raw` are the sample's channels as they were read, and `judged` the same with their marks.
    """
    sound = [site for site in file.sites if site in cleaned.recording.sites]
    if not sound:
        return cleaned.recording
    recording = _with_declared_filters(cleaned.recording, file, sound, notes)
    windows = clear_windows(sample, [mark for site in sound for mark in judged[site].marks], WINDOW_S, MOST_WINDOWS)
    if len(windows) >= FEWEST_WINDOWS and windows.shape[1] == round(WINDOW_S * sample.sfreq):
        spectra = spectra_of({site: raw[site] for site in file.sites if site in judged}, windows, sample.sfreq)
        sound_spectra = spectra.of(sound)
        recording = _with_seen_band(recording, sound_spectra, raw, notes)
        _note_timing(recording, file, sound_spectra, undone, notes)
        # A Laplacian is itself a set of sums, of which a smooth one has fewer than it has channels.
        if not file.is_laplacian:
            _note_rank(cleaned, spectra, notes)
    notes.facts["band_hz"] = f"{recording.highpass_hz:.3g}-{recording.highest_hz:g}"
    return recording
