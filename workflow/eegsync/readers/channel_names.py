"""A file's channels, as people name them in a table or an annotation."""

import re

from eegsync.recordings.labels import electrodes
from eegsync.tables.table import MISSING


class NamedChannels:
    channels: dict[str, int]
    """Each site's and ear's position in the file."""
    marked_bad: list[str]
    _positions: dict[str, int]
    """By each of a channel's labels, in lower case."""

    def channels_in(self, text: str) -> tuple[list[str], list[str]]:
        """The sites and ears in a list of labels or sites, as people type it; and the words that are no channel."""
        found, unknown = [], []
        for part in [text] if text.casefold() in self._positions else re.findall(r"[^,;|\[\]()'\"]+", text):
            is_label = part.strip().casefold() in self._positions
            for word in [part.strip()] if is_label else part.split():
                if (index := self._positions.get(word.casefold())) is not None:
                    found += [name for name, own in self.channels.items() if own == index]
                elif (name := electrodes(word)[0]) in self.channels:
                    found.append(name)
                elif word.casefold() not in (*MISSING, "and", "eeg"):
                    unknown.append(word)
        return found, unknown
