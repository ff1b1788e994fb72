"""EEGLAB's .set, continuous or in epochs."""

from pathlib import Path
from typing import Any

import mne
import numpy as np
from pymatreader import read_mat

from eegsync.errors import UnusableRecording
from eegsync.readers.companions import files_of
from eegsync.readers.opened import Opened, check_size, from_epochs
from eegsync.recordings.recorded_reference import SAYS_NOTHING
from eegsync.recordings.recording import Note


def _references(fields: dict[str, Any]) -> dict[int, str]:
    """After a change of reference to some channels, EEGLAB names them beside each channel and says "common" above."""
    channels = fields["chanlocs"] if isinstance(fields.get("chanlocs"), dict) else {}
    own = channels.get("ref", [])
    whole, *each = (
        text.strip() if isinstance(text, str) and text.strip().upper() not in SAYS_NOTHING else ""
        for text in [fields.get("ref"), *(own if isinstance(own, list) else [])]
    )
    return dict(enumerate(text or whole for text in each or [""] * len(channels.get("labels", []))))


def _check_samples(path: Path, name: str) -> None:
    """Where the header names one file and another has the set's name, EEGLAB reads the one and MNE the other."""
    named, watched = path.parent / name, [file for file in files_of(path) if file.suffix.lower() == ".fdt"]
    if not watched:
        raise UnusableRecording(f'its samples are in "{name}", which is not beside it.')
    if named.suffix.lower() == ".fdt" and named.is_file() and not named.samefile(watched[0]):
        raise UnusableRecording(
            f'its header names "{name}", but "{watched[0].name}" lies beside it too. Move the two that belong '
            "together into a folder of their own."
        )


def open_set(path: Path) -> Opened:
    fields = read_mat(path, variable_names=["EEG", "ref", "chanlocs", "trials", "pnts", "nbchan", "data"])
    fields = fields.get("EEG", fields)
    if isinstance(name := fields.pop("data", None), str):
        _check_samples(path, name)
    if (trials := int(fields.get("trials", 1))) <= 1:
        return Opened(mne.io.read_raw_eeglab(path), references=_references(fields))
    check_size(int(fields["nbchan"]), trials * int(fields["pnts"]))
    # MNE would keep one event of each epoch. EEGLAB counts all of them through the epochs, as here.
    events = np.array([[index, 0, 1] for index in range(trials)])
    opened = from_epochs(mne.read_epochs_eeglab(path, events, {"epoch": 1}))
    found = mne.read_annotations(path)
    opened.notes = [Note(onset, 0.0, text) for onset, text in zip(found.onset, found.description, strict=True)]
    opened.references = _references(fields)
    return opened
