"""Which channels of a recording are sound. The others are dropped, never interpolated."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from eegsync.cleaning import dropouts, electrodes
from eegsync.cleaning.windows import clear_windows
from eegsync.declarations.settings import Artifacts
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.runs import covered
from eegsync.qc.wording import counted, median_and_range
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import Mark, Recording
from eegsync.recordings.sites import EARS

MOST_MARKED_ALONE = 0.2
"""The share of the time for which a channel may be marked while most others are sound."""
OFTEN = {
    "annotation": "often marked bad",
    "clipping": "often clipped",
    "flat": "often flat",
    "missing": "often missing",
}


class Channel(NamedTuple):
    """One channel's signal, with the marks that concern it alone."""

    signal: FloatArray
    """It has no mains hum, and is zero where the channel is flat or missing."""
    marks: list[Mark]


def _often_marked(channels: Mapping[str, Channel], n_samples: int) -> dict[str, str]:
    """The channels whose marks would cost the others much of their time, each named after its longest mark."""
    masks = {name: covered([mark.span for mark in channel.marks], n_samples) for name, channel in channels.items()}
    n_marked = np.sum(list(masks.values()), axis=0, dtype=np.int16)
    most_are_sound = 2 * n_marked < len(channels)
    faults = {}
    for name, mask in masks.items():
        if np.count_nonzero(mask & most_are_sound) > MOST_MARKED_ALONE * n_samples:
            longest = max(channels[name].marks, key=lambda mark: mark.stop - mark.start)
            faults[name] = OFTEN[longest.kind]
    return faults


def _electrode_faults(sample: Recording, channels: Mapping[str, Channel], tolerance: float) -> dict[str, str]:
    """Judge the electrodes on windows that are spread over the sample and touch no mark."""
    channel_marks = [mark for channel in channels.values() for mark in channel.marks]
    indices = clear_windows(sample, channel_marks, electrodes.WINDOW_S, electrodes.MOST_WINDOWS)
    windows = np.array([channel.signal.take(indices) for channel in channels.values()])
    return electrodes.faults(list(channels), windows, sample.sfreq, tolerance, sample.positions)


def judge(
    cleaned: Cleaned, sample: Recording, channels: Mapping[str, Channel], vouched_for: set[str], artifacts: Artifacts
) -> set[str]:
    """Add to `cleaned` the faults and the twins that a sample shows among the channels that are alive.

    Returns the channels that stay only because they are vouched for.
    """
    saved = set()
    often_marked = _often_marked(channels, sample.n_samples)
    others = {name: channel for name, channel in channels.items() if name not in often_marked}
    for name, fault in (often_marked | _electrode_faults(sample, others, artifacts["tolerance"])).items():
        study_drops_it = artifacts["drop_bad_sites"] and (artifacts["detect"] or name in often_marked)
        if not study_drops_it or fault == electrodes.INVERTED:
            cleaned.doubted[name] = fault
        elif name in vouched_for:
            cleaned.doubted[name] = fault
            saved.add(name)
        else:
            cleaned.dropped[name] = fault

    scalp = [name for name in channels if name not in EARS and name not in cleaned.dropped]
    limits = (dropouts.BRIDGED_SHARE, dropouts.SUSPECT_SHARE) if artifacts["detect"] else (dropouts.IDENTICAL_SHARE, 0)
    twins, suspects = dropouts.twins([channels[name].signal for name in scalp], sample.sfreq, limits)
    cleaned.twins = [(scalp[a], scalp[b]) for a, b in twins if not {scalp[a], scalp[b]} <= vouched_for]
    cleaned.suspect_twins = [(scalp[a], scalp[b]) for a, b in suspects]
    return saved | ({scalp[row] for pair in twins for row in pair} & vouched_for)


def bad_sites_cell(channels: Iterable[str], dropped: Mapping[str, str]) -> str:
    """The cell `bad_sites` of qc.tsv, as in 'Fz (flat), T7 (noisy)'."""
    return ", ".join(f"{name} ({dropped[name]})" for name in channels if name in dropped)


def methods_text(bad_sites: Iterable[str]) -> str:
    """Say how many channels were dropped, from each recording's `bad_sites_cell`."""
    n_dropped = [len(re.findall(r"\)(?:, |$)", cell)) for cell in bad_sites if cell]
    if not n_dropped:
        return "No channel was dropped as bad, and we interpolated none."
    return (
        f"Bad channels were dropped from {counted(len(n_dropped), 'recording')}, {median_and_range(n_dropped)} in each "
        "(counted over the whole cap), and we interpolated none."
    )


def interpolated_text(interpolated: Iterable[str]) -> str:
    """Say how many channels came interpolated already. `interpolated` is that column of qc.tsv."""
    counts = [len(cell.split()) for cell in interpolated if cell]
    if not counts:
        return ""
    return (
        f"In {counted(len(counts), 'recording')}, channels appeared to have been interpolated before we read the "
        f"files, {median_and_range(counts)} in each (measured or not)."
    )
