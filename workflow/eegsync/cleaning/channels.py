"""Which channels of a recording are sound. The others are dropped, never interpolated."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eegsync.cleaning import dropouts, electrodes
from eegsync.declarations.settings import Artifacts
from eegsync.errors import listing
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.runs import covered
from eegsync.qc.wording import counted, median_and_range
from eegsync.readers.channel_names import NamedChannels
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recording import Mark, Recording
from eegsync.recordings.sites import EARS

MOST_MARKED_ALONE = 0.2
OFTEN = {
    "annotation": "often marked bad",
    "clipping": "often clipped",
    "flat": "often flat",
    "missing": "often missing",
}


class Channel(NamedTuple):
    signal: FloatArray
    """Without mains hum, and zero where it is flat or missing."""
    marks: list[Mark]
    """Those that concern it alone."""


class Said(NamedTuple):
    bad: list[str]
    bad_in_table: list[str]
    good: set[str]
    remarks: list[str]


def said_of_sites(file: NamedChannels, bad_sites: str, good_sites: str) -> Said:
    """What the file and two cells of the table of recordings say. The table's word counts over the file's."""
    bad, unknown_bad = file.channels_in(bad_sites)
    good, unknown_good = (list(file.channels), []) if good_sites.casefold() == "all" else file.channels_in(good_sites)
    remarks = [
        f"{column} names {listing(unknown)}, but it has no such channel"
        for column, unknown in (("bad_sites", unknown_bad), ("good_sites", unknown_good))
        if unknown
    ]
    return Said([*bad, *(name for name in file.marked_bad if name not in good)], bad, set(good), remarks)


def _often_marked(channels: Mapping[str, Channel], n_samples: int) -> dict[str, str]:
    """Channels whose own marks would cost the others much of their time."""
    masks = {name: covered([mark[:2] for mark in own.marks], n_samples) for name, own in channels.items()}
    others_sound = 2 * np.sum(list(masks.values()), axis=0, dtype=np.int16) < len(channels)
    return {
        name: OFTEN[max(channels[name].marks, key=lambda mark: mark.stop - mark.start).kind]
        for name, mask in masks.items()
        if np.count_nonzero(mask & others_sound) > MOST_MARKED_ALONE * n_samples
    }


def _faults(sample: Recording, channels: Mapping[str, Channel], tolerance: float) -> dict[str, str]:
    """On windows that are spread over the sample and touch no mark."""
    marked = replace(sample, marks=sample.marks + [mark for own in channels.values() for mark in own.marks])
    pieces = sample.pieces or [slice(0, 1)]
    length = min(round(electrodes.WINDOW_S * sample.sfreq), max(piece.stop - piece.start for piece in pieces))
    starts = np.concatenate([np.arange(piece.start, piece.stop, length) for piece in pieces])
    starts = starts[marked.clear(starts, length)]
    at = starts[:: len(starts) // electrodes.MOST_WINDOWS + 1, None] + np.arange(length)
    windows = np.array([own.signal.take(at) for own in channels.values()])
    return electrodes.faults(list(channels), windows, sample.sfreq, tolerance, sample.positions)


def judge(
    cleaned: Cleaned, sample: Recording, channels: Mapping[str, Channel], vouched_for: set[str], artifacts: Artifacts
) -> None:
    """Add to `cleaned` what a sample shows of the channels that are alive."""
    often = _often_marked(channels, sample.n_samples)
    faults = _faults(sample, {name: own for name, own in channels.items() if name not in often}, artifacts["tolerance"])
    for name, why in (often | faults).items():
        asked = artifacts["drop_bad_sites"] and (artifacts["detect"] or name in often)
        drop = asked and name not in vouched_for and why != electrodes.INVERTED
        (cleaned.dropped if drop else cleaned.doubted)[name] = why

    scalp = [name for name in channels if name not in EARS and name not in cleaned.dropped]
    signals = [channels[name].signal for name in scalp]
    shares = (dropouts.BRIDGED_SHARE, dropouts.SUSPECT_SHARE) if artifacts["detect"] else (dropouts.IDENTICAL_SHARE, 0)
    twins, cleaned.suspect_twins = (
        [(scalp[a], scalp[b]) for a, b in own] for own in dropouts.twins(signals, sample.sfreq, shares)
    )
    cleaned.twins = [pair for pair in twins if not vouched_for >= set(pair)]


def bad_sites_cell(channels: Iterable[str], dropped: Mapping[str, str]) -> str:
    """The cell `bad_sites` of qc.tsv, as in 'Fz (flat), T7 (noisy)'."""
    return ", ".join(f"{name} ({dropped[name]})" for name in channels if name in dropped)


def methods_text(bad_sites: Iterable[str]) -> str:
    """Say how many channels were dropped, from each recording's `bad_sites_cell`."""
    n_dropped = [len(re.findall(r"\)(?:, |$)", cell)) for cell in bad_sites if cell]
    if not n_dropped:
        return "No channel was dropped as bad, and none was interpolated."
    return (
        f"Bad channels were dropped from {counted(len(n_dropped), 'recording')}, {median_and_range(n_dropped)} in "
        "each (measured or not), and were not interpolated."
    )
