"""Nihon Kohden's .EEG. MNE finds its companions only in upper case, and cannot read a part across a pause."""

import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any

import mne

from eegsync.readers.companions import files_of
from eegsync.readers.opened import Opened, joints

STEP_VOLTS = 6400e-6 / 2**16
"""The EEG channels have 16 bits for ±3,200 µV."""
PAUSE_TEXTS = ("BAD boundary", "EDGE boundary")


def _read_with_companions(path: Path) -> Any:
    """MNE's Raw, opened through links whose suffixes are in upper case."""
    with tempfile.TemporaryDirectory() as folder:
        for suffix, file in {file.suffix.upper(): file for file in files_of(path)}.items():
            Path(folder, f"recording{suffix}").symlink_to(file.absolute())
        raw = mne.io.read_raw_nihon(Path(folder, "recording.EEG"))
    raw.filenames = [path.absolute()]
    return raw


def open_nihon(path: Path) -> Opened:
    raw = _read_with_companions(path)
    # MNE types a channel by the letters in its label, and takes any with an X for no EEG.
    raw.set_channel_types({raw.ch_names[index]: "misc" for index in mne.pick_types(raw.info, bio=True)})
    sfreq, annotations = raw.info["sfreq"], raw.annotations
    # MNE notes a pause half a sample before the first sample after it.
    resumptions = [round(onset * sfreq + 0.5) for onset in annotations.onset[annotations.description == PAUSE_TEXTS[0]]]
    if resumptions:
        # A Raw that is joined from parts reads each of them by itself.
        blocks = pairwise([0, *resumptions, raw.n_times])
        raw = mne.concatenate_raws([raw.copy().crop(start / sfreq, (stop - 1) / sfreq) for start, stop in blocks])
        raw.set_annotations(annotations[[text not in PAUSE_TEXTS for text in annotations.description]])

    opened = Opened(raw, joints(sample / sfreq for sample in resumptions))
    opened.steps = dict.fromkeys(range(len(raw.ch_names)), STEP_VOLTS)
    if not any(file.suffix.upper() == ".21E" for file in files_of(path)):
        opened.warnings.append("no .21E file lies beside it, so its channels have the amplifier's standard labels")
    return opened
