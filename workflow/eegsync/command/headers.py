"""What a recording's header and a few of its seconds say, and from that what an analysis can do."""

import contextlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path

from eegsync.acquire.downloads import in_mirror
from eegsync.cleaning.channels import said_of_sites
from eegsync.cleaning.cross_spectra import online_of, whole_file
from eegsync.cleaning.dropouts import dead_channels
from eegsync.cleaning.ica import FEWEST_SITES as FEWEST_FOR_ICA
from eegsync.cleaning.mains import mains_of
from eegsync.cleaning.references import FEWEST_FOR_LAPLACIAN, can_be_given, still_to_do
from eegsync.declarations.settings import Cleaning, Preparation, Reference, StudyKeys
from eegsync.errors import InputError, listing
from eegsync.files.layout import catalogue
from eegsync.measure_names import IN_CROSS_SPECTRA
from eegsync.readers.cross_spectra import CrossSpectra, NoTimeSeries
from eegsync.readers.online import Online, online_reference, perhaps_online
from eegsync.readers.reader import RecordingFile
from eegsync.recordings.recorded_reference import reference_warnings
from eegsync.recordings.sites import EARS
from eegsync.study.sources import Source
from eegsync.study.study import TRAIT_KEYS, Study

GLIMPSE_S = 20
Identity = tuple[str, ...]


@dataclass(frozen=True)
class Header:
    source: Source
    channels: list[str]
    seconds: float
    highest_hz: float
    online: Online
    annotations: list[str]
    has_triggers: bool
    epoch_s: float | None
    warnings: list[str]
    is_cross_spectra: bool = False

    def gives(self, site: str, reference: Reference) -> bool:
        reference, zeros = still_to_do(reference, self.online.electrodes)
        return can_be_given(reference, site, self.channels + zeros)

    def can_take(self, config: StudyKeys) -> bool:
        """Its reference and ICA."""
        sites = sum(name not in EARS for name in self.channels)
        no_ica = config["artifacts"]["ica"] and (self.is_cross_spectra or sites < FEWEST_FOR_ICA)
        no_laplacian = config["reference"] == "laplacian" and sites < FEWEST_FOR_LAPLACIAN
        return not (no_ica or no_laplacian or self.lacks_of(config["reference"]))

    def lacks_of(self, reference: Reference) -> list[str]:
        reference, zeros = still_to_do(reference, self.online.electrodes)
        return [name for name in reference if name not in self.channels + zeros] if isinstance(reference, list) else []


def _of_cross_spectra(source: Source, file: CrossSpectra, settings: Cleaning) -> Header:
    whole_file(source.start, source.stop, source.annotation)
    said, online = said_of_sites(file, source.bad_sites, source.good_sites), online_of(file, settings)
    file.factor(channels := [name for name in file.channels if name not in said.bad + file.flat])
    return Header(source, channels, inf, file.hz[-1], online, [], False, None, file.warnings + said.remarks, True)


def _opened(path: Path, settings: Cleaning) -> RecordingFile | CrossSpectra:
    try:
        return RecordingFile(path, settings["channel_names"], settings["exports"])
    except NoTimeSeries as found:
        return CrossSpectra(found.stored, settings["channel_names"], settings["exports"])


def read_header(source: Source, settings: Cleaning, path: Path | None = None) -> Header:
    if isinstance(file := _opened(path or Path(source.path), settings), CrossSpectra):
        return _of_cross_spectra(source, file, settings)
    spans = file.spans(source.start, source.stop, source.annotation, source.until)
    (first, last), half = spans[0], round(GLIMPSE_S * file.sfreq / 2)
    middle = (first + last) // 2
    glimpse = file.read(list(file.channels), [(max(middle - half, first), min(middle + half, last))])
    flat = [glimpse.names[index] for index in dead_channels(glimpse.signals, file.sfreq)]
    said = said_of_sites(file, source.bad_sites, source.good_sites)
    online = online_reference(file, spans[0], flat, settings["recorded_reference"])
    warnings = file.warnings + said.remarks + online.remarks
    warnings += mains_of(glimpse.signals, file.sfreq, settings["mains"], file.mains_hz).remarks
    if len(flat) == 1 and not online.electrodes:
        warnings.append(f"{flat[0]} is flat; {perhaps_online(flat[0])}")
    return Header(
        source,
        [name for name in file.channels if name not in said.bad and [name] != online.electrodes],
        sum(stop - start for start, stop in spans) / file.sfreq,
        file.lowpass_hz,
        online,
        [annotation.text for annotation in file.timeline.annotations],
        file.timeline.has_triggers,
        file.timeline.epoch_s,
        warnings,
    )


def at_hand(study: Study) -> list[Source]:
    """The recordings that an analysis uses, and that need no download or simulation."""
    used = {condition for section in study.analyses.values() for condition in section["conditions"]}
    sources = [] if study.simulated else study.sources
    return [own for own in sources if own.condition in used and (study.config["mirror"] or not own.is_url)]


