"""What a recording's header says, and from that what an analysis can do."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from eegsync.cleaning.references import can_be_given
from eegsync.errors import listing
from eegsync.layout import catalogue
from eegsync.readers.reader import RecordingFile
from eegsync.report.qc import mixed_references_warning
from eegsync.settings import Preparation
from eegsync.study.sources import Source
from eegsync.study.study import TRAIT_KEYS, Study


@dataclass(frozen=True)
class Header:
    source: Source
    channels: list[str]
    seconds: float
    highest_hz: float
    reference: str
    annotations: list[str]
    has_triggers: bool
    warnings: list[str]


def read_header(source: Source, names: Mapping[str, str], path: Path | None = None) -> Header:
    file = RecordingFile(path or Path(source.path), names)
    seconds = (
        sum(stop - start for start, stop in file.timeline.spans(source.start, source.stop, source.annotation))
        / file.sfreq
    )
    return Header(
        source,
        [name for name in file.channels if name not in file.marked_bad],
        seconds,
        file.lowpass_hz,
        file.reference,
        [annotation.text for annotation in file.timeline.annotations],
        file.timeline.has_triggers,
        file.warnings,
    )


def _about_sites(analysis: str, preparation: Preparation, headers: Sequence[Header]) -> Iterator[str]:
    sites, reference = preparation["sites"], preparation["reference"]
    lacking = [[site for site in sites if not can_be_given(reference, site, header.channels)] for header in headers]
    everywhere = [site for site in sites if all(site in missing for missing in lacking)]
    if everywhere and preparation["events"]:
        yield f"won't measure a cluster with {listing(everywhere)}: each site needs its four neighbours"
    elif everywhere:
        kept = ", ".join(site for site in sites if site not in everywhere)
        yield (
            f"won't give whole-head values: no recording has {listing(everywhere)}. Set "
            f"papers.{analysis}.sites to [{kept}]"
        )
    if some := [
        header.source.recording for header, missing in zip(headers, lacking, strict=True) if missing != everywhere
    ]:
        yield f"will give only the pairs of {listing(some, 4)}, where a site is missing or marked bad"


def outlook(analysis: str, study: Study, all_headers: Sequence[Header]) -> Iterator[str]:
    """What the analysis will and won't be able to do, as far as headers can tell."""
    section, preparation = study.analyses[analysis], study.preparation(analysis)
    sources = [source for source in study.sources if source.condition in section["conditions"]]
    subjects = {source.subject for source in sources}
    yield f"will measure {len(sources)} recordings of {len(subjects)} subjects in {listing(section['conditions'])}"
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
    yield from _about_sites(analysis, preparation, headers)
    top = min(header.highest_hz for header in headers)
    bands = (own for key, own in section.items() if key.endswith("bands") and isinstance(own, dict))
    if beyond := {band: None for own in bands for band, edges in own.items() if edges[1] > top}:
        yield f"will leave out {listing(beyond)} where a recording ends at {top:g} Hz"
    references = sorted({header.reference for header in headers} - {""})
    if len(references) > 1 and preparation["reference"] == "as_recorded":
        yield f"will mix references. {mixed_references_warning(analysis, references)}"
