"""What a recording was measured against, from the many ways in which people and programs write it."""

import re
from collections.abc import Iterable, Iterator

from eegsync.recordings.sites import electrode_named

AVERAGE, BIOSEMI = "average", "CMS"
SAYS_NOTHING = ("", "REF", "GND", "COMMON", "UNKNOWN", "NONE")
AVERAGE_WORDS = {"AVERAGE", "AVERAGED", "AVEREF", "AVG", "AV", "AVE", "AVR", "AR", "CAR"}
ROUNDABOUT = {"BETWEEN", "NEAR", "CLOSE", "NEXT", "ANTERIOR", "POSTERIOR", "BEHIND", "FRONT", "GROUND", "GND", "OR"}
"""With one of these words, a site in the text need not be the reference."""
IN_WORDS = {
    r"(LEFT|RIGHT)\W+(AND\W+)?(LEFT|RIGHT)[ _-](?=MASTOID|EAR)": "LINKED",
    r"LEFT[ _-]MASTOID": "M1",
    r"RIGHT[ _-]MASTOID": "M2",
    r"LEFT[ _-]EAR\w*": "A1",
    r"RIGHT[ _-]EAR\w*": "A2",
    r"LINKED[ _-]+MASTOID|MASTOIDS|\bM1M?2\b": "M1 M2",
    r"LINKED[ _-]+EAR\w*|\bEARS\b|EARLOBES|\bA1A?2\b": "A1 A2",
    r"VERTEX|\bVREF\b": "CZ",
}


def _words(text: str) -> set[str]:
    """The words of a text in capitals, with electrodes' names in the place of phrases such as "left mastoid"."""
    text = text.upper()
    for pattern, names in IN_WORDS.items():
        text = re.sub(pattern, f" {names} ", text)
    return set(re.findall(r"[A-Z0-9]+", text))


def electrodes_in(text: str) -> list[str]:
    """The sites or ears whose mean is the reference; none if the text leaves any doubt."""
    words = _words(text)
    names = sorted(set(filter(None, map(electrode_named, words))))
    doubtful = words & ROUNDABOUT or BIOSEMI in words or (len(names) == 1 and words & AVERAGE_WORDS)
    return [] if doubtful else names


def meaning(text: str) -> str:
    """One spelling for each reference: "placed on CZ" is Cz, and "averef" is the average."""
    words = _words(text)
    if names := electrodes_in(text):
        return "+".join(names)
    if words & AVERAGE_WORDS:
        return AVERAGE
    return BIOSEMI if BIOSEMI in words else text


def reference_warnings(references: Iterable[str]) -> Iterator[str]:
    """Warn of what is wrong with analysing recordings together in the references that they came in."""
    named = sorted(set(map(meaning, references)) - {""})
    if len(named) > 1:
        yield (
            f"the recordings have different references ({', '.join(named)}), and synchrony depends on the "
            'reference. Give them a common one with the key "reference".'
        )
    if BIOSEMI in named:
        yield (
            "BioSemi's recordings have no reference until one is chosen, and the noise that all channels share "
            'until then looks like synchrony. Set the key "reference", as in reference: average.'
        )