def file_of(source: Source, study: Study) -> Path:
    mirror = study.config["mirror"]
    return in_mirror(source.path, Path(mirror)) if source.is_url and mirror else Path(source.path)


def place_of(source: Source) -> str:
    name = Path(source.path).name
    return source.place if name in source.place else f"{source.place} ({name})"


def by_fault(places: Mapping[str, list[str]], most: int) -> list[str]:
    """Recordings that share a fault share a line, so that one wrong cap does not fill the screen."""
    return [f"{listing(own, most)}: {fault}" for fault, own in places.items()]


def unknown_channels(study: Study) -> list[str]:
    """Warnings of names in bad_sites and good_sites that a recording lacks. Its other faults are left to the run."""
    places = defaultdict(list)
    for source in (own for own in at_hand(study) if own.bad_sites or own.good_sites):
        with contextlib.suppress(InputError, OSError):
            file = _opened(file_of(source, study), study.cleaning)
            for remark in said_of_sites(file, source.bad_sites, source.good_sites).remarks:
                places[f"{remark}."].append(place_of(source))
    return by_fault(places, 3)


def _about_sites(analysis: str, preparation: Preparation, headers: Sequence[Header]) -> Iterator[str]:
    sites, reference = preparation["sites"], preparation["reference"]
    if not sites:
        counts = sorted({sum(name not in EARS for name in header.channels) for header in headers})
        yield f"will measure all good channels of {' to '.join(map(str, dict.fromkeys([counts[0], counts[-1]])))}"
        return
    lacking = [[site for site in sites if not header.gives(site, reference)] for header in headers]
    everywhere = [site for site in sites if all(site in missing for missing in lacking)]
    if preparation["numbered"]:
        yield from [f"won't measure {listing(everywhere)}, which no recording has"] * bool(everywhere)
        return
    if everywhere and preparation["events"]:
        yield f"won't measure a cluster with {listing(everywhere)}: each channel needs its four neighbours"
    elif len(everywhere) == 1 and all(header.online.electrodes == everywhere for header in headers):
        yield f"won't give whole-head values: {everywhere[0]} is the online reference. Set reference: average"
    elif everywhere:
        kept = ", ".join(site for site in sites if site not in everywhere)
        yield (
            f"won't give whole-head values: no recording has {listing(everywhere)}. Set "
            f"papers.{analysis}.sites to [{kept}]"
        )
    if some := [
        header.source.recording for header, missing in zip(headers, lacking, strict=True) if missing != everywhere
    ]:
        yield f"will give only the pairs of {listing(some, 4)}, where a channel is missing or marked bad"


def outlook(analysis: str, study: Study, all_headers: Sequence[Header], faulty: Collection[Identity]) -> Iterator[str]:
    """What the analysis will and won't be able to do, as far as headers can tell."""
    section, preparation = study.analyses[analysis], study.preparation(analysis)
    listed = [source for source in study.sources if source.condition in section["conditions"]]
    sources = [source for source in listed if source.identity not in faulty]
    subjects = {source.subject for source in sources}
    yield f"will measure {len(sources)} recordings of {len(subjects)} subjects in {listing(section['conditions'])}"
    if len(sources) < len(listed):
        yield f"won't measure the {len(listed) - len(sources)} with a problem named above"
    if unmapped := [role for role, name in section.get("roles", {}).items() if name not in section["conditions"]]:
        example = f"{{{unmapped[0]}: {section['conditions'][0]}}}"
        yield (
            f"won't judge the claims about {listing(unmapped)}, unless you map a condition to it, as "
            f"in roles: {example}"
        )
    traits = study.traits_for(analysis)
    for key in (key for key in TRAIT_KEYS if key in section):
        if section[key] and not traits.get(key):
            yield f'won\'t relate anything to {key}: no subject has a number in the column "{section[key]}"'
        elif not (values := traits.get(key)):
            yield f"won't relate anything to {key}: set papers.{analysis}.{key} to a column of the participants table"
        else:
            yield f"will use the {key} of {len(values)} subjects ({min(values.values()):g} to {max(values.values()):g})"
    if needs := catalogue(analysis).get("needs"):
        yield f"needs {needs}"
    if not (headers := [header for header in all_headers if header.source.condition in section["conditions"]]):
        return
    if stored := sum(header.is_cross_spectra for header in headers):
        served = f"will give only {listing(IN_CROSS_SPECTRA.get(analysis, ()))} of"
        what = served if preparation["cross_spectra"] else "needs a time series, so it won't measure"
        yield f"{what} the {stored} recordings that are stored cross-spectra"
    yield from _about_sites(analysis, preparation, headers)
    top = min(header.highest_hz for header in headers)
    bands = (own for key, own in section.items() if key.endswith("bands") and isinstance(own, dict))
    if beyond := {band: None for own in bands for band, edges in own.items() if edges[1] > top}:
        yield f"will leave out {listing(beyond)} where a recording ends at {top:g} Hz"
    if preparation["reference"] == "as_recorded":
        yield from (f"Warning: {text}" for text in reference_warnings(header.online.name for header in headers))
