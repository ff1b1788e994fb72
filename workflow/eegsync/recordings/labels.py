"""From a file's channel labels to sites, by rule: a label is a site, then perhaps its reference."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from eegsync.errors import UnusableRecording, listing
from eegsync.recordings.sites import EARS, electrode_named, site_named

OTHER_SIGNAL = re.compile(
    r"[HVLR]?EOG.?|E[CK]G.?|EMG.?|RESP|SPO2|SAO2|PHOTIC|MISC|STIM|TRIG(GER)?|STATUS"
    r"|IMP|CQ|EQ|HSI|POW|DELTA|THETA|ALPHA|BETA|GAMMA"
)
"""The second line is what headsets export about a site: its contact, and its bands' power."""
SOME_REFERENCE = re.compile(r"REF|LE|RE|AR|AVG?|AVE|AVR|CAR|CMS|GND|LM|[AM]1[AM]?2")
NUMBERED = re.compile(r"[A-H]\d+")
EGI_SIZES = (32, 64, 128, 256)


@dataclass
class Reading:
    """What a recording's labels mean. `channels` maps each site or ear to its position among the labels."""

    channels: dict[str, int] = field(default_factory=dict)
    references: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def sites(self) -> list[str]:
        return [name for name in self.channels if name not in EARS]


def _is_other(label: str) -> bool:
    # Nihon Kohden's $A1 is no voltage at the ear.
    return "$" in label or any(map(OTHER_SIGNAL.fullmatch, re.findall(r"[A-Z0-9]+", label.upper())))


def _numbered_site(label: str) -> str:
    """BioSemi's third channel of bank C is not the site C3, and is called #C3."""
    return "#" * bool(electrode_named(label)) + label.strip()


def is_net(labels: Sequence[str]) -> bool:
    """Whether most channels have numbers in the place of sites."""
    return counts_through_banks(labels) or 2 * sum(bool(electrodes(label)[0]) for label in labels) < len(labels)


@lru_cache(2**12)
def electrodes(label: str) -> tuple[str | None, str]:
    """The site or ear that a label names first, and what it is measured against."""
    if _is_other(label):
        return None, ""
    words = [word.removeprefix("EEG") for word in re.findall(r"[A-Z0-9]+", label.upper())]
    names = list(map(electrode_named, words))
    first = next((index for index, name in enumerate(names) if name), None)
    if first is None:
        return None, ""
    behind = zip(names[first + 1 :], words[first + 1 :], strict=True)
    return names[first], "+".join(name or word for name, word in behind if name or SOME_REFERENCE.fullmatch(word))


