"""Which of a file's channels are EEG, which electrode each of them is, and what it is said to be measured against."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from eegsync.errors import UnusableRecording, listing
from eegsync.readers.nets import electrode_points, net_positions
from eegsync.readers.opened import Opened
from eegsync.readers.sidecars import Channel, Sidecars
from eegsync.recordings.labels import Reading, electrodes, read_labels
from eegsync.recordings.recorded_reference import AVERAGE, electrodes_in, meaning
from eegsync.recordings.sites import electrode_named, site_named

VOLTAGE = re.compile(r"\w?V|\w*volts?", re.IGNORECASE)


class EegChannels(NamedTuple):
    reading: Reading
    """Its channels are indices among all of the file's."""
    positions: dict[str, list[float]]
    """Unit vectors of the sites, if some of them have only a number; else empty."""
    named_references: list[list[str]]
    digitised: dict[str, list[float]]


def are_eeg(opened: Opened, labels: Sequence[str], names: Mapping[str, str]) -> list[bool]:
    """Whether each channel is EEG, by MNE's types. `names` is the study's map of labels to sites.

    The type "misc" also stands for EEG of an unknown unit. Beside channels that are surely EEG, it counts only with an
    electrode's name, and not in a unit such as µS. A Laplacian and potentials do not mix: the more numerous count.
    """
    types = opened.raw.get_channel_types()
    eeg_type = "csd" if types.count("csd") > types.count("eeg") else "eeg"
    if eeg_type not in types:
        return [channel_type == "misc" for channel_type in types]
    mapped_labels = {label.strip().casefold() for label in names}
    is_eeg = []
    for index, (label, channel_type) in enumerate(zip(labels, types, strict=True)):
        if channel_type == "misc" and eeg_type == "eeg":
            is_named = electrodes(label)[0] or label.strip().casefold() in mapped_labels
            is_eeg.append(bool(is_named and VOLTAGE.fullmatch(opened.units.get(index) or "V")))
        else:
            is_eeg.append(channel_type == eeg_type)
    return is_eeg


def _with_bipolar_labels(channels: Mapping[int, Channel]) -> dict[int, str]:
    """The labels, as "Fp1-F7" where channels.tsv measures a site against another site than it does most."""
    references = Counter(meaning(channel.reference) for channel in channels.values() if channel.reference)
    labels = {}
    for index, channel in channels.items():
        reference = meaning(channel.reference)
        electrode, reference_in_label = electrodes(channel.label)
        is_bipolar = site_named(reference) and 2 * references[reference] < len(channels) and len(references) > 1
        if is_bipolar and electrode and not reference_in_label:
            labels[index] = f"{channel.label}-{reference}"
        else:
            labels[index] = channel.label
    return labels


def _references_in_table(sites: Sequence[Channel], common_reference: str) -> list[str]:
    """The distinct references in the column of channels.tsv. A site without one there has that of eeg.json."""
    if not any(site.reference for site in sites):
        return []
    is_clear = electrodes_in(common_reference) or meaning(common_reference) == AVERAGE
    texts = [site.reference or (common_reference if is_clear else "") for site in sites]
    return sorted({meaning(text): text for text in texts if text}.values())


def eeg_channels(
    opened: Opened, channels: Mapping[int, Channel], sidecars: Sidecars, names: Mapping[str, str]
) -> EegChannels:
    """The sites and ears among `channels`, which are those of type EEG by their indices in the file."""
    if not channels:
        types = listing(sorted(set(opened.raw.get_channel_types())))
        by_table = ", or its channels.tsv says that they are no EEG" if sidecars.channels else ""
        raise UnusableRecording(f"it has no EEG: its channels are of type {types}{by_table}.")
    indices = list(channels)
    labels = {index: channels[index].label for index in indices}
    points, remarks = electrode_points(opened, labels, sidecars, names)
    net = net_positions(points, list(labels.values()))
    placed = {position for position, index in enumerate(indices) if index in net}
    reading = read_labels(list(_with_bipolar_labels(channels).values()), names, placed)
    reading.channels = {name: indices[position] for name, position in reading.channels.items()}

    positions = {name: net[index] for name, index in reading.channels.items() if index in net}
    if all(electrode_named(name) for name in positions):
        positions = {}
    else:
        reading.warnings += remarks

    site_indices = [reading.channels[site] for site in reading.sites]
    in_table = _references_in_table([channels[index] for index in site_indices], sidecars.reference)
    in_header = sorted({opened.references.get(index, "") for index in site_indices} - {""})
    named_references = [
        [names.get(text, text) for text in texts]
        for texts in (reading.references, in_table, in_header, [sidecars.reference])
        if any(texts)
    ]
    digitised = {
        site: points[index].tolist() for site, index in zip(reading.sites, site_indices, strict=True) if index in points
    }
    return EegChannels(reading, positions, named_references, digitised)
