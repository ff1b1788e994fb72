"""A file's channels, as people name them in a table or an annotation."""

import re

from eegsync.recordings.labels import electrodes
from eegsync.tables.table import MISSING

FILLER_WORDS = {*MISSING, "and", "eeg"}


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
