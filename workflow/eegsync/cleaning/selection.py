"""Which of a clean recording's channels enter an analysis, and what QC says about the others."""

from collections.abc import Collection, Iterable

from eegsync.cleaning.channels import bad_sites_cell
from eegsync.cleaning.references import NEIGHBOURS, can_be_given, channels_needed
from eegsync.declarations.settings import Preparation, Reference
from eegsync.errors import UnusableRecording, listing
from eegsync.qc.notes import Notes
from eegsync.qc.picture import twin_faults, with_dropped
from eegsync.readers.online import perhaps_online
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.sites import electrode_named, in_order

FEWEST_SITES = 2

Pair = tuple[str, str]


def _among(pairs: Iterable[Pair], channels: Collection[str]) -> list[Pair]:
    return [(first, second) for first, second in pairs if first in channels and second in channels]


def _fault_remarks(cleaned: Cleaned, needed: Collection[str]) -> list[str]:
    """One remark for each fault, with the needed channels that have it."""
    faults = cleaned.dropped | {name: f"{fault}, but kept" for name, fault in cleaned.doubted.items()}
    names_by_fault: dict[str, list[str]] = {}
    for name, fault in faults.items():
        if name in needed:
            names_by_fault.setdefault(fault, []).append(name)
    return [f"{fault}: {listing(names, 30)}" for fault, names in sorted(names_by_fault.items())]


def _online_remarks(cleaned: Cleaned, reference: Reference, needed: Collection[str], restored: list[str]) -> list[str]:
    """Name an online reference that gets a signal back, or a single flat channel that could."""
    remarks = []
    flat = [name for name, fault in cleaned.dropped.items() if fault == "flat"]
    could_be_restored = isinstance(reference, str) and reference != "as_recorded" and not cleaned.online
    if could_be_restored and len(flat) == 1 and flat[0] in needed:
        remarks.append(perhaps_online(flat[0]))
    return remarks + [f"{name}, the online reference, was restored" for name in restored if name in needed]


def _twin_remarks(twins: list[Pair], suspects: list[Pair], *, detect: bool) -> list[str]:
    remarks = []
    if twins:
        fault = "identical or bridged" if detect else "identical"
        remarks.append(f"{fault}: {listing(' and '.join(pair) for pair in twins)}")
    kept = [" and ".join(pair) for pair in suspects if pair not in twins]
    if kept:
        remarks.append(f"possibly bridged, but kept: {listing(kept)}")
    return remarks


def _note_as_dropped(twins: list[Pair], notes: Notes) -> None:
    """Count the twins that an analysis loses among its dropped channels, in qc.tsv and on the card."""
    if not twins:
        return
    faults = twin_faults(twins)
    cells = [notes.facts["bad_sites"], bad_sites_cell(faults, faults)]
    notes.facts["bad_sites"] = ", ".join(filter(None, cells))
    notes.picture["head"] = with_dropped(notes.picture["head"], faults)


def _unrecorded_remarks(unrecorded: list[str], online: list[str]) -> list[str]:
    remarks = []
    if len(online) == 1 and online[0] in unrecorded:
        remarks.append(f"{online[0]} is the online reference, and has a signal only under another one")
    absent = [site for site in unrecorded if [site] != online]
    if absent:
        remarks.append(f"not recorded: {listing(absent)}")
    return remarks


def select_channels(
    cleaned: Cleaned, settings: Preparation, restored: list[str], notes: Notes
) -> tuple[list[str], list[str]]:
    """The channels that enter the change of reference, and the sites that come out of it.

    `restored` names the online reference, if it enters as a channel of zeros.
    """
    reference, wanted = settings["reference"], settings["sites"]
    known = dict.fromkeys([*cleaned.recording.sites, *cleaned.dropped, *restored])
    available = [name for name in known if settings["numbered"] or electrode_named(name)]
    needed = channels_needed(reference, wanted, available)
    twins = _among(cleaned.twins, needed)
    unusable = set(cleaned.dropped).union(*twins)
    channels = [name for name in needed if name not in unusable]
    sites = in_order(site for site in wanted if can_be_given(reference, site, channels))

    _note_as_dropped(twins, notes)
    notes.remarks += _fault_remarks(cleaned, needed)
    notes.remarks += _online_remarks(cleaned, reference, needed, restored)
    suspects = _among(cleaned.suspect_twins, needed)
    notes.facts["possibly_bridged"] = "; ".join(" ".join(pair) for pair in _among(suspects, sites))
    notes.remarks += _twin_remarks(twins, suspects, detect=settings["artifacts"]["detect"])
    notes.remarks += _unrecorded_remarks([site for site in wanted if site not in needed], cleaned.online)
    missing = [site for site in wanted if site not in sites]
    if missing:
        notes.facts["sites_missing"] = " ".join(missing)
    sound_but_missing = [site for site in missing if site in channels]
    if reference == NEIGHBOURS and sound_but_missing:
        notes.remarks.append(f"without all four neighbours for the Laplacian: {listing(sound_but_missing)}")

    if len(sites) < FEWEST_SITES:
        message = f"of the channels {listing(wanted)}, it has {listing(sites) or 'none'} in working order."
        if cleaned.recording.positions:
            message += ' Name its numbered channels with the key "channel_names".'
        raise UnusableRecording(message)
    return channels, sites