def read_labels(labels: Sequence[str], names: Mapping[str, str] | None = None, placed: Collection[int] = ()) -> Reading:
    """Find the sites among channel labels such as "EEG T3-Ref" or "Fc5.".

    Parameters
    ----------
    names : label → site, for labels that are no site names. A mapped site wins over a label of that name.
    placed : the channels of a net whose positions are known. Those that are no other site are sites by their labels,
        but the vertex is Cz.
    """
    mapped = {label.strip().casefold(): site for label, site in (names or {}).items()}
    if not mapped and not placed:
        _refuse_numbering(labels)
    renamed = [mapped.get(re.sub(r"(?i)^eeg\s+(?=\D)", "", label.strip()).casefold()) for label in labels]
    renamed = [mapped.get(label.strip().casefold(), new) for label, new in zip(labels, renamed, strict=True)]
    # Where a map covers an amplifier's numbering, its other channels (BioSemi's C3, F4) are no sites either.
    numbered = bool(mapped or placed) and counts_through_banks(labels)
    parsed = [
        (None, "") if new is None and numbered else electrodes(label if new is None else new)
        for label, new in zip(labels, renamed, strict=True)
    ]
    taken = {name for (name, _), new in zip(parsed, renamed, strict=True) if new is not None}
    found = [
        (index, name, reference)
        for index, (name, reference) in enumerate(parsed)
        if name and (renamed[index] is not None or name not in taken)
    ]
    unnamed = (index for index in placed if parsed[index][0] is None and renamed[index] is None)
    vertex = None if "Cz" in (name for _, name, _ in found) else _vertex_of_a_net(labels)
    found += [
        (index, "Cz" if index == vertex else _numbered_site(labels[index]), "")
        for index in unnamed
        if not _is_other(labels[index])
    ]
    scalp = [(index, name, reference) for index, name, reference in sorted(found) if name not in EARS]
    if not scalp:
        raise UnusableRecording(
            f"no channel has a scalp electrode's name ({listing(labels, 8)}). "
            'Say which electrode each one is with the study file\'s key "channel_names".'
        )
    reading = Reading()
    references = sorted({reference for _, _, reference in scalp})
    bipolar = [index for index, _, reference in scalp if site_named(reference)]
    if len(references) > 1 and bipolar:
        if 2 * len(bipolar) >= len(scalp):
            raise UnusableRecording(
                f"it is a bipolar montage ({listing((labels[index] for index in bipolar), 4)}). Synchrony needs "
                "every channel against one reference: export the recording in a referential montage."
            )
        reading.warnings.append(f"bipolar channels were left out: {listing(labels[index] for index in bipolar)}")
        found = [entry for entry in found if entry[0] not in bipolar]
        references = [reference for reference in references if not site_named(reference)]
    reading.references = list(filter(None, references))
    for index, name, reference in sorted(found):
        if name in EARS and reference not in references:
            continue
        if reading.channels.setdefault(name, index) != index:
            raise UnusableRecording(
                f"{labels[reading.channels[name]]} and {labels[index]} are the same electrode, {name}. "
                f'To keep the first, add to the study file: channel_names: {{"{labels[index]}": ""}}'
            )
    return reading


def counts_through_banks(labels: Sequence[str]) -> bool:
    """Whether the labels count through an amplifier's banks (A1, A2, A3, ..., B1), where A1 is no ear."""
    return sum(bool(re.fullmatch(r"A([3-9]|[1-3]\d)|B\d+", label.strip().upper())) for label in labels) >= 2


def _numbers_of_a_net(labels: Sequence[str]) -> list[int]:
    """The numbers of E1, E2, ..., if most labels are such."""
    numbers = [int(found[1]) for label in labels if (found := re.fullmatch(r"E(\d+)", label.strip().upper()))]
    return numbers if 2 * len(numbers) > len(labels) else []


def _vertex_of_a_net(labels: Sequence[str]) -> int | None:
    """The position of an EGI net's reference sensor, which has a name or else the number after the net's last."""
    names, size = [label.strip().upper() for label in labels], len(numbers := _numbers_of_a_net(labels)) - 1
    is_whole = size in EGI_SIZES and sorted(numbers) == list(range(1, size + 2))
    wanted = ("VREF", "VERTEX REFERENCE", *[f"E{size + 1}"] * is_whole)
    return next((names.index(name) for name in wanted if name in names), None)


def standard_map_for(labels: Sequence[str]) -> str | None:
    """The name of the standard map that fits numbered channels. Other BioSemi caps put the same numbers elsewhere."""
    if counts_through_banks(labels):
        size = sum(bool(NUMBERED.fullmatch(label.strip().upper())) for label in labels)
        return f"biosemi{size}" if size in (32, 64, 128) else None
    if net := _numbers_of_a_net(labels):
        return f"egi{next((size for size in EGI_SIZES if max(net) <= size + 1), EGI_SIZES[-1])}"
    return None


def _refuse_numbering(labels: Sequence[str]) -> None:
    if counts_through_banks(labels) or _numbers_of_a_net(labels):
        standard = f"{name} if that is your cap, or to " if (name := standard_map_for(labels)) else ""
        raise UnusableRecording(
            f"the channels are numbered ({listing(labels, 6)}), so no positions are known. Set the study file's key "
            f'"channel_names" to {standard}a map of your own, as in {{{labels[0]}: Fp1}}.'
        )
