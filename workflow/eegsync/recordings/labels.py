"""From a file's channel labels to sites, by rule: a label is a site, then perhaps its reference."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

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


class Derivation(NamedTuple):
    """One channel: its position among the labels, its site or ear, and what that is measured against."""

    position: int
    electrode: str
    reference: str


def _is_other(label: str) -> bool:
    # Nihon Kohden's $A1 is no voltage at the ear.
    return "$" in label or any(map(OTHER_SIGNAL.fullmatch, re.findall(r"[A-Z0-9]+", label.upper())))


def _numbered_site(label: str) -> str:
    """BioSemi's third channel of bank C is not the site C3, and is called #C3."""
    return f"#{label.strip()}" if electrode_named(label) else label.strip()


def is_net(labels: Sequence[str]) -> bool:
    """Whether most channels have numbers in the place of sites."""
    n_named = sum(1 for label in labels if electrodes(label)[0])
    return counts_through_banks(labels) or 2 * n_named < len(labels)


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


def _renamed(label: str, sites_by_label: Mapping[str, str]) -> str | None:
    """What the study's map makes of a label, with or without a leading "EEG", or None if it does not have it."""
    whole = label.strip().casefold()
    if whole in sites_by_label:
        return sites_by_label[whole]
    return sites_by_label.get(re.sub(r"^eeg\s+(?=\D)", "", whole))


def _derivations(labels: Sequence[str], names: Mapping[str, str], placed: Collection[int]) -> list[Derivation]:
    """The channels that are a site or an ear, in the order of the labels. The arguments are `read_labels`'s."""
    sites_by_label = {label.strip().casefold(): site for label, site in names.items()}
    # Where a map covers an amplifier's numbering, its other channels (BioSemi's C3, F4) are no sites either.
    labels_are_numbers = counts_through_banks(labels)
    by_map, by_label, unnamed = [], [], []
    for position, label in enumerate(labels):
        renamed = _renamed(label, sites_by_label)
        electrode, reference = electrodes(label if renamed is None else renamed)
        if renamed is not None:
            if electrode:
                by_map.append(Derivation(position, electrode, reference))
        elif electrode and not labels_are_numbers:
            by_label.append(Derivation(position, electrode, reference))
        elif position in placed and not _is_other(label):
            unnamed.append(position)

    mapped_sites = {channel.electrode for channel in by_map}
    derivations = by_map + [channel for channel in by_label if channel.electrode not in mapped_sites]
    has_cz = any(channel.electrode == "Cz" for channel in derivations)
    vertex = None if has_cz else _vertex_of_a_net(labels)
    for position in unnamed:
        derivations.append(Derivation(position, "Cz" if position == vertex else _numbered_site(labels[position]), ""))
    return sorted(derivations)


def _stray_bipolar(scalp: Sequence[Derivation], labels: Sequence[str]) -> list[int]:
    """The positions of a few bipolar channels in a referential montage. A bipolar montage is refused."""
    if len({channel.reference for channel in scalp}) == 1:
        return []  # one site, such as Cz, is the reference of all
    bipolar = [channel.position for channel in scalp if site_named(channel.reference)]
    if 2 * len(bipolar) >= len(scalp):
        raise UnusableRecording(
            f"it is a bipolar montage ({listing((labels[position] for position in bipolar), 4)}). Synchrony needs "
            "every channel against one reference: export the recording in a referential montage."
        )
    return bipolar


def read_labels(labels: Sequence[str], names: Mapping[str, str] | None = None, placed: Collection[int] = ()) -> Reading:
    """Find the sites among channel labels such as "EEG T3-Ref" or "Fc5.".

    Parameters
    ----------
    names : label → site, for labels that are no site names. A mapped site wins over a label of that name.
    placed : the channels of a net whose positions are known. Those that are no other site are sites by their labels,
        but the vertex is Cz.
    """
    if not names and not placed:
        _refuse_numbering(labels)
    derivations = _derivations(labels, names or {}, placed)
    scalp = [channel for channel in derivations if channel.electrode not in EARS]
    if not scalp:
        raise UnusableRecording(
            f"no channel has a scalp electrode's name ({listing(labels, 8)}). "
            'Say which electrode each one is with the study file\'s key "channel_names".'
        )
    bipolar = _stray_bipolar(scalp, labels)
    references = {channel.reference for channel in scalp if channel.position not in bipolar}
    reading = Reading(references=sorted(references - {""}))
    if bipolar:
        reading.warnings.append(f"bipolar channels were left out: {listing(labels[position] for position in bipolar)}")
    for position, electrode, reference in derivations:
        # This leaves out the bipolar channels, and an ear that is measured against something else than the scalp is.
        if reference not in references:
            continue
        if electrode in reading.channels:
            raise UnusableRecording(
                f"{labels[reading.channels[electrode]]} and {labels[position]} are the same electrode, {electrode}. "
                f'To keep the first, add to the study file: channel_names: {{"{labels[position]}": ""}}'
            )
        reading.channels[electrode] = position
    return reading


def counts_through_banks(labels: Sequence[str]) -> bool:
    """Whether the labels count through an amplifier's banks (A1, A2, A3, ..., B1), where A1 is no ear."""
    return sum(bool(re.fullmatch(r"A([3-9]|[1-3]\d)|B\d+", label.strip().upper())) for label in labels) >= 2


def _numbers_of_a_net(labels: Sequence[str]) -> list[int]:
    """The numbers of E1, E2, ..., if most labels are such."""
    matches = [re.fullmatch(r"E(\d+)", label.strip().upper()) for label in labels]
    numbers = [int(match[1]) for match in matches if match]
    return numbers if 2 * len(numbers) > len(labels) else []


def _vertex_of_a_net(labels: Sequence[str]) -> int | None:
    """The position of an EGI net's reference sensor, which has a name or else the number after the net's last."""
    names, numbers = [label.strip().upper() for label in labels], _numbers_of_a_net(labels)
    wanted = ["VREF", "VERTEX REFERENCE"]
    if len(numbers) - 1 in EGI_SIZES and sorted(numbers) == list(range(1, len(numbers) + 1)):
        wanted.append(f"E{len(numbers)}")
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
        name = standard_map_for(labels)
        standard = f"{name} if that is your cap, or to " if name else ""
        raise UnusableRecording(
            f"the channels are numbered ({listing(labels, 6)}), so no positions are known. Set the study file's key "
            f'"channel_names" to {standard}a map of your own, as in {{{labels[0]}: Fp1}}.'
        )
