"""The reference that a recording came in, from all that says or shows it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from eegsync.readers.reader import RecordingFile
from eegsync.recordings.recorded_reference import AVERAGE, SAYS_NOTHING, electrodes_in, meaning

INSPECTED_S = 5
"""How much signal is read to see whether the channels sum to zero."""


class Online(NamedTuple):
    """The reference that a recording came in."""

    name: str
    """What QC calls it."""
    electrodes: list[str]
    """The electrodes whose mean it is, if they are known."""
    remarks: list[str]


def _stated_by_file(file: RecordingFile) -> list[str]:
    """The references in the file's labels, header or sidecar: in the first of them that says more than "REF"."""
    for references in file.named_references:
        if any(reference.upper() not in SAYS_NOTHING for reference in references):
            return references
    return []


def _assumed(file: RecordingFile, key: Sequence[str]) -> list[str]:
    """The reference of a file that states none: the study's, or else the cap maker's, or else the file's vague word."""
    reference = "+".join(key) or file.makers_reference
    if reference:
        return [reference]
    return file.named_references[0] if file.named_references else [""]


def online_reference(file: RecordingFile, span: tuple[int, int], flat: Collection[str], key: Sequence[str]) -> Online:
    """Work out the reference that a file came in.

    What the signals in `span` show counts over what the file says, that over the study's `key` recorded_reference,
    and that over the make of the cap. `flat` has the channels without a signal, as a reference electrode would be.
    """
    stated = _stated_by_file(file)
    references = stated or _assumed(file, key)
    name = " and ".join(references)
    if len(references) > 1:
        count = "two" if len(references) == 2 else "several"
        remark = f"the channels have {count} references ({name}), which changes the synchrony between them"
        return Online(name, [], [remark])

    middle = sum(span) // 2
    stop = min(middle + round(INSPECTED_S * file.sfreq), span[1])
    if meaning(name) != AVERAGE and file.is_average(middle, stop):
        return Online(AVERAGE, [], [])

    electrodes = electrodes_in(name)
    if len(electrodes) == 1 and electrodes[0] in file.channels and electrodes[0] not in flat:
        remark = f"{electrodes[0]} has a signal of its own, so it is not the reference of this file"
        return Online(name if stated else "", [], [remark])
    return Online(name, electrodes, [])


def perhaps_online(name: str) -> str:
    return f"if {name} was the online reference, set recorded_reference: {name}"
