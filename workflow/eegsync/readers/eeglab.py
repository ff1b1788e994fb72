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


def _reference_in(field: object) -> str:
    """The reference that a field names, or "" if it names none."""
    if isinstance(field, str) and field.strip().upper() not in SAYS_NOTHING:
        return field.strip()
    return ""


def _references(fields: dict[str, Any]) -> dict[int, str]:
    """Each channel's reference by its index: the one in `chanlocs`, or else that of the whole set.

    After a change of reference to some channels, EEGLAB names them beside each channel and says "common" for the set.
    """
    chanlocs = fields["chanlocs"] if isinstance(fields.get("chanlocs"), dict) else {}
    set_reference = _reference_in(fields.get("ref"))
    channel_fields = chanlocs.get("ref")
    if isinstance(channel_fields, list) and channel_fields:
        return {index: _reference_in(field) or set_reference for index, field in enumerate(channel_fields)}
    n_channels = len(chanlocs.get("labels", []))
    return dict.fromkeys(range(n_channels), set_reference)


def _check_fdt(path: Path, name_in_header: str) -> None:
    """Refuse a set whose file of samples is missing or in doubt.

    Where the header names one file and another has the set's name, EEGLAB reads the one and MNE the other.
    """
    fdt_files = [file for file in files_of(path) if file.suffix.lower() == ".fdt"]
    if not fdt_files:
        raise UnusableRecording(f'its samples are in "{name_in_header}", which is not beside it.')
    named_file = path.parent / name_in_header
    if named_file.suffix.lower() == ".fdt" and named_file.is_file() and not named_file.samefile(fdt_files[0]):
        raise UnusableRecording(
            f'its header names "{name_in_header}", but "{fdt_files[0].name}" lies beside it too. Move the two that '
            "belong together into a folder of their own."
        )


def _header_fields(path: Path) -> dict[str, Any]:
    """The fields of a set that MNE does not pass on, without its samples."""
    variables = read_mat(path, variable_names=["EEG", "ref", "chanlocs", "trials", "pnts", "nbchan", "data"])
    fields: dict[str, Any] = variables.get("EEG", variables)
    samples_or_file_name = fields.pop("data", None)
    if isinstance(samples_or_file_name, str):
        _check_fdt(path, samples_or_file_name)
    return fields


def open_set(path: Path) -> Opened:
    fields = _header_fields(path)
    n_epochs = int(fields.get("trials", 1))
    if n_epochs <= 1:
        return Opened(mne.io.read_raw_eeglab(path), references=_references(fields))
    check_size(int(fields["nbchan"]), n_epochs * int(fields["pnts"]))
    # MNE would keep one event of each epoch. So it gets placeholders, and the events are read apart: EEGLAB counts
    # their times through the epochs, which is how they lie here.
    placeholder_events = np.array([[index, 0, 1] for index in range(n_epochs)])
    opened = from_epochs(mne.read_epochs_eeglab(path, placeholder_events, {"epoch": 1}))
    events = mne.read_annotations(path)
    opened.notes = [Note(onset, 0.0, text) for onset, text in zip(events.onset, events.description, strict=True)]
    opened.references = _references(fields)
    return opened
