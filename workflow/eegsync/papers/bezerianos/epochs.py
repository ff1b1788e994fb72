"""Epochs around the cue and late in the rests, with padding from the continuous signal."""

from collections.abc import Sequence

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.papers.bezerianos.settings import Settings
from eegsync.recordings.recording import Recording, answers_to, no_such_event
from eegsync.recordings.sites import in_order

KINDS = ("cue", "rest")
CLUSTERS = ("contralateral", "ipsilateral")
PADDING_S = 0.5
"""Each epoch is cut this much longer at both ends, where the wavelet and the sifting have their edge effects."""


def methods_text(settings: Settings) -> str:
    first_ms, last_ms = settings["epoch_ms"]
    baseline_from_ms, baseline_to_ms = settings["baseline_ms"]
    text = (
        f"Following Bezerianos et al., epochs of {first_ms:g} to {last_ms:g} ms around the event {settings['event']} "
        f"were cut for a contralateral ({', '.join(settings['contralateral_sites'])}) and an ipsilateral cluster "
        f"({', '.join(settings['ipsilateral_sites'])}), and rejected if they overlapped a marked stretch. The mean of "
        f"{baseline_from_ms:g} to {baseline_to_ms:g} ms was subtracted."
    )
    if settings["rest_event"]:
        text += f" Rest epochs were time-locked to {settings['rest_offset_ms']:g} ms after {settings['rest_event']}."
    return text


def sites_of(cluster: str, settings: Settings) -> list[str]:
    return settings["contralateral_sites" if cluster == "contralateral" else "ipsilateral_sites"]


def all_sites(settings: Settings) -> list[str]:
    return in_order({*settings["contralateral_sites"], *settings["ipsilateral_sites"]})


def times_ms(sfreq: float, settings: Settings) -> FloatArray:
    """Return the time from the cue of each sample of a padded epoch."""
    first_ms, last_ms = settings["epoch_ms"]
    first_sample = round((first_ms / 1000 - PADDING_S) * sfreq)
    stop_sample = round((last_ms / 1000 + PADDING_S) * sfreq)
    return np.asarray(1000 * np.arange(first_sample, stop_sample) / sfreq)


def during(span_ms: Sequence[float], sfreq: float, settings: Settings) -> slice:
    """Return the samples of a padded epoch that lie in [start, stop), and at least one."""
    # A sample that lies on an edge must not fall to the wrong side by a rounding error.
    edges_ms = np.subtract(span_ms, 1e-6)
    start, stop = np.searchsorted(times_ms(sfreq, settings), edges_ms).tolist()
    return slice(start, max(stop, start + 1))


def _event_samples(recording: Recording, event: str) -> IntArray:
    return np.unique([sample for sample, name in recording.events if answers_to(name, event)]).astype(int)


def onsets(recording: Recording, kind: str, settings: Settings) -> IntArray:
    """Return the sample at time zero of each trial: the cue, or `rest_offset_ms` into the pause."""
    if kind == "cue":
        return _event_samples(recording, settings["event"])
    offset = round(settings["rest_offset_ms"] / 1000 * recording.sfreq)
    return _event_samples(recording, settings["rest_event"]) + offset


def missing_event(recording: Recording, settings: Settings) -> str:
    """Say why the recording has no cue. The text is empty if it has one."""
    if len(onsets(recording, "cue", settings)):
        return ""
    return no_such_event(settings["event"], (name for _, name in recording.events))


def seconds_in_trials(recording: Recording, settings: Settings) -> float:
    """The time that the cued trials cover, without those that touch a mark."""
    first, last = (round(ms / 1000 * recording.sfreq) for ms in settings["epoch_ms"])
    starts = onsets(recording, "cue", settings) + first
    starts = starts[recording.clear(starts, last - first)]
    return recording.seconds_in(np.column_stack([starts, starts + last - first]))


def cut(recording: Recording, signals: FloatArray, kind: str, settings: Settings) -> FloatArray:
    """Cut the padded epochs of one kind, as (trials, sites, samples), and subtract their baselines.

    A trial is rejected if its epoch touches a mark, and a trial of rest also if it holds a cue.
    """
    times = times_ms(recording.sfreq, settings)
    unpadded = during(settings["epoch_ms"], recording.sfreq, settings)
    starts = onsets(recording, kind, settings) + round(times[0] / 1000 * recording.sfreq)
    kept = recording.clear(starts + unpadded.start, unpadded.stop - unpadded.start)
    if kind == "rest":
        for cue in onsets(recording, "cue", settings):
            kept &= (cue < starts + unpadded.start) | (cue >= starts + unpadded.stop)

    epochs = np.empty((kept.sum(), len(signals), len(times)), signals.dtype)
    for trial, start in enumerate(starts[kept]):
        piece = next(piece for piece in recording.pieces if piece.start <= start + unpadded.start < piece.stop)
        # Padding never crosses a gap; there, and at the file's ends, it holds the last value.
        samples = np.clip(start + np.arange(len(times)), piece.start, piece.stop - 1)
        epochs[trial] = signals[:, samples]
    baseline = during(settings["baseline_ms"], recording.sfreq, settings)
    return np.asarray(epochs - epochs[..., baseline].mean(axis=2, keepdims=True))
