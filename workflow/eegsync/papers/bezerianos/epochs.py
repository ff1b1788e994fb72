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


def methods_text(settings: Settings) -> str:
    first_ms, last_ms = settings["epoch_ms"]
    return (
        f"Following Bezerianos et al., epochs of {first_ms:g} to {last_ms:g} ms around the event {settings['event']} "
        f"were cut for a contralateral ({', '.join(settings['contralateral_sites'])}) and an ipsilateral cluster, "
        "and rejected if they touched a mark."
    )


def sites_of(cluster: str, settings: Settings) -> list[str]:
    return settings["contralateral_sites" if cluster == "contralateral" else "ipsilateral_sites"]


def all_sites(settings: Settings) -> list[str]:
    return in_order({site for cluster in CLUSTERS for site in sites_of(cluster, settings)})


def times_ms(sfreq: float, settings: Settings) -> FloatArray:
    """Of each sample of a padded epoch."""
    first, last = settings["epoch_ms"]
    samples = np.arange(round((first / 1000 - PADDING_S) * sfreq), round((last / 1000 + PADDING_S) * sfreq))
    return np.asarray(1000 * samples / sfreq)


def during(span_ms: Sequence[float], sfreq: float, settings: Settings) -> slice:
    """The samples of a padded epoch in [start, stop), and at least one."""
    start, stop = np.searchsorted(times_ms(sfreq, settings), np.subtract(span_ms, 1e-6)).tolist()
    return slice(start, max(stop, start + 1))


def onsets(recording: Recording, kind: str, settings: Settings) -> IntArray:
    wanted = settings["event" if kind == "cue" else "rest_event"]
    found = np.unique([sample for sample, name in recording.events if answers_to(name, wanted)]).astype(int)
    return np.asarray(found + round(settings["rest_offset_ms"] / 1000 * recording.sfreq) * (kind == "rest"))


def missing_event(recording: Recording, settings: Settings) -> str:
    """Why the recording has no cue, or nothing if it has."""
    names = (name for _, name in recording.events)
    return "" if len(onsets(recording, "cue", settings)) else no_such_event(settings["event"], names)


def cut(recording: Recording, signals: FloatArray, kind: str, settings: Settings) -> FloatArray:
    """Shape (trials, sites, samples), less the baseline. A trial whose epoch touches a mark is rejected."""
    epoch, times = during(settings["epoch_ms"], recording.sfreq, settings), times_ms(recording.sfreq, settings)
    starts = onsets(recording, kind, settings) + round(times[0] / 1000 * recording.sfreq)
    kept = recording.clear(starts + epoch.start, epoch.stop - epoch.start)
    for cue in onsets(recording, "cue", settings) if kind == "rest" else ():
        kept &= (cue < starts + epoch.start) | (cue >= starts + epoch.stop)
    epochs = np.empty((kept.sum(), len(signals), len(times)), signals.dtype)
    for out, start in zip(epochs, starts[kept], strict=True):
        piece = next(piece for piece in recording.pieces if piece.start <= start + epoch.start < piece.stop)
        # Padding never crosses a gap; there, and at the file's ends, it holds the last value.
        out[:] = signals[:, np.clip(start + np.arange(len(times)), piece.start, piece.stop - 1)]
    return np.asarray(
        epochs - epochs[..., during(settings["baseline_ms"], recording.sfreq, settings)].mean(axis=2, keepdims=True)
    )
