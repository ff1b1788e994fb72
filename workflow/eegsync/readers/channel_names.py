"""A file's channels, as it labels them, and as people name them in a table or an annotation."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from eegsync.readers.edf import EdfHeader
from eegsync.readers.opened import samples_of
from eegsync.recordings.labels import electrodes
from eegsync.tables.table import MISSING

FILLER_WORDS = {*MISSING, "and", "eeg"}
COMPARED_SAMPLES = 2**22


def labels_in_file(raw: Any, edf: EdfHeader | None) -> list[str]:
    """The labels as the file has them, but numbered as MNE does where one stands twice: C3-0, C3-1."""
    if not edf:
        return list(raw.ch_names)
    labels = [edf.labels[signal] for signal in edf.signals]
    return [
        mne_name if labels.count(label) > 1 else label for label, mne_name in zip(labels, raw.ch_names, strict=True)
    ]


def copied_channels(raw: Any, labels: Sequence[str]) -> dict[int, str]:
    """The indices of channels that repeat an earlier one's label and samples, each with that label."""
    first_index: dict[str, int] = {}
    copies = {}
    for index, numbered_label in enumerate(labels):
        label = re.sub(r"-\d+$", "", numbered_label)
        if label == numbered_label or not electrodes(label)[0]:
            continue
        if label not in first_index:
            first_index[label] = index
            continue
        original, repeat = samples_of(raw, [first_index[label], index], 0, COMPARED_SAMPLES)
        if np.array_equal(original, repeat, equal_nan=True):
            copies[index] = label
    return copies


class NamedChannels:
    channels: dict[str, int]
    """Each site's and ear's index in the file."""
    marked_bad: list[str]
    _index_by_label: dict[str, int]
    """Each channel's index in the file, under each of its labels in lower case."""

    def _words_in(self, text: str) -> list[str]:
        """A typed list, cut at punctuation and blanks. A label that holds blanks, such as "EEG Fz", stays whole."""
        parts = [text] if text.casefold() in self._index_by_label else re.findall(r"[^,;|\[\]()'\"]+", text)
        words = []
        for part in parts:
            if part.strip().casefold() in self._index_by_label:
                words.append(part.strip())
            else:
                words += part.split()
        return words

    def channels_in(self, text: str) -> tuple[list[str], list[str]]:
        """The sites and ears in a list of labels or sites, as people type it; and the words that are no channel."""
        names, unknown_words = [], []
        for word in self._words_in(text):
            labelled_index = self._index_by_label.get(word.casefold())
            electrode = electrodes(word)[0]
            if labelled_index is not None:
                names += [name for name, index in self.channels.items() if index == labelled_index]
            elif electrode in self.channels:
                names.append(electrode)
            elif word.casefold() not in FILLER_WORDS:
                unknown_words.append(word)
        return names, unknown_words
