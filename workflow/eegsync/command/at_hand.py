"""The recordings that can be opened before a run. Nothing here needs the filters, which take a second to load."""

import contextlib
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from eegsync.acquire.downloads import in_mirror
from eegsync.declarations.settings import Cleaning
from eegsync.errors import InputError, listing
from eegsync.readers.cross_spectra import CrossSpectra, NoTimeSeries
from eegsync.readers.reader import RecordingFile
from eegsync.readers.said import said_of_sites
from eegsync.study.sources import Source
from eegsync.study.study import Study


def at_hand(study: Study) -> list[Source]:
    """The recordings that an analysis uses, and that need no download or simulation."""
    if study.simulated:
        return []
    used, has_mirror = study.conditions_used, bool(study.config["mirror"])
    kept = [source for source in study.sources if not source.exclude]
    return [source for source in kept if source.condition in used and (has_mirror or not source.is_url)]


def file_of(source: Source, study: Study) -> Path:
    mirror = study.config["mirror"]
    return in_mirror(source.path, Path(mirror)) if source.is_url and mirror else Path(source.path)


def opened(path: Path, settings: Cleaning) -> RecordingFile | CrossSpectra:
    try:
        return RecordingFile(path, settings["channel_names"], settings["exports"])
    except NoTimeSeries as refusal:
        return CrossSpectra(refusal.stored, settings["channel_names"], settings["exports"])


def place_of(source: Source) -> str:
    name = Path(source.path).name
    return source.place if name in source.place else f"{source.place} ({name})"


def by_fault(places: Mapping[str, list[str]], most: int) -> list[str]:
    """Recordings that share a fault share a line, so that one wrong cap does not fill the screen."""
    return [f"{listing(recordings, most)}: {fault}" for fault, recordings in places.items()]


def unknown_channels(study: Study) -> list[str]:
    """Warnings of names in bad_sites and good_sites that a recording lacks. Its other faults are left to the run."""
    places = defaultdict(list)
    for source in (source for source in at_hand(study) if source.bad_sites or source.good_sites):
        with contextlib.suppress(InputError, OSError):
            file = opened(file_of(source, study), study.cleaning)
            for remark in said_of_sites(file, source.bad_sites, source.good_sites).remarks:
                places[f"{remark}."].append(place_of(source))
    return by_fault(places, 3)
